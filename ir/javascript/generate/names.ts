/** Gives the variables and the functions readable names that nothing else has. */

import { BUILTINS } from "../../../grammar/esi/builtins.js";
import type { Names } from "../../../grammar/esi/names.js";
import {
  ARGUMENTS,
  DEFAULT_CAPTURES,
  DEFAULT_ITEM,
  isEsiName,
  isRequestVariable,
  splitLoopVariable,
} from "../../../grammar/esi/variables.js";
import type * as ir from "../../tree/nodes.js";
import { renameAll } from "../../tree/rename.js";
import { deeply, forEachOwnExpression, walkStatements } from "../../tree/walk.js";
import type { GenerateOptions } from "./writer.js";

const isSpecial = (name: string): boolean =>
  [ARGUMENTS, DEFAULT_CAPTURES, DEFAULT_ITEM].includes(name) ||
  isRequestVariable(name) ||
  splitLoopVariable(name) !== undefined;

function namer(
  table: Names,
  prefix: string,
  isTaken: (name: string) => boolean,
  generated: string[],
): (name: string) => string {
  const given = new Map<string, string>();
  return (name) => {
    const at = name.indexOf("#");
    if (at < 0 || given.has(name)) return given.get(name) ?? name;
    const base = prefix + (name.slice(0, at) || "jsl");
    const isFree =
      at > 0 &&
      isEsiName(base) &&
      /^[A-Za-z]/.test(base) &&
      base.length < 200 &&
      table.count(base) === 0 &&
      !isTaken(base);
    if (isFree) table.note(base);
    const chosen = isFree ? base : table.fresh(base);
    given.set(name, chosen);
    generated.push(chosen);
    return chosen;
  };
}

/** Reserves the names that are final already. */
function noteNames(body: ir.Statement[], { names, functionNames }: GenerateOptions): void {
  const note = (table: Names, name: string): void => {
    if (!name.includes("#") && table.count(name) === 0) table.note(name);
  };
  const noteUses = deeply((node) => {
    if (node.type === "Variable") note(names, node.name);
    else if (node.type === "Call") note(functionNames, node.name);
  });
  walkStatements(body, (node) => {
    forEachOwnExpression(node, noteUses);
    if (node.type === "Assign" || node.type === "Foreach") note(names, node.type === "Assign" ? node.name : node.item);
    else if (node.type === "Function") note(functionNames, node.name);
    else if (node.type === "Choose") for (const { matchName } of node.whens) if (matchName) note(names, matchName);
  });
}

/** `prefix` goes before every one. */
export function withReadableNames(
  body: ir.Statement[],
  prefix: string,
  options: GenerateOptions,
): { body: ir.Statement[]; generated: string[] } {
  const generated: string[] = [];
  noteNames(body, options);
  const functionName = namer(options.functionNames, prefix, (name) => BUILTINS.has(name), generated);
  return { body: renameAll(body, namer(options.names, prefix, isSpecial, generated), functionName), generated };
}
