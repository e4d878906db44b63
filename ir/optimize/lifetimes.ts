/** Puts variables whose lives do not overlap into groups, each of which can do with one name. */
import type * as ir from "../tree/nodes.js";
import { symbolOf, type VariableSymbol } from "../tree/symbols.js";
import { deeply, forEachBody, forEachOwnExpression } from "../tree/walk.js";

/** The numbers of the first and the last statement in which a variable may hold a value that is still needed. */
interface Life {
  symbol: VariableSymbol;
  first: number;
  last: number;
}

/** In the order in which they begin. */
function livesIn(body: ir.Statement[], isCandidate: (symbol: VariableSymbol) => boolean): Life[] {
  const lives = new Map<VariableSymbol, Life>();
  let now = 0;
  let isHeld = false;
  const touch = (symbol: VariableSymbol): void => {
    const life = lives.get(symbol);
    if (life) life.last = now;
    else if (isCandidate(symbol)) lives.set(symbol, { symbol, first: now, last: now });
  };
  const touchReads = deeply((node) => node.type === "Variable" && touch(symbolOf(node)));
  const visit = (statements: ir.Statement[]): void => {
    for (const node of statements) {
      if (node.type === "Function") continue;
      const wasHeld = isHeld;
      if (!isHeld) now++;
      // A loop runs again, and an attempt may be undone, so each counts as one statement.
      isHeld ||= node.type === "Foreach" || node.type === "Try";
      forEachOwnExpression(node, touchReads);
      if (node.type === "Assign" || node.type === "Foreach") touch(symbolOf(node));
      forEachBody(node, visit);
      isHeld = wasHeld;
    }
  };
  visit(body);
  return [...lives.values()];
}

/** Each candidate must be set before it is read, and be named nowhere but in `body` itself. */
export function groupByLifetime(
  body: ir.Statement[],
  isCandidate: (symbol: VariableSymbol) => boolean,
): VariableSymbol[][] {
  const lives = livesIn(body, isCandidate);
  const byEnd = lives.toSorted((a, b) => a.last - b.last);
  const groupOf = new Map<Life, VariableSymbol[]>();
  const free: VariableSymbol[][] = [];
  let ended = 0;
  for (const life of lives) {
    while (byEnd[ended].last < life.first) free.push(groupOf.get(byEnd[ended++]) as VariableSymbol[]);
    const group = free.pop() ?? [];
    group.push(life.symbol);
    groupOf.set(life, group);
  }
  return [...new Set(groupOf.values())];
}
