/** Sets of characters, and patterns that match one of them in UTF-8 bytes. */

/** A set cannot name characters beyond ASCII, so those only ever come in these three groups. */
const LINE_SEPARATORS = 1;
const OTHER_SPACES = 2;
const OTHERS = 4;
export const ALL_WIDE: number = LINE_SEPARATORS | OTHER_SPACES | OTHERS;

export interface CharacterSet {
  /** Bit n is the character with code n. */
  ascii: bigint;
  wide: number;
}

const ALL_ASCII = (1n << 128n) - 1n;

export const between = (low: number, high: number): bigint => (1n << BigInt(high + 1)) - (1n << BigInt(low));

const only = (code: number): bigint => between(code, code);
const DIGITS = between(48, 57);
const CAPITALS = between(65, 90);
const WORD = DIGITS | CAPITALS | only(95) | (CAPITALS << 32n);

export const NAMED_SETS = {
  digit: { ascii: DIGITS, wide: 0 },
  word: { ascii: WORD, wide: 0 },
  space: { ascii: between(9, 13) | only(32), wide: LINE_SEPARATORS | OTHER_SPACES },
  lineEnd: { ascii: only(10) | only(13), wide: LINE_SEPARATORS },
  nothing: { ascii: 0n, wide: 0 },
} as const;

export const union = (a: CharacterSet, b: CharacterSet): CharacterSet => ({
  ascii: a.ascii | b.ascii,
  wide: a.wide | b.wide,
});

export const complement = ({ ascii, wide }: CharacterSet): CharacterSet => ({
  ascii: ALL_ASCII ^ ascii,
  wide: ALL_WIDE ^ wide,
});

export const holdsWide = ({ wide }: CharacterSet, character: string): boolean =>
  (wide & (/[\u2028\u2029]/.test(character) ? LINE_SEPARATORS : /\s/.test(character) ? OTHER_SPACES : OTHERS)) !== 0;

export function inBothCases({ ascii, wide }: CharacterSet): CharacterSet {
  const letters = (ascii | (ascii >> 32n)) & CAPITALS;
  return { ascii: ascii | letters | (letters << 32n), wide };
}

const CONTROLS: Readonly<Record<string, string>> = { "\t": "\\t", "\n": "\\n", "\f": "\\f", "\r": "\\r" };

/** A double quote gets a code too, since in an attribute it would become a call. */
function printCode(code: number, special: string): string {
  const character = String.fromCharCode(code);
  if (code >= 32 && code < 127 && character !== '"') return special.includes(character) ? `\\${character}` : character;
  return CONTROLS[character] ?? `\\x${code.toString(16).padStart(2, "0")}`;
}

/** The inside of a class. Engines disagree on `\s` and `\v`, so those are never written. */
function printMembers(ascii: bigint, ignoresCase: boolean): string {
  const [name, named] =
    (ascii & WORD) === WORD ? ["\\w", WORD] : (ascii & DIGITS) === DIGITS ? ["\\d", DIGITS] : ["", 0n];
  const rest = ascii & ~named & ~(ignoresCase ? CAPITALS : 0n);
  let printed = name;
  for (let low = 0; low < 128; low++) {
    if (!(rest & only(low))) continue;
    let high = low;
    while (rest & only(high + 1)) high++;
    const ends = (high > low ? [low, high] : [low]).map((code) => printCode(code, "\\[]^-."));
    printed += ends.join(high > low + 1 ? "-" : "");
    low = high;
  }
  return printed;
}

function printAscii(ascii: bigint, ignoresCase: boolean): string {
  // Perl cannot repeat `[^\s\S]`.
  if (ascii === 0n) return "[^\\x00-\\xff]";
  const shown = ignoresCase ? ascii & ~CAPITALS : ascii;
  if ((shown & (shown - 1n)) === 0n) return printCode(shown.toString(2).length - 1, "\\^$.|?*+()[]{}");
  const members = printMembers(ascii, ignoresCase);
  return members === "\\w" || members === "\\d" ? members : `[${members}]`;
}

const r = String.raw;

/** A byte that is not the first of its character. */
export const CONTINUATION: string = r`[\x80-\xbf]`;

/** The encodings of the spaces: those of two bytes, and those of three. */
const SPACES: Readonly<Record<number, [string[], string[]]>> = {
  0: [[], []],
  [LINE_SEPARATORS]: [[], [r`\xe2\x80[\xa8\xa9]`]],
  [OTHER_SPACES]: [[r`\xc2\xa0`], otherSpaces("")],
  [LINE_SEPARATORS | OTHER_SPACES]: [[r`\xc2\xa0`], otherSpaces(r`\xa8\xa9`)],
};

function otherSpaces(separators: string): string[] {
  return [r`\xe1\x9a\x80`, r`\xe2\x80[\x80-\x8a${separators}\xaf]`, r`\xe2\x81\x9f`, r`\xe3\x80\x80`, r`\xef\xbb\xbf`];
}

/** For a set that lacks some spaces: their first bytes, and how a member that starts with one of those goes on. */
function exceptions(lacking: number): { leads: string; starts: string[] } {
  if (lacking === 0) return { leads: "", starts: [] };
  if (lacking === LINE_SEPARATORS) return { leads: r`\xe2`, starts: [r`\xe2(?:[^\x80]|\x80[^\xa8\xa9])`] };
  const separators = lacking & LINE_SEPARATORS ? r`\xa8\xa9` : "";
  return {
    leads: r`\xc2\xe1-\xe3\xef`,
    starts: [
      r`\xc2[^\xa0]`,
      r`\xe1(?:[^\x9a]|\x9a[^\x80])`,
      r`\xe2(?:[^\x80\x81]|\x80[^\x80-\x8a${separators}\xaf]|\x81[^\x9f])`,
      r`\xe3(?:[^\x80]|\x80[^\x80])`,
      r`\xef(?:[^\xbb]|\xbb[^\xbf])`,
    ],
  };
}

export const either = (patterns: string[]): string =>
  patterns.length === 1 ? patterns[0] : `(?:${patterns.join("|")})`;

/** Whether the set goes by what it lacks, and so has characters of every length. */
export const isOpen = ({ wide }: CharacterSet): boolean => (wide & OTHERS) !== 0;

/** The alternatives that match a member of a set that is not open. */
export function listed({ ascii, wide }: CharacterSet, ignoresCase: boolean): string[] {
  return [...(ascii || !wide ? [printAscii(ascii, ignoresCase)] : []), ...SPACES[wide].flat()];
}

/** For an open set: matches the start of a member, far enough to know it. With `orInside`, also any of its later bytes. */
export function startOf({ ascii, wide }: CharacterSet, ignoresCase: boolean, orInside: boolean): string {
  const { leads, starts } = exceptions(ALL_WIDE ^ wide);
  const excluded = printMembers(ALL_ASCII ^ ascii, ignoresCase) + (orInside ? "" : r`\x80-\xbf`) + leads;
  const short = { "": r`[\s\S]`, "\\w": r`\W`, "\\d": r`\D` }[excluded];
  return either([short ?? `[^${excluded}]`, ...starts]);
}

/** Patterns for the members of one byte, of two, of three and of four, where there are any. */
export function byLength(set: CharacterSet, ignoresCase: boolean): (string | undefined)[] {
  const single = set.ascii || !set.wide ? printAscii(set.ascii, ignoresCase) : undefined;
  const spaces = SPACES[isOpen(set) ? ALL_WIDE ^ set.wide : set.wide].map((each) =>
    each.length > 0 ? either(each) : undefined,
  );
  if (!isOpen(set)) return [single, ...spaces];
  const encodings = [r`[\xc2-\xdf]${CONTINUATION}`, r`[\xe0-\xef]${CONTINUATION}{2}`, r`[\xf0-\xf4]${CONTINUATION}{3}`];
  return [single, ...encodings.map((encoding, at) => (spaces[at] ? `(?!${spaces[at]})${encoding}` : encoding))];
}

/** A character beyond ASCII is written as it is, unless it cannot be seen. */
export const printWide = (character: string): string =>
  /[\p{C}\p{Z}]/u.test(character) ? encodeURIComponent(character).toLowerCase().replaceAll("%", "\\x") : character;
