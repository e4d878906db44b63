import { FETCH_PARAMETERS, FOREIGN_PARAMETER, PARAMS_PARAMETER } from "../../grammar/esi/tags.js";
import type * as ast from "../../grammar/js/ast.js";
import { type Span, spanOf } from "../../grammar/source/span.js";
import type * as ir from "../tree/nodes.js";
import { constantText } from "../tree/template.js";
import type { ExpressionRaiser } from "./expressions.js";
import * as js from "./syntax.js";

export const raiseLiteralAttributes = (at: Span, attributes: ir.LiteralAttribute[]): ast.Expression =>
  js.dictionary(
    at,
    attributes.map(({ name, value }) => [js.string(at, name), js.string(at, value)]),
  );

export function raiseFetch(node: ir.Fetch, raiser: ExpressionRaiser): ast.Statement {
  const args: ast.Expression[] = [];
  const add = (name: string, value: ast.Expression): unknown =>
    args.push({ type: "NamedArgument", ...spanOf(node), name, value });
  const raiseValue = ({ name, value }: ir.Attribute): ast.Expression => {
    const text = constantText(value) ?? "";
    if (name === "maxwait" && /^[1-9]\d{0,8}$/.test(text)) return js.integer(node, Number(text));
    // The compiler puts back the quotes around a chain of processors.
    return name === "dca" && /^'[^']*>[^']*'$/.test(text)
      ? js.string(node, text.slice(1, -1))
      : raiser.text(node, value);
  };
  for (const { name, attribute } of FETCH_PARAMETERS) {
    const items = node.attributes.filter((each) => each.name === attribute).map(raiseValue);
    if (items.length > 0) add(name, items.length === 1 ? items[0] : { type: "ListLiteral", ...spanOf(node), items });
  }
  if (node.params.length > 0)
    add(
      PARAMS_PARAMETER,
      js.dictionary(
        node,
        node.params.map(({ name, value }) => [js.string(node, name), raiser.text(node, value)]),
      ),
    );
  if (node.foreign.length > 0) add(FOREIGN_PARAMETER, raiseLiteralAttributes(node, node.foreign));
  return js.statement(js.call(node, js.word(node, node.tag), args));
}
