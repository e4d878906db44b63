/** ESI's built-ins, with types. */

import { countPhrase } from "../../../../grammar/diagnostics/compile.js";
import { typeConflict } from "../../../../grammar/diagnostics/javascript.js";
import type { Builtin } from "../../../../grammar/esi/builtins.js";
import { acceptsCount, BUILTINS, SILENT_BUILTINS, takesInteger } from "../../../../grammar/esi/builtins.js";
import { INTEGER_MAX } from "../../../../grammar/limits.js";
import { INTEGER, LIST } from "../../../../grammar/types.js";
import { isList } from "../../core/shape.js";
import * as t from "../../core/types.js";
import { helper } from "../calls.js";
import { disjunction, negated, truthOf, valueOfCondition } from "../conditions.js";
import type { Context } from "../context.js";
import { roughly } from "../failures.js";
import { listFrom } from "../lists.js";
import type { Arguments, Condition, Value } from "../model.js";
import { CHANGES } from "../model.js";
import { constant, NOTHING, stable } from "../values.js";
import { looselyEqual, strictlyEqual } from "./equality.js";
import { callMethod } from "./methods.js";
import { toInteger } from "./numbers.js";
import { getMember } from "./reading.js";
import { asText, toText } from "./text.js";

const NEVER_EMPTY = /^(?:digest_md5_hex|bin_int|dollar|dquote|squote|http_time)$/;
const KEEPS_FILLED = /^(?:lower|upper|url_encode|url_decode|html_encode|base64_encode)$/;

function resultType(name: string, { result }: Builtin, [first]: Value[]): t.Type {
  if (result !== INTEGER)
    return t.ofKinds(
      NEVER_EMPTY.test(name) || (KEEPS_FILLED.test(name) && first.type.kinds === t.FILLED) ? t.FILLED : t.STRING,
    );
  if (name === "rand") return t.ofRange(0, first ? Math.max(first.type.high - 1, 1) : INTEGER_MAX);
  return name === "int" ? t.ofKinds(t.INTEGER) : t.ofRange(name.endsWith("index") ? -1 : 0, INTEGER_MAX);
}

/** A built-in whose arguments already have its types. */
export function applyBuiltin(cx: Context, name: string, values: Value[]): Value {
  const builtin = BUILTINS.get(name) as Builtin;
  const operation = { name: "builtin", builtin: name } as const;
  if (builtin.effect) cx.noteEffects(CHANGES);
  if (SILENT_BUILTINS.has(name)) return cx.compute(operation, values, NOTHING.type);
  if (builtin.result !== LIST) return cx.compute(operation, values, resultType(name, builtin, values));
  const items = t.ofKinds(name === "digest_md5" ? t.INTEGER : t.STRING);
  const hasSeparator = values.length === 2 && values[1].type.kinds === t.FILLED;
  return {
    ...listFrom(cx, { ...operation, items }, values, items),
    least: name === "digest_md5" ? 4 : hasSeparator ? 1 : undefined,
  };
}

function isBlank(cx: Context, given: Value): Condition {
  const value = stable(cx, asText(cx, given));
  return disjunction(cx, [() => looselyEqual(cx, value, NOTHING), () => strictlyEqual(cx, value, constant(cx, ""))]);
}

/** Those that take a value of any kind go by JavaScript's types, so they are the same on every engine. */
function byTypes(cx: Context, name: string, [first, second]: Value[]): Value | undefined {
  const method = (called: string, ...values: Value[]): Value =>
    callMethod(cx, first, called, { values }, roughly(`\`${name}\` needs a list`));
  const length = (): Value => getMember(cx, asText(cx, first), constant(cx, "length"));
  const isForeign = first?.type.kinds === t.FOREIGN;
  switch (name) {
    case "str":
      return toText(cx, first);
    case "len":
      return length();
    case "exists":
      return isForeign ? helper(cx, "lookups.isPresent", first) : valueOfCondition(cx, negated(isBlank(cx, first)));
    case "is_empty":
      return valueOfCondition(
        cx,
        isList(first.type) ? negated(truthOf(cx, length())) : isBlank(cx, isForeign ? toText(cx, first) : first),
      );
    case "int":
      return t.isOnly(first.type, t.INTEGER) ? first : undefined;
    case "join":
      return method("join", second ?? constant(cx, " "));
    case "list_delitem":
      return getMember(cx, method("splice", second, constant(cx, 1)), constant(cx, 0));
    default:
      return undefined;
  }
}

export function callBuiltin(cx: Context, name: string, { values, rest }: Arguments): Value {
  const builtin = BUILTINS.get(name) as Builtin;
  const { parameters, minimum } = builtin;
  if (rest || !acceptsCount(builtin, values.length))
    cx.refuse(
      typeConflict(
        cx.at,
        `\`${name}\` takes ${countPhrase(minimum, parameters.length)}`,
        `Call it as \`${name}(${parameters.join(", ")})\`.`,
      ),
    );
  const converted = (value: Value, at: number): Value =>
    takesInteger(parameters[at]) ? toInteger(cx, value) : toText(cx, value);
  return byTypes(cx, name, values) ?? applyBuiltin(cx, name, values.map(converted));
}
