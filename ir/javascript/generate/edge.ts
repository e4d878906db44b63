/** The request, regexes and fragments. */

import { FETCH_PARAMETERS } from "../../../grammar/esi/tags.js";
import { defaultReplacesEmpty } from "../../../grammar/esi/targets/engine.js";
import { DEFAULT_CAPTURES, isRequestVariable } from "../../../grammar/esi/variables.js";
import { spanOf } from "../../../grammar/source/span.js";
import type { Translation } from "../../lowering/regex/translate.js";
import { quoteChain } from "../../lowering/tags.js";
import { assign, binary, builtin, chain, ifThen, integer, list, text, variable } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { integerOf, textOf } from "../core/constants.js";
import type * as typed from "../core/typed.js";
import * as t from "../core/types.js";
import { itemOf, plain } from "./held.js";
import { templateOf } from "./text.js";
import type { Held, Writer } from "./writer.js";

type Request = Extract<typed.Operation, { name: "request" }>;

const ANY_BYTE = "[\\s\\S]";

/** What stands before a name in a variable's text, and between its pairs. */
const PAIRS: Readonly<Record<string, { before: string; separator: string }>> = {
  QUERY_STRING: { before: "(^|&)", separator: "&" },
  HTTP_COOKIE: { before: "(^|; *)", separator: ";" },
};

function pairMatch(cx: Writer, name: string, key: Held, value: (separator: string) => string): ir.Expression {
  const { before, separator } = PAIRS[name];
  const escaped = (textOf(key) as string).replace(/[^\w-]/g, (character) =>
    character < "\x80" ? `\\${character}` : character,
  );
  return binary(variable(cx.at, name), "matches", text(cx.at, `${before}${escaped}=${value(separator)}`));
}

/** Whether there is such text. Undefined if that has no shorter code than its value. */
export function requestTruth(
  cx: Writer,
  { variable: name, isSearched }: Request,
  key: () => Held | undefined,
): ir.Expression | undefined {
  if (!isRequestVariable(name)) return undefined;
  const given = key();
  return isSearched
    ? pairMatch(cx, name, given as Held, (separator) => `[^${separator}]`)
    : variable(cx.at, name, given && plain(cx, given));
}

export const takesDefault = ({ options }: Writer, { variable: name, isSearched }: Request, word: string): boolean =>
  isSearched || word === "" || (isRequestVariable(name) && defaultReplacesEmpty(options.engine));

/** Its text, or `word` if there is none. */
export function requestText(
  cx: Writer,
  { variable: name, isSearched }: Request,
  key: Held | undefined,
  word = "",
): ir.Expression {
  const { at } = cx;
  const fallback = text(at, word);
  if (isSearched) {
    const test = pairMatch(cx, name, key as Held, (separator) => `([^${separator}]+)`);
    const found = variable(at, DEFAULT_CAPTURES, integer(at, 2));
    return cx.through((use, isAssignment) =>
      isAssignment ? [use(fallback), ifThen(test, [use(found)])] : [ifThen(test, [use(found)], [use(fallback)])],
    );
  }
  const lookup = variable(at, name, key && plain(cx, key), fallback);
  // Other ESI may have put anything there.
  return isRequestVariable(name) ? lookup : builtin(at, "str", lookup);
}

export function matches(cx: Writer, search: typed.Search, subject: Held, start: Held): ir.Expression {
  const { at } = cx;
  const { pattern, ignoresCase } = cx.plan.translations.get(search) as Translation;
  const [whole, from] = [plain(cx, subject), plain(cx, start)];
  // What is left after the match tells where it is.
  const tail = search.keeps === "place" ? `${pattern}(${ANY_BYTE}*)` : pattern;
  const operator = ignoresCase ? "matches_i" : "matches";
  if (search.looksBack)
    return binary(whole, operator, chain(at, "+", [text(at, `^${ANY_BYTE}{`), from, text(at, `,}?${tail}`)]));
  return binary(integerOf(start) === 0 ? whole : builtin(at, "substr", whole, from), operator, text(at, tail));
}

const group = ({ at }: Writer, number: number, hasDefault: boolean): ir.Variable =>
  variable(at, DEFAULT_CAPTURES, integer(at, number), hasDefault ? text(at, "") : null);

export function captured(
  cx: Writer,
  search: typed.Search | undefined,
  number: Held,
  type: t.Type,
  isLoose: boolean,
): Held {
  const code = group(
    cx,
    (integerOf(number) as number) + Number(search?.keeps === "place"),
    !isLoose && type.kinds !== t.FILLED,
  );
  return { type, code, isLoose, stored: isLoose ? t.ofKinds(t.STRING) : type };
}

export const matchStart = (cx: Writer, subject: Held, groups: number): ir.Expression =>
  chain(
    cx.at,
    "-",
    [plain(cx, subject), group(cx, 1, true), group(cx, groups + 1, true)].map((code) => builtin(cx.at, "len", code)),
  );

/** Gives whether it has failed. Only its own tag stands in `esi:try`, since engines differ on all else that might. */
export function fetchFragment(
  cx: Writer,
  { tag, parts, catches }: Extract<typed.Operation, { name: "fetch" }>,
  values: Held[],
  isAsked: boolean,
): ir.Expression {
  const { at } = cx;
  const rankOf = (name: string): number => FETCH_PARAMETERS.findIndex(({ attribute }) => attribute === name);
  const inGroup = (wanted: typed.FetchPart["group"]): ir.Attribute[] =>
    parts.flatMap(({ group: own, name }, index) =>
      own === wanted ? { name, value: templateOf(cx, [values[index]]) } : [],
    );
  const fetch: ir.Fetch = {
    ...{ type: "Fetch", ...spanOf(at), tag },
    attributes: inGroup("attributes")
      .sort((a, b) => rankOf(a.name) - rankOf(b.name))
      .map(({ name, value }) => ({ name, value: name === "dca" ? quoteChain(at, value) : value })),
    params: inGroup("params"),
    foreign: parts.flatMap(({ group: own, name }, index) =>
      own === "foreign" ? { name, value: textOf(values[index]) as string } : [],
    ),
  };
  // In a list, since a plain assignment might stay inside the handler.
  const failed = catches && isAsked ? itemOf(cx, list(at, [integer(at, 0)]), 0) : undefined;
  const except = failed ? [assign(at, failed.name, integer(at, 1), failed.key)] : [];
  cx.emit(catches ? { type: "Try", ...spanOf(at), attempts: [[fetch]], except } : fetch);
  return failed ?? integer(at, 0);
}
