/** Problems in reading and running ESI. */

import { type Answer, answersTo, describeAnswer, type Unknown } from "../esi/unknowns.js";
import type { Span } from "../source/span.js";
import { define, type Fix, type Problem, plural, quoted } from "./diagnostic.js";
import { didYouMean } from "./suggest.js";

export const malformedEsi = define(
  "esi-syntax",
  "error",
  "The page is not well-formed ESI.",
  (_, message: string, hint: string) => ({ message, hint }),
);

export const tagCase = define(
  "tag-case",
  "warning",
  "A tag is not in lower case, so it is text and reaches the browser as it is.",
  (_, tag: string, fix: Fix) => ({
    message: `${quoted(tag)} is not in lower case, so it is plain text and not ESI`,
    hint: `Write ${quoted(tag.toLowerCase())}, with its attribute names in lower case too.`,
    fix,
  }),
);

export const tagAsComment = define(
  "tag-as-comment",
  "warning",
  "`<!--esi` runs straight into a tag's name, so the edge drops the marker and prints the rest.",
  (span, tag: string | undefined) => ({
    message: "This is no tag: `<!--esi` only opens a hidden section, so what follows it is printed as text",
    hint: `Write ${tag ? quoted(tag) : "`<esi:…>`"}. To hide that from a browser, put it between \`<!--esi \` and \`-->\`.`,
    fix: tag ? { ...span, text: tag, safe: false } : undefined,
  }),
);

export const escapedTag = define(
  "escaped-tag",
  "warning",
  "A tag has been escaped as JSON or as HTML, so it is text and never runs.",
  (_, cause: string) => ({ message: "This tag is text to the edge, so it never runs", hint: cause }),
);

export const entityInUrl = define(
  "entity-in-url",
  "warning",
  "A fragment's URL holds `&amp;`, which ESI does not decode.",
  (span, entity: string, attribute: string) => ({
    message: `ESI does not decode the entity \`${entity}\` in \`${attribute}\`, so the origin gets a parameter whose name starts with \`${entity.slice(1)}\``,
    hint: "Write a plain `&`. React and most template engines escape attributes, so have them write this tag raw.",
    fix: { ...span, text: "&", safe: false },
  }),
);

export const missingSlash = define(
  "missing-slash",
  "warning",
  "A tag that takes no body ends in `>`, as HTML tools leave it. jslite reads it as `/>`; the edge may not.",
  (_, name: string, endTag: Span | undefined, fix: Fix | undefined) => ({
    message: `This \`<esi:${name}>\` lacks its slash, and is read as if it ended in \`/>\``,
    hint: `End it with \`/>\`${endTag ? " and remove its end tag" : ""}, as \`check --fix\` does. An HTML tool may have dropped the slash.`,
    notes: endTag && [{ span: endTag, message: "what comes before this end tag is read as following the tag" }],
    fix,
  }),
);

export const textInEmptyTag = define(
  "dropped-text",
  "warning",
  "A tag that takes no body holds text, which is never printed.",
  (_, name: string, fix: Fix) => ({
    message: `The text inside this \`<esi:${name}>\` is dropped`,
    hint: "If the text should follow the tag, end the tag with `/>` and remove its end tag.",
    fix,
  }),
);

export const lostBackslash = define(
  "lost-backslash",
  "warning",
  "A backslash in evaluated text, such as an inline script in a block, never reaches the browser.",
  (span, character: string, inPage: boolean) => ({
    message: `ESI drops the backslash ${/\s/.test(character) ? "before this white space" : `of \`\\${character}\``} here`,
    hint: `Double it, or put the text in ${inPage ? "`<esi:text>`" : "`print` instead"}. In a block or an attribute, a backslash only makes the next character plain.`,
    fix: inPage ? { ...span, text: `\\\\${character}`, safe: false } : undefined,
  }),
);

export const unknownTag = define(
  "unknown-tag",
  "warning",
  "A tag is not one of Akamai's. `decompile` carries it through; `run` refuses it.",
  (_, name: string, suggestion: string | undefined) => ({
    message: `${quoted(`<esi:${name}>`)} is not a tag of Akamai's ESI`,
    hint: didYouMean(suggestion && `esi:${suggestion}`, "It may belong to another ESI dialect."),
  }),
);

export const unknownAttribute = define(
  "unknown-attribute",
  "warning",
  "An attribute is not one of Akamai's. `decompile` carries it through; `run` ignores it.",
  (_, name: string, tag: string, suggestion: string | undefined) => ({
    message: `Akamai's \`<esi:${tag}>\` has no attribute ${quoted(name)}`,
    hint: didYouMean(suggestion, "It may belong to another ESI dialect."),
  }),
);

export const runError = define(
  "run-error",
  "error",
  "The page failed while it ran.",
  (_, message: string, hint: string) => ({ message, hint }),
);

export const fragmentFailed = define(
  "fragment-failed",
  "error",
  "A fragment could not be fetched, and nothing handled that.",
  (_, reasons: string, hint: string | undefined) => ({
    message: reasons,
    hint: hint ?? 'Check the path, or handle the failure with `alt`, `onerror="continue"` or `try`.',
  }),
);

export const runLimit = define(
  "run-limit",
  "error",
  "The page reached a limit of the interpreter or of the target.",
  (_, what: string, limit: string) => ({
    message: `The page reached the limit on ${what} (${limit})`,
    hint: what.includes("regex")
      ? "Simplify the pattern, or match less text."
      : "Look for a loop, a call or an include that never ends, or a value that keeps growing.",
  }),
);

const COUNTED = {
  callDepth: ["call depth", "call", "Make some of the functions `inline`, or write a recursion as a loop."],
  includeDepth: ["include depth", "level", "Nest the fragments less deeply, and see that none includes itself."],
  includes: ["fragments", "fragment", "Merge some of the fragments."],
} as const;

/** `engine` names the target, if the limit is its own and not the interpreter's. */
export function countLimit(span: Span, limit: keyof typeof COUNTED, most: number, engine?: string): Problem {
  const [what, unit, hint] = COUNTED[limit];
  const problem = runLimit(span, what, plural(most, unit));
  return engine === undefined
    ? problem
    : { ...problem, message: `The page reached ${engine}'s limit on ${what} (${plural(most, unit)})`, hint };
}

export const restsOnUnknown = define(
  "unknown-behaviour",
  "note",
  "The result rests on a point to which the target has no answer.",
  (_, point: Unknown, answer: Answer, engine: string) => ({
    message: `\`${point}\` is unknown for ${engine}; here, ${describeAnswer(point, answer)}`,
    hint:
      answersTo(point).length > 1
        ? "`--all-answers` shows whether it matters, and `jslite probe` asks your edge."
        : "No other answer is known, so there is none to try. Test the page on your edge.",
  }),
);

export const dependsOnAnswer = define(
  "depends-on-answer",
  "error",
  "Under `--all-answers`, another known answer to an open point changes the response.",
  (_, point: Unknown, answer: Answer, change: string) => ({
    message: `The response depends on \`${point}\`: if ${describeAnswer(point, answer)}, ${change}`,
    hint: "Write this so that it does not matter, or learn your edge's answer with `jslite probe`.",
  }),
);

export const hiddenFailure = define(
  "hidden-failure",
  "note",
  "A fragment failed, and `alt`, `onerror` or `try` handled that.",
  (_, reason: string, hint: string | undefined) => ({ message: reason, hint: hint ?? "The page went on without it." }),
);

export const hostRefused = define(
  "host-refused",
  "warning",
  "jslite did not fetch a fragment because its host is not allowed, and the page went on without it.",
  (_, reason: string) => ({ message: reason, hint: "An edge would fetch it. Add the host with `--allow-host`." }),
);

export const layoutTrimmed = define(
  "layout-trimmed",
  "note",
  "`decompile --trim` left out white space around ESI tags, so the response is not the page's own.",
  (_, bytes: number) => ({
    message: `The response changes by ${plural(bytes, "byte")} of white space that only laid out ESI tags`,
    hint: "That counts each branch and each loop once. Without `--trim`, the response stays the same.",
  }),
);
