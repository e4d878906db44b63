/** The request variables. One with keys is known while building, wherever it is passed. */

import { quoted } from "../../../../grammar/diagnostics/diagnostic.js";
import { typeConflict } from "../../../../grammar/diagnostics/javascript.js";
import { defaultReplacesEmpty, isBasic } from "../../../../grammar/esi/targets/engine.js";
import { ALWAYS_SET, isRequestVariable, KEYED_VARIABLES } from "../../../../grammar/esi/variables.js";
import { textOf } from "../../core/constants.js";
import * as t from "../../core/types.js";
import { dispatch } from "../branches.js";
import { helper } from "../calls.js";
import type { Context } from "../context.js";
import type { RequestVariable, Value } from "../model.js";
import { constant, staticOf, staticValue } from "../values.js";

/** What stands between the pairs in the variable's text. */
const SEPARATORS: Readonly<Record<string, string>> = { QUERY_STRING: "&", HTTP_COOKIE: ";" };

/** Text from the edge, of which an empty one counts as missing. */
function edgeText(cx: Context, variable: string, keys: Value[] = [], isSearched = false): Value {
  const value = cx.compute({ name: "request", variable, isSearched }, keys, t.ofKinds(t.FILLED | t.UNDEFINED));
  const hasDefault = isSearched || (isRequestVariable(variable) && defaultReplacesEmpty(cx.options.engine));
  return hasDefault ? { ...value, form: { kind: "lookup" } } : value;
}

export const keyedVariable = (cx: Context, name: string, call?: RequestVariable["call"]): Value =>
  staticValue(cx.intern(`request ${name}`, () => cx.known("request", call ? { name, call } : { name })));

export function requestVariable(cx: Context, variable: string): Value {
  if (ALWAYS_SET.has(variable))
    return cx.compute({ name: "request", variable, isSearched: false }, [], t.ofKinds(t.FILLED));
  return KEYED_VARIABLES.has(variable) ? keyedVariable(cx, variable) : edgeText(cx, variable);
}

/** The value, with a request variable as its text. */
export function requestText(cx: Context, value: Value): Value {
  if (!value.type.things.some(({ kind }) => kind === "request")) return value;
  return dispatch(cx, value, (member) => {
    const thing = staticOf(member.type);
    return thing?.kind === "request" ? edgeText(cx, thing.name) : member;
  });
}

/** `length` and an index are asked of a request variable's text, unless a visitor could have a key of that name. */
export function forKey(cx: Context, value: Value, key: string | undefined): Value {
  if (!key || !/^(?:length|\d+)$/.test(key)) return value;
  const names = value.type.things.flatMap((thing) => (thing.kind === "request" ? (thing as RequestVariable).name : []));
  const name = names.find((each) => Object.hasOwn(SEPARATORS, each));
  if (name)
    cx.refuse(
      typeConflict(
        cx.at,
        `${quoted(key)} could be a key of ${quoted(name)}, or be asked of its text`,
        `For the text, write \`(${name} ?? '')\`. For the key, search that text, as \`URLSearchParams\` does.`,
      ),
    );
  return requestText(cx, value);
}

/** `key` is a string. Engines differ on whether a lookup decodes a value, and a repeated name gives a list, so the raw text is searched. */
export function requestKey(cx: Context, { name: variable }: RequestVariable, key: Value): Value {
  const { engine, hasPlainLookups } = cx.options;
  if (variable === "HTTP_ACCEPT_LANGUAGE")
    return cx.compute({ name: "request", variable, isSearched: false }, [key], t.ofKinds(t.BOOLEAN));
  const isExact = variable === "HTTP_COOKIE" && engine.answers["encoded-request"] === "raw";
  if (!Object.hasOwn(SEPARATORS, variable) || isExact || isBasic(engine) || hasPlainLookups)
    return edgeText(cx, variable, [key]);
  if (/^[^&;=\s]+$/.test(textOf(key) ?? "")) return edgeText(cx, variable, [key], true);
  const text = cx.compute(
    { name: "orElse", when: "undefined" },
    [edgeText(cx, variable), constant(cx, "")],
    t.ofKinds(t.STRING),
  );
  return helper(cx, "lookups.pairValue", text, constant(cx, SEPARATORS[variable]), key);
}
