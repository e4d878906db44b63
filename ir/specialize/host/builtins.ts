/** ESI's built-ins, with types. */
import { countPhrase } from "../../../grammar/diagnostics/compile.js";
import { typeConflict } from "../../../grammar/diagnostics/javascript.js";
import { acceptsCount, BUILTINS, type Builtin, SILENT_BUILTINS, takesInteger } from "../../../grammar/esi/builtins.js";
import { INTEGER_MAX } from "../../../grammar/limits.js";
import { INTEGER, LIST } from "../../../grammar/types.js";
import { call, print } from "../../tree/build.js";
import { callMethod } from "../control/methods.js";
import type { Context } from "../core/context.js";
import { type Arguments, CHANGES, type Value } from "../core/model.js";
import * as t from "../types/lattice.js";
import { toInteger } from "../values/arithmetic.js";
import { looselyEqual, strictlyEqual } from "../values/comparisons.js";
import { constant, isList, nothing, typed } from "../values/constants.js";
import { plain, repeatable } from "../values/encoding.js";
import { listOf } from "../values/lists.js";
import { getMember } from "../values/members.js";
import { inOrder } from "../values/order.js";
import { asText } from "../values/request.js";
import { any, booleanOf, not } from "../values/tests.js";
import { toText } from "../values/text.js";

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
  const code = call(
    cx.at,
    name,
    values.map((value) => plain(cx, value)),
  );
  if (builtin.effect) cx.noteEffects(CHANGES);
  if (SILENT_BUILTINS.has(name)) {
    cx.emit(print(cx.at, [code]));
    return nothing(cx);
  }
  if (name === "digest_md5") return { ...listOf(cx, [{ code, stored: t.ofKinds(t.INTEGER) }]), least: 4 };
  if (builtin.result === LIST) {
    const hasSeparator = values.length === 2 && values[1].type.kinds === t.FILLED;
    return { ...listOf(cx, [{ code, stored: t.ofKinds(t.STRING) }]), least: hasSeparator ? 1 : undefined };
  }
  return typed(resultType(name, builtin, values), builtin.effect ? cx.store(code) : code);
}

function isBlank(cx: Context, source: Value): Value {
  const value = repeatable(cx, asText(cx, source));
  return booleanOf(cx, any(looselyEqual(cx, value, nothing(cx)).test, strictlyEqual(cx, value, constant(cx, "")).test));
}

/** Those that take a value of any kind go by JavaScript's types, so they are the same on every engine. */
function byTypes(cx: Context, name: string, [first, second]: Value[]): Value | undefined {
  const method = (method: string, ...values: Value[]): Value =>
    callMethod(cx, first, method, { values }, { message: () => `\`${name}\` needs a list`, isExact: false });
  const isForeign = first?.type.kinds === t.FOREIGN;
  switch (name) {
    case "str":
      return toText(cx, first);
    case "len":
      return getMember(cx, asText(cx, first), constant(cx, "length"));
    case "exists":
      return isForeign ? cx.helper("lookups.isPresent", first) : booleanOf(cx, not(plain(cx, isBlank(cx, first))));
    case "is_empty":
      return isList(first.type)
        ? booleanOf(cx, strictlyEqual(cx, getMember(cx, first, constant(cx, "length")), constant(cx, 0)).test)
        : isBlank(cx, isForeign ? toText(cx, first) : first);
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
  const converted = (value: Value, at: number) => (): Value =>
    takesInteger(parameters[at]) ? toInteger(cx, value) : toText(cx, value);
  return byTypes(cx, name, values) ?? applyBuiltin(cx, name, inOrder(cx, values.map(converted)));
}
