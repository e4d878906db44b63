// Finding every match, and replacing or splitting at them.
import {
  arity,
  captured,
  captures,
  expectAscii,
  groupCount,
  has,
  hasNames,
  index,
  int,
  isAtEnd,
  isAtStart,
  isKnown,
  item,
  knownPieces,
  replace,
  search,
  substr,
  within,
} from "./edge.js";
import { between, piecesOf } from "./text.js";

export function allMatches(regex, text) {
  const all = [];
  let from = 0;
  for (let round = 0; round <= text.length; round++) {
    const match = search(regex, text, from);
    if (!match) break;
    all.push(match);
    // After an empty match the search moves on by one byte.
    if (match[0] === "") expectAscii(text);
    from = startOf(match) + (match[0].length || 1);
    if (from > text.length) break;
  }
  return all;
}

export function startOf(match) {
  "inline";
  return within(match.index, 0, 2147483647);
}

/** `match` is true for the groups of the last test. */
function group(match, number) {
  "inline";
  return match === true ? captured(number) : (item(match, number) ?? "");
}

function groupText(piece, match, count) {
  "inline";
  const number = int(substr(piece, 1));
  if (number >= 1 && number <= count) return group(match, number);
  const first = int(item(piece, 1));
  return piece.length === 3 && first >= 1 && first <= count ? group(match, first) + item(piece, 2) : piece;
}

function meaningOf(piece, text, start, found, match, regex) {
  "inline";
  if (piece.length < 2 || item(piece, 0) !== "$") return piece;
  if (piece === "$$") return "$";
  if (piece === "$&") return found;
  if (piece === "$`") return between(text, 0, start);
  if (piece === "$'") return substr(text, start + found.length);
  if (match === undefined) return piece;
  if (item(piece, 1) !== "<")
    return has("0123456789", item(piece, 1)) ? groupText(piece, match, groupCount(regex)) : piece;
  return hasNames(regex) && has(piece, ">") ? (match.groups?.[substr(piece, 2, -1)] ?? "") : piece;
}

/** What takes the place of `found`. `match` and `regex` are missing if the search was for a string. */
function replacementOf(by, text, start, found, match, regex) {
  "inline";
  if (typeof by === "function") {
    const count = regex === undefined ? 0 : groupCount(regex);
    if (arity(by) > count + 1) expectAscii(text);
    if (match === undefined) return `${by(found, start, text)}`;
    return `${arity(by) > count + 3 && match.groups !== undefined ? by(...match, start, text, match.groups) : by(...match, start, text)}`;
  }
  let result = "";
  const isNamed = regex !== undefined && hasNames(regex);
  for (const piece of isKnown(by) ? knownPieces(by, isNamed) : piecesOf(by, isNamed))
    result += meaningOf(piece, text, start, found, match, regex);
  return result;
}

/** A replacement with its patterns filled in, for a text without a dollar. The space keeps `$$` out of the others. */
export function expanded(by, found, before, after) {
  "inline";
  const marked = replace(replace(by, "$$", "$$ "), "$&", found);
  return replace(replace(replace(marked, "$`", before), "$'", after), "$$ ", "$");
}

export function replaceMatches(text, regex, by) {
  "inline";
  if (isAtStart(regex) && typeof by !== "function" && isKnown(by) && !hasNames(regex)) {
    if (captures(regex, text)) {
      const found = isAtEnd(regex) ? text : captured(0);
      return replacementOf(by, text, 0, found, true, regex) + (isAtEnd(regex) ? "" : substr(text, found.length));
    }
    return text;
  }
  if (!regex.global) {
    const match = search(regex, text, 0);
    if (!match) return text;
    const start = startOf(match);
    return (
      between(text, 0, start) +
      replacementOf(by, text, start, match[0], match, regex) +
      substr(text, start + match[0].length)
    );
  }
  let result = "";
  let done = 0;
  for (const match of allMatches(regex, text)) {
    const start = startOf(match);
    result += between(text, done, start) + replacementOf(by, text, start, match[0], match, regex);
    done = start + match[0].length;
  }
  return result + substr(text, done);
}

export function replaceText(text, old, by, all) {
  if (old === "") expectAscii(text);
  let result = "";
  let done = 0;
  let from = 0;
  for (let round = 0; round <= text.length; round++) {
    const offset = old === "" ? 0 : index(substr(text, from), old);
    if (offset < 0) break;
    const start = from + offset;
    result += between(text, done, start) + replacementOf(by, text, start, old, undefined, undefined);
    done = start + old.length;
    from = start + (old.length || 1);
    if (!all || from > text.length) break;
  }
  return result + substr(text, done);
}

export function splitAtMatches(text, regex) {
  if (text === "") return search(regex, text, 0) ? [] : [text];
  const pieces = [];
  let done = 0;
  for (const match of allMatches(regex, text)) {
    const start = startOf(match);
    const end = start + match[0].length;
    if (end === done || start === text.length) continue;
    pieces.push(between(text, done, start));
    for (let number = 1; number <= groupCount(regex); number++) pieces.push(item(match, number));
    done = end;
  }
  pieces.push(substr(text, done));
  return pieces;
}
