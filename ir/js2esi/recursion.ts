import { jumpOutOfTry } from "../../grammar/diagnostics/compile.js";
import { type FunctionInfo, flatScope, reachableFunctions } from "../bind/model.js";
import { heldAcross, restoring } from "../lowering/recursion.js";
import { variable } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import { someStatement, walkStatements } from "../tree/walk.js";
import type { Lowering } from "./context.js";

/** Each call stacks what it finds in those variables, and puts that back as it returns. */
export function keepingAcrossRecursion(cx: Lowering, info: FunctionInfo, body: ir.Statement[]): ir.Statement[] {
  const inCallbacks = info.locals.filter(({ scope }) => flatScope(scope).kind === "callback");
  const names = new Set([...cx.generated, ...inCallbacks.map(({ esiName }) => esiName)]);
  if (names.size === 0) return body;
  const reentering = [...reachableFunctions(info, (callee) => callee.inline)]
    .flatMap(({ callees }) => [...callees])
    .filter((callee) => reachableFunctions(callee, () => true).has(info));
  const held = heldAcross(body, names, ({ name }) => reentering.some(({ esiName }) => esiName === name));
  if (held.length === 0) return body;

  walkStatements(body, (node) => {
    if (node.type === "Try" && someStatement([node], ({ type }) => type === "Return"))
      cx.problems.push(jumpOutOfTry(node));
  });
  const at = info.identifier;
  return restoring(
    body,
    at,
    held.map((name) => variable(at, name)),
    () => cx.temporary(),
  );
}
