/** Finds ESI that a tool or a habit from HTML has changed, and names the cause. */
import type { Problem } from "../../grammar/diagnostics/diagnostic.js";
import { entityInUrl, escapedTag, tagAsComment } from "../../grammar/diagnostics/esi.js";
import type { SourceFile } from "../../grammar/source/sources.js";
import type { Span } from "../../grammar/source/span.js";
import type { Excerpt } from "./nodes.js";

const JSON_CAUSE =
  "This tag is escaped as a JSON string, and ESI does not decode that. Put the tag in after `JSON.stringify`, or give its attributes single quotes and leave `<` and `/` as they are.";
const HTML_CAUSE =
  "This tag is escaped as HTML, and ESI does not decode entities. Have the template engine write it raw.";

/** Why the text at a syntax error may be as it is, if it has been escaped. */
export function escapingCause(text: string, offset: number): string | undefined {
  const rest = text.slice(offset, offset + 8);
  if (/^\\(?:["'/n]|u00)/.test(rest)) return JSON_CAUSE;
  return /^&(?:quot|apos|gt|#\d+|#x[\da-f]+);/i.test(rest) ? HTML_CAUSE : undefined;
}

/** The same for a tag that is never closed. */
export const escapedEndTag = (text: string, name: string): string | undefined =>
  text.includes(`<\\/esi:${name}`) ? JSON_CAUSE : undefined;

const ESCAPED_TAG = /(?:\\u003c|\\x3c|&lt;|&#60;|&#x3c;)(?:esi:[a-z]+|!--esi)/gi;
const SHOWS_CODE = /<(?:pre|code|textarea|samp|kbd)\b/i;

/** For text outside tags, where an escaped tag is no error and simply never runs. */
export function reportEscapedTags({ text, start }: Excerpt, file: SourceFile, problems: Problem[]): void {
  if (!text.includes("esi")) return;
  const [match] = text.matchAll(ESCAPED_TAG);
  if (!match) return;
  const isJson = match[0].startsWith("\\");
  const at = start + match.index;
  // A page about ESI shows its tags on purpose. A tool that escapes a tag has escaped its quotes too.
  const hasEscapedQuotes = /^\s+[\w-]+=&(?:quot|#34|#x22|#39|#x27|apos);/i.test(
    text.slice(match.index + match[0].length),
  );
  if (isJson || (hasEscapedQuotes && !SHOWS_CODE.test(file.text)))
    problems.push(escapedTag({ start: at, end: at + match[0].length }, isJson ? JSON_CAUSE : HTML_CAUSE));
}

/** For a `<!--esi` that runs straight into a tag's name, as in a server-side include. */
export function reportTagAsComment(marker: Span, { text, base }: SourceFile, problems: Problem[]): void {
  const [rest, name, attributes] =
    /^:(\w+)([^<>]*?)\s*\/?\s*-->|^:/.exec(text.slice(marker.end - base, marker.end - base + 2000)) ?? [];
  if (rest === undefined) return;
  const span = { start: marker.start, end: marker.end + rest.length };
  problems.push(tagAsComment(span, name && `<esi:${name}${attributes}/>`));
}

export function reportEntities({ text, start }: Excerpt, attribute: string, problems: Problem[]): void {
  for (const { index, 0: entity } of text.matchAll(/&(?:amp|#0*38|#x0*26);/gi))
    problems.push(entityInUrl({ start: start + index, end: start + index + entity.length }, entity, attribute));
}
