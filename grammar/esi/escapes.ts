/** In ESI's blocks, attributes and strings, a backslash only makes the next character plain, and then vanishes. */

const MARKUP = /<\/?esi:|<!--esi|-->/gi;
const MARKUP_LENGTH = 7;

/** Whether the text would hold a tag or a comment's end here, were it not for the backslash at `at`. */
function breaksMarkup(text: string, at: number): boolean {
  const before = text.slice(Math.max(at - MARKUP_LENGTH, 0), at);
  const joined = before + text.slice(at + 1, at + 1 + MARKUP_LENGTH);
  return [...joined.matchAll(MARKUP)].some(
    ({ index, 0: markup }) => index <= before.length && before.length < index + markup.length,
  );
}

/** The backslashes that protect nothing, each with the character after it. `special` needs one wherever it stands. */
export function idleBackslashes(text: string, special: RegExp): { index: number; character: string }[] {
  const idle = [];
  for (const { index, 1: character } of text.matchAll(/\\([\s\S])/gu)) {
    const breaksCall = character === "(" && /\$\w*$/.test(text.slice(Math.max(index - 64, 0), index));
    if (!special.test(character) && !breaksCall && !breaksMarkup(text, index)) idle.push({ index, character });
  }
  return idle;
}

export const SPECIAL_IN_TEXT: RegExp = /[\\$<]/;
export const SPECIAL_IN_STRING: RegExp = /[\\$<>'/]/;
