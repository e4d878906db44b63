/** The definitions of the functions, callees first. */

import { spanOf } from "../../../grammar/source/span.js";
import { heldAcross, restoring } from "../../lowering/recursion.js";
import { variable } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { walkStatements } from "../../tree/walk.js";
import type * as typed from "../core/typed.js";
import { functionName } from "./operations.js";
import type { CodeWriter } from "./statements.js";

function localsOf(body: ir.Statement[]): Set<string> {
  const locals = new Set<string>();
  walkStatements(body, (node) => {
    if (node.type === "Foreach" || (node.type === "Assign" && !node.key))
      locals.add(node.type === "Foreach" ? node.item : node.name);
  });
  return locals;
}

/** The sets of functions that can call each other, callees first. Kosaraju's algorithm, without recursion. */
function components<Node>(nodes: readonly Node[], calleesOf: (node: Node) => ReadonlySet<Node>): Node[][] {
  const callers = new Map(nodes.map((node) => [node, [] as Node[]]));
  for (const node of nodes) for (const callee of calleesOf(node)) callers.get(callee)?.push(node);
  const [finished, seen] = [[] as Node[], new Set<Node>()];
  for (const start of nodes) {
    const open: [Node, Iterator<Node>][] = [];
    const enter = (node: Node): unknown =>
      seen.has(node) || (seen.add(node) && open.push([node, calleesOf(node).values()]));
    for (enter(start); open.length > 0; ) {
      const next = open[open.length - 1][1].next();
      if (next.done) finished.push((open.pop() as [Node, unknown])[0]);
      else enter(next.value);
    }
  }
  const groups = finished.toReversed().flatMap((start) => {
    if (!seen.delete(start)) return [];
    const group = [start];
    for (const node of group) for (const caller of callers.get(node) ?? []) if (seen.delete(caller)) group.push(caller);
    return [group];
  });
  return groups.reverse();
}

/** The same for two bodies that differ only in their places and in the names of their own variables. */
function fingerprint(name: string, body: ir.Statement[]): string {
  const numbers = new Map([name, ...localsOf(body)].map((each, at) => [each, at]));
  return JSON.stringify(body, (key, value) =>
    key === "start" || key === "end"
      ? undefined
      : key === "name" || key === "item"
        ? (numbers.get(value) ?? value)
        : value,
  );
}

/** On any engine, a recursion keeps its variables. */
function keepingVariables(
  cx: CodeWriter,
  routine: typed.Routine,
  group: typed.Routine[],
  body: ir.Statement[],
): ir.Statement[] {
  const names = new Set(group.map((each) => functionName(cx, each)));
  const kept = heldAcross(body, localsOf(body), (each) => names.has(each.name)).map((name) =>
    variable(routine.at, name),
  );
  const places = [
    ...kept,
    ...[...cx.plan.boxed].flatMap((binding) => (binding.owner === routine ? cx.placeOf(binding) : [])),
  ];
  return places.length > 0 ? restoring(body, routine.at, places, () => cx.temporary()) : body;
}

/** Two that come out the same become one. */
export function defineFunctions(cx: CodeWriter): ir.FunctionDefinition[] {
  const { functions } = cx.program;
  const calleesOf = (routine: typed.Routine): ReadonlySet<typed.Routine> => cx.plan.effects.of(routine).callees;
  const namesakes = new Map<string, number>();
  for (const { name } of functions) namesakes.set(name, (namesakes.get(name) ?? 0) + 1);
  const twins = new Map<string, string>();
  return components(functions, calleesOf).flatMap((group) =>
    group.flatMap((routine): ir.FunctionDefinition | [] => {
      const [name, made] = [functionName(cx, routine), cx.routineBody(routine)];
      const mayHaveTwin = group.length === 1 && !routine.isExported && (namesakes.get(routine.name) as number) > 1;
      const print = mayHaveTwin ? fingerprint(name, made) : name;
      const twin = twins.get(print);
      if (twin) cx.rename(routine, twin);
      if (twin) return [];
      twins.set(print, name);
      const body =
        group.length > 1 || calleesOf(routine).has(routine) ? keepingVariables(cx, routine, group, made) : made;
      return { type: "Function", ...spanOf(routine.at), name, locals: [...localsOf(body)], body };
    }),
  );
}
