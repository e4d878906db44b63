/** Conditions as tests of the core. */

import type { Span } from "../../../../grammar/source/span.js";
import { after, combined, compute, literal, negation, truthy, use } from "../../core/build.js";
import type * as core from "../../core/nodes.js";
import type * as source from "../../core/source.js";
import type { Machine } from "../state/machine.js";
import type { Condition, Dynamic, Selector, Value } from "../state/values.js";
import { Choice, Formula, Kind, Table } from "../state/values.js";
import { concatAll } from "./choices.js";

/** Up to this many keys of a table are compared, and not looked up. */
export const MOST_COMPARED = 2;

function operated(m: Machine, at: Span, operation: source.Operation, values: Value[]): source.Test {
  const target = m.createBinding("", at);
  return after(
    [
      compute(
        at,
        target,
        operation,
        values.map((value) => m.operand(value)),
      ),
    ],
    truthy(use(target)),
  );
}

const equality = (m: Machine, at: Span, subject: Value, value: Value): source.Test =>
  operated(m, at, { name: "binary", operator: "===" }, [subject, value]);

/** The list gives what it needs a place of its own, which runs only if the test does. */
const truthTest = (m: Machine, value: Value): source.Test => ({
  kind: "after",
  body: [],
  test: truthy(m.operand(value)),
});

/** What `===` must compare the table's key with to tell these cases, if it can. */
export function constantsFor({ key, keys, by }: Table, cases: number[]): Value[] | undefined {
  if (cases.includes(keys.length)) return undefined;
  const names = cases.map((each) => keys[each]);
  const isText =
    by === "string" ||
    (by === "key" &&
      !(key.kinds & ~(Kind.text | Kind.missing)) &&
      !names.some((name) => /^(?:undefined|null)$/.test(name)));
  return isText ? names : by === "number" ? names.map(Number) : undefined;
}

export function comparedKey(m: Machine, at: Span, { key, by }: Table): Dynamic {
  return by === "key" ? m.known.intern(["key", key], () => new Formula(at, { name: "asKey" }, [key], key.kinds)) : key;
}

function amongTest(m: Machine, at: Span, selector: Selector, cases: number[]): source.Test {
  const constants = selector instanceof Table && cases.length <= MOST_COMPARED && constantsFor(selector, cases);
  if (constants)
    return combined(
      "any",
      constants.map((each) => equality(m, at, comparedKey(m, at, selector as Table), each)),
    );
  const inside = new Set(cases);
  return truthTest(
    m,
    m.known.intern(
      ["among", selector, cases.join()],
      () =>
        new Choice(
          at,
          selector,
          Array.from({ length: selector.size }, (_, each) => inside.has(each)),
        ),
    ),
  );
}

export function testOf(m: Machine, condition: Condition): source.Test {
  if (typeof condition === "boolean") return truthy(literal(condition));
  switch (condition.kind) {
    case "truthy":
      return truthTest(m, condition.subject);
    case "nullish":
      return operated(m, condition.at, { name: "isNullish" }, [condition.subject]);
    case "equal":
      return equality(m, condition.at, condition.subject, condition.value);
    case "among":
      return amongTest(m, condition.at, condition.selector, condition.cases);
    case "not": {
      const test = testOf(m, condition.atom);
      return test.kind === "after" ? { ...test, test: negation(test.test) } : negation(test);
    }
    case "after":
      return { kind: "after", body: condition.body, test: testOf(m, condition.inner) };
    default:
      return combined(
        condition.kind,
        condition.parts.map((part) => testOf(m, part)),
      );
  }
}

/** Statements that are spliced in where this stands, once nothing more is added to them. */
export const GROUP: core.Label = { name: "group" };

export const group = (at: Span, body: source.Statement[]): source.Statement => ({
  kind: "block",
  at,
  label: GROUP,
  body,
});

/** It is no emission: a branch that only prints can still become a choice of texts. */
export function printText(m: Machine, text: Value): void {
  if (text === "") return;
  const node = compute<source.Operation>(m.at, undefined, { name: "print" }, []);
  m.budget.spend(4 + (typeof text === "string" ? text.length / 16 : 0));
  m.printed.set(node, text);
  m.out.push(node);
}

/** All that some statements print, if they do nothing else. */
export const textPrintedBy = (m: Machine, statements: readonly source.Statement[]): [Value] | undefined =>
  statements.every((node) => m.printed.has(node))
    ? [
        concatAll(
          m,
          statements.map((node) => m.printed.get(node)),
        ),
      ]
    : undefined;
