import { WORD_OPERATORS } from "../grammar/operators.js";
import { builtin, chain, text } from "../ir/tree/build.js";
import type * as ir from "../ir/tree/nodes.js";
import { quoteString } from "./esi-escape.js";

/** `attribute` writes `"` as a call. `content` is between tags. `bare` is for finding out which of them is needed. */
export type Place = "attribute" | "content" | "bare";

function withoutDoubleQuotes(node: ir.Text): ir.Expression {
  const pieces = node.value.split(/(")/).filter(Boolean);
  return chain(
    node,
    "+",
    pieces.map((piece) => (piece === '"' ? builtin(node, "dquote") : text(node, piece))),
  );
}

const needsSplit = (node: ir.Expression, place: Place): node is ir.Text =>
  place === "attribute" && node.type === "Text" && node.value.includes('"');

/** Akamai's precedence is only partly known, so every nested operation gets brackets. */
function operand(node: ir.Expression, place: Place): string {
  const inner = needsSplit(node, place) ? withoutDoubleQuotes(node) : node;
  const printed = printExpression(inner, place);
  return inner.type === "Binary" || inner.type === "Unary" ? `(${printed})` : printed;
}

function printBinary({ operator, operands }: ir.Binary, place: Place): string {
  const symbol = WORD_OPERATORS.has(operator) ? ` ${operator} ` : operator;
  const closing = operator === "+" ? "" : ")";
  let printed = closing ? "(".repeat(operands.length - 2) : "";
  printed += operand(operands[0], place) + symbol + operand(operands[1], place);
  for (let at = 2; at < operands.length; at++) printed += closing + symbol + operand(operands[at], place);
  return printed;
}

function printList(items: ir.Expression[], place: Place, print = printExpression): string {
  let printed = "";
  for (const item of items) printed += (printed && ",") + print(item, place);
  return printed;
}

const printDictionary = ({ entries }: ir.Dictionary, place: Place): string =>
  `{${entries.map(({ key, value }) => `${printExpression(key, place)}:${printExpression(value, place)}`).join(",")}}`;

export function printExpression(node: ir.Expression, place: Place): string {
  switch (node.type) {
    case "Integer":
      return String(node.value);
    case "Text":
      return place === "attribute" && node.value.includes('"')
        ? printExpression(withoutDoubleQuotes(node), place)
        : quoteString(node.value, place === "content");
    case "Variable": {
      const key = node.key ? `{${printExpression(node.key, place)}}` : "";
      return node.fallback ? `$(${node.name}${key}|${printExpression(node.fallback, place)})` : `$(${node.name}${key})`;
    }
    case "Call":
      return `$${node.name}(${printList(node.args, place)})`;
    case "Unary":
      return node.operator + operand(node.operand, place);
    case "Binary":
      return printBinary(node, place);
    case "List":
      return `[${printList(node.items, place, operand)}]`;
    case "Range":
      return `${operand(node.from, place)}..${operand(node.to, place)}`;
    case "Dictionary":
      return printDictionary(node, place);
  }
}

/** Operators in text are only text, so anything but a variable or a call goes through `$str`. */
export function printTemplate(parts: ir.Template, place: Place, escapeText: (text: string) => string): string {
  let printed = "";
  let pending = "";
  for (const part of parts) {
    if (part.type === "Text" || part.type === "Integer") pending += part.value;
    else {
      const substitution = printExpression(part, place);
      printed +=
        escapeText(pending) +
        (part.type === "Variable" || part.type === "Call" ? substitution : `$str(${substitution})`);
      pending = "";
    }
  }
  return printed + escapeText(pending);
}
