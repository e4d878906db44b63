import { BUILTINS, isBuiltinName } from "../../grammar/esi/builtins.js";
import { DEFAULT_ITEM } from "../../grammar/esi/variables.js";
import type * as ast from "../../grammar/js/ast.js";
import { calleeName, lookupRoot, targetNames, ungroup } from "../../grammar/js/ast-queries.js";
import { forEachPart } from "../../grammar/js/walk.js";
import { type FunctionInfo, reachableFunctions, type Scopes } from "../bind/model.js";

/** What running a piece of source may touch. Variables go by their ESI names. */
export interface Footprint {
  reads: Set<string>;
  writes: Set<string>;
  /** It may set variables that are not among `writes`. */
  writesUnknown: boolean;
  /** It may change a list or a dictionary, if every function of the program is taken to. */
  mutates: boolean;
  /** It may change one itself, or push to one. */
  changesValues: boolean;
  callees: FunctionInfo[];
  /** It has a call whose result may differ each time. */
  impure: boolean;
}

/** Whether expanding the function may set a variable from outside it. */
export const mayWriteOutside = (info: FunctionInfo): boolean =>
  [...reachableFunctions(info, (callee) => callee.inline)].some((each) => each.writesOutside);

export function footprintOf(scopes: Scopes, root: ast.Node): Footprint {
  const footprint: Footprint = {
    reads: new Set(),
    writes: new Set(),
    writesUnknown: false,
    mutates: false,
    changesValues: false,
    callees: [],
    impure: false,
  };
  const nameOf = (node: ast.Identifier): string => scopes.variableOf.get(node)?.esiName ?? node.name;
  const write = (source: ast.Expression): void => {
    const target = ungroup(source);
    for (const name of targetNames(target)) footprint.writes.add(nameOf(name));
    if (target.type !== "Identifier") footprint.mutates = footprint.changesValues = true;
  };
  const call = (node: ast.Call): void => {
    const { callee } = node;
    const name = calleeName(node) ?? "";
    if (callee.type === "Member") {
      footprint.changesValues ||= callee.property === "push";
      if (callee.property === "push" && lookupRoot(ungroup(callee.object))) write(callee.object);
      return;
    }
    const info = callee.type === "Identifier" && scopes.functionOf.get(callee);
    footprint.writesUnknown ||= info
      ? info.inline && (mayWriteOutside(info) || scopes.hasEval)
      : name === "eval" || name === "printraw";
    const isDoubtful = !info && (name === "list_delitem" || !isBuiltinName(name));
    if (info) footprint.callees.push(info);
    footprint.changesValues ||= isDoubtful;
    footprint.mutates ||= Boolean(info) || isDoubtful;
    footprint.impure ||= Boolean(info) || !isBuiltinName(name) || BUILTINS.get(name)?.effect === true;
  };
  const visit = (node: ast.Node): void => {
    if (node.type === "Identifier") footprint.reads.add(nameOf(node));
    else if (node.type === "Call") call(node);
    else if (node.type === "Capture") write(node.name);
    else if (node.type === "Import") footprint.writesUnknown = true;
    else if (node.type === "ForEach" && !node.target) footprint.writes.add(DEFAULT_ITEM);
    else if ("target" in node && node.target) write(node.target);
    if (node.type !== "FunctionDeclaration") forEachPart(node, visit);
  };
  visit(root);
  return footprint;
}
