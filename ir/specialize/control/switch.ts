import type * as ast from "../../../grammar/js/ast.js";
import { alwaysJumps } from "../../../grammar/js/ast-queries.js";
import { clausesOf } from "../../lower/switch.js";
import type { Context } from "../core/context.js";
import type { Condition } from "../core/model.js";
import { compare, strictlyEqual } from "../values/comparisons.js";
import { constant } from "../values/constants.js";
import { settled } from "../values/encoding.js";
import { asText } from "../values/request.js";
import { declareNames, read } from "../values/variables.js";
import { branch, ifElse, labelled, merged, plainCondition } from "./branches.js";
import { disjunction } from "./conditions.js";

const isLiteral = ({ type }: ast.Expression): boolean => /^(?:String|Integer|Boolean)Literal$/.test(type);

export function switchStatement(cx: Context, node: ast.Switch, labels: readonly string[]): void {
  const clauses = clausesOf(node.cases);
  const given = asText(cx, cx.value(node.subject));
  const { variable } = given;
  // Each failed test then narrows the variable for the next.
  const isLasting =
    variable && (variable.source.assignments.length === 0 || clauses.every(({ tests }) => tests.every(isLiteral)));
  const subject = isLasting ? given : settled(cx, given);
  const matching = (tests: ast.Expression[]) => (): Condition =>
    disjunction(
      cx,
      tests.map((test) => () => strictlyEqual(cx, cx.value(test), isLasting ? read(cx, variable) : subject)),
    );
  const fallback = clauses.find(({ isDefault }) => isDefault);
  const runClause = ({ last }: (typeof clauses)[number]): void => last.body.forEach(cx.statement);
  declareNames(cx, node);
  labelled(cx, (end) =>
    cx.within(
      {
        breakables: { outer: cx.place.breakables, labels, kind: "switch", end, next: undefined },
        depth: cx.place.depth + 1,
      },
      () => {
        const fallsThrough = clauses.slice(0, -1).some(({ last }) => !alwaysJumps(last));
        if (!fallsThrough && !fallback?.tests.length) {
          const arms = clauses
            .filter((clause) => clause !== fallback)
            .map((clause) => ({ condition: matching(clause.tests), body: () => runClause(clause) }));
          return branch(cx, arms, fallback && (() => runClause(fallback)));
        }
        // First find where to start, then run every clause from there on.
        const start = merged(cx, (deliver) => {
          const arms = clauses.flatMap(({ tests }, at) =>
            tests.length > 0 ? { condition: matching(tests), body: () => deliver(constant(cx, at)) } : [],
          );
          branch(cx, arms, () => deliver(constant(cx, fallback ? clauses.indexOf(fallback) : clauses.length)));
        });
        for (const [at, clause] of clauses.entries())
          ifElse(
            cx,
            fallback && at === clauses.length - 1 ? plainCondition(true) : compare(cx, "<=", start, constant(cx, at)),
            () => runClause(clause),
          );
      },
    ),
  );
}
