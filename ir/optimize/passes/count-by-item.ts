/** Lets a loop's item do the counting, where a counter such as the undeclared `i` of `for (i = 0; …; i++)` is read only in its loops. */
import { INTEGER_MAX } from "../../../grammar/limits.js";
import { INTEGER } from "../../../grammar/types.js";
import type { Facts } from "../../analyze/facts.js";
import { binary, chain, foreach, integer, list, range } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { isPlainVariable, isSameExpression, typeOf } from "../../tree/queries.js";
import { mapNames } from "../../tree/rename.js";
import { rewriteStatements } from "../../tree/rewrite.js";
import { symbolOf, type VariableSymbol } from "../../tree/symbols.js";
import { forEachBody, someStatement, walkExpressions } from "../../tree/walk.js";
import type { Pass } from "../pass.js";

/** `i = first; foreach ([0..last]) { …; i = i + 1; }` */
interface Counting {
  start: ir.Assign;
  first: ir.Integer;
  /** The test of the branch that the loop opens. */
  guard: ir.Expression | undefined;
  loop: ir.Foreach;
  last: ir.Expression;
}

const isInteger = (node: ir.Expression, value: number): boolean => node.type === "Integer" && node.value === value;

function counterOf({ body }: ir.Foreach): VariableSymbol | undefined {
  const step = body.at(-1);
  if (step?.type !== "Assign" || step.key || step.value.type !== "Binary") return undefined;
  const { operator, operands } = step.value;
  const [read, stride] = operands;
  const addsOne = operator === "+" && operands.length === 2 && isInteger(stride, 1);
  return addsOne && isPlainVariable(read) && symbolOf(read) === symbolOf(step) ? symbolOf(step) : undefined;
}

/** An expression as something else plus a constant. */
function shifted(node: ir.Expression, by = 0): [base: ir.Expression, by: number] {
  if (node.type !== "Binary" || !/^[+-]$/.test(node.operator)) return [node, by];
  const amount = node.operands[node.operands.length - 1];
  if (amount.type !== "Integer") return [node, by];
  const rest = node.operands.length === 2 ? node.operands[0] : chain(node, node.operator, node.operands.slice(0, -1));
  return shifted(rest, node.operator === "+" ? by + amount.value : by - amount.value);
}

/** The counter's last value, if the range is sure to count up: engines differ on one that runs backwards. */
function endOf({ first, last, guard }: Counting, facts: Facts): ir.Expression | undefined {
  if (last.type === "Integer")
    return last.value >= 0 && first.value + last.value < INTEGER_MAX
      ? integer(last, first.value + last.value)
      : undefined;
  if (guard?.type !== "Binary" || guard.operands.length > 2 || !/^<=?$/.test(guard.operator)) return undefined;
  const [low, bound] = guard.operands;
  const slack = guard.operator === "<" ? 1 : 0;
  const [[base, by], [boundBase, boundBy]] = [shifted(last, first.value + slack), shifted(bound)];
  const isExact = isInteger(low, first.value) && by === boundBy && isSameExpression(base, boundBase);
  if (!isExact || !facts.isPure(base) || typeOf(base, facts.types) !== INTEGER) return undefined;
  const offset = by - slack;
  if (Math.abs(offset) > INTEGER_MAX) return undefined;
  return offset === 0 ? base : binary(base, offset < 0 ? "-" : "+", integer(last, Math.abs(offset)));
}

function countingAt(body: ir.Statement[], at: number): Counting | undefined {
  const node = body[at];
  const [loop, guard] = node.type === "Choose" ? [node.whens[0].body[0], node.whens[0].test] : [node];
  if (loop?.type !== "Foreach" || loop.collection.type !== "List") return undefined;
  const [rounds, more] = loop.collection.items;
  const counter = counterOf(loop);
  if (!counter || more || rounds?.type !== "Range" || !isInteger(rounds.from, 0)) return undefined;
  // Only the loop's bound may be stored in between.
  const start = body
    .slice(Math.max(at - 2, 0), at)
    .findLast((each) => each.type !== "Assign" || symbolOf(each) === counter);
  return start?.type === "Assign" && !start.key && start.value.type === "Integer"
    ? { start, first: start.value, guard, loop, last: rounds.to }
    : undefined;
}

function findCountings(body: ir.Statement[], found: Map<VariableSymbol, Counting[]>): void {
  for (let at = 0; at < body.length; at++) {
    const counting = countingAt(body, at);
    const counter = counting && symbolOf(counting.start);
    if (counter && !found.get(counter)?.push(counting)) found.set(counter, [counting]);
    forEachBody(body[at], (inner) => findCountings(inner, found));
  }
}

function isSpare(item: VariableSymbol, facts: Facts): boolean {
  const { reads, assigns, keyedAssigns, loops, isCapture } = facts.usageOf(item);
  const isUsed = reads.length + assigns.length + keyedAssigns.length > 0 || isCapture;
  return !isUsed && loops.length === 1 && !facts.isKept(item);
}

function onlyCounts(counter: VariableSymbol, countings: Counting[], facts: Facts): boolean {
  const { assigns, keyedAssigns, loops, isCapture, reads, users, atTop } = facts.usageOf(counter);
  if (assigns.length !== 2 * countings.length || keyedAssigns.length + loops.length > 0 || isCapture) return false;
  if (facts.isKept(counter) || users.length + Number(atTop) > 1) return false;
  const setsCounter = (node: ir.Statement): boolean => node.type === "Assign" && symbolOf(node) === counter;
  let readsInside = 0;
  for (const counting of countings) {
    const { loop } = counting;
    const isPlain = isSpare(symbolOf(loop), facts) && !facts.hasCompanions(symbolOf(loop));
    if (!isPlain || !endOf(counting, facts) || someStatement(loop.body.slice(0, -1), setsCounter)) return false;
    walkExpressions(loop.body, (node) => node.type === "Variable" && symbolOf(node) === counter && readsInside++);
  }
  return readsInside === reads.length;
}

function byItem(loop: ir.Foreach, counting: Counting, facts: Facts): ir.Foreach {
  const [counter, item] = [symbolOf(counting.start), symbolOf(loop)];
  const body = mapNames(loop.body.slice(0, -1), {
    variable: (symbol) => (symbol === counter ? item : symbol),
    function: (symbol) => symbol,
  });
  const rounds = range(loop.collection, counting.first, endOf(counting, facts) as ir.Expression);
  return foreach(loop, list(rounds, [rounds]), item, body);
}

export const countByItem: Pass = {
  name: "count-by-item",
  level: 9,
  run(body, context) {
    const found = new Map<VariableSymbol, Counting[]>();
    findCountings(body, found);
    if (found.size === 0) return body;
    const facts = context.exactFacts();
    const notRecursive = new Set(facts.calleesFirst().map(({ symbol }) => symbol));
    const chosen = [...found].flatMap(([counter, countings]) =>
      // Whether a recursion shares its counter is an open point.
      facts.usageOf(counter).users.every((user) => notRecursive.has(user)) && onlyCounts(counter, countings, facts)
        ? countings
        : [],
    );
    const byName = new Map(chosen.map((counting) => [symbolOf(counting.loop), counting]));
    const starts = new Set<ir.Statement>(chosen.map(({ start }) => start));
    return rewriteStatements(body, (node) => {
      const counting = node.type === "Foreach" && byName.get(symbolOf(node));
      return counting ? byItem(node, counting, facts) : starts.has(node) ? [] : node;
    });
  },
};
