/** The methods of texts and regexes that cannot fail, on a text that is not known. */

import type { Span } from "../../../../grammar/source/span.js";
import { readPattern } from "../../core/patterns.js";
import { either, narrowed, truthOf } from "../control/choices.js";
import { methodFormula } from "../control/formulas.js";
import { isInteger } from "../control/join.js";
import { kindsOfMethod } from "../rules/edge-calls.js";
import { createList } from "../rules/lists.js";
import { defineKey } from "../rules/properties.js";
import { brandName, dataProperty } from "../state/images.js";
import type { Machine } from "../state/machine.js";
import type { Dynamic, Value } from "../state/values.js";
import { Formula, isOpaque, Kind, kindsOf } from "../state/values.js";
import { decimalsIn, noteDigits } from "./digits.js";

const TOTAL =
  /^String\.prototype\.(?:(?:starts|ends)With|includes|indexOf|to(?:Lower|Upper)Case|trim\w*|slice|substring|charAt)$/;

export const hasTextRule = (name: string): boolean => name === "match" || TOTAL.test(`String.prototype.${name}`);

const isOpenText = (value: Value): boolean => isOpaque(value) && kindsOf(value) === Kind.text;

/** One that keeps no place, and so is the same wherever it is made. */
function regexFormula(m: Machine, regex: Value): Formula | undefined {
  const isOrdinary =
    brandName(regex) === "RegExp" &&
    Reflect.ownKeys(regex as object).length === 1 &&
    Reflect.getPrototypeOf(regex as object) === m.realm.twin(RegExp.prototype);
  const { source: pattern, flags } = isOrdinary ? new RegExp(regex as RegExp) : /./g;
  if (/[dgy]/.test(flags)) return undefined;
  const { at = m.at } = m.heap.of(regex as object).site as { at?: Span };
  return m.known.intern(
    ["regex", pattern, flags],
    () => new Formula(at, { name: "regex", pattern, flags }, [], Kind.other),
  );
}

/** The match is made here, and reads each group from the edge's when that is needed. */
function matchOf(m: Machine, regex: Formula, text: Value): Value {
  const { pattern, flags } = regex.operation as { pattern: string; flags: string };
  if (/[uv]/.test(flags)) return undefined;
  const { groups } = readPattern(pattern);
  const found = methodFormula(m, regex, "exec", [text], Kind.other | Kind.missing);
  const column = (index: number | undefined, kinds: number): Value =>
    m.formula(index, { name: "column", index }, [found], kinds);
  const captures = groups.map(({ isOptional }, at) => column(at, Kind.text | (isOptional ? Kind.missing : 0)));
  for (const [at, { isDigits, isOptional }] of groups.entries())
    decimalsIn(m, captures[at] as Dynamic).isAll = isDigits && !isOptional;
  const named = groups.some(({ name }) => name) ? m.realm.createObject(null) : undefined;
  for (const [at, { name }] of groups.entries())
    if (name) defineKey(m, named as object, name, dataProperty(captures[at]));
  const match = createList(m, captures);
  const index = m.formula("", { name: "get" }, [column(undefined, Kind.other), "index"], Kind.number);
  for (const [key, value] of Object.entries({ index, input: text, groups: named }))
    defineKey(m, match, key, dataProperty(value));
  for (const made of named ? [match, named] : [match]) m.heap.of(made).more.generation = 1;
  m.counts.compactions++;
  return either(m, truthOf(m, found), match, null);
}

export function callOnText(m: Machine, path: string, receiver: Value, args: Value[]): [Value] | undefined {
  const name = path.slice(path.lastIndexOf(".") + 1);
  if (m.heap.patched.size > 0) return undefined;
  const isPlain = (value: Value): boolean => kindsOf(value) === Kind.text || isInteger(value);
  if (TOTAL.test(path) && isOpenText(receiver) && args.every(isPlain)) {
    const result = methodFormula(
      m,
      narrowed(m, receiver),
      name,
      args.map((each) => narrowed(m, each)),
      kindsOfMethod(receiver, name),
    );
    noteDigits(m, result, name, receiver, args);
    return [result];
  }
  const [given, text] = path === "String.prototype.match" ? [args[0], receiver] : [receiver, args[0]];
  const regex =
    /^(?:RegExp\.prototype\.(?:test|exec)|String\.prototype\.match)$/.test(path) &&
    isOpenText(text) &&
    regexFormula(m, given);
  if (!regex) return undefined;
  if (name === "test") return [methodFormula(m, regex, name, [narrowed(m, text)], Kind.boolean)];
  // It is a copy of the edge's own, and so must stay here.
  const match =
    m.options.isCompact && !m.lessons.uncopied.has(m.heap.site) ? matchOf(m, regex, narrowed(m, text)) : undefined;
  return match === undefined ? undefined : [match];
}
