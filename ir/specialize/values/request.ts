/** The request variables. One with keys is known while building, wherever it is passed. */

import { quoted } from "../../../grammar/diagnostics/diagnostic.js";
import { typeConflict } from "../../../grammar/diagnostics/javascript.js";
import { isBasic } from "../../../grammar/esi/targets/engine.js";
import { ALWAYS_SET, DEFAULT_CAPTURES, isRequestVariable, KEYED_VARIABLES } from "../../../grammar/esi/variables.js";
import { assign, binary, builtin, ifThen, integer, text, variable } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { dispatch } from "../control/branches.js";
import type { Context } from "../core/context.js";
import type { RequestVariable, Value } from "../core/model.js";
import * as t from "../types/lattice.js";
import { constant, ofKinds, staticOf, staticValue, textOf } from "./constants.js";
import { plain } from "./encoding.js";
import { withoutMarkup } from "./markup.js";
import { booleanOf } from "./tests.js";

/** What stands before a name in the variable's text, and between its pairs. */
const PAIRS: Readonly<Record<string, { before: string; separator: string }>> = {
  QUERY_STRING: { before: "(^|&)", separator: "&" },
  HTTP_COOKIE: { before: "(^|; *)", separator: ";" },
};

/** Text from the edge, of which an empty one counts as missing. */
function edgeText(cx: Context, name: string, key: ir.Expression | null = null): Value {
  const lookup = variable(cx.at, name, key);
  // Other ESI may have put anything there, and may change it.
  if (!isRequestVariable(name))
    return ofKinds(t.FILLED | t.UNDEFINED, cx.store(builtin(cx.at, "str", { ...lookup, fallback: text(cx.at, "") })));
  const value = ofKinds(t.FILLED | t.UNDEFINED, variable(cx.at, name, key, text(cx.at, "")));
  const { engine } = cx.options;
  const replacesEmpty = engine.answers["default-on-empty"] === "replaces" || isBasic(engine);
  return {
    ...value,
    shortcuts: {
      truth: lookup,
      orElse: (word) => (replacesEmpty || word.value === "" ? { ...lookup, fallback: word } : undefined),
    },
  };
}

export function requestVariable(cx: Context, name: string): Value {
  if (ALWAYS_SET.has(name)) return ofKinds(t.FILLED, variable(cx.at, name));
  if (!KEYED_VARIABLES.has(name)) return edgeText(cx, name);
  return staticValue(
    cx,
    cx.intern(`request ${name}`, () => cx.known("request", { name })),
  );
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
export function forKey(cx: Context, value: Value, key: string | null | undefined): Value {
  if (!key || !/^(?:length|\d+)$/.test(key)) return value;
  const names = value.type.things.flatMap((thing) => (thing.kind === "request" ? (thing as RequestVariable).name : []));
  const name = names.find((each) => Object.hasOwn(PAIRS, each));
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

/** The value, with all that stands for a string as that string. */
export const asText = (cx: Context, value: Value): Value => withoutMarkup(cx, requestText(cx, value));

/** Engines differ on whether a lookup decodes a value, and a repeated name gives a list. So the raw text is searched. */
function searchPairs(cx: Context, name: string, key: string): Value {
  const { before, separator } = PAIRS[name];
  const start = `${before}${key.replace(/[^\w-]/g, (character) => (character < "\x80" ? `\\${character}` : character))}=`;
  const matching = (pattern: string): ir.Expression =>
    binary(variable(cx.at, name), "matches", text(cx.at, start + pattern));
  const result = cx.temporary();
  const first = assign(cx.at, result, text(cx.at, ""));
  cx.emitAll([
    first,
    ifThen(matching(`([^${separator}]+)`), [
      assign(cx.at, result, variable(cx.at, DEFAULT_CAPTURES, integer(cx.at, 2))),
    ]),
  ]);
  const value = ofKinds(t.FILLED | t.UNDEFINED, variable(cx.at, result));
  const orElse = (word: ir.Text): ir.Expression => {
    first.value = word;
    return value.code;
  };
  return { ...value, shortcuts: { truth: matching(`[^${separator}]`), orElse } };
}

/** `key` is a string. */
export function requestKey(cx: Context, { name }: RequestVariable, key: Value): Value {
  const { engine } = cx.options;
  if (name === "HTTP_ACCEPT_LANGUAGE") return booleanOf(cx, variable(cx.at, name, plain(cx, key)));
  const isExact = name === "HTTP_COOKIE" && engine.answers["encoded-request"] === "raw";
  if (!Object.hasOwn(PAIRS, name) || isExact || isBasic(engine) || cx.options.purpose === "check")
    return edgeText(cx, name, plain(cx, key));
  const known = textOf(key);
  if (known !== undefined && /^[^&;=\s]+$/.test(known)) return searchPairs(cx, name, known);
  const whole = ofKinds(t.STRING, variable(cx.at, name, null, text(cx.at, "")));
  return cx.helper("lookups.pairValue", whole, constant(cx, PAIRS[name].separator), key);
}
