// `URLSearchParams`.
import { sort as sortList } from "./array-sort.js";
import {
  branded,
  complain,
  hasBrand,
  index,
  item,
  meetLimit,
  removeItem,
  replace,
  string_split,
  substr,
  url_decode,
} from "./edge.js";
import { keysOf, valueAt } from "./iterators.js";
import { encode, isWellEncoded } from "./percent.js";
import { between } from "./text.js";

function decode(text) {
  if (/%[89a-f][\da-f]/i.test(text) && !isWellEncoded(text)) meetLimit("ascii");
  return url_decode(replace(text, "+", "%20"));
}

function parse(params, query) {
  for (const pair of string_split(query[0] === "?" ? substr(query, 1) : query, "&")) {
    const at = index(`${pair}=`, "=");
    if (pair)
      params.entries.push({ key: decode(between(pair, 0, at)), value: decode(substr(pair, at + 1)), isLive: true });
  }
}

function appendPair(params, pair) {
  "inline";
  if (!(Array.isArray(pair) && pair.length === 2)) complain("TypeError");
  append(params, pair[0], pair[1]);
}

export function construct(source) {
  "inline";
  const params = branded("URLSearchParams", { entries: [] });
  if (hasBrand(source, "request")) parse(params, source ?? "");
  else if (hasBrand(source, "")) for (const key of keysOf(source)) append(params, key, valueAt(source, key));
  else if (source instanceof Object) for (const pair of source) appendPair(params, pair);
  else if (source !== undefined) parse(params, `${source}`);
  return params;
}

export function append(params, key, value) {
  "inline";
  params.entries.push({ key: `${key}`, value: `${value}`, isLive: true });
}

export function get(params, key) {
  for (const entry of params.entries) if (entry.key === `${key}`) return entry.value;
  return null;
}

export function getAll(params, key) {
  const all = [];
  for (const entry of params.entries) if (entry.key === `${key}`) all.push(entry.value);
  return all;
}

function isMeant(entry, key, value) {
  "inline";
  return entry.key === `${key}` && (value === undefined || entry.value === `${value}`);
}

export function has(params, key, value) {
  for (const entry of params.entries) if (isMeant(entry, key, value)) return true;
  return false;
}

function removeFrom(params, first, key, value) {
  for (let at = params.entries.length - 1; at >= first; at--)
    if (isMeant(item(params.entries, at), key, value)) removeItem(params.entries, at);
}

function remove(params, key, value) {
  "inline";
  removeFrom(params, 0, key, value);
}

export function set(params, key, value) {
  let at = 0;
  for (const entry of params.entries) {
    at++;
    if (entry.key !== `${key}`) continue;
    entry.value = `${value}`;
    return removeFrom(params, at, key, undefined);
  }
  return append(params, key, value);
}

export function sort(params) {
  "inline";
  sortList(params.entries, (a, b) => (a.key < b.key ? -1 : 0));
}

function toText(params) {
  const pairs = [];
  for (const entry of params.entries) pairs.push(`${encode(entry.key, "*-._")}=${encode(entry.value, "*-._")}`);
  return replace(pairs.join("&"), "%20", "+");
}

export { remove as delete, toText as toString };
