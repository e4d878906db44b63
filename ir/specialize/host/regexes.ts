/** Matching a regex, which is always known while building. */
import { type AST, RegExpParser, visitRegExpAST } from "@eslint-community/regexpp";
import { invalidRegex } from "../../../grammar/diagnostics/compile.js";
import type { Problem } from "../../../grammar/diagnostics/diagnostic.js";
import { notSupported } from "../../../grammar/diagnostics/javascript.js";
import { DEFAULT_CAPTURES } from "../../../grammar/esi/variables.js";
import type * as ast from "../../../grammar/js/ast.js";
import { type Translation, translateRegex } from "../../lower/regex/match.js";
import { binary, builtin, chain, integer, text, variable } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { type Arm, branch, merged, plainCondition } from "../control/branches.js";
import type { Context } from "../core/context.js";
import type { Regex, Value } from "../core/model.js";
import * as t from "../types/lattice.js";
import { DETAILED, MATCH } from "../types/shape.js";
import { constant, integerOf, nothing, ofKinds, staticOf, staticValue, textOf, typed } from "../values/constants.js";
import { plain, repeatable, repeatableCode, settled } from "../values/encoding.js";
import { allocate, createList, lookedUp } from "../values/lists.js";
import { bare, createRecord } from "../values/records.js";
import { any, booleanOf, not } from "../values/tests.js";

const ANY_BYTE = "[\\s\\S]";

interface Group {
  name: string | null;
  isOptional: boolean;
  isRepeated: boolean;
  mayBeEmpty: boolean;
}

interface Reading {
  /** The whole match first. */
  groups: Group[];
  /** The pattern in a group of its own, with its back-references moved up by one. */
  wrapped: string;
  /** Whether it looks at what comes before the match. */
  looksBack: boolean;
}

function mayBeEmpty(node: AST.Element | AST.Pattern | AST.Alternative): boolean {
  if (node.type === "Alternative") return node.elements.every(mayBeEmpty);
  if (node.type === "Quantifier") return node.min === 0 || mayBeEmpty(node.element);
  if (node.type === "Assertion" || node.type === "Backreference") return true;
  return "alternatives" in node && node.alternatives.some(mayBeEmpty);
}

function groupOf(node: AST.CapturingGroup | AST.Pattern): Group {
  const group = {
    name: node.type === "Pattern" ? null : node.name,
    isOptional: false,
    isRepeated: false,
    mayBeEmpty: mayBeEmpty(node),
  };
  for (let outer: AST.Node | null = node.parent; outer; outer = outer.parent) {
    group.isRepeated ||= outer.type === "Quantifier" && outer.max > 1;
    group.isOptional ||=
      outer.type === "Quantifier"
        ? outer.min === 0
        : ("alternatives" in outer && outer.alternatives.length > 1) || ("negate" in outer && outer.negate);
  }
  return group;
}

function readPattern(pattern: string): Reading {
  const parsed = new RegExpParser().parsePattern(pattern);
  const reading = { groups: [groupOf(parsed)], wrapped: "", looksBack: false };
  let done = 0;
  visitRegExpAST(parsed, {
    onCapturingGroupEnter: (node) => reading.groups.push(groupOf(node)),
    onAssertionEnter({ kind }) {
      reading.looksBack ||= kind !== "end" && kind !== "lookahead";
    },
    onBackreferenceEnter({ ref, start, end }) {
      if (typeof ref !== "number") return;
      reading.wrapped += `${pattern.slice(done, start)}(?:\\${ref + 1})`;
      done = end;
    },
  });
  return { ...reading, wrapped: `(${reading.wrapped}${pattern.slice(done)})` };
}

export function createRegex(cx: Context, literal: ast.RegexLiteral): Value {
  const { pattern, flags } = literal;
  try {
    new RegExp(pattern, flags);
  } catch (error) {
    cx.refuse(invalidRegex(cx.at, String((error as Error).message.split(": ").at(-1)).toLowerCase()));
  }
  return staticValue(
    cx,
    cx.remember(`regex ${flags} ${pattern}`, () => cx.known("regex", { literal })),
  );
}

/** Whether the library wrote it. */
const isOwn = (cx: Context, { literal }: Regex): boolean =>
  cx.options.sources.fileAt(literal.start).name.endsWith("(library)");

/** Without properties or code points, `u` changes nothing that matching whole characters does not give already. */
function translated(cx: Context, regex: Regex, pattern: string, isCaptured: boolean): Translation {
  const { literal } = regex;
  const flags = literal.flags.replace(/\\[pP]|\\u\{/.test(literal.pattern) ? /g/ : /[gu]/g, "");
  const problems: Problem[] = [];
  const result = cx.intern(`${isCaptured} ${flags} ${pattern}`, () => ({
    problems,
    translation: translateRegex({ ...literal, pattern, flags }, { isCaptured }, problems),
  }));
  const [problem] = result.problems;
  const span = isOwn(cx, regex) ? cx.at : literal;
  return result.translation && !problem
    ? result.translation
    : cx.refuse({ ...problem, span: { start: span.start, end: span.end }, severity: "error" });
}

const matching = (subject: ir.Expression, { ignoresCase }: Translation, pattern: ir.Expression): ir.Expression =>
  binary(subject, ignoresCase ? "matches_i" : "matches", pattern);

const hostRegex = ({ literal }: Regex): RegExp => new RegExp(literal.pattern, literal.flags.replace("g", ""));

/** A character beyond U+FFFF is two to JavaScript. */
function watched(cx: Context, regex: Regex, value: Value): Value {
  const subject = cx.options.isWatched ? repeatable(cx, value) : value;
  if (!isOwn(cx, regex)) cx.watch("astral", () => [plain(cx, subject)]);
  return subject;
}

/** Some engines never match an empty subject, so what the regex does with one is worked out here. */
export function testRegex(cx: Context, given: Value, source: Value, isCaptured = false): Value {
  const regex = staticOf(given.type) as Regex;
  const translation = translated(cx, regex, regex.literal.pattern, isCaptured);
  const takesEmpty = source.type.kinds & t.EMPTY && hostRegex(regex).test("");
  if (textOf(source) === "") return constant(cx, Boolean(takesEmpty));
  const subject = plain(cx, takesEmpty ? repeatable(cx, watched(cx, regex, source)) : watched(cx, regex, source));
  return booleanOf(
    cx,
    any(takesEmpty ? not(subject) : false, matching(subject, translation, text(cx.at, translation.pattern))),
  );
}

const readingOf = (cx: Context, { literal: { pattern } }: Regex): Reading =>
  cx.intern(`reading ${pattern}`, () => readPattern(pattern));

export const groupCount = (cx: Context, regex: Value): number =>
  readingOf(cx, staticOf(regex.type) as Regex).groups.length - 1;

export const hasNames = (cx: Context, regex: Value): boolean =>
  readingOf(cx, staticOf(regex.type) as Regex).groups.some(({ name }) => name !== null);

function captureOf(cx: Context, { isOptional, isRepeated, mayBeEmpty: isBlank }: Group, number: number): Value {
  const lookup = variable(cx.at, DEFAULT_CAPTURES, integer(cx.at, number));
  if (!isOptional || !isBlank)
    return ofKinds(
      isOptional ? t.FILLED | t.UNDEFINED : isBlank ? t.STRING : t.FILLED,
      isOptional || isBlank ? { ...lookup, fallback: text(cx.at, "") } : lookup,
    );
  if (isRepeated) cx.refuse(notSupported(cx.at, "regex-optional"));
  return settled(
    cx,
    lookedUp(cx, t.ofKinds(t.STRING), () => lookup, false),
  );
}

/** The first match from a position on, or null. */
export function searchRegex(cx: Context, given: Value, source: Value, start: Value): Value {
  const regex = staticOf(given.type) as Regex;
  const { groups, wrapped, looksBack } = readingOf(cx, regex);
  const [input, from] = [repeatable(cx, watched(cx, regex, source)), repeatable(cx, start)];
  const made = allocate(
    cx,
    "list",
    groups.map((_, at) => String(at)),
  );
  made.raise(MATCH);
  const shape = cx.shapeOf(t.ofThing(made));
  const isAtStart = integerOf(from) === 0;
  const hasPrefix = looksBack && !isAtStart;
  // What is left after the match tells where it is.
  const isWrapped = shape.has(DETAILED) || hasPrefix;
  const translation = translated(cx, regex, isWrapped ? wrapped : regex.literal.pattern, true);
  const tail = isWrapped ? `${translation.pattern}(${ANY_BYTE}*)` : translation.pattern;
  const pattern = hasPrefix
    ? chain(cx.at, "+", [text(cx.at, `^${ANY_BYTE}{`), plain(cx, from), text(cx.at, `,}?${tail}`)])
    : text(cx.at, tail);
  const whole = plain(cx, input);
  const subject = isAtStart || hasPrefix ? whole : repeatableCode(cx, builtin(cx.at, "substr", whole, plain(cx, from)));
  const lengthOf = (code: ir.Expression): ir.Expression => builtin(cx.at, "len", code);
  const matchOf = (captures: Value[], index: ir.Expression): Value => {
    const named = groups.flatMap(({ name }, at): [string, Value][] => (name ? [[name, captures[at]]] : []));
    return createList(cx, captures, "", () => [
      typed(t.ofRange(0, 2 ** 31), index),
      input,
      named.length > 0 ? bare(cx, createRecord(cx, new Map(named))) : nothing(cx),
    ]);
  };
  const ofEmpty = (!isAtStart || input.type.kinds & t.EMPTY) && hostRegex(regex).exec("");
  return merged(cx, (deliver) => {
    const capture = (number: number): ir.Expression =>
      lengthOf(variable(cx.at, DEFAULT_CAPTURES, integer(cx.at, number), text(cx.at, "")));
    const found: Arm = {
      condition: () => plainCondition(matching(subject, translation, pattern)),
      body() {
        const captures = groups.map((group, at) => captureOf(cx, group, at + Number(isWrapped)));
        deliver(matchOf(captures, chain(cx.at, "-", [lengthOf(whole), capture(1), capture(groups.length + 1)])));
      },
    };
    const empty: Arm[] = ofEmpty
      ? [
          {
            condition: () => plainCondition(not(subject)),
            body: () =>
              deliver(
                matchOf(
                  Array.from(ofEmpty, (each) => constant(cx, each)),
                  lengthOf(whole),
                ),
              ),
          },
        ]
      : [];
    branch(cx, [...empty, found], () => deliver(constant(cx, null)));
  });
}
