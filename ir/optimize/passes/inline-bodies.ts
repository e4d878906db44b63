/** Moves the statements of a function that is called once to the place of the call. */

import type { Facts } from "../../analyze/facts.js";
import type { FunctionUsage } from "../../analyze/usage.js";
import { assign, variable } from "../../tree/build.js";
import { Forwarding } from "../../tree/forward.js";
import type * as ir from "../../tree/nodes.js";
import { addsText, alwaysLeaves, argumentIndex, isNeverUndefined } from "../../tree/queries.js";
import { bottomUp, flatMapSame, mapBodies, rewriteExpressions } from "../../tree/rewrite.js";
import { type FunctionSymbol, isLocal, symbolOf } from "../../tree/symbols.js";
import { removeJumps } from "../../tree/tail-jumps.js";
import { someOwnExpression, someStatement, walkExpression } from "../../tree/walk.js";
import { hasMatch, headOf, isMatching, mapHead } from "../heads.js";
import type { Pass } from "../pass.js";
import { bodySize, TAG_SIZE } from "../size.js";
import { isMovable, readingVariables } from "./inline-expressions.js";

/** Each try walks the whole statement, which may hold thousands of calls. */
const MOST_TRIES = 8;

function isCandidate(usage: FunctionUsage, facts: Facts): boolean {
  if (usage.calls.length !== 1 || !isMovable(usage, facts) || usage.calls[0].args.some(hasMatch)) return false;
  const [{ body }] = usage.definitions;
  const { args } = usage.calls[0];
  const hasAllArguments = usage.argumentReads.every((read) => (argumentIndex(read) as number) < args.length);
  const hasKnownResult = usage.returns.length === 0 || alwaysLeaves(body, "Return");
  // Whether a function's text is printed is unknown.
  return (
    hasAllArguments &&
    hasKnownResult &&
    !someStatement(body, (node) => addsText(node) || node.type === "Fetch" || someOwnExpression(node, isMatching))
  );
}

/** In a loop or a function, a local that is assigned undefined might keep its value from the last time. */
function startsAfresh(usage: FunctionUsage, facts: Facts): boolean {
  const values = [
    ...usage.calls[0].args,
    ...usage.returns.map(({ value }) => value),
    ...usage.variables.flatMap((symbol) =>
      isLocal(symbol) ? facts.usageOf(symbol).assigns.map(({ value }) => value) : [],
    ),
  ];
  return values.every((value) => isNeverUndefined(value, facts.types));
}

function expandInto(site: ir.Statement, usage: FunctionUsage, facts: Facts): ir.Statement[] | undefined {
  const [call] = usage.calls;
  const parameters = call.args.map(() => facts.symbols.local("new"));
  const setup = call.args.map((value, index) => assign(value, parameters[index], value));
  const body = rewriteExpressions(
    usage.definitions[0].body,
    readingVariables((index) => parameters[index]),
  );
  if (usage.returns.length === 0)
    return site.type === "Print" && site.parts.length === 1 && site.parts[0] === call ? [...setup, ...body] : undefined;
  if (site.type === "Return" && site.value === call) return [...setup, ...body];

  const isWholeValue = site.type === "Assign" && !site.key && site.value === call;
  const result = isWholeValue ? symbolOf(site) : facts.symbols.local("new");
  const assigning = removeJumps(
    body,
    ({ type }) => type === "Return",
    (jump) => [assign(jump, result, (jump as ir.Return).value)],
  );
  if (!assigning || isWholeValue) return assigning && [...setup, ...assigning];
  // Taking the call out of the statement is forwarding in reverse, and is safe in the same cases.
  const rest = mapHead(
    site,
    bottomUp((node) => (node === call ? variable(call, result) : node)),
  );
  return new Forwarding(headOf(rest), facts).count(result, call) === 1 ? [...setup, ...assigning, rest] : undefined;
}

export const inlineBodies: Pass = {
  name: "inline-bodies",
  level: 9,
  run(program, context) {
    const facts = context.exactFacts();
    const candidates = new Map<ir.Expression, FunctionUsage>();
    for (const usage of facts.calleesFirst()) if (isCandidate(usage, facts)) candidates.set(usage.calls[0], usage);
    if (candidates.size === 0) return program;
    // A function cannot both move and take in another in one round, since what moves is its old body.
    const moved = new Set<FunctionSymbol>();
    const changed = new Set<FunctionSymbol>();
    const ordered = new Set(facts.calleesFirst().map(({ symbol }) => symbol));
    const recursive = (symbol: FunctionSymbol): boolean => !ordered.has(symbol);
    const visit = (body: ir.Statement[], inLoop: boolean, owner?: FunctionSymbol): ir.Statement[] =>
      flatMapSame(body, (original) => {
        const site = mapBodies(original, (inner) =>
          original.type === "Function"
            ? visit(inner, true, symbolOf(original))
            : visit(inner, inLoop || original.type === "Foreach", owner),
        );
        const found: FunctionUsage[] = [];
        for (const head of headOf(site))
          walkExpression(head, (node) => candidates.has(node) && found.push(candidates.get(node) as FunctionUsage));
        for (const usage of found.slice(0, MOST_TRIES)) {
          if (changed.has(usage.symbol) || (owner && moved.has(owner))) continue;
          // Were variables shared, an argument that recurses would overwrite those before it.
          if (owner && recursive(owner) && usage.calls[0].args.slice(1).some((value) => !facts.isPure(value))) continue;
          const expanded = (!inLoop || startsAfresh(usage, facts)) && expandInto(site, usage, facts);
          // Most of the assignments of arguments will be forwarded away.
          const allowance = TAG_SIZE.Assign * (usage.calls[0].args.length + 1);
          if (!expanded || bodySize(expanded) > bodySize([site, ...usage.definitions]) + allowance) continue;
          moved.add(usage.symbol);
          if (owner) changed.add(owner);
          return expanded;
        }
        return site;
      });
    const inlined = visit(program, false);
    return flatMapSame(inlined, (node) => (node.type === "Function" && moved.has(symbolOf(node)) ? [] : node));
  },
};
