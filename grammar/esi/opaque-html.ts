/** The stretches of HTML that an engine with the quirk `opaque-html` copies without looking inside. */

const END_TAG = /<\/[A-Za-z\d!][\w:-]*[ \t\r\n]*>/y;
const TAG_NAME = /<([A-Za-z\d!][\w:-]*)/y;

/** Just past the next match, or `Infinity`. */
function past(pattern: RegExp, text: string, from: number): number {
  pattern.lastIndex = Math.min(from, text.length);
  return pattern.test(text) ? pattern.lastIndex : Number.POSITIVE_INFINITY;
}

/** Where the tag, comment or script whose `<` is at `start` ends: `Infinity` if it never does, undefined if it is none. */
export function endOfOpaque(text: string, start: number): number | undefined {
  if (text.startsWith("<!--", start)) return past(/-->/g, text, start + 4);
  END_TAG.lastIndex = start;
  if (END_TAG.test(text)) return END_TAG.lastIndex;
  TAG_NAME.lastIndex = start;
  const name = TAG_NAME.exec(text)?.[1];
  if (!name) return undefined;
  // A quote opens a value wherever it stands.
  const stop = /["'>]/g;
  let at = past(stop, text, start);
  while (at <= text.length && text[at - 1] !== ">")
    at = past(stop, text, text.indexOf(text[at - 1], at) + 1 || text.length);
  return name.toLowerCase() === "script" ? past(/<\/script\s*>/gi, text, at) : at;
}
