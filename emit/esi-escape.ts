/** How text is kept as text in each place where ESI can hold it. */
import type { LiteralAttribute } from "../ir/tree/nodes.js";

/** Prints nothing, and keeps two pieces of text apart. */
export const SEPARATOR = '<esi:comment text=""/>';

const BLOCK_SPECIAL = /[$\\]|<(?=\/?esi:|!--esi)/g;
const STRING_SPECIAL = /['\\]|\$(?=\w*\()/g;

/** In a block, and in attributes such as `src`, a backslash makes the next character plain. */
export const escapeInBlock = (text: string): string => text.replace(BLOCK_SPECIAL, "\\$&");

/** Nothing escapes a double quote in an attribute, so a call writes it. */
export const escapeInAttribute = (text: string): string => escapeInBlock(text).replaceAll('"', () => "$dquote()");

/** Keeps text inside `<!--esi … -->` from ending it. */
export const escapeCommentEnd = (text: string): string => text.replaceAll("-->", "--\\>");

/** A string literal. Between tags, as opposed to inside an attribute, it must not look like a tag either. */
export function quoteString(text: string, betweenTags: boolean): string {
  if (!/['\\$<]/.test(text)) return `'${text}'`;
  const escaped = text.replace(STRING_SPECIAL, "\\$&");
  return `'${betweenTags ? escaped.replace(/<(?=\/?esi:|!--esi)/g, "<\\") : escaped}'`;
}

/** A comment is neither evaluated nor printed, so a quote in it only has to stay readable. */
export const escapeInComment = (text: string): string => text.replaceAll('"', "&quot;");

/** An attribute that is not evaluated can only change its kind of quote. */
export const quoteLiteralAttribute = (value: string): string => (value.includes('"') ? `'${value}'` : `"${value}"`);

export const literalAttributes = (attributes: LiteralAttribute[]): string =>
  attributes.map(({ name, value }) => ` ${name}=${quoteLiteralAttribute(value)}`).join("");

/** Whether markup, or the end of a hidden section, would appear where two harmless pieces of text meet. */
export function joinsIntoMarkup(before: string, after: string, hidden: boolean): boolean {
  if (!before.includes("<") && !(hidden && before.endsWith("-"))) return false;
  const joined = before + after.slice(0, 7);
  for (const match of joined.matchAll(hidden ? /<\/?esi:|<!--esi|-->/g : /<\/?esi:|<!--esi/g)) {
    if (match.index < before.length && match.index + match[0].length > before.length) return true;
  }
  return false;
}
