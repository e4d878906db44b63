/** For an engine that takes no `choose` inside another: each inner one stands alone, and starts with empty branches for the requests that must skip it. */
import { floatIn } from "../../../grammar/esi/targets/basic-quirks.js";
import { type Engine, hasQuirk } from "../../../grammar/esi/targets/engine.js";
import type { EsiOperator } from "../../../grammar/operators.js";
import { chain, choose, negate, text, when } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { isLiteral } from "../../tree/queries.js";
import { mapBodies } from "../../tree/rewrite.js";
import { someStatement } from "../../tree/walk.js";
import { refusal } from "./refusal.js";

const OPPOSITES: Partial<Record<EsiOperator, EsiOperator>> = {
  "==": "!=",
  "!=": "==",
  "<": ">=",
  "<=": ">",
  ">": "<=",
  ">=": "<",
};

/** Tests of which one holds exactly when the given one does not. */
export function opposites(test: ir.Expression, engine: Engine): ir.Expression[] | undefined {
  if (test.type !== "Binary" || !hasQuirk(engine, "simple-tests"))
    return engine.operators.includes("!") ? [negate(test)] : undefined;
  const operator = OPPOSITES[test.operator];
  if (!operator || !hasQuirk(engine, "float-tests")) return undefined;
  const { operands } = test;
  if (!/[<>]/.test(operator)) return [{ ...test, operator }];
  // What is empty, or reads as the number NaN, is neither less nor greater than anything.
  const literal = operands.find(isLiteral);
  const lookup = operands.find((operand) => !isLiteral(operand));
  if (!literal || !lookup || literal.value === "") return undefined;
  const number = floatIn(String(literal.value));
  if (Number.isNaN(number)) return undefined;
  const unordered = number === undefined ? [] : [chain(test, "!=", [lookup, lookup])];
  return [{ ...test, operator }, chain(test, "==", [lookup, text(test, "")]), ...unordered];
}

const hasChoose = (body: ir.Statement[]): boolean => someStatement(body, ({ type }) => type === "Choose");

export function unnest(body: ir.Statement[], engine: Engine, skips: ir.Expression[] = []): ir.Statement[] {
  const result: ir.Statement[] = [];
  const empty = (tests: ir.Expression[]): ir.When[] => tests.map((test) => when(test, test, []));
  let run: ir.Statement[] | undefined;
  for (const node of body) {
    if (!hasChoose([node])) {
      if (!run && skips.length > 0) {
        run = [];
        result.push(choose(node, empty(skips), run));
      }
      (run ?? result).push(node);
      continue;
    }
    run = undefined;
    if (node.type !== "Choose") {
      result.push(mapBodies(node, (inner) => unnest(inner, engine, skips)));
      continue;
    }
    const nested: ir.Statement[] = [];
    const earlier = [...skips];
    const whens = node.whens.map((branch) => {
      const { test } = branch;
      const isNested = hasChoose(branch.body);
      if (isNested) {
        const failing = opposites(test, engine);
        if (!failing)
          throw refusal(
            engine,
            test,
            "cannot make one test inside another, nor negate this one",
            "Compare with a constant.",
          );
        nested.push(...unnest(branch.body, engine, [...earlier, ...failing]));
      }
      earlier.push(test);
      return isNested ? { ...branch, body: [] } : branch;
    });
    const isNested = hasChoose(node.otherwise ?? []);
    const otherwise = isNested ? null : node.otherwise;
    const needed = otherwise ? whens : whens.slice(0, whens.findLastIndex((branch) => branch.body.length > 0) + 1);
    if (needed.length > 0) result.push(choose(node, [...empty(skips), ...needed], otherwise));
    result.push(...nested, ...(isNested ? unnest(node.otherwise ?? [], engine, earlier) : []));
  }
  return result;
}
