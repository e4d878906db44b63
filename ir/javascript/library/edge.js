// What the compiler provides to the library, written out so that Node can run the library too. The compiled side is
// `infer/rules/intrinsics.ts`. At the edge a string is bytes, so these stand for it only on ASCII.

const HOLE = Symbol("hole");
const BRAND = Symbol("brand");

// ESI's built-ins.

export const index = (text, needle) => text.indexOf(needle);
export const rindex = (text, needle) => text.lastIndexOf(needle);
export const has = (text, needle) => text.includes(needle);
export const substr = (text, from, size) => text.slice(from, size === undefined || size < 0 ? size : from + size);
export const string_split = (text, separator) => text.split(separator);
export const join = (list, separator) => list.join(separator);
export const replace = (text, old, by, most) => (most ? text.replace(old, () => by) : text.replaceAll(old, () => by));
export const lower = (text) => text.toLowerCase();
export const upper = (text) => text.toUpperCase();
export const strip = (text) => text.trim();
export const lstrip = (text) => text.trimStart();
export const rstrip = (text) => text.trimEnd();
export const int = (text) => Number(text) + 0;
export const url_encode = (text) =>
  encodeURIComponent(text).replace(/[!'()*~]/g, (c) => `%${c.charCodeAt(0).toString(16)}`);
export const url_decode = (text) => new URLSearchParams(`=${text.replaceAll("&", "%26")}`).get("");
export const html_encode = (text) =>
  text.replace(/[&<>"]/g, (c) => `&${{ "&": "amp", "<": "lt", ">": "gt", '"': "quot" }[c]};`);
export const base64_encode = (text) => btoa(text);
export const base64_decode = (text) => atob(text);
export const bin_int = (code) => `${String.fromCharCode(code)}\0\0\0`;
export const rand = (limit) => Math.floor(Math.random() * limit);
export const times = (text, count) => text.repeat(count);

// ESI's operators. An engine rounds these two toward zero or down, but both the same way.

export const quotient = (a, b) => Math.trunc(a / b) + 0;
export const modulo = (a, b) => (a % b) + 0;

// Questions about types, which the build answers where it can.

export const isInteger = (value) => typeof value === "number" && (value | 0) === value;
export const isNotANumber = (value) => Number.isNaN(value);
export const isForeign = () => false;
export const hasBrand = (value, brand) =>
  typeof value === "object" &&
  value !== null &&
  (value[BRAND] ?? "") === brand &&
  !Array.isArray(value) &&
  !(value instanceof RegExp);
/** True only if the build can prove it. */
export const surely = (condition) => condition;
export const isKnown = () => false;
/** Whether ESI's `join` gives JavaScript's text for the items. */
export const isPrintable = (list) => list.every((item) => typeof item === "string" || typeof item === "number");
export const mayHave = (object, key) => Object.hasOwn(object, key);
export const mayBeMatch = (value) => Array.isArray(value) && "index" in value;
export const mayBeCircular = () => false;
export const arity = (callback) => callback.length;
/** The value, which the caller knows to be within these bounds. */
export const within = (value) => value;
export const filled = (text) => text;

// Lists and objects, without checks.

export const hole = () => HOLE;
export const isHole = (slot) => slot === HOLE;
export const item = (sequence, at) => sequence[at];
export const slot = (list, at) => (at in list ? list[at] : HOLE);
export const own = (object, key) => object[key];
export const ownKeys = (object) => Object.keys(object);
/** The keys of `import * as names`. */
export const exportNames = (names) => Object.keys(names);
export const hasOwn = (object, key) => Object.hasOwn(object, key);
export const branded = (brand, fields) => ({ ...fields, [BRAND]: brand });
export const freeze = (value) => Object.freeze(value);
export const removeItem = (list, at) => list.splice(at, 1)[0];
export const repeated = (count, ...value) => (value.length > 0 ? new Array(count).fill(value[0]) : new Array(count));
/** Maps keys or arguments whose number is known while building. */
export const collect = (values, change) => values.map((value) => change(value));

/** Calls a function that sorts. If that may change the list, the build starts again with `isChangedInSort` true. */
export const sorting = (_list, sort, items, compare) => sort(items, compare);
export const isChangedInSort = () => true;

export function* slots(list) {
  for (let at = 0, size = list.length; at < size; at++) yield slot(list, at);
}

export function put(list, at, value) {
  if (value === HOLE) delete list[at];
  else list[at] = value;
}

/** Appends an item or a gap. */
export function keep(list, value) {
  put(list, list.length++, value);
}

export function keepAll(list, others) {
  for (const value of [...slots(others)]) keep(list, value);
}

export function setItems(list, others) {
  list.length = 0;
  keepAll(list, others);
}

// Regexes.

export const matches = (regex, text) => search(regex, text, 0) !== null;

let lastCaptures;

/** A test after which `captured` gives the groups, with `''` for one that took no part. The regex must not match `''`. */
export function captures(regex, text) {
  lastCaptures = search(regex, text, 0);
  return lastCaptures !== null;
}

export const captured = (group) => lastCaptures[group] ?? "";

export function search(regex, text, from) {
  const searching = new RegExp(regex.source, `${regex.flags.replace("g", "")}g`);
  searching.lastIndex = from;
  return searching.exec(text);
}

export const groupCount = (regex) => new RegExp(`${regex.source}|`).exec("").length - 1;
/** The one text that the regex matches, or `''` if it is more than that. */
export const plainText = (regex) => (/^[\w ,-]+$/.test(regex.source) && !/[iy]/.test(regex.flags) ? regex.source : "");
/** True only if every match is filled, and at that end of the text. */
export const isAtStart = () => false;
export const isAtEnd = () => false;
export const hasNames = (regex) => new RegExp(`${regex.source}|`).exec("").groups !== undefined;
export const knownPieces = (replacement, isNamed) =>
  replacement.split(isNamed ? /(\$(?:[$&`']|\d\d?|<[^>]*>))/ : /(\$(?:[$&`']|\d\d?))/).filter(Boolean);

// Errors and limits.

export const meetLimit = () => {};
/** Shows a value to a watched run. */
export const watch = () => {};
export const expectAscii = (text) => text;

export function fail(kind, message) {
  throw kind in globalThis ? new globalThis[kind](message) : new DOMException(message, kind);
}

/** As `fail` where a `catch` waits. Elsewhere only a watched run tells of it, and the test before it costs nothing. */
export const complain = fail;
/** As `complain`, in words that are not JavaScript's. If a `catch` could read them, the page fails instead. */
export const giveUp = fail;
export const expectCallback = (value) => typeof value === "function" || fail("TypeError");
export const expectThawed = (list) => !Object.isFrozen(list) || fail("TypeError");

export function refuse(feature) {
  throw new Error(`refused: ${feature}`);
}

// Values from outside the dialect.

export const foreignText = (value) => String(value ?? "");

/** The object, without a prototype. */
export const bare = (object) => Object.setPrototypeOf(object, null);
export const isBare = (object) => Object.getPrototypeOf(object) === null;
