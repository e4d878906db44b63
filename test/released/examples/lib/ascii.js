// ESI has no character codes, so printable ASCII is looked up in a table.
const FIRST_PRINTABLE = 32;
const PRINTABLE =
  ' !"#$%&\'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ' +
  '[\\]^_`abcdefghijklmnopqrstuvwxyz{|}~';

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
