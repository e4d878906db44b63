/** Moves the value of a temporary to its one use. Code for the dialect is made in small steps, and this joins them. */
import { BUILTINS } from "../../../grammar/esi/builtins.js";
import { DEFAULT_CAPTURES } from "../../../grammar/esi/variables.js";
import { WATCH } from "../../../grammar/esi/watch.js";
import { isMatch } from "../../../grammar/operators.js";
import { assign } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { isLiteral, isPlainVariable } from "../../tree/queries.js";
import { bottomUp, mapBodies, mapOwnExpressions, rewriteStatements } from "../../tree/rewrite.js";
import {
  countNodes,
  forEachOwnExpression,
  someExpression,
  someOwnExpression,
  someStatement,
  walkExpression,
  walkStatements,
} from "../../tree/walk.js";

/** Keeps an expression well inside the depth that ESI may have. */
const MOST_NODES = 100;
/** How far back the assignments of a temporary may stand, for it to take the name of its copy. */
const MOST_COALESCED = 3;

const isTemporary = (name: string): boolean => name.startsWith("#");

const numberOf = (name: string): number => Number(name.slice(name.indexOf("#") + 1));

function usesIn(visit: (each: (code: ir.Expression) => void) => void, name: string): ir.Variable[] {
  const uses: ir.Variable[] = [];
  visit((code) => walkExpression(code, (node) => node.type === "Variable" && node.name === name && uses.push(node)));
  return uses;
}

const fits = (use: ir.Variable, value: ir.Expression): boolean => isPlainVariable(value) || isPlainVariable(use);

const substituting = (name: string, value: ir.Expression): ((code: ir.Expression) => ir.Expression) =>
  bottomUp((node) =>
    node.type !== "Variable" || node.name !== name
      ? node
      : isPlainVariable(value)
        ? { ...node, name: value.name }
        : value,
  );

/** `result` as one expression, if the statements before it only give values to names made since `firstName`. */
export function forwardAll(
  statements: readonly ir.Statement[],
  result: ir.Expression,
  firstName: number,
): ir.Expression | undefined {
  let code = result;
  for (const node of statements.toReversed()) {
    if (node.type !== "Assign" || node.key || numberOf(node.name) < firstName) return undefined;
    const { name, value } = node;
    const uses = usesIn((each) => each(code), name);
    const isCheap = isPlainVariable(value) || value.type === "Integer";
    if (
      (uses.length > 1 && !isCheap) ||
      !uses.every((use) => fits(use, value)) ||
      (value.type === "Call" && (value.name === WATCH || BUILTINS.get(value.name)?.effect)) ||
      countNodes(value) > MOST_NODES
    )
      return undefined;
    code = substituting(name, value)(code);
  }
  return code;
}

export interface Usage {
  reads: ReadonlyMap<string, number>;
  assigns: Map<string, number>;
  hasEffects(code: ir.Expression): boolean;
}

const readsCaptures = (code: ir.Expression): boolean =>
  someExpression(code, (node) => node.type === "Variable" && node.name === DEFAULT_CAPTURES);

const maySetCaptures = (node: ir.Expression): boolean =>
  (node.type === "Call" && !BUILTINS.has(node.name)) || (node.type === "Binary" && isMatch(node.operator));

/** Whether the read is the only thing but literals that the code evaluates. */
const restsOn = (code: ir.Expression, use: ir.Variable): boolean =>
  code === use ||
  (code.type === "Unary" && restsOn(code.operand, use)) ||
  (code.type === "Binary" && restsOn(code.operands[0], use) && code.operands.slice(1).every(isLiteral));

/** Whether the read is all that the statement evaluates before it acts. */
function isOnlyOperand(node: ir.Statement, use: ir.Variable): boolean {
  if (node.type === "Choose") return restsOn(node.whens[0].test, use);
  if (node.type === "Print") return node.parts.every((part) => part === use || isLiteral(part));
  return (
    (node.type === "Return" || (node.type === "Assign" && (!node.key || isLiteral(node.key)))) && node.value === use
  );
}

function forwarded({ name, key, value }: ir.Assign, next: ir.Statement, usage: Usage): ir.Statement | undefined {
  if (
    key ||
    !isTemporary(name) ||
    usage.assigns.get(name) !== 1 ||
    next.type === "Try" ||
    (next.type === "Assign" && next.name === name)
  )
    return undefined;
  const uses = usesIn((each) => forEachOwnExpression(next, each), name);
  const [use] = uses;
  if (
    !use ||
    uses.length !== usage.reads.get(name) ||
    (uses.length > 1 && !isPlainVariable(value)) ||
    !uses.every((each) => fits(each, value)) ||
    countNodes(value) > MOST_NODES
  )
    return undefined;
  if (
    usage.hasEffects(value)
      ? !isOnlyOperand(next, use)
      : readsCaptures(value) && someOwnExpression(next, maySetCaptures)
  )
    return undefined;
  // Once a call with effects stands among several parts, nothing else may move past it.
  if (next.type === "Print" && next.parts.length > 1 && next.parts.some(usage.hasEffects)) return undefined;
  return mapOwnExpressions(next, substituting(name, value));
}

/** The branches of a `choose` that each end by setting `name`, with that replaced by what `use` makes of the value. */
function sunk(
  node: ir.Statement,
  name: string,
  use: (value: ir.Expression) => ir.Statement,
  count: { found: number },
): ir.Statement {
  if (node.type === "Assign" && node.name === name && !node.key) {
    count.found++;
    return use(node.value);
  }
  if (node.type === "Break" || node.type === "Return") return node;
  if (node.type === "Choose" && node.otherwise?.length && node.whens.every(({ body }) => body.length > 0))
    return mapBodies(node, (body) => [...body.slice(0, -1), sunk(body[body.length - 1], name, use, count)]);
  count.found = Number.NaN;
  return node;
}

/** `t = …; x = t` where several statements set `t`. Returns whether `next` has become part of `done`. */
function absorb(done: ir.Statement[], next: ir.Statement, usage: Usage): boolean {
  const source =
    next.type === "Print"
      ? next.parts.length === 1 && next.parts[0]
      : (next.type === "Return" || (next.type === "Assign" && (!next.key || isLiteral(next.key)))) && next.value;
  const last = done.at(-1);
  if (!source || !last || !isPlainVariable(source) || !isTemporary(source.name) || usage.reads.get(source.name) !== 1)
    return false;
  const { name } = source;
  const count = { found: 0 };
  const replaced =
    last.type === "Choose" &&
    sunk(last, name, (value) => mapOwnExpressions(next, (code) => (code === source ? value : code)), count);
  const takeOver = (statements: ir.Statement[]): true => {
    if (next.type === "Assign")
      usage.assigns.set(next.name, (usage.assigns.get(next.name) ?? 1) + (usage.assigns.get(name) ?? 1) - 1);
    done.push(...statements);
    return true;
  };
  if (replaced && count.found === usage.assigns.get(name)) return done.pop() !== undefined && takeOver([replaced]);
  if (next.type !== "Assign" || next.key) return false;
  const isTarget = (node: ir.Expression): boolean =>
    (node.type === "Variable" && node.name === next.name) || (node.type === "Call" && !BUILTINS.has(node.name));
  let assigns = 0;
  for (let size = 1; size <= Math.min(MOST_COALESCED, done.length); size++) {
    const node = done[done.length - size];
    if (
      someStatement(
        [node],
        (inner) =>
          (inner.type !== "Choose" && inner.type !== "Assign") ||
          (inner.type === "Assign" && inner.name === next.name) ||
          someOwnExpression(inner, isTarget),
      )
    )
      return false;
    walkStatements([node], (inner) => void (inner.type === "Assign" && inner.name === name && assigns++));
    if (assigns !== usage.assigns.get(name)) continue;
    const renamed = rewriteStatements(done.splice(-size), (inner) =>
      inner.type === "Assign" && inner.name === name ? assign(inner, next.name, inner.value, inner.key) : inner,
    );
    return takeOver(renamed);
  }
  return false;
}

export function forwardTemporaries(body: ir.Statement[], usage: Usage): ir.Statement[] {
  const done: ir.Statement[] = [];
  for (const statement of body) {
    let next = mapBodies(statement, (inner) => forwardTemporaries(inner, usage));
    for (let last = done.at(-1); last?.type === "Assign"; last = done.at(-1)) {
      const joined = forwarded(last, next, usage);
      if (!joined) break;
      done.pop();
      next = joined;
    }
    if (!absorb(done, next, usage)) done.push(next);
  }
  return done;
}
