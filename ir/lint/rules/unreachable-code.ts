import { unreachableCode } from "../../../grammar/diagnostics/lint.js";
import type * as ast from "../../../grammar/js/ast.js";
import { alwaysJumps, calleeName, stringValue } from "../../../grammar/js/ast-queries.js";
import type { BuiltinRule } from "../rule.js";

/** The white space between the tags of a page. */
const isLayout = (node: ast.Statement): boolean =>
  node.type === "ExpressionStatement" &&
  node.expression.type === "Call" &&
  calleeName(node.expression) === "print" &&
  node.expression.args.every((text) => stringValue(text)?.trim() === "");

/** A function is hoisted, and a `break` after a `return` is only habit. */
const matters = (node: ast.Statement): boolean =>
  !["FunctionDeclaration", "Empty", "EsiComment", "Jump", "TypeDeclaration"].includes(node.type) && !isLayout(node);

export const unreachableCodeRule: BuiltinRule = (_, report) => {
  const check = ({ body }: { body: ast.Statement[] }): void => {
    const jump = body.findIndex((node, at) => at < body.length - 1 && alwaysJumps(node));
    const first = jump >= 0 && body.slice(jump + 1).find(matters);
    if (first) report(unreachableCode(first));
  };
  return { Block: check, Case: check };
};
