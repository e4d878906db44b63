/** Finds the tags, attributes, operators, functions and variables that an engine does not have. */
import { type Problem, plural } from "../../../grammar/diagnostics/diagnostic.js";
import { unsupportedOnTarget } from "../../../grammar/diagnostics/lint.js";
import { BUILTINS } from "../../../grammar/esi/builtins.js";
import { type Engine, hasVariable, isBasic } from "../../../grammar/esi/targets/engine.js";
import { isRequestVariable } from "../../../grammar/esi/variables.js";
import type { Span } from "../../../grammar/source/span.js";
import type * as ir from "../../tree/nodes.js";
import { deeply, forEachOwnExpression, walkStatements } from "../../tree/walk.js";

function tagOf(node: ir.Statement): string | undefined {
  if (node.type === "Print") return undefined;
  if (node.type === "Raw") return /<esi:([\w-]+)/.exec(node.text)?.[1];
  return "tag" in node ? node.tag : node.type.toLowerCase();
}

/** `defined` holds the functions of the page. */
function lackOf(node: ir.Expression, engine: Engine, defined: Set<string>): string | undefined {
  switch (node.type) {
    case "Binary":
    case "Unary":
      return engine.operators.includes(node.operator) ? undefined : `operator \`${node.operator}\``;
    case "Call": {
      // A function that is not built in may come from another file.
      const mayBeOwn = engine.tags.includes("function") && (defined.has(node.name) || !BUILTINS.has(node.name));
      return mayBeOwn || engine.functions.includes(node.name) ? undefined : `function \`${node.name}\``;
    }
    case "Variable": {
      const mayBeOwn = !isBasic(engine) && !isRequestVariable(node.name);
      return mayBeOwn || hasVariable(engine, node.name) ? undefined : `variable \`${node.name}\``;
    }
    case "List":
    case "Dictionary":
      return isBasic(engine) ? "lists or dictionaries" : undefined;
    default:
      return undefined;
  }
}

export function findLacking({ body }: ir.Document, engine: Engine): Problem[] {
  const problems: Problem[] = [];
  const lacks = (at: Span, what: string): unknown =>
    problems.push(unsupportedOnTarget(at, engine.name, `has no ${what}`));
  const { nameLength = Number.POSITIVE_INFINITY } = engine.limits;
  const measure = (at: Span, name: string | null): void => {
    if (name && name.length > nameLength) lacks(at, `names of more than ${plural(nameLength, "character")}`);
  };
  const defined = new Set<string>();
  walkStatements(body, (node) => node.type !== "Function" || defined.add(node.name));
  const inspect = deeply((node) => {
    const lack = lackOf(node, engine, defined);
    if (lack) lacks(node, lack);
    else if ("name" in node) measure(node, node.name);
  });

  walkStatements(body, (node) => {
    const tag = tagOf(node);
    if (tag && !engine.tags.includes(tag)) {
      lacks(node, tag === "hidden" ? "`<!--esi`" : `\`esi:${tag}\``);
      // What is inside would only repeat the finding.
      return false;
    }
    if (node.type === "Fetch") {
      for (const { name } of node.attributes)
        if (!engine.attributes.includes(name)) lacks(node, `\`${name}\` on an include`);
      if (node.params.length > 0 && !engine.tags.includes("param")) lacks(node, "`esi:param`");
    } else if (node.type === "Choose") for (const when of node.whens) measure(when, when.matchName);
    else if (node.type === "Foreach") measure(node, node.item);
    else if ("name" in node) measure(node, node.name);
    forEachOwnExpression(node, inspect);
    return true;
  });
  return problems;
}
