/** Which functions call which. */
import { plural } from "../../../grammar/diagnostics/diagnostic.js";
import type * as ir from "../../tree/nodes.js";
import { deeply, forEachOwnExpression, walkStatements } from "../../tree/walk.js";
import type { Fitting } from "./fitting.js";

function callsIn(body: ir.Statement[]): ir.Call[] {
  const calls: ir.Call[] = [];
  const note = deeply((node) => node.type === "Call" && calls.push(node));
  walkStatements(body, (node) => node.type !== "Function" && forEachOwnExpression(node, note));
  return calls;
}

/** The calls in each function that the program defines. */
export type CallGraph = ReadonlyMap<string, ir.Call[]>;

export function callGraphOf(body: ir.Statement[]): CallGraph {
  const graph = new Map<string, ir.Call[]>();
  walkStatements(body, (node) => {
    if (node.type === "Function") graph.set(node.name, [...(graph.get(node.name) ?? []), ...callsIn(node.body)]);
  });
  return graph;
}

/** Holds `name` itself only if that is recursive. */
export function reachedFrom(name: string, graph: CallGraph): Set<string> {
  const reached = new Set(graph.get(name)?.map((call) => call.name));
  for (const callee of reached) for (const call of graph.get(callee) ?? []) reached.add(call.name);
  return reached;
}

/** How deep a recursion goes is known only when it runs, so it counts as one round. */
export function checkCallDepth(body: ir.Statement[], limit: number, fitting: Fitting): void {
  const graph = callGraphOf(body);
  const depths = new Map<string, number>();
  const depthOf = ({ name }: ir.Call): number => {
    const calls = graph.get(name);
    if (calls && !depths.has(name)) {
      depths.set(name, 0);
      depths.set(name, 1 + calls.reduce((most, call) => Math.max(most, depthOf(call)), 0));
    }
    return depths.get(name) ?? 0;
  };
  for (const call of callsIn(body))
    if (depthOf(call) > limit)
      fitting.refuse(
        call,
        `nests at most ${plural(limit, "call")}, and this one may go ${depthOf(call)} deep`,
        "Make some of the functions `inline`, or build with `-O9`. Methods such as `slice` may be calls too.",
      );
}
