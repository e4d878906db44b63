/** `print` and its kin, and the `esi.…` calls that write tags with no JavaScript counterpart. */

import { badArguments, lostText, misplaced } from "../../grammar/diagnostics/compile.js";
import type * as ast from "../../grammar/js/ast.js";
import { integerValue, statementsOf, stringValue } from "../../grammar/js/ast-queries.js";
import { spanOf } from "../../grammar/source/span.js";
import { print, section } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import { addsText } from "../tree/queries.js";
import { constantText } from "../tree/template.js";
import type { Lowering } from "./context.js";
import { returnsValue } from "./functions.js";
import { lowerTexts } from "./literals.js";

function lowerPrint(cx: Lowering, node: ast.Call): ir.Print {
  const statement = print(node, lowerTexts(cx, [node.args])[0]);
  if (cx.function && returnsValue(cx.function) && addsText(statement)) cx.problems.push(lostText(node));
  return statement;
}

function literalText(cx: Lowering, node: ast.Call, name: string): string {
  const text = constantText(lowerTexts(cx, [node.args])[0]);
  if (text === undefined)
    cx.fail(
      badArguments(node, name, "takes only literal text, since it goes into the ESI untouched", `${name}('<b>')`),
    );
  return text ?? "";
}

function verbatim(cx: Lowering, node: ast.Call, tag: ir.Verbatim["tag"]): void {
  const text = literalText(cx, node, `esi.${tag}`);
  if (text.includes(`</esi:${tag}`))
    cx.fail(badArguments(node, `esi.${tag}`, "cannot hold its own end tag", `print('</esi:${tag}>')`));
  cx.emit({ type: "Verbatim", ...spanOf(node), tag, text });
}

/** The body of the `() => { … }` that is the last argument. It is an ordinary block: `break` and `return` reach past it. */
export function blockArgument(cx: Lowering, node: ast.Call, name: string, count = 1): ir.Statement[] {
  const block = node.args[count - 1];
  if (
    node.args.length === count &&
    block.type === "FunctionExpression" &&
    block.parameters.length === 0 &&
    block.body.type === "Block"
  ) {
    const statements = statementsOf(block.body);
    return cx.collect(() => statements.forEach(cx.statement));
  }
  cx.fail(badArguments(node, name, "takes a block", `${name}(${count > 1 ? "{ name: '/box' }, " : ""}() => { … })`));
  return [];
}

/** A dictionary of literals, as attributes that are written untouched. */
export function literalAttributes(cx: Lowering, node: ast.Expression, callee: string): ir.LiteralAttribute[] {
  const attributes = (node.type === "DictionaryLiteral" ? node.entries : [null]).map((entry) => ({
    name: stringValue(entry?.key) ?? "",
    value: stringValue(entry?.value) ?? integerValue(entry?.value)?.toString(),
  }));
  const isValid = (attribute: (typeof attributes)[number]): attribute is ir.LiteralAttribute =>
    /^[A-Za-z_][\w:.-]*$/.test(attribute.name) &&
    attribute.value !== undefined &&
    !(attribute.value.includes('"') && attribute.value.includes("'"));
  if (!attributes.every(isValid))
    cx.fail(
      badArguments(
        node,
        callee,
        "needs attribute names with literal values here, each with at most one kind of quote",
        "{ 'name': 'value' }",
      ),
    );
  return attributes.filter(isValid);
}

export const OUTPUT_CALLS: ReadonlyMap<string, (cx: Lowering, node: ast.Call) => unknown> = new Map<
  string,
  (cx: Lowering, node: ast.Call) => unknown
>([
  ["print", (cx, node) => cx.emit(lowerPrint(cx, node))],
  ["printv", (cx, node) => cx.emit(section(node, "vars", [lowerPrint(cx, node)]))],
  ["printraw", (cx, node) => cx.emit({ type: "Raw", ...spanOf(node), text: literalText(cx, node, "printraw") })],
  ["esi.text", (cx, node) => verbatim(cx, node, "text")],
  ["esi.remove", (cx, node) => verbatim(cx, node, "remove")],
  ["esi.debug", (cx, node) => cx.emit({ type: "Debug", ...spanOf(node) })],
  ["esi.hidden", (cx, node) => cx.emit(section(node, "hidden", blockArgument(cx, node, "esi.hidden")))],
  [
    "esi.inline",
    (cx, node) =>
      cx.emit(
        section(
          node,
          "inline",
          blockArgument(cx, node, "esi.inline", 2),
          node.args[0] && literalAttributes(cx, node.args[0], "esi.inline"),
        ),
      ),
  ],
  [
    "esi.attempt",
    (cx, node) =>
      cx.fail(
        misplaced(
          node,
          "`esi.attempt`",
          "in a `try` that holds nothing else",
          "Write `try { esi.attempt(() => { … }); esi.attempt(() => { … }); } catch { … }`.",
        ),
      ),
  ],
]);
