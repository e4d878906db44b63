/** Making text of values, and joining it. */
import { isAscii } from "../../../grammar/source/ascii.js";
import { builtin, chain, text } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { isLiteral } from "../../tree/queries.js";
import type { Context } from "../core/context.js";
import type { Value } from "../core/model.js";
import * as t from "../types/lattice.js";
import { constant, constantOf, isWide, textOf, typed } from "./constants.js";
import { encode, encodingOf, orElse, plain, repeatable } from "./encoding.js";
import { asText } from "./request.js";

/** A longer constant is joined at the edge, since it may be used again. */
const LONGEST_FOLDED = 200;

export const ofString = (code: ir.Expression, isFilled = false): Value =>
  typed(t.ofKinds(isFilled ? t.FILLED : t.STRING), code);

/** `String(value)`. */
export function toText(cx: Context, source: Value): Value {
  const value = asText(cx, source);
  const { type, stored, shortcuts } = value;
  if (t.isOnly(type, t.STRING)) return value;
  const known = constantOf(type);
  if (known) return constant(cx, String(known[0]));
  if (type.kinds === t.FOREIGN) return ofString(builtin(cx.at, "str", plain(cx, value)));
  const word = text(cx.at, "undefined");
  if (t.isOnly(type, t.STRING | t.UNDEFINED)) {
    const found = shortcuts?.orElse(word) ?? orElse(value, t.ofKinds(t.STRING), word);
    if (found) return ofString(found, true);
  }
  // Such values are held under their own names.
  const isNamed = encodingOf(stored) === "named" || !(type.kinds & t.BOOLEAN);
  if (isNamed && !(type.kinds & (t.STRING | t.FOREIGN)) && type.things.every(isWide)) {
    const named = t.join(type, t.ofKinds(t.INTEGER | t.NAN));
    return ofString(builtin(cx.at, "str", encode(cx, value, named)), true);
  }
  return cx.helper("conversions.toText", value);
}

const isConversion = (code: ir.Expression): code is ir.Call => code.type === "Call" && code.name === "str";

/** The pieces of some strings, for a place that makes text of whatever it gets. */
export function piecesOf(cx: Context, strings: readonly Value[]): ir.Expression[] {
  const pieces: ir.Expression[] = [];
  for (const value of strings) {
    const code = plain(cx, value);
    for (const piece of cx.joined.get(code) ?? [code]) {
      const last = pieces.at(-1);
      if (piece.type === "Text" && last?.type === "Text")
        pieces[pieces.length - 1] = text(last, last.value + piece.value);
      else if (piece.type !== "Text" || piece.value !== "") pieces.push(piece);
    }
  }
  return pieces;
}

export const withoutConversion = (piece: ir.Expression): ir.Expression => (isConversion(piece) ? piece.args[0] : piece);

export function concatenate(cx: Context, strings: readonly Value[]): Value {
  const known = strings.map(textOf);
  // Unlike `join`, this copies nothing, so a text that grows a line at a time takes linear time.
  const whole = known.includes(undefined) ? undefined : known.reduce((left, right) => `${left}${right}`, "");
  if (whole !== undefined && (whole.length <= LONGEST_FOLDED || strings.every(({ code }) => isLiteral(code))))
    return constant(cx, whole);
  const pieces = piecesOf(cx, strings);
  if (pieces.length === 0) return constant(cx, "");
  // A sum joins text from its first string on.
  const startsAsText = pieces.slice(0, 2).some((piece) => !isConversion(piece));
  const code = chain(
    cx.at,
    "+",
    pieces.map((piece, at) => (at > 0 || (startsAsText && pieces.length > 1) ? withoutConversion(piece) : piece)),
  );
  if (pieces.length > 1) cx.joined.set(code, pieces);
  return typed(
    whole === undefined
      ? t.ofKinds(strings.some(({ type }) => type.kinds === t.FILLED) ? t.FILLED : t.STRING)
      : t.ofText(whole),
    code,
  );
}

/** For an operation that counts or changes bytes, which is JavaScript's only for ASCII. */
export function expectAscii(cx: Context, value: Value, what: "ascii" | "ends" = "ascii"): Value {
  const known = textOf(value);
  if (known !== undefined && isAscii(known)) return value;
  const checked = cx.options.isWatched ? repeatable(cx, value) : value;
  cx.watch(what, () => [plain(cx, checked)]);
  return checked;
}
