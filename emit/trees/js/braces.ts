/** Adds the braces without which a statement would be read back as another. */
import type * as ast from "../../../grammar/js/ast.js";

type Statement = ast.Statement;

const block = (node: Statement): ast.Block =>
  node.type === "Block" ? node : { type: "Block", start: node.start, end: node.end, body: [node] };

/** A comment alone is no body: the next statement would be taken for it. */
const asBody = (node: Statement): Statement => (node.type === "EsiComment" ? block(node) : node);

function lastInside(node: Statement): Statement | null {
  if (node.type === "If") return node.otherwise ?? node.branches[node.branches.length - 1].body;
  if (node.type === "Try") return node.finalizer ?? node.handler ?? node.body;
  if (node.type === "While") return node.testFirst ? node.body : null;
  return "body" in node && !Array.isArray(node.body) ? node.body : null;
}

/** Braces a body that ends in a statement which would take the `else` or `catch` after it. */
function closed(body: Statement, isOpen: (node: Statement) => boolean): Statement {
  for (let node: Statement | null = body; node; node = lastInside(node)) if (isOpen(node)) return block(body);
  return asBody(body);
}

/** The node's children must have had their turn. */
export function addBraces(node: ast.Node, isJavaScript: boolean): void {
  switch (node.type) {
    case "If": {
      if (node.otherwise?.type === "If") {
        node.branches = node.branches.concat(node.otherwise.branches);
        node.otherwise = node.otherwise.otherwise;
      }
      for (const [at, branch] of node.branches.entries()) {
        const goesOn = at < node.branches.length - 1 || node.otherwise !== null;
        branch.body = closed(branch.body, (each) => goesOn && each.type === "If" && !each.otherwise);
      }
      node.otherwise &&= asBody(node.otherwise);
      break;
    }
    case "Try":
      node.keyword = node.handler && (node.keyword ?? "catch");
      node.body = isJavaScript
        ? block(node.body)
        : closed(node.body, (each) => node.handler !== null && each.type === "Try" && !each.handler);
      node.handler &&= isJavaScript ? block(node.handler) : asBody(node.handler);
      if (isJavaScript && node.parameter)
        node.binding ??= { type: "Identifier", start: 0, end: 0, name: node.parameter };
      break;
    case "FunctionDeclaration":
      node.body = isJavaScript || (node.inline && node.inline !== "keyword") ? block(node.body) : asBody(node.body);
      break;
    case "FunctionExpression": {
      const { arrow, body } = node;
      if (!arrow && body.type !== "Block")
        node.body = block({ type: "Return", start: body.start, end: body.end, value: body });
      break;
    }
    case "For":
    case "ForEach":
    case "While":
    case "Labeled":
      node.body = asBody(node.body);
  }
}
