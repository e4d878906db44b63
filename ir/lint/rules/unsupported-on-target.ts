import { unsupportedOnTarget } from "../../../grammar/diagnostics/lint.js";
import { FASTLY_BUILTINS, SUBSETS, type Subset } from "../../../grammar/esi/targets.js";
import { DEFAULT_ITEM } from "../../../grammar/esi/variables.js";
import { isBitwise, isLogical } from "../../../grammar/operators.js";
import type { Span } from "../../../grammar/source/span.js";
import { INTEGER } from "../../../grammar/types.js";
import type { Facts } from "../../analyze/facts.js";
import type * as ir from "../../tree/nodes.js";
import { isLiteral, typeOf } from "../../tree/queries.js";
import { symbolOf } from "../../tree/symbols.js";
import { forEachOwnExpression, walkExpression, walkExpressions, walkStatements } from "../../tree/walk.js";
import type { BuiltinRule } from "../rule.js";

type Complain = (at: Span, what: string) => void;

function tagOf(node: ir.Statement): string | undefined {
  if (node.type === "Print") return node.parts.every(isLiteral) ? undefined : "vars";
  if (node.type === "Raw") return /<esi:([\w-]+)/.exec(node.text)?.[1];
  return "tag" in node ? node.tag : node.type.toLowerCase();
}

function lackOf(node: ir.Expression, { operators, tags }: Subset): string | undefined {
  if (node.type === "Binary" || node.type === "Unary")
    return operators.includes(node.operator) ? undefined : `the operator \`${node.operator}\``;
  if (node.type === "Call") return `functions such as \`${node.name}\``;
  if (node.type === "Variable") return tags.includes("vars") ? undefined : "variables";
  return isLiteral(node) ? undefined : "lists or dictionaries";
}

function checkSubset(body: ir.Statement[], subset: Subset, complain: Complain): void {
  walkStatements(body, (node) => {
    const tag = tagOf(node);
    if (tag && !subset.tags.includes(tag)) {
      complain(node, `has no \`esi:${tag}\``);
      // What is inside would only repeat the finding.
      return false;
    }
    const extras =
      node.type === "Fetch" ? [...node.attributes.map(({ name }) => name), ...node.params.map(() => "param")] : [];
    for (const name of extras)
      if (!subset.attributes.includes(name)) complain(node, `has no \`${name}\` on an include`);
    forEachOwnExpression(node, (expression) =>
      walkExpression(expression, (inner) => {
        const lack = lackOf(inner, subset);
        if (lack) complain(inner, `does not have ${lack}`);
      }),
    );
    return true;
  });
}

function checkFastly({ body, variables, symbols }: Facts, complain: Complain): void {
  walkStatements(body, (node) => {
    if (node.type === "Debug" || (node.type === "Section" && node.tag === "inline"))
      complain(node, `has no \`esi:${tagOf(node)}\``);
    if (node.type === "Fetch" && node.tag === "eval" && node.attributes.some(({ name }) => name === "alt"))
      complain(node, "has no `alt` on an `eval`");
    for (const name of node.type === "Function" ? node.locals : []) {
      const usage = variables.get(symbols.variable(name));
      if (usage?.atTop && usage.setInFunction)
        complain(node, `lets a function's assignments leak, so this one overwrites the top-level \`${name}\``);
    }
  });
  walkExpressions(body, (node) => {
    if (node.type === "Call") {
      const length = node.args[2];
      const isAlike =
        node.name === "substr" &&
        (!length ||
          (length.type === "Integer" && length.value < 0) ||
          (node.args[1].type === "Integer" && node.args[1].value === 0));
      const difference = !isAlike && FASTLY_BUILTINS.get(node.name);
      if (difference) complain(node, difference);
    } else if (node.type === "Variable") {
      const item = symbolOf(node).companionOf;
      if (
        item &&
        (item.name === DEFAULT_ITEM || variables.get(item)?.loops.length) &&
        !variables.get(symbolOf(node))?.assigns.length
      )
        complain(node, `does not set \`${node.name}\``);
    } else if (node.type === "Binary" || node.type === "Unary") {
      const isOldLogic =
        node.type === "Binary" &&
        /^[&|]$/.test(node.operator) &&
        !node.operands.some((operand) => typeOf(operand) === INTEGER);
      if (isLogical(node.operator)) complain(node, `knows only \`${node.operator[0]}\`, not \`${node.operator}\``);
      else if (isBitwise(node.operator) && !isOldLogic) complain(node, `has no bitwise \`${node.operator}\``);
    }
  });
}

export const unsupportedOnTargetRule: BuiltinRule = ({ body, facts, target }, report) => {
  if (target === "fastly") checkFastly(facts, (at, what) => report(unsupportedOnTarget(at, "Fastly", what)));
  else if (target !== "akamai")
    checkSubset(body, SUBSETS[target], (at, what) => report(unsupportedOnTarget(at, SUBSETS[target].title, what)));
  return undefined;
};
