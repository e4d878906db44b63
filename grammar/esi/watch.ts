/** The function through which a watched build of the javascript dialect speaks to the interpreter. No page can spell it. */
export const WATCH = "jslite:watch";

/** What the names of the library's functions start with. A report from inside one is given the place of its call. */
export const LIBRARY_PREFIX = "jsl_";

/**
 * What a call of it asks, with the values after that.
 *
 * | Question | Values | Reports |
 * |---|---|---|
 * | `integer`, `ascii`, `bound` | None | The limit |
 * | `integer` | A result | One that does not fit |
 * | `ascii`, `ends`, `astral` | Strings | Bytes beyond ASCII; white space beyond ASCII at an end; a character beyond U+FFFF |
 * | `number` | A test | One that fails |
 * | `digits` | A decimal integer as text | One that does not fit |
 * | `key` | A key, and whether it has found nothing | One that JavaScript's objects inherit |
 * | `new-key`, `item-key` | A key that is set; one that is asked of a list or a string | The same |
 * | `url` | A URL | That it is replaced |
 * | `throws` | A test, and a message | One that holds |
 * | `uncaught`, `log` | Pieces of a message | The message |
 * | `count` | A file's name and a counter's number | Nothing: it is for coverage |
 */
export type Watched =
  | "integer"
  | "ascii"
  | "ends"
  | "astral"
  | "number"
  | "bound"
  | "digits"
  | "key"
  | "new-key"
  | "item-key"
  | "url"
  | "throws"
  | "uncaught"
  | "log"
  | "count";
