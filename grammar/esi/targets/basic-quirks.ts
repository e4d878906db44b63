/** The quirks of the engines that have no variables of their own. */
export const BASIC_QUIRKS = {
  "no-escapes": "prints a backslash, and lets nothing escape a special character",
  "vars-only": "substitutes variables in text only inside `esi:vars`",
  "plain-vars": "runs no tags inside `esi:vars`, and strips white space and quotes from its ends",
  "bare-keys": "finds a key only if it is a word without quotes",
  "plain-defaults": "takes only a literal without `)` as a default",
  "simple-tests": "takes as a test only one comparison, or one operand with or without `!`, and no brackets",
  "float-tests": "tests whatever looks like a number as one, so `'0'` is false, and orders nothing that is empty",
  "no-nesting": "empties a page that has a `choose` inside a `choose`, or a `try` inside a `try`",
  "strict-try": "needs one `attempt` and one `except`, and ignores `onerror` inside the attempt",
  "strict-tags": "takes no single quotes round a value, no end tag for an `include`, and no text between branches",
  "hidden-space": "needs white space after `<!--esi`, and drops one character of it",
  "cookie-keys": "gives cookies only by key, and without their quotes",
  "last-value": "gives the last value of a repeated cookie or parameter that is not empty",
  "raw-src": "sends `src` as it stands, so white space, `#` and characters outside ASCII spoil the request",
  "rooted-src": "fetches only a `src` that starts with `/`, `http://` or `https://`",
  "http-src": "fetches only a `src` that is a path or starts with `http://`",
  "src-entities": "decodes `&amp;`, `&lt;`, `&gt;`, `&quot;` and `&apos;` in `src`",
  "raw-at-depth": "runs no ESI in a fragment at its greatest include depth, and sends the tags as they are",
  "markup-first": "runs ESI only in a page that starts with `<`",
  "skips-markup": "sees no ESI inside an HTML tag, a comment or CDATA, and ends every tag at the first `>`",
} as const;

/** What `src-entities` decodes. */
export const SRC_ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };
export const SRC_ENTITY: RegExp = /&(amp|lt|gt|quot|apos);/g;

/** A key that needs no quotes. */
export const isBareKey = (key: string): boolean => /^[A-Za-z_]\w*(?:[-.]\w+)*$/.test(key);

/** What starts a variable or a call. */
export const SUBSTITUTION: RegExp = /\$(?:[A-Za-z_]\w*)?\(/;

const DECIMAL = /^[ \t-\r]*[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;
const HEXADECIMAL = /^[ \t-\r]*(-|\+?)0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?(?:p([-+]?\d+))?$/i;
const NAMED = /^[ \t-\r]*(-|\+?)(?:(inf(?:inity)?)|nan(?:\(\w*\))?)$/i;

/** The number that `float-tests` sees in the text, which is what C's `strtod` does. */
export function floatIn(text: string): number | undefined {
  if (DECIMAL.test(text)) return Number(text);
  const named = NAMED.exec(text);
  if (named) return named[2] ? Number(`${named[1]}Infinity`) : Number.NaN;
  const [, sign, whole, fraction = "", exponent = "0"] = HEXADECIMAL.exec(text) ?? [];
  if (whole === undefined) return undefined;
  return Number.parseInt(sign + whole + fraction, 16) * 2 ** (Number(exponent) - 4 * fraction.length);
}
