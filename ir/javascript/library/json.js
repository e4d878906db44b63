// `JSON.stringify`.
import { toWhole } from "./conversions.js";
import {
  foreignText,
  giveUp,
  hasBrand,
  index,
  isForeign,
  isKnown,
  item,
  lower,
  mayBeCircular,
  mayHave,
  own,
  ownKeys,
  refuse,
  replace,
  substr,
  times,
  url_encode,
} from "./edge.js";

function escapeControls(text) {
  let result = "";
  for (let at = 0; at < text.length; at++) {
    const character = item(text, at);
    if (character >= " ") result += character;
    else {
      const code = lower(url_encode(character));
      const short = index("%08%09%0a%0c%0d", code);
      result += short < 0 ? `\\u00${substr(code, 1)}` : `\\${item("b  t  n  f  r", short)}`;
    }
  }
  return result;
}

function quote(given) {
  const text = replace(replace(given, "\\", "\\\\"), '"', '\\"');
  return `"${/[\0-\x1f]/.test(text) ? escapeControls(text) : text}"`;
}

function enclose(open, parts, close, indent, gap) {
  "inline";
  if (gap === "" || parts.length === 0) return open + parts.join(",") + close;
  return `${open}\n${indent + gap}${parts.join(`,\n${indent}${gap}`)}\n${indent}${close}`;
}

function serializeList(list, indent, gap) {
  const parts = [];
  for (const each of list) parts.push(serialize(each, indent + gap, gap) ?? "null");
  return enclose("[", parts, "]", indent, gap);
}

function serializeObject(object, indent, gap) {
  const parts = [];
  for (const key of ownKeys(object, true)) {
    const text = serialize(own(object, key), indent + gap, gap);
    if (text !== undefined) parts.push(serialize(key, "", "") + (gap === "" ? ":" : ": ") + text);
  }
  return enclose("{", parts, "}", indent, gap);
}

function serialize(value, indent, gap) {
  "inline";
  if (isForeign(value)) return quote(foreignText(value));
  if (typeof value === "string") return isKnown(value) ? JSON.stringify(value) : quote(value);
  if (value === undefined || typeof value === "function") return undefined;
  if (typeof value === "number") return Number.isFinite(value) ? `${value}` : "null";
  if (typeof value === "boolean" || value === null) return `${value}`;
  if (Array.isArray(value)) return serializeList(value, indent, gap);
  if (hasBrand(value, "Markup")) return quote(`${value}`);
  if (hasBrand(value, "request")) return refuse("request-keys");
  if (hasBrand(value, "Error")) return refuse("error-keys");
  if (hasBrand(value, "native")) return refuse("whole-namespace");
  if (!hasBrand(value, "")) return "{}";
  return mayHave(value, "toJSON") ? refuse("conversion") : serializeObject(value, indent, gap);
}

/** `mark` is one of the values that lead to this one. It moves on whenever the depth has doubled, so a short cycle soon meets it. */
function leadsBack(inner, outer, mark, depth) {
  "inline";
  if (!Array.isArray(inner) && !hasBrand(inner, "")) return false;
  if (inner === mark) return true;
  const movesOn = depth === 1 || depth === 2 || depth === 4 || depth === 8 || depth === 16;
  return movesOn ? isCircular(inner, outer, depth + 1) : isCircular(inner, mark, depth + 1);
}

function isCircular(value, mark, depth) {
  if (Array.isArray(value)) {
    for (const each of value) if (leadsBack(each, value, mark, depth)) return true;
  } else if (hasBrand(value, "")) {
    for (const key of ownKeys(value, true)) if (leadsBack(own(value, key), value, mark, depth)) return true;
  }
  return false;
}

export function stringify(value, replacer, space) {
  "inline";
  if (replacer !== undefined && replacer !== null) return refuse("replacer");
  const gap =
    typeof space === "number"
      ? times(" ", Math.min(Math.max(toWhole(space), 0), 10))
      : typeof space === "string"
        ? space.slice(0, 10)
        : "";
  if (mayBeCircular(value) && isCircular(value, value, 1)) giveUp("TypeError", "Converting circular structure to JSON");
  return serialize(value, "", gap);
}
