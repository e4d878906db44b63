/** The quirks of the engines that have variables and functions. */
export const FULL_QUIRKS = {
  "single-logical": "misreads `&&` and `||`, and knows only `&` and `|`",
  "flat-precedence": "applies operators from left to right, whatever they are",
  "tight-negation": "applies `!` to the first operand, not to the whole comparison",
  "plain-keys": "takes only a literal or a variable as a key",
  "bracketed-items": "misreads an operation without brackets as a list's item or a range's end",
  "break-in-attempt": "does not leave a loop from inside `try`",
  "lower-case-functions": "cannot call a function with a capital letter in its name",
  "no-leading-underscore": "misreads a name that starts with `_`",
  "opaque-html": "does not look for ESI inside an HTML tag, script or comment",
  "substitutes-everywhere": "takes `$(…)` and `$name(…)` for ESI even outside a block",
  "no-lookaround": "has no lookaround, back-references or `(?|` in regexes",
  "no-eval-alt": "has no `alt` on `eval`",
  "lone-less-than": "stops reading a page at a `<` that starts no tag",
  "chunked-reading": "loses a page of nothing but comments and text, and may lose a tag or a text of more than 16 KB",
  "lone-range": "takes a range only as the sole item of a list",
  "lost-empty-argument": "passes no argument at all for `$name('')`",
  "strict-operands":
    "converts no operand of arithmetic or argument of `replace`, and gives an unset value back from `lower` and its kin",
  "kept-item": "leaves a loop's item as it was in the round before if the new one is unset",
  "silent-tests": "takes a test that fails for false, and a loop's collection that fails for empty",
  "whole-characters": "puts U+FFFD for part of a character when it joins, searches or encodes text",
  "character-regex":
    "matches characters and not bytes, and takes those of any script for `\\w`, `\\d`, `\\s` and `\\b`",
  "merged-captures":
    "writes captures over the old ones, under the last `matchname` that it met, and fails to match if that holds text",
  "late-try": "puts off a `try` that is inside another tag, in a fragment or after an include, until that has ended",
  "no-function-try": "skips a `try` inside a function, with all that is in it",
  "failure-comment": "prints `<!-- fragment request failed -->` for a failed include that has `onerror`",
  "unchecked-alt": "inserts the body of an `alt` whatever its status",
  "absolute-src": "fetches only a `src` that starts with one `/` or with a scheme",
  "url-entities": "decodes HTML entities in the URL of a fragment, those from variables too",
  "parsed-attributes": "reads an include's attribute as an expression wherever it can",
  "raw-params": "adds `esi:param` to the query without encoding it",
  "page-request":
    "shows a fragment the page's path and query, not its own, and ignores the status and headers that it sets",
  "plain-headers": "finds no request header that has a hyphen in its name, or a value outside ASCII",
  "last-cookie": "gives the last value of a repeated cookie",
  "sorted-query": "gives the whole query sorted by name, with commas between the values of a repeated parameter",
  "last-header": "sends only the last value that is added for a response header",
} as const;

export type FullQuirk = keyof typeof FULL_QUIRKS;

/** `run` reports these, and runs the form as it is meant. It imitates the others. */
export const ONLY_REPORTED: ReadonlySet<string> = new Set<FullQuirk>([
  ...(["single-logical", "flat-precedence", "tight-negation", "plain-keys", "bracketed-items"] as const),
  ...(["break-in-attempt", "lower-case-functions", "no-leading-underscore", "opaque-html"] as const),
  ...(["substitutes-everywhere", "no-lookaround", "no-eval-alt", "lone-range", "parsed-attributes"] as const),
]);

/** What `failure-comment` prints. */
export const FAILURE_COMMENT = "<!-- fragment request failed -->";

/** How much of a page `chunked-reading` reads at a time. It loses whatever spans a whole read. */
export const CHUNK_BYTES = 16_384;

/** A `src` that `absolute-src` takes. */
export const ABSOLUTE_SRC: RegExp = /^(?:\/|[A-Za-z][A-Za-z\d+.-]*:)/;

/** The built-ins that `strict-operands` lets an unset value through. */
export const PASSING_UNSET: ReadonlySet<string> = new Set([
  ...["lower", "upper", "strip", "lstrip", "rstrip", "substr", "base64_decode", "digest_md5", "digest_md5_hex"],
]);

export const hasHyphen = (variable: string): boolean => /^HTTP_.*_/.test(variable);
