/** What raising needs to know about the page as a whole. */
import { DEFAULT_CAPTURES, isRequestVariable, splitLoopVariable } from "../../grammar/esi/variables.js";
import type * as ir from "../tree/nodes.js";
import { forEachBody, walkExpressions, walkStatements } from "../tree/walk.js";
import { ConvertedValues } from "./converted.js";

export interface Survey {
  functions: Set<string>;
  /** Loop items that `const` would give another meaning, because something else sets the same name. */
  sharedItems: Set<string>;
  /** Variables that are never set and have a function's name, which JS lite would take for the function. */
  functionLike: ir.Variable[];
  /** Whether anything may look at the captures of a match. */
  readsCaptures: boolean;
  converted: ConvertedValues;
}

export function survey(body: ir.Statement[]): Survey {
  const result: Omit<Survey, "converted"> = {
    functions: new Set(),
    sharedItems: new Set(),
    functionLike: [],
    readsCaptures: false,
  };
  const written = new Set<string>();
  const write = (name: string): void => {
    written.add(name);
    result.sharedItems.add(name).add(splitLoopVariable(name)?.item ?? name);
  };
  const visit = (statements: ir.Statement[], items: string[]): void => {
    for (const node of statements) {
      if (
        node.type === "Foreach" &&
        (items.includes(node.item) || isRequestVariable(node.item) || splitLoopVariable(node.item))
      )
        write(node.item);
      forEachBody(node, (inner) => visit(inner, node.type === "Foreach" ? [...items, node.item] : items));
    }
  };
  visit(body, []);
  walkStatements(body, (node) => {
    if (node.type === "Function") result.functions.add(node.name);
    else if (node.type === "Assign") write(node.name);
    else if (node.type === "Choose") for (const { matchName } of node.whens) if (matchName) write(matchName);
    result.readsCaptures ||= node.type === "Raw" || (node.type === "Fetch" && node.tag === "eval");
  });
  walkExpressions(body, (node) => {
    if (node.type !== "Variable") return;
    result.readsCaptures ||= node.name === DEFAULT_CAPTURES;
    if (result.functions.has(node.name) && !written.has(node.name)) {
      result.functionLike.push(node);
      write(node.name);
    }
  });
  return { ...result, converted: new ConvertedValues(body, result.functions) };
}
