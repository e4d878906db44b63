import type { Document, Expression, Statement } from "./nodes.js";
import { forEachBody, forEachOperand, forEachOwnExpression } from "./walk.js";

export type EsiNode = Document | Statement | Expression;

export function forEachEsiChild(node: EsiNode, visit: (child: EsiNode) => void): void {
  const visitAll = (children: EsiNode[]): void => {
    for (const child of children) visit(child);
  };
  if (node.type === "Document") visitAll(node.body);
  else if (node.type === "Choose")
    visitAll([...node.whens.flatMap(({ test, body }) => [test, ...body]), ...(node.otherwise ?? [])]);
  else {
    // Each of these ignores the kinds of node that it does not know.
    forEachOperand(node as Expression, visit);
    forEachOwnExpression(node as Statement, visit);
    forEachBody(node as Statement, visitAll);
  }
}
