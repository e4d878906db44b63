import { BOOLEAN, INTEGER, LIST, OPAQUE, STRING, type ValueType } from "../types.js";

export interface Builtin {
  /** Optional parameters end in `?`. */
  parameters: string[];
  minimum: number;
  result: ValueType;
  /** A call with an effect is never dropped, repeated or moved. */
  effect: boolean;
  summary: string;
}

function pure(signature: string, result: ValueType, summary: string): Builtin {
  const parameters = signature ? signature.split(" ") : [];
  return {
    parameters,
    minimum: parameters.filter((name) => !name.endsWith("?")).length,
    result,
    effect: false,
    summary,
  };
}

const effect = (signature: string, result: ValueType, summary: string): Builtin => ({
  ...pure(signature, result, summary),
  effect: true,
});

const table = {
  len: pure("value", INTEGER, "The number of items in a list or dictionary, or of bytes in a string."),
  substr: pure("text start length?", STRING, "Part of a string. A negative start or length counts from the end."),
  index: pure("text needle", INTEGER, "Where `needle` first occurs, from 0, or -1."),
  rindex: pure("text needle", INTEGER, "Where `needle` last occurs, from 0, or -1."),
  string_split: pure("text separator? max?", LIST, "Splits at `separator` (a space by default), at most `max` times."),
  join: pure("list separator?", STRING, "Joins a list with `separator` (a space by default)."),
  replace: pure("text old new max?", STRING, "Replaces plain text: every occurrence, or the first `max`."),
  lower: pure("text", STRING, "Lower case, for ASCII letters."),
  upper: pure("text", STRING, "Upper case, for ASCII letters."),
  strip: pure("text", STRING, "Removes white space from both ends."),
  lstrip: pure("text", STRING, "Removes white space from the start."),
  rstrip: pure("text", STRING, "Removes white space from the end."),
  int: pure("value", INTEGER, "The value as an integer, or 0 if it is not one."),
  str: pure("value", STRING, "The value as a string."),
  exists: pure("value", BOOLEAN, "Whether the value is set and not empty."),
  is_empty: pure("value", BOOLEAN, "Whether the value is empty."),
  list_delitem: effect("list index", OPAQUE, "Removes an item from the list and returns that item."),
  rand: effect("limit?", INTEGER, "A random integer from 0 up to, but not including, `limit` (100000000 by default)."),
  last_rand: effect("", INTEGER, "What `rand` last returned."),
  dollar: pure("", STRING, "A dollar sign."),
  dquote: pure("", STRING, "A double quote."),
  squote: pure("", STRING, "A single quote."),
  url_encode: pure("text", STRING, "Percent-encodes a string."),
  url_decode: pure("text", STRING, "Decodes a percent-encoded string."),
  html_encode: pure("text", STRING, "Encodes `<`, `>`, `&` and the double quote, but not the single quote."),
  html_decode: pure("text", STRING, "Reverses `html_encode`."),
  base64_encode: pure("text", STRING, "Encodes as Base64."),
  base64_decode: pure("text", STRING, "Decodes padded Base64."),
  digest_md5: pure("text", LIST, "The MD5 digest as four signed little-endian integers."),
  digest_md5_hex: pure("text", STRING, "The MD5 digest as 32 hexadecimal digits."),
  bin_int: pure("integer", STRING, "An integer as four little-endian bytes."),
  convert_to_unicode: pure("text", STRING, "Converts from the page's character set."),
  convert_from_unicode: pure("text", STRING, "Converts to the page's character set."),
  time: effect("", INTEGER, "Seconds since 1970."),
  http_time: pure("seconds", STRING, "A time as an HTTP date."),
  strftime: pure("seconds format", STRING, "A time in UTC, formatted as by C's `strftime`."),
  add_header: effect("name value", STRING, "Adds a response header. Prints nothing."),
  set_response_code: effect("status body?", STRING, "Sets the status. `body` replaces the page. Prints nothing."),
  set_redirect: effect("url", STRING, "Redirects with status 302. Prints nothing."),
  add_cachebusting_header: effect("", STRING, "Tells caches downstream not to store the page. Prints nothing."),
};

export type BuiltinName = keyof typeof table;

export const BUILTINS: ReadonlyMap<string, Builtin> = new Map(Object.entries(table));

export const acceptsCount = (builtin: Builtin, count: number): boolean =>
  count >= builtin.minimum && count <= builtin.parameters.length;

export const takesInteger = (parameter: string): boolean =>
  /^(?:start|length|max|limit|integer|seconds|status|index)\??$/.test(parameter);

/** Built-ins that only change the response, and so add nothing to the text in which they are called. */
export const SILENT_BUILTINS: ReadonlySet<string> = new Set<BuiltinName>([
  "add_header",
  "set_response_code",
  "set_redirect",
  "add_cachebusting_header",
]);

/** The header that `add_cachebusting_header` is taken to add. */
export const CACHE_BUSTING = ["Cache-Control", "private, no-cache, no-store"] as const;

/** Calls that the compiler handles itself and that give no value. */
export const STATEMENT_CALLS: ReadonlyMap<string, string> = new Map([
  ["print", "Writes its arguments to the page."],
  ["printv", "Writes its arguments to the page, inside `<esi:vars>`."],
  ["printraw", "Writes literal text into the ESI untouched."],
  ["include", "Fetches a fragment and inserts it."],
  ["eval", "Fetches a fragment and runs it with this page's variables."],
]);

export const CONVERSION_CALLS: ReadonlyMap<string, string> = new Map([
  ["parseInt", "The integer at the start of a string, or 0."],
  ["String", "The value as a string."],
  ["encodeURIComponent", "Percent-encodes a string as JavaScript does."],
  ["decodeURIComponent", "Decodes a percent-encoded string as JavaScript does."],
]);

/** Objects that exist only as the receiver of a call. */
export const NAMESPACES: ReadonlySet<string> = new Set(["Math", "Object", "esi", "html"]);

export const isBuiltinName = (name: string): boolean =>
  BUILTINS.has(name) || STATEMENT_CALLS.has(name) || CONVERSION_CALLS.has(name);
