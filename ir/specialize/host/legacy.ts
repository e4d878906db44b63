/** Files of the js2esi dialect, and other ESI, as the javascript dialect sees them. */
import { quoted } from "../../../grammar/diagnostics/diagnostic.js";
import { typeConflict, unsupportedFeature } from "../../../grammar/diagnostics/javascript.js";
import type * as ast from "../../../grammar/js/ast.js";
import type { ParsedFile } from "../../../grammar/js/parsed-file.js";
import * as esi from "../../../grammar/types.js";
import { analyze } from "../../analyze/analyze.js";
import { findBoundary } from "../../analyze/boundary.js";
import { type Binding, type FunctionInfo, reachableFunctions, type Scopes } from "../../bind/model.js";
import { returnsValue } from "../../lower/functions.js";
import { assign, call, dictionary, integer, list, text, variable } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { typeOf } from "../../tree/queries.js";
import type { Context } from "../core/context.js";
import { type Arguments, CHANGES, type Value } from "../core/model.js";
import * as t from "../types/lattice.js";
import { brandOf, isList, isShape, nothing, staticValue } from "../values/constants.js";
import { inOrder } from "../values/order.js";
import { toText } from "../values/text.js";
import { foreign, fromForeign, toForeign } from "./foreign.js";
import type { Legacy } from "./modules.js";
import { printTexts } from "./output.js";

const named = (name: string, ...args: ast.TypeMeaning[]): ast.TypeMeaning => ({ kind: "name", name, args });

/** What the js2esi dialect's kinds of value say of a type. */
export function meaningOf(type: esi.ValueType): ast.TypeMeaning {
  if (type === (esi.STRING | esi.UNDEFINED)) return { kind: "union", members: [named("string"), named("undefined")] };
  const names: Record<number, string> = {
    [esi.STRING]: "string",
    [esi.INTEGER]: "number",
    [esi.BOOLEAN]: "boolean",
    [esi.LIST]: "Array",
  };
  return names[type] ? named(names[type]) : { kind: "other" };
}

/** Calls a function that is not the dialect's. Its result may be unset, so it passes through a list. */
export function callOutside(cx: Context, name: string, { values, rest }: Arguments): Value {
  if (rest)
    cx.refuse(unsupportedFeature(cx.at, "spreading a list into a function of other ESI", "Pass the list itself."));
  const args = inOrder(
    cx,
    values.map((value) => () => foreign(toForeign(cx, value))),
  );
  const { name: holder } = cx.store(
    list(cx.at, [
      call(
        cx.at,
        name,
        args.map(({ code }) => code),
      ),
    ]),
  );
  cx.noteEffects(CHANGES);
  return foreign(variable(cx.at, holder, integer(cx.at, 0), text(cx.at, "")));
}

export class LegacyFiles implements Legacy {
  constructor(
    private readonly scopes: Scopes,
    private readonly exports: ReadonlyMap<ParsedFile, ReadonlyMap<string, Binding | FunctionInfo>>,
    private readonly body: ir.Statement[],
  ) {}

  exportedNames(file: ParsedFile): string[] {
    return [...(this.exports.get(file)?.keys() ?? [])];
  }

  /** What the analysis of the lowered files proves of an expression that comes after them. */
  private provedFor(cx: Context, key: string, probe: ir.Expression): ast.TypeMeaning {
    return cx.intern(`proved ${key}`, () => {
      const body = [...this.body, assign(probe, "jsl_probe", probe)];
      const facts = analyze(body, findBoundary(body, [], []));
      return meaningOf(typeOf((facts.body.at(-1) as ir.Assign).value, facts.types));
    });
  }

  private call(cx: Context, info: FunctionInfo, args: Arguments): Value {
    const { at } = cx;
    const reached = [...reachableFunctions(info, () => true)];
    const mayChange =
      reached.some(({ locals }) =>
        locals.some(({ keyedWrites, kind }) => kind === "parameter" && keyedWrites.length > 0),
      ) || this.scopes.functionNames.count("list_delitem") > 0;
    if (mayChange && args.values.some(({ type }) => type.things.some(isShape)))
      cx.refuse(
        typeConflict(
          at,
          `${quoted(info.name)} may change the list or object that it gets, and a js2esi function gets only a copy`,
          "Move its file to the javascript dialect, or let it return the result.",
          { span: info.identifier, message: "it is defined here" },
        ),
      );
    if (!this.body.some((node) => node.type === "Function" && node.name === info.esiName))
      cx.refuse(
        unsupportedFeature(
          at,
          `calling ${quoted(info.name)}, an inline function of the js2esi dialect, from the javascript dialect`,
          "Move its file to the javascript dialect, where any function may print and include.",
        ),
      );
    const sample = ({ type }: Value): ir.Expression =>
      t.isOnly(type, t.INTEGER | t.BOOLEAN)
        ? integer(at, 1)
        : t.isOnly(type, t.STRING | t.NULLISH)
          ? text(at, "x")
          : isList(type)
            ? list(at, [])
            : brandOf(type) === ""
              ? dictionary(at, [])
              : variable(at, "jsl_unknown");
    const samples = args.values.map(sample);
    const result = callOutside(cx, info.esiName, args);
    if (returnsValue(info))
      return fromForeign(
        cx,
        result,
        this.provedFor(cx, `${info.esiName} ${samples.map(({ type }) => type)}`, call(at, info.esiName, samples)),
      );
    // Its result is the text that it prints.
    printTexts(cx, [toText(cx, result)]);
    return nothing(cx);
  }

  valueOf(cx: Context, file: ParsedFile, name: string): Value {
    const item = this.exports.get(file)?.get(name) as Binding | FunctionInfo;
    if ("node" in item)
      return staticValue(
        cx,
        cx.intern(item, () => cx.known("native", { name, call: (args: Arguments) => this.call(cx, item, args) })),
      );
    const proved = this.provedFor(cx, item.esiName, variable(cx.at, item.esiName));
    return fromForeign(cx, foreign(variable(cx.at, item.esiName, null, text(cx.at, ""))), proved);
  }
}
