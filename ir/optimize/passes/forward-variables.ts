/** Moves the value of a variable that is read once into the place where it is read. */

import type { Facts } from "../../analyze/facts.js";
import type { VariableUsage } from "../../analyze/summary.js";
import { Forwarding, substitute } from "../../tree/forward.js";
import type * as ir from "../../tree/nodes.js";
import { isNeverUndefined, mentions } from "../../tree/queries.js";
import { keepIfSame, mapBodies } from "../../tree/rewrite.js";
import { isLocal, symbolOf, type VariableSymbol } from "../../tree/symbols.js";
import { countNodes, someExpression } from "../../tree/walk.js";
import { hasMatch, headOf, mapHead } from "../heads.js";
import type { Pass } from "../pass.js";

const LOOK_BACK = 6;
/** Keeps a long row of assignments from becoming one very deep expression. */
const MOST_NODES = 64;

interface Place {
  inTry: boolean;
  inLoop: boolean;
}

/** Only the code that sets it can read it. */
const isUnseen = ({ symbol, users }: VariableUsage, facts: Facts): boolean =>
  !facts.isKept(symbol) && (isLocal(symbol) || users.length === 0);

/** Assigning undefined may keep an earlier value, which forwarding would lose. */
function isOwnValue(source: ir.Assign, usage: VariableUsage, { inLoop }: Place, facts: Facts): boolean {
  const { symbol, assigns, loops } = usage;
  const isPrivate = isUnseen(usage, facts);
  const isFirst = !inLoop && (assigns.length === 1 || (isLocal(symbol) && assigns[0] === source && !usage.isCapture));
  return (
    (isPrivate && ((isFirst && loops.length === 0) || symbol.isGenerated)) ||
    isNeverUndefined(source.value, facts.types)
  );
}

const callsFunction = (value: ir.Expression, facts: Facts): boolean =>
  someExpression(value, (node) => node.type === "Call" && !facts.isBuiltin(symbolOf(node)));

/** Whether, once `user` has read it, nothing else can see the value that `source` assigns. */
function isLastUse(source: ir.Assign, user: ir.Statement, place: Place, facts: Facts): boolean {
  const symbol = symbolOf(source);
  const usage = facts.variables.get(symbol);
  if (!usage || usage.keyedAssigns.length > 0) return false;
  const isPrivate = isUnseen(usage, facts);
  const isOverwritten = (): boolean =>
    user.type === "Assign" &&
    symbolOf(user) === symbol &&
    !user.key &&
    isNeverUndefined(user.value, facts.types) &&
    (isPrivate || (symbol.kind === "global" && !callsFunction(user.value, facts)));
  const isLast =
    (isPrivate && usage.reads.length === 1) ||
    (!place.inTry && ((isPrivate && user.type === "Return") || isOverwritten()));
  return isLast && isOwnValue(source, usage, place, facts);
}

/** In an attribute, each double quote becomes a call. */
const hasQuotes = (value: ir.Expression): boolean =>
  someExpression(value, (node) => node.type === "Text" && node.value.split('"', 4).length > 3);

const isReadBy = (user: ir.Statement, symbol: VariableSymbol): boolean =>
  headOf(user).some((head) => mentions(head, symbol));

function canMove(source: ir.Assign, between: ir.Assign[], user: ir.Statement, facts: Facts): boolean {
  const { value } = source;
  const symbol = symbolOf(source);
  if (
    countNodes(value) > MOST_NODES ||
    hasMatch(value) ||
    (user.type !== "Assign" && user.type !== "Print" && hasQuotes(value))
  )
    return false;
  if (between.length === 0) return true;
  const isUnsteady = (node: ir.Expression): boolean =>
    node.type === "Variable" && symbolOf(node).kind !== "arguments" && facts.isVolatile(symbolOf(node));
  if (someExpression(value, isUnsteady) || !isUnseen(facts.usageOf(symbol), facts)) return false;
  const isIndependent = (other: ir.Assign): boolean =>
    symbolOf(other) !== symbol &&
    !mentions(other.value, symbol) &&
    !mentions(value, symbolOf(other)) &&
    facts.isPure(other.value);
  return facts.isPure(value) && between.every(isIndependent);
}

/** Takes from the end of `earlier` the assignments that `user` can do without. */
function absorb(earlier: ir.Statement[], user: ir.Statement, place: Place, facts: Facts): ir.Statement {
  const between: ir.Assign[] = [];
  let forwarding: Forwarding | undefined;
  for (let at = earlier.length - 1; at >= 0 && between.length < LOOK_BACK; at--) {
    const source = earlier[at];
    if (source.type !== "Assign" || source.key) break;
    const { value } = source;
    const symbol = symbolOf(source);
    const mayMove =
      isLastUse(source, user, place, facts) &&
      (forwarding || isReadBy(user, symbol)) &&
      canMove(source, between, user, facts);
    if (mayMove) forwarding ??= new Forwarding(headOf(user), facts);
    if (mayMove && forwarding?.count(symbol, value) === 1) {
      forwarding.move(symbol, value);
      earlier.splice(at, 1);
    } else between.push(source);
  }
  return forwarding?.moved.size ? mapHead(user, substitute(forwarding.moved)) : user;
}

function forwardIn(body: ir.Statement[], place: Place, facts: Facts): ir.Statement[] {
  const within = (inner: ir.Statement[]): ir.Statement[] => forwardIn(inner, place, facts);
  const withinTry = (inner: ir.Statement[]): ir.Statement[] => forwardIn(inner, { ...place, inTry: true }, facts);
  const withinLoop = (inner: ir.Statement[]): ir.Statement[] => forwardIn(inner, { ...place, inLoop: true }, facts);
  const result: ir.Statement[] = [];
  for (const original of body) {
    const user = mapBodies(
      original,
      original.type === "Try" ? withinTry : original.type === "Foreach" ? withinLoop : within,
    );
    result.push(absorb(result, user, place, facts));
  }
  return keepIfSame(body, result);
}

export const forwardVariables: Pass = {
  name: "forward-variables",
  level: 9,
  run: (body, context) => forwardIn(body, { inTry: false, inLoop: false }, context.exactFacts()),
};
