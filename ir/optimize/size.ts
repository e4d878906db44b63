/** About how many bytes IR prints as, once its names have been shortened. */
import type * as ir from "../tree/nodes.js";
import { symbolOf } from "../tree/symbols.js";
import { forEachBody, forEachOwnExpression, operandsOf } from "../tree/walk.js";

const NAME = 2;
/** `$(ab)`. */
export const READ_SIZE: number = NAME + 3;
/** The tags around a statement's expressions and bodies. */
export const TAG_SIZE = {
  Assign: 30 + NAME,
  Return: 22,
  Break: 12,
  Foreach: 49 + NAME,
  Function: 37 + NAME,
  Choose: 25,
  when: 29,
  otherwise: 31,
  vars: 21,
} as const;

function sizeOfAll(nodes: readonly ir.Expression[]): number {
  let size = 0;
  for (const node of nodes) size += expressionSize(node) + 1;
  return size;
}

export function expressionSize(node: ir.Expression): number {
  switch (node.type) {
    case "Integer":
      return String(node.value).length;
    case "Text":
      return node.value.length + 2;
    case "Variable": {
      const { kind } = symbolOf(node);
      const read = kind === "arguments" || kind === "request" ? node.name.length + 3 : READ_SIZE;
      return (
        read + (node.key ? expressionSize(node.key) + 2 : 0) + (node.fallback ? expressionSize(node.fallback) + 1 : 0)
      );
    }
    case "Call":
      return Math.min(node.name.length, 6) + 2 + sizeOfAll(node.args);
    default:
      return 1 + sizeOfAll(node.type === "Binary" ? node.operands : operandsOf(node));
  }
}

export function bodySize(body: readonly ir.Statement[]): number {
  let size = 0;
  for (const node of body) {
    if (node.type === "Choose") size += node.whens.length * TAG_SIZE.when + (node.otherwise ? TAG_SIZE.otherwise : 0);
    size +=
      node.type in TAG_SIZE ? TAG_SIZE[node.type as keyof typeof TAG_SIZE] : node.type === "Print" ? 0 : TAG_SIZE.vars;
    forEachOwnExpression(node, (expression) => {
      size += expressionSize(expression);
    });
    forEachBody(node, (inner) => {
      size += bodySize(inner);
    });
  }
  return size;
}
