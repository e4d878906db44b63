import { unsupportedOnTarget } from "../../../grammar/diagnostics/lint.js";
import { walkStatements } from "../../tree/walk.js";
import type { BuiltinRule } from "../rule.js";

/** A loop builds for an engine without loops only by being written out, which its author may not expect. */
export const unrolledLoopRule: BuiltinRule = ({ body, engine, language }, report) => {
  if (language !== "js" || engine.tags.includes("foreach")) return undefined;
  walkStatements(body, (node) => {
    if (node.type !== "Foreach") return node.type !== "Function";
    report({
      code: unsupportedOnTarget.code,
      severity: "note",
      span: { start: node.start, end: node.end },
      message: `${engine.name} has no \`esi:foreach\`, so this loop is run while building`,
      hint: "Its rounds cannot depend on the request.",
    });
    return false;
  });
  return undefined;
};
