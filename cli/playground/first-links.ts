/** Links of the first format hold no files: their programs took them from the examples of their release. */
import type { SideFile } from "./files.js";

/** The first release's module, which its codecs import. The examples now have a `lib/ascii.ts` in its place. */
const ASCII_IN_JS2ESI = String.raw`// ESI has no character codes, so printable ASCII is looked up in a table.
const FIRST_PRINTABLE = 32;
const PRINTABLE =
  ' !"#$%&\'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ' +
  '[\\]^_${"`"}abcdefghijklmnopqrstuvwxyz{|}~';

// The code of a character, or that of a question mark if it is not printable.
export function codeOf(character) {
  const position = index(PRINTABLE, character);
  if (position < 0) {
    return 63;
  }
  return position + FIRST_PRINTABLE;
}

export function characterOf(code) {
  const position = code - FIRST_PRINTABLE;
  if (position < 0 || position >= PRINTABLE.length) {
    return '?';
  }
  return PRINTABLE[position];
}
`;

/** The examples' fragments, whose paths a program may compute, and any other file that it names. */
export function impliedFiles(source: string, isFirstRelease: boolean, examples: Record<string, string>): SideFile[] {
  return Object.entries({ ...examples, ...(isFirstRelease && { "lib/ascii.js": ASCII_IN_JS2ESI }) })
    .filter(([path]) => path.startsWith("fragments/") || source.includes(path))
    .map(([path, text]) => ({ path: `/${path}`, text }));
}
