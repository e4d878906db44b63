/** Which functions may change a list or a dictionary that their caller holds. */
import type { FunctionInfo, Scopes } from "../bind/model.js";
import { footprintOf } from "./footprint.js";

const known = new WeakMap<Scopes, ReadonlySet<FunctionInfo>>();

function findMutators(scopes: Scopes): Set<FunctionInfo> {
  const mutators = new Set<FunctionInfo>();
  const callers = new Map<FunctionInfo, FunctionInfo[]>();
  for (const info of scopes.functions) {
    const parts = [...info.node.parameters, info.node.body].map((part) => footprintOf(scopes, part));
    if (parts.some(({ changesValues, writesUnknown }) => changesValues || writesUnknown)) mutators.add(info);
    for (const callee of [...parts.flatMap(({ callees }) => callees), ...info.definitions])
      if (!callers.get(callee)?.push(info)) callers.set(callee, [info]);
  }
  for (const info of mutators) for (const caller of callers.get(info) ?? []) mutators.add(caller);
  return mutators;
}

export function isMutator(scopes: Scopes, info: FunctionInfo): boolean {
  const mutators = known.get(scopes) ?? findMutators(scopes);
  known.set(scopes, mutators);
  return mutators.has(info);
}
