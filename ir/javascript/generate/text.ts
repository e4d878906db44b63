/** Making text, joining it and printing it. */

import type { Watched } from "../../../grammar/esi/watch.js";
import { WATCH } from "../../../grammar/esi/watch.js";
import { publicName, respond } from "../../lowering/tags.js";
import { assign, builtin, call, chain, print, text } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { constantOf } from "../core/constants.js";
import * as t from "../core/types.js";
import { TEXTS } from "../represent/encodings.js";
import { encode } from "./encode.js";
import { held, plain } from "./held.js";
import type { Held, Writer } from "./writer.js";

const isConversion = (code: ir.Expression): code is ir.Call => code.type === "Call" && code.name === "str";

const withoutConversion = (piece: ir.Expression): ir.Expression => (isConversion(piece) ? piece.args[0] : piece);

/** `String(value)`, for a primitive, markup or a foreign value. */
export function textHeld(cx: Writer, value: Held, result: t.Type): Held {
  const { type } = value;
  const known = constantOf(type);
  if (known && typeof known[0] !== "string") return held(result, text(cx.at, String(known[0])));
  if (t.isOnly(type, TEXTS)) return { ...held(result, plain(cx, value)), pieces: value.pieces };
  // Any other is held under its own name.
  const code =
    type.kinds === t.FOREIGN ? plain(cx, value) : encode(cx, value, t.union(type, t.ofKinds(t.INTEGER | t.NAN)));
  return held(result, builtin(cx.at, "str", code));
}

/** The pieces of some strings, for a place that makes text of whatever it gets. */
function piecesOf(cx: Writer, strings: readonly Held[]): ir.Expression[] {
  const pieces: ir.Expression[] = [];
  for (const value of strings)
    for (const piece of value.pieces ?? [plain(cx, value)]) {
      const last = pieces.at(-1);
      if (piece.type === "Text" && last?.type === "Text")
        pieces[pieces.length - 1] = text(last, last.value + piece.value);
      else if (piece.type !== "Text" || piece.value !== "") pieces.push(piece);
    }
  return pieces;
}

export function concatenated(cx: Writer, strings: readonly Held[], type: t.Type): Held {
  const pieces = piecesOf(cx, strings);
  if (pieces.length <= 1) return held(type, pieces[0] ?? text(cx.at, ""));
  // A sum joins text from its first string on.
  const startsAsText = pieces.slice(0, 2).some((piece) => !isConversion(piece));
  const operands = pieces.map((piece, at) => (at > 0 || startsAsText ? withoutConversion(piece) : piece));
  return { ...held(type, chain(cx.at, "+", operands)), pieces };
}

export const templateOf = (cx: Writer, strings: readonly Held[]): ir.Template =>
  piecesOf(cx, strings).map(withoutConversion);

/** A function cannot print, so its text waits here until the call is over. */
export const printBuffer = (cx: Writer): ir.Variable => cx.shared("out");

export function printTexts(cx: Writer, strings: readonly Held[]): void {
  const { at } = cx;
  const write = (parts: ir.Template): ir.Statement => {
    if (cx.routine === cx.program.page)
      return print(
        at,
        parts.filter((part) => part.type !== "Text" || part.value !== ""),
      );
    const buffer = printBuffer(cx);
    return assign(at, buffer.name, chain(at, "+", [buffer, ...parts]), buffer.key);
  };
  const parts = templateOf(cx, strings);
  if (parts.length === 1) cx.consume(parts[0], (code) => write([withoutConversion(code)]));
  else if (parts.length > 0) cx.emit(write(parts));
}

/** Answers with status 500. Only the file is named, so that moving a line changes no output. */
export function failPage(cx: Writer, what: string, problem: string): void {
  const message = text(
    cx.at,
    `jslite: ${what === "code" ? what : `a ${what}`} in ${publicName(cx.options.fileAt(cx.at))} ${problem}`,
  );
  if (cx.plan.setsStatus) cx.set(pendingFailure(cx), message);
  else cx.emit(respond(message));
}

/** Where a failure waits for the end of a page that might set another status before then. */
export const pendingFailure = (cx: Writer): ir.Variable => cx.shared("failure");

export const report = (cx: Writer, what: Watched, values: ir.Expression[]): void =>
  void cx.store(call(cx.at, WATCH, [text(cx.at, what), ...values]));
