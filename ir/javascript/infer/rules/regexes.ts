/** Matching a regex, which is always known while building. */

import { invalidRegex } from "../../../../grammar/diagnostics/compile.js";
import { notSupported } from "../../../../grammar/diagnostics/javascript.js";
import { INTEGER_MAX } from "../../../../grammar/limits.js";
import { isAscii } from "../../../../grammar/source/ascii.js";
import { integerOf, textOf } from "../../core/constants.js";
import type { Group, Reading } from "../../core/patterns.js";
import { readPattern, regexFault } from "../../core/patterns.js";
import { DETAILED, MATCH } from "../../core/shape.js";
import type * as typed from "../../core/typed.js";
import * as t from "../../core/types.js";
import type { Arm } from "../branches.js";
import { branch, merged } from "../branches.js";
import { disjunction, holds, negated, plainCondition, truthOf, valueOfCondition } from "../conditions.js";
import type { Context } from "../context.js";
import { allocate, createList } from "../lists.js";
import type { Arguments, Condition, Regex, Value } from "../model.js";
import { bare, createRecord } from "../records.js";
import { constant, NOTHING, staticOf, staticValue } from "../values.js";
import { toText } from "./text.js";

export function createRegex(cx: Context, pattern: string, flags: string): Value {
  const fault = regexFault(pattern, flags);
  if (fault) cx.refuse(invalidRegex(cx.at, fault));
  return staticValue(
    cx.remember(`regex ${flags} ${pattern}`, () => cx.known("regex", { pattern, flags, isOwn: cx.inLibrary })),
  );
}

/** `new RegExp(pattern, flags)`. */
export function constructRegex(cx: Context, { values: [pattern = NOTHING, flags = NOTHING] }: Arguments): Value {
  const textOr = (value: Value, missing: string): string | undefined =>
    t.isOnly(value.type, t.UNDEFINED) ? missing : textOf(toText(cx, value));
  const given = staticOf(pattern.type);
  const isRegex = given?.kind === "regex";
  const [text, letters] = [
    isRegex ? given.pattern : textOr(pattern, "(?:)"),
    textOr(flags, isRegex ? given.flags : ""),
  ];
  if (text === undefined || letters === undefined) cx.refuse(notSupported(cx.at, "regex-source"));
  // The library makes one only of the program's text.
  return cx.within({ frame: { ...cx.place.frame, isLibrary: false } }, () => createRegex(cx, text, letters));
}

const regexIn = ({ type }: Value): Regex => staticOf(type) as Regex;

export const groupsOf = (cx: Context, regex: Value): Group[] => readingOf(cx, regexIn(regex)).groups;

/** The one text that a regex matches, or `""` if it is more than that. */
export function plainTextOf(regex: Value): string {
  const { pattern, flags } = regexIn(regex);
  const isPlain = /^(?:[^\\^$.*+?()[\]{}|]|\\[^\w\s])+$/.test(pattern) && isAscii(pattern) && !/[iy]/.test(flags);
  return isPlain ? pattern.replace(/\\(.)/g, "$1") : "";
}

const readingOf = (cx: Context, { pattern }: Regex): Reading =>
  cx.intern(`reading ${pattern}`, () => readPattern(pattern));

export const isAnchored = (cx: Context, regex: Value, side: "isAtStart" | "isAtEnd"): boolean =>
  !regexIn(regex).flags.includes("m") && readingOf(cx, regexIn(regex))[side];

const matchOfEmpty = ({ pattern, flags }: Regex): RegExpExecArray | null => new RegExp(pattern, flags).exec("");

function searchFor(
  cx: Context,
  { pattern, flags, origin, isOwn }: Regex,
  subject: Value,
  keeps: typed.Search["keeps"],
  looksBack = false,
): typed.Search {
  // A character beyond U+FFFF is two to JavaScript.
  if (!isOwn) cx.probe("astral", subject);
  // With `i` and `u`, two letters beyond ASCII count as word characters.
  if (/i.*u|u.*i/.test(flags) && /\\[bB1-9k]/.test(pattern)) cx.probe("ascii", subject);
  return { pattern, flags, at: isOwn ? cx.at : origin, keeps, looksBack };
}

/** Some engines never match an empty subject, so what the regex does with one is worked out here. */
export function testRegex(cx: Context, given: Value, subject: Value, keeps: "nothing" | "groups"): Value {
  const regex = regexIn(given);
  const takesEmpty = (subject.type.kinds & t.EMPTY) !== 0 && matchOfEmpty(regex) !== null;
  if (textOf(subject) === "") return constant(cx, takesEmpty);
  const operation: typed.Operation = { name: "matches", search: searchFor(cx, regex, subject, keeps) };
  const matches = (): Condition => plainCondition(holds(cx, operation, [subject, constant(cx, 0)]));
  return valueOfCondition(cx, takesEmpty ? disjunction(cx, [() => negated(truthOf(cx, subject)), matches]) : matches());
}

function captureOf(
  cx: Context,
  search: typed.Search,
  { isOptional, isRepeated, mayBeEmpty }: Group,
  number: number,
): Value {
  const isLoose = isOptional && mayBeEmpty;
  if (isLoose && isRepeated) cx.refuse(notSupported(cx.at, "regex-optional"));
  const type = t.ofKinds((mayBeEmpty ? t.STRING : t.FILLED) | (isOptional ? t.UNDEFINED : 0));
  return cx.compute({ name: "captured", search, isLoose }, [constant(cx, number)], type);
}

/** The first match from a position on, or null. */
export function searchRegex(cx: Context, given: Value, input: Value, from: Value): Value {
  const regex = regexIn(given);
  const reading = readingOf(cx, regex);
  const made = allocate(
    cx,
    "list",
    reading.groups.map((_, at) => String(at)),
  );
  made.raise(MATCH);
  const isDetailed = cx.shapeOf(t.ofThing(made)).has(DETAILED);
  const isAtStart = integerOf(from) === 0;
  const looksBack = reading.looksBack && !isAtStart;
  const search = searchFor(cx, regex, input, isDetailed || looksBack ? "place" : "groups", looksBack);
  const matchOf = (captures: Value[], index: () => Value): Value => {
    if (!isDetailed) return createList(cx, captures);
    const named = reading.groups.flatMap(({ name }, at): [string, Value][] => (name ? [[name, captures[at]]] : []));
    return createList(cx, captures, "", [
      index(),
      input,
      named.length > 0 ? bare(cx, createRecord(cx, new Map(named))) : NOTHING,
    ]);
  };
  const length = (): Value => cx.compute({ name: "length" }, [input], t.ofRange(0, INTEGER_MAX));
  const ofEmpty = (!isAtStart || input.type.kinds & t.EMPTY) && matchOfEmpty(regex);
  return merged(cx, (deliver) => {
    const empty: Arm = {
      condition: () =>
        isAtStart || looksBack
          ? negated(truthOf(cx, input))
          : plainCondition(holds(cx, { name: "order", operator: ">=" }, [from, length()])),
      body: () =>
        deliver(
          matchOf(
            Array.from(ofEmpty || [], (each) => constant(cx, each)),
            length,
          ),
        ),
    };
    const found: Arm = {
      condition: () => plainCondition(holds(cx, { name: "matches", search }, [input, from])),
      body() {
        const captures = reading.groups.map((group, at) => captureOf(cx, search, group, at));
        const start = { name: "matchStart", search, groups: captures.length } as const;
        deliver(matchOf(captures, () => cx.compute(start, [input], t.ofRange(0, INTEGER_MAX))));
      },
    };
    branch(cx, ofEmpty ? [empty, found] : [found], () => deliver(constant(cx, null)));
  });
}
