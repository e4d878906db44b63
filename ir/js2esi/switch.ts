import type * as ast from "../../grammar/js/ast.js";
import type { Clause } from "../../grammar/js/ast-queries.js";
import { alwaysJumps, clausesOf } from "../../grammar/js/ast-queries.js";
import { OPAQUE, STRING } from "../../grammar/types.js";
import { emitExitable } from "../lowering/jumps.js";
import { assign, binary, chain, integer } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import type { Arm } from "./branches.js";
import { comparedValue, emitArms, emitIf, plainTest } from "./branches.js";
import type { Lowering } from "./context.js";
import { warnAboutNothing } from "./differences.js";
import { equal } from "./equality.js";
import { inside } from "./jumps.js";

const isSimple = (test: ast.Expression): boolean =>
  /Literal$|^Identifier$/.test(test.type) && test.type !== "TemplateLiteral";

export function lowerSwitch(cx: Lowering, node: ast.Switch, labels: string[]): void {
  const clauses = clausesOf(node.cases);
  for (const { tests } of clauses) warnAboutNothing(cx, tests);
  const hasSimpleTests = clauses.every(({ tests }) => tests.every(isSimple));
  const mayMeetEmpty = node.cases.some(
    ({ test }) => test && (test.type === "StringLiteral" ? !test.value : cx.types.likely(test) & (STRING | OPAQUE)),
  );
  const value = mayMeetEmpty ? comparedValue(cx, node.subject) : cx.value(node.subject);
  const subject = mayMeetEmpty
    ? cx.comparable(value, !hasSimpleTests)
    : hasSimpleTests
      ? cx.reusable(value)
      : cx.settle(value);
  const matches = (tests: ast.Expression[]): ir.Expression =>
    chain(
      tests[0],
      "||",
      tests.map((test) => equal(cx, { node: node.subject, value: subject }, { node: test, value: cx.value(test) })),
    );
  const arm = (tests: ast.Expression[], body: () => void): Arm => ({
    at: tests[0],
    test: () => plainTest(matches(tests)),
    body,
  });
  const lowerBody = ({ last }: Clause): void => last.body.forEach(cx.statement);
  const fallback = clauses.find((clause) => clause.isDefault);
  const fallsThrough = clauses.slice(0, -1).some(({ last }) => !alwaysJumps(last));

  emitExitable(cx, node, (end) =>
    inside(cx, { labels, kind: "switch", end, next: null }, () => {
      const hasOwnTestsFirst = fallback !== undefined && fallback.tests.length > 0 && fallback !== clauses.at(-1);
      if (!fallsThrough && hasSimpleTests && !hasOwnTestsFirst) {
        const arms = clauses
          .filter((clause) => clause !== fallback)
          .map((clause) => arm(clause.tests, () => lowerBody(clause)));
        return emitArms(cx, node, arms, fallback && (() => lowerBody(fallback)));
      }
      // First find where to start, then run every clause from there on.
      const start = cx.store(integer(node, fallback ? clauses.indexOf(fallback) : clauses.length));
      const arms = clauses.flatMap(({ tests }, at) =>
        (hasSimpleTests && tests.length > 0 ? [tests] : tests.map((test) => [test])).map((group) =>
          arm(group, () => cx.emit(assign(node, start.name, integer(node, at)))),
        ),
      );
      emitArms(cx, node, arms);
      for (const [at, clause] of clauses.entries())
        emitIf(cx, plainTest(binary(start, "<=", integer(clause.last, at))), () => lowerBody(clause));
    }),
  );
}
