/** `print`, `include`, and the other calls that write to the page. */

import { badArguments, unknownParameter } from "../../../../grammar/diagnostics/compile.js";
import { notSupported } from "../../../../grammar/diagnostics/javascript.js";
import { closest } from "../../../../grammar/diagnostics/suggest.js";
import { FETCH_NAMES, FETCH_PARAMETERS, FOREIGN_PARAMETER, PARAMS_PARAMETER } from "../../../../grammar/esi/tags.js";
import type { Span } from "../../../../grammar/source/span.js";
import { spanOf } from "../../../../grammar/source/span.js";
import type * as ir from "../../../tree/nodes.js";
import { textOf } from "../../core/constants.js";
import { isList } from "../../core/shape.js";
import type * as typed from "../../core/typed.js";
import * as t from "../../core/types.js";
import { when } from "../branches.js";
import { callValue, helper } from "../calls.js";
import { deeper, truthOf } from "../conditions.js";
import type { Context } from "../context.js";
import { raise } from "../failures.js";
import { expandFromNowOn } from "../lifetimes.js";
import { readItem } from "../lists.js";
import type { Arguments, Form, Value } from "../model.js";
import { CHANGES, PRINTS } from "../model.js";
import { entriesOf } from "../records.js";
import { constant, NOTHING } from "../values.js";
import { iterate } from "./iteration.js";
import { toText } from "./text.js";

export function printTexts(cx: Context, strings: readonly Value[]): void {
  const shown = strings.filter(({ type }) => type.kinds !== t.EMPTY);
  if (shown.length === 0) return;
  cx.perform({ name: "print" }, shown);
  if (cx.instance.closure) cx.noteEffects(PRINTS);
}

export function printValues(cx: Context, { values, rest }: Arguments): Value {
  printTexts(
    cx,
    values.map((value) => toText(cx, value)),
  );
  if (rest) iterate(cx, rest, (item) => printTexts(cx, [toText(cx, item)]));
  return NOTHING;
}

/** For tags that cannot stand in an ESI function. */
export function expectPage(cx: Context): void {
  if (!cx.instance.closure) return;
  expandFromNowOn(cx, cx.instance);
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
  const text = knownText(cx, name === "printraw" ? name : `esi.${name}`, args);
  if (name !== "printraw" && text.includes(`</esi:${name}`))
    cx.refuse(badArguments(span, `esi.${name}`, "cannot hold its own end tag", `print('</esi:${name}>')`));
  const tag: ir.Statement =
    name === "debug"
      ? { type: "Debug", ...span }
      : name === "printraw"
        ? { type: "Raw", ...span, text }
        : { type: "Verbatim", ...span, tag: name, text };
  cx.perform({ name: "esi", body: [tag] }, []);
  return NOTHING;
}

export function writeHidden(cx: Context, { values: [block = NOTHING] }: Arguments): Value {
  expectPage(cx);
  const { body, goesOn } = cx.collect(() => deeper(cx, () => callValue(cx, block, { values: [] })));
  cx.emit({ kind: "block", at: cx.at, label: { name: "" }, body, isHidden: true });
  return goesOn ? NOTHING : cx.unreachable();
}

function optionsIn(cx: Context, value: Value, what: string): ReadonlyMap<string, Value> {
  const problem = `takes ${what} as an object whose keys are known while building`;
  return (
    (t.isOnly(value.type, t.UNDEFINED) ? new Map() : entriesOf(cx, value)) ??
    cx.refuse(badArguments(cx.at, "include", problem, "include('/a', { onError: 'continue', params: { page: n } })"))
  );
}

function headersIn(cx: Context, value: Value): Value[] {
  if (!isList(value.type)) return [value];
  const problem = "takes a list of headers only if its length is known while building";
  const keys =
    cx.shapeOf(value.type).keys ??
    cx.refuse(badArguments(cx.at, "include", problem, "include('/a', { setHeader: ['A: 1', 'B: 2'] })"));
  return keys.map((_, at) => readItem(cx, value, constant(cx, at)));
}

type Part = typed.FetchPart & { value: Value };

function partsOf(
  cx: Context,
  tag: string,
  src: Value,
  options: ReadonlyMap<string, Value>,
  places?: ReadonlyMap<string, Span>,
): Part[] {
  const parts: Part[] = [{ group: "attributes", name: "src", value: toText(cx, src) }];
  const add = (group: Part["group"], name: string, given: Value): void => {
    if (t.isOnly(given.type, t.UNDEFINED)) return;
    const isFlag = name === "no-store" && given.type.kinds & t.BOOLEAN;
    parts.push({ group, name, value: isFlag ? helper(cx, "conversions.onOrOff", given) : toText(cx, given) });
  };
  for (const [name, value] of options) {
    const parameter = FETCH_PARAMETERS.find((each) => each.name === name && name !== "src");
    const known = FETCH_NAMES.slice(1);
    if (parameter)
      for (const item of parameter.repeats ? headersIn(cx, value) : [value])
        add("attributes", parameter.attribute, item);
    else if (!known.includes(name))
      cx.refuse(unknownParameter(places?.get(name) ?? cx.at, name, tag, known, closest(name, known)));
    else
      for (const [key, item] of optionsIn(cx, value, `\`${name}\``))
        add(name === PARAMS_PARAMETER ? "params" : "foreign", key, item);
  }
  const isQuotable = (text: string | undefined): boolean =>
    text !== undefined && !(text.includes('"') && text.includes("'"));
  const fits = ({ group, name, value }: Part): boolean =>
    group === "foreign" ? /^[A-Za-z_][\w:.-]*$/.test(name) && isQuotable(textOf(value)) : isQuotable(name);
  const problem = `needs plain names in \`${PARAMS_PARAMETER}\`, and constants in \`${FOREIGN_PARAMETER}\``;
  return parts.every(fits)
    ? parts
    : cx.refuse(badArguments(cx.at, tag, problem, "include('/a', { attributes: { defer: 'yes' } })"));
}

/** Gives whether it has failed, where `hasFallback`. Otherwise a fragment that fails throws. */
export function fetchFragment(
  cx: Context,
  tag: ir.Fetch["tag"],
  src: Value,
  options: Pick<Extract<Form, { kind: "fields" }>, "values" | "places">,
  hasFallback = false,
): Value {
  expectPage(cx);
  const parts = partsOf(cx, tag, src, options.values, options.places);
  const cannotFail = parts.some(
    ({ group, name, value }) => group === "attributes" && name === "onerror" && textOf(value) === "continue",
  );
  const catches = (cx.place.isGuarded || hasFallback) && !cannotFail;
  const operation: typed.Operation = {
    name: "fetch",
    tag,
    catches,
    parts: parts.map(({ group, name }) => ({ group, name })),
  };
  const hasFailed = cx.compute(
    operation,
    parts.map(({ value }) => value),
    t.ofKinds(catches ? t.BOOLEAN : t.FALSE),
  );
  if (tag === "eval") cx.noteEffects(CHANGES);
  if (hasFallback) return hasFailed;
  when(cx, truthOf(cx, hasFailed), () => raise(cx, "Error", constant(cx, "The fragment failed")));
  return constant(cx, false);
}

export function callFetch(cx: Context, tag: ir.Fetch["tag"], { values, rest }: Arguments): Value {
  const [src, options = NOTHING] = values;
  const example = `${tag === "eval" ? "esi.eval" : tag}('/part.html', { onError: 'continue' })`;
  if (!src || values.length > 2 || rest)
    cx.refuse(badArguments(cx.at, tag, "takes a URL, and optionally an object of options", example));
  fetchFragment(
    cx,
    tag,
    src,
    options.form?.kind === "fields" ? options.form : { values: optionsIn(cx, options, "its options") },
  );
  return NOTHING;
}
