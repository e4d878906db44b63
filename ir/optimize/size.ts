/** About how many bytes IR prints as, once its names have been shortened. */
import type * as ir from "../nodes.js";
import { forEachBody, forEachOperand, forEachOwnExpression } from "../walk.js";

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

export function expressionSize(node: ir.Expression): number {
  if (node.type === "Integer") return String(node.value).length;
  if (node.type === "Text") return node.value.length + 2;
  let size =
    node.type === "Variable"
      ? (/^[A-Z_]+$/.test(node.name) ? node.name.length + 3 : READ_SIZE) + (node.key ? 1 : 0)
      : node.type === "Call"
        ? Math.min(node.name.length, 6) + 2
        : 1;
  forEachOperand(node, (operand) => {
    size += expressionSize(operand) + 1;
  });
  return size;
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
