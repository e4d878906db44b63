// Printable ASCII in a table, which takes fewer bytes than `charCodeAt` and `fromCharCode`.
const FIRST_PRINTABLE = 32;
const PRINTABLE =
  ' !"#$%&\'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ' +
  '[\\]^_`abcdefghijklmnopqrstuvwxyz{|}~';

/** The code of a character, or that of a question mark if it is not printable. */
export function codeOf(character: string): number {
  const position = PRINTABLE.indexOf(character);
  return position < 0 ? 63 : position + FIRST_PRINTABLE;
}

export function characterOf(code: number): string {
  return PRINTABLE[code - FIRST_PRINTABLE] ?? '?';
}
