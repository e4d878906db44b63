/** `print`, `include`, and the other calls that write to the page. */

import { badArguments, unknownParameter } from "../../../grammar/diagnostics/compile.js";
import { notSupported } from "../../../grammar/diagnostics/javascript.js";
import { closest } from "../../../grammar/diagnostics/suggest.js";
import { FETCH_PARAMETERS, FOREIGN_PARAMETER, PARAMS_PARAMETER } from "../../../grammar/esi/tags.js";
import { literalKey, unwrap } from "../../../grammar/js/ast-queries.js";
import { type Span, spanOf } from "../../../grammar/source/span.js";
import { FETCH_NAMES, quoteChain } from "../../lower/fetch.js";
import { assign, chain, integer, list, print, section, text } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { deeper, ifElse, plainCondition } from "../control/branches.js";
import { printBuffer } from "../control/instances.js";
import { iterate } from "../control/iteration.js";
import type { Context } from "../core/context.js";
import { type Arguments, CHANGES, PRINTS, type Value } from "../core/model.js";
import { evaluate, isWritten, type Source } from "../jsx/props.js";
import * as t from "../types/lattice.js";
import { brandOf, constant, isList, nothing, textOf } from "../values/constants.js";
import { repeatable } from "../values/encoding.js";
import { expandFromNowOn } from "../values/lifetimes.js";
import { readItem } from "../values/lists.js";
import { inOrder, Operands } from "../values/order.js";
import { field } from "../values/records.js";
import { concatenate, piecesOf, toText, withoutConversion } from "../values/text.js";

const templateOf = (cx: Context, strings: readonly Value[]): ir.Template =>
  piecesOf(cx, strings).map((piece) =>
    piece.type === "Call" && piece.args[0]?.type === "Integer" && piece.name === "str"
      ? text(piece, String(piece.args[0].value))
      : withoutConversion(piece),
  );

/** A function cannot print, so its text waits until the call is over. */
export function printTexts(cx: Context, strings: readonly Value[]): void {
  const parts = templateOf(cx, strings);
  if (parts.length === 0) return;
  if (!cx.instance.closure) return cx.emit(print(cx.at, parts));
  const buffer = printBuffer(cx);
  cx.emit(assign(cx.at, buffer.name, chain(cx.at, "+", [buffer, ...parts]), buffer.key));
  cx.noteEffects(PRINTS);
}

export function printValues(cx: Context, { values, rest }: Arguments): Value {
  printTexts(
    cx,
    inOrder(
      cx,
      values.map((value) => () => toText(cx, value)),
    ),
  );
  if (rest) iterate(cx, rest, (item) => printTexts(cx, [toText(cx, item)]));
  return nothing(cx);
}

/** For tags that cannot stand in an ESI function. */
export function expectPage(cx: Context): void {
  const { closure, callers } = cx.instance;
  if (!closure) return;
  expandFromNowOn(cx, closure.routine, callers);
  cx.refuse(notSupported(cx.at, "recursive-fetch"));
}

function knownText(cx: Context, name: string, { values, rest }: Arguments): string {
  const known = rest ? undefined : values.map((value) => textOf(toText(cx, value)));
  if (known?.every((each) => each !== undefined)) return known.join("");
  return cx.refuse(
    badArguments(cx.at, name, "takes only constant text, since it goes into the ESI untouched", `${name}('<b>')`),
  );
}

export function writeTag(cx: Context, name: "printraw" | "text" | "remove" | "debug", args: Arguments): Value {
  expectPage(cx);
  const span = spanOf(cx.at);
  const content = knownText(cx, name === "printraw" ? name : `esi.${name}`, args);
  if (name !== "printraw" && content.includes(`</esi:${name}`))
    cx.refuse(badArguments(span, `esi.${name}`, "cannot hold its own end tag", `print('</esi:${name}>')`));
  cx.emit(
    name === "debug"
      ? { type: "Debug", ...span }
      : name === "printraw"
        ? { type: "Raw", ...span, text: content }
        : { type: "Verbatim", ...span, tag: name, text: content },
  );
  return nothing(cx);
}

export function writeHidden(cx: Context, { values: [block = nothing(cx)] }: Arguments): Value {
  expectPage(cx);
  let goesOn = false;
  const body = cx.collect(() => {
    goesOn = cx.reaches(() => deeper(cx, () => cx.call(block)));
  });
  cx.emit(section(cx.at, "hidden", body));
  return goesOn ? nothing(cx) : cx.unreachable();
}

/** A URL, and its options. */
type FetchArguments = (Source | Map<string, Source>)[];

/** Written in place, an object or a list is never made. */
function entriesOf(cx: Context, source: FetchArguments[number], what: string): [name: string, Source, Span][] {
  if (source instanceof Map) return [...source].map(([name, value]) => [name, value, cx.at]);
  const node = isWritten(source) && unwrap(source);
  if (node && node.type === "DictionaryLiteral" && node.entries.every(({ key }) => literalKey(key) !== null))
    return node.entries.map(({ key, value }) => [literalKey(key) as string, value, key]);
  const value = repeatable(cx, evaluate(cx, source));
  const keys = t.isOnly(value.type, t.UNDEFINED) ? [] : brandOf(value.type) === "" && cx.shapeOf(value.type).keys;
  if (!keys)
    cx.refuse(
      badArguments(
        cx.at,
        "include",
        `takes ${what} as an object whose keys are known while building`,
        "include('/a', { onError: 'continue', params: { page: n } })",
      ),
    );
  return keys.map((key) => [key, field(cx, value, key), cx.at]);
}

function itemsOf(cx: Context, source: Source): Source[] {
  const node = isWritten(source) && unwrap(source);
  if (node && node.type === "ListLiteral" && node.items.every(({ type }) => type !== "Spread")) return node.items;
  const value = evaluate(cx, source);
  if (!isList(value.type)) return [value];
  const list = repeatable(cx, value);
  const { keys } = cx.shapeOf(list.type);
  if (!keys)
    cx.refuse(
      badArguments(
        cx.at,
        "include",
        "takes a list of headers only if its length is known while building",
        "include('/a', { setHeader: ['A: 1', 'B: 2'] })",
      ),
    );
  return keys.map((_, at) => readItem(cx, list, constant(cx, at)));
}

function fetchTag(cx: Context, tag: ir.Fetch["tag"], [source, options]: FetchArguments): ir.Fetch {
  const operands = new Operands(cx);
  const places: { name: string; group: "attributes" | "params" | "foreign" }[] = [];
  const add = (group: (typeof places)[number]["group"], name: string, given: Source): void =>
    operands.add(() => {
      const value = evaluate(cx, given);
      if (name !== "src" && t.isOnly(value.type, t.UNDEFINED)) return [];
      places.push({ name, group });
      const flag = name === "no-store" && value.type.kinds & t.BOOLEAN;
      return flag ? cx.helper("conversions.onOrOff", value) : toText(cx, value);
    });
  add("attributes", "src", source as Source);
  for (const [name, value, at] of options ? entriesOf(cx, options, "its options") : []) {
    const parameter = FETCH_PARAMETERS.find((each) => each.name === name && name !== "src");
    const known = FETCH_NAMES.slice(1);
    if (parameter)
      for (const item of parameter.repeats ? itemsOf(cx, value) : [value]) add("attributes", parameter.attribute, item);
    else if (!known.includes(name)) cx.refuse(unknownParameter(at, name, tag, known, closest(name, known)));
    else
      for (const [key, item] of entriesOf(cx, value, `\`${name}\``))
        add(name === PARAMS_PARAMETER ? "params" : "foreign", key, item);
  }
  const rankOf = (name: string): number => FETCH_PARAMETERS.findIndex(({ attribute }) => attribute === name);
  const made = places.map((place, at) => ({
    ...place,
    value: templateOf(cx, [operands.values[at]]),
    known: textOf(operands.values[at]),
  }));
  const of = (group: string): typeof made => made.filter((each) => each.group === group);
  const isQuotable = (each: string | undefined): each is string =>
    each !== undefined && !(each.includes('"') && each.includes("'"));
  if (
    !of("foreign").every(({ name, known }) => /^[A-Za-z_][\w:.-]*$/.test(name) && isQuotable(known)) ||
    !of("params").every(({ name }) => isQuotable(name))
  )
    cx.refuse(
      badArguments(
        cx.at,
        tag,
        `needs plain names in \`${PARAMS_PARAMETER}\`, and constants in \`${FOREIGN_PARAMETER}\``,
        "include('/a', { attributes: { defer: 'yes' } })",
      ),
    );
  return {
    type: "Fetch",
    ...spanOf(cx.at),
    tag,
    attributes: of("attributes")
      .sort((a, b) => rankOf(a.name) - rankOf(b.name))
      .map(({ name, value }) => ({ name, value: name === "dca" ? quoteChain(cx.at, value) : value })),
    params: of("params").map(({ name, value }) => ({ name, value })),
    foreign: of("foreign").map(({ name, known }) => ({ name, value: known as string })),
  };
}

/** A fragment that fails throws, unless it has a fallback. Only its own tag stands in `esi:try`, since engines differ on all else that might. */
export function fetchFragment(cx: Context, tag: ir.Fetch["tag"], args: FetchArguments, fallback?: () => void): Value {
  if (args.length < 1 || args.length > 2 || args.some((each) => "type" in each && each.type === "Spread"))
    cx.refuse(
      badArguments(
        cx.at,
        tag,
        "takes a URL, and optionally an object of options",
        `${tag === "eval" ? "esi.eval" : tag}('/part.html', { onError: 'continue' })`,
      ),
    );
  expectPage(cx);
  const fetch = fetchTag(cx, tag, args);
  if (tag === "eval") cx.noteEffects(CHANGES);
  const cannotFail = fetch.attributes.some(
    ({ name, value: [first] }) => name === "onerror" && first?.type === "Text" && first.value === "continue",
  );
  if (!(cx.place.isGuarded || fallback) || cannotFail) {
    cx.emit(fetch);
    return nothing(cx);
  }
  const failed = cx.shared("failed", list(cx.at, [integer(cx.at, 0)]));
  const setTo = (value: number): ir.Assign => assign(cx.at, failed.name, integer(cx.at, value), failed.key);
  const attempt: ir.Try = { type: "Try", ...spanOf(cx.at), attempts: [[fetch]], except: [setTo(1)] };
  cx.emit(attempt);
  const after = cx.collect(() =>
    ifElse(cx, plainCondition(failed), () => {
      cx.emit(setTo(0));
      if (fallback) return fallback();
      cx.place.onThrow(cx.helper("errors.create", constant(cx, "Error"), constant(cx, "The fragment failed")));
    }),
  );
  // A fallback that only prints needs no flag.
  const [first] = after;
  const shown = fallback && after.length === 1 && first.type === "Choose" ? first.whens[0].body.slice(1) : undefined;
  if (shown?.every(({ type }) => type === "Print")) attempt.except = shown;
  else cx.emitAll(after);
  return nothing(cx);
}

export function log(cx: Context, { values, rest }: Arguments): Value {
  cx.watch("log", () => {
    const shown = [...values, ...(rest ? [rest] : [])].flatMap((value, at) => [
      ...(at > 0 ? [constant(cx, " ")] : []),
      cx.helper("inspect.inspect", value),
    ]);
    return [concatenate(cx, shown).code];
  });
  return nothing(cx);
}
