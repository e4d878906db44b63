/** Values that cross into the dialect from other ESI, or out of it. Lists and objects cross as copies. */

import { quoted } from "../../../../grammar/diagnostics/diagnostic.js";
import { typeConflict, unsupportedFeature } from "../../../../grammar/diagnostics/javascript.js";
import type * as ast from "../../../../grammar/js/ast.js";
import { operandOf, truthy } from "../../core/build.js";
import { isWide } from "../../core/constants.js";
import { describe } from "../../core/describe.js";
import { brandOf, isList, isShape } from "../../core/shape.js";
import type * as source from "../../core/source.js";
import * as t from "../../core/types.js";
import { dispatch, either } from "../branches.js";
import { helper } from "../calls.js";
import { plainCondition, truthOf, valueOfCondition } from "../conditions.js";
import type { Context } from "../context.js";
import { append, listOf } from "../lists.js";
import type { Arguments, Value } from "../model.js";
import { CHANGES } from "../model.js";
import { createRecord, entriesOf, readField, writeField } from "../records.js";
import { constant, NOTHING, stable, staticValue } from "../values.js";
import { iterate } from "./iteration.js";
import { keysOf } from "./keys.js";
import { toNumeric } from "./numbers.js";
import { printTexts } from "./output.js";
import { keyedVariable } from "./request.js";
import { asText, toText } from "./text.js";

const MOST_LEVELS = 5;

const FOREIGN = /* @__PURE__ */ t.ofKinds(t.FOREIGN);

export const namedMeaning = (name: string): ast.TypeMeaning => ({ kind: "name", name, args: [] });

function resolved(cx: Context, meaning: ast.TypeMeaning): ast.TypeMeaning[] {
  if (meaning.kind === "union") return meaning.members.flatMap((member) => resolved(cx, member));
  const named = meaning.kind === "name" && cx.program.typeNames.get(meaning.name);
  return named && named.kind === "union" ? named.members : [named || meaning];
}

function converted(cx: Context, value: Value, meaning: ast.TypeMeaning, level: number): Value {
  const inner = (key: string, item: Value, of: ast.TypeMeaning): Value =>
    cx.apart(key, () => stable(cx, fromForeign(cx, item, of, level + 1)));
  if (meaning.kind === "record") {
    const fields = meaning.fields.map(({ name, optional, meaning: own }): [string, Value] => {
      const found = cx.compute({ name: "outsideKey" }, [value, constant(cx, name)], FOREIGN);
      return [name, inner(name, found, optional ? { kind: "union", members: [own, namedMeaning("undefined")] } : own)];
    });
    return createRecord(cx, new Map(fields));
  }
  if (meaning.kind !== "name") return value;
  if (meaning.name === "string") return toText(cx, value);
  if (meaning.name === "number") return cx.compute({ name: "builtin", builtin: "int" }, [value], t.ofKinds(t.INTEGER));
  if (meaning.name === "boolean") return valueOfCondition(cx, plainCondition(truthy(operandOf(value))));
  if (!/^(?:Readonly)?Array$/.test(meaning.name)) return value;
  const items = listOf(cx, [], "foreign");
  iterate(cx, value, (item) => append(cx, items, [[inner("item", item, meaning.args[0] ?? { kind: "other" })]]));
  return items;
}

/** What a foreign value is, if it has the type that it is said to have. */
export function fromForeign(cx: Context, value: Value, meaning: ast.TypeMeaning, level = 0): Value {
  const members = resolved(cx, meaning);
  const nameOf = (member: ast.TypeMeaning): string => (member.kind === "name" ? member.name : member.kind);
  const [main, ...others] = members.filter((member) => !/^(?:undefined|null|void)$/.test(nameOf(member)));
  if (!main || level > MOST_LEVELS || others.some((other) => nameOf(other) !== nameOf(main) || other.kind !== "name"))
    return value;
  const absent = members.find((member) => /^(?:undefined|null)$/.test(nameOf(member)));
  const present = (): Value => converted(cx, value, main, level);
  if (!absent) return present();
  return either(cx, truthOf(cx, helper(cx, "lookups.isPresent", value)), present, () =>
    constant(cx, nameOf(absent) === "null" ? null : undefined),
  );
}

/** A list or an object whose contents are foreign. */
function copyOf(cx: Context, value: Value, level: number): Value {
  const { type } = value;
  if (level > MOST_LEVELS || !(isList(type) || brandOf(type) === ""))
    cx.refuse(
      typeConflict(
        cx.at,
        `Other ESI cannot be given ${quoted(describe(type))}`,
        "Pass strings, integers, and lists or objects of those.",
      ),
    );
  const inner = (key: string, item: Value): Value => cx.apart(key, () => toForeign(cx, item, level + 1));
  const entries = entriesOf(cx, value);
  if (entries) return createRecord(cx, new Map([...entries].map(([key, each]) => [key, inner(key, each)])));
  const copy = isList(type) ? listOf(cx, []) : createRecord(cx, new Map());
  iterate(cx, isList(type) ? value : keysOf(cx, value), (item) =>
    isList(type)
      ? append(cx, copy, [[inner("item", item)]])
      : writeField(cx, copy, item, inner("value", readField(cx, value, item, true))),
  );
  return copy;
}

/** The value as the js2esi dialect would hold it: 1 or 0 for a boolean, and `''` for a missing value. */
export function toForeign(cx: Context, given: Value, level = 0): Value {
  const plainly = (value: Value): Value => {
    const { kinds, things } = value.type;
    if (kinds & t.NULLISH) return constant(cx, "");
    if (kinds & t.BOOLEAN) return toNumeric(cx, value);
    if (kinds & (t.STRING | t.INTEGER | t.FOREIGN)) return value;
    return things.every(isWide) ? toText(cx, value) : copyOf(cx, value, level);
  };
  const foreign = (value: Value): Value => cx.compute({ name: "foreign" }, [value], FOREIGN);
  const value = asText(cx, given);
  if (value.type.kinds & t.STRING && value.type.kinds & t.NULLISH && t.isOnly(value.type, t.STRING | t.NULLISH))
    return foreign(cx.compute({ name: "orElse", when: "nullish" }, [value, constant(cx, "")], t.ofKinds(t.STRING)));
  return dispatch(cx, value, (member) => cx.apart(t.familyOf(member.type), () => foreign(plainly(member))));
}

/** In the words of TypeScript, as far as it matters to other ESI. */
function meaningOf({ type }: Value): ast.TypeMeaning {
  if (t.isOnly(type, t.INTEGER | t.BOOLEAN)) return namedMeaning("number");
  if (t.isOnly(type, t.STRING | t.NULLISH)) return namedMeaning("string");
  return isList(type)
    ? namedMeaning("Array")
    : brandOf(type) === ""
      ? { kind: "record", fields: [] }
      : { kind: "other" };
}

function expectCallable(cx: Context, { defined }: source.Outside, { values, rest }: Arguments): void {
  if (rest)
    cx.refuse(unsupportedFeature(cx.at, "spreading a list into a function of other ESI", "Pass the list itself."));
  if (defined?.mayChangeArguments && values.some(({ type }) => type.things.some(isShape)))
    cx.refuse(
      typeConflict(
        cx.at,
        `${quoted(defined.name)} may change the list or object that it gets, and a js2esi function gets only a copy`,
        "Move its file to the javascript dialect, or let it return the result.",
        { span: defined.at, message: "it is defined here" },
      ),
    );
  if (defined?.isInline)
    cx.refuse(
      unsupportedFeature(
        cx.at,
        `calling ${quoted(defined.name)}, an inline function of the js2esi dialect, from the javascript dialect`,
        "Move its file to the javascript dialect, where any function may print and include.",
      ),
    );
}

function callOutside(cx: Context, outside: source.Outside, args: Arguments): Value {
  expectCallable(cx, outside, args);
  const values = args.values.map((value, at) => cx.apart(`argument ${at}`, () => toForeign(cx, value)));
  const result = cx.compute({ name: "outsideCall", esiName: outside.esiName }, values, FOREIGN);
  cx.noteEffects(CHANGES);
  if (outside.defined?.returnsValue !== false)
    return fromForeign(cx, result, outside.meaning(args.values.map(meaningOf)));
  // Its result is the text that it prints.
  printTexts(cx, [toText(cx, result)]);
  return NOTHING;
}

export function outsideValue(cx: Context, outside: source.Outside): Value {
  const { esiName, as } = outside;
  const call = (args: Arguments): Value => callOutside(cx, outside, args);
  if (as === "variable")
    return fromForeign(cx, cx.compute({ name: "outside", esiName }, [], FOREIGN), outside.meaning([]));
  if (as === "either") return keyedVariable(cx, esiName, call);
  return staticValue(cx.intern(`outside ${esiName}`, () => cx.known("native", { name: esiName, call })));
}
