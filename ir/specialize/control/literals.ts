/** Lists and objects, as they are written. */
import { notSupported } from "../../../grammar/diagnostics/javascript.js";
import type * as ast from "../../../grammar/js/ast.js";
import type { Context } from "../core/context.js";
import type { Value } from "../core/model.js";
import * as t from "../types/lattice.js";
import { brandOf, textOf, unit } from "../values/constants.js";
import { repeatable, settled } from "../values/encoding.js";
import { createList, type createUniformList, listOf } from "../values/lists.js";
import { setMember } from "../values/members.js";
import { Operands } from "../values/order.js";
import { createRecord, field } from "../values/records.js";
import { toText } from "../values/text.js";
import { segmentsOf } from "./calls.js";

export function listLiteral(
  cx: Context,
  { items }: ast.ListLiteral,
  create: typeof createUniformList = createList,
): Value {
  const segments = segmentsOf(cx, items, undefined, () => unit(cx, t.ofKinds(t.HOLE)));
  return segments.length === 1 ? create(cx, segments[0] as Value[]) : listOf(cx, segments);
}

/** The entries go into one dictionary for as long as their keys are known. The rest are set one by one. */
export function objectLiteral(cx: Context, { entries }: ast.DictionaryLiteral): Value {
  const operands = new Operands(cx);
  const keys: string[] = [];
  let record: Value | undefined;
  const made = (): Value => {
    record ??= settled(cx, createRecord(cx, new Map(keys.map((key, at) => [key, operands.values[at]]))));
    return record;
  };
  /** Evaluates a key or a spread value, which the earlier values must not see the effects of. */
  const evaluate = (node: ast.Expression, convert: (value: Value) => Value): Value => {
    let value!: Value;
    operands.add(() => {
      value = convert(cx.value(node));
      return [];
    });
    return value;
  };
  for (const { key, value } of entries) {
    if (value.type === "Spread") {
      const source = evaluate(value.operand, (given) => repeatable(cx, given));
      const own = !record && brandOf(source.type) === "" && cx.shapeOf(source.type).keys;
      if (own) operands.add(() => own.map((name) => field(cx, source, keys[keys.push(name) - 1])));
      else cx.on(value, () => cx.helper("lookups.copyInto", made(), source));
      continue;
    }
    const name = evaluate(key, (given) => settled(cx, toText(cx, given)));
    const known = textOf(name);
    if (known === "__proto__") cx.refuse(notSupported(key, "prototype"));
    if (record || known === undefined) setMember(cx, made(), name, cx.value(value));
    else {
      operands.add(() => cx.value(value));
      keys.push(known);
    }
  }
  return record ?? createRecord(cx, new Map(keys.map((key, at) => [key, operands.values[at]])));
}
