/** Builds JS-lite nodes. Each keeps the span of the ESI that it came from, so that lint can point into the page. */
import type * as ast from "../../grammar/js/ast.js";
import { quoteName } from "../../grammar/js/keywords.js";
import { PRECEDENCE } from "../../grammar/operators.js";
import { type Span, spanOf } from "../../grammar/source/span.js";

const NAMED_ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

const INVISIBLE = /[\p{Cc}\u00a0\u200b\u2028\u2029\ufeff]/gu;
/** The last is a line of the page that would pass for a comment such as `// jslite-charset`. */
const TEMPLATE_SPECIAL = /[`\\]|\$(?=\{)|(?<=\n)\/(?=\/ *jslite-)/g;
/** CR is not among these, since a template reads it as LF. */
const LAYOUT = "\n\t";

/** Also escapes what would be invisible in an editor, apart from the characters in `kept`. */
function escapeText(text: string, special: RegExp, kept = ""): string {
  return text.replace(special, "\\$&").replace(INVISIBLE, (character) => {
    if (kept.includes(character)) return character;
    const code = character.charCodeAt(0).toString(16);
    return NAMED_ESCAPES[character] ?? (code.length <= 2 ? `\\x${code.padStart(2, "0")}` : `\\u${code}`);
  });
}

export function string(at: Span, value: string): ast.StringLiteral {
  const raw =
    value.includes("'") && !value.includes('"') ? `"${escapeText(value, /\\/g)}"` : `'${escapeText(value, /['\\]/g)}'`;
  return { type: "StringLiteral", ...spanOf(at), value, raw: [raw] };
}

const template = (at: Span, values: string[], substitutions: ast.Expression[], kept = ""): ast.TemplateLiteral => ({
  type: "TemplateLiteral",
  ...spanOf(at),
  html: false,
  texts: values.map((value) => ({ value, raw: escapeText(value, TEMPLATE_SPECIAL, kept) })),
  substitutions,
});

export const oneLineText = (at: Span, values: string[], substitutions: ast.Expression[]): ast.Expression =>
  substitutions.length === 0 ? string(at, values[0]) : template(at, values, substitutions);

/** Text on the lines that it has in the page. White space alone is easier to see as escapes. */
export function pageText(at: Span, values: string[], substitutions: ast.Expression[]): ast.Expression {
  const isBlank = substitutions.length === 0 && values[0].trim() === "";
  return !isBlank && values.some((value) => value.includes("\n"))
    ? template(at, values, substitutions, LAYOUT)
    : oneLineText(at, values, substitutions);
}

export function integer(at: Span, value: number): ast.Expression {
  const digits: ast.IntegerLiteral = {
    type: "IntegerLiteral",
    ...spanOf(at),
    value: Math.abs(value),
    raw: String(Math.abs(value)),
  };
  return value < 0 ? { type: "Unary", ...spanOf(at), operator: "-", operand: digits } : digits;
}

export const word = (at: Span, name: string): ast.Identifier => ({ type: "Identifier", ...spanOf(at), name });

/** The identifier for an ESI name. */
export const name = (at: Span, esiName: string): ast.Identifier => word(at, quoteName(esiName));

export const member = (at: Span, object: ast.Expression, property: string): ast.Member => ({
  type: "Member",
  ...spanOf(at),
  object,
  property,
});

export const call = (at: Span, callee: ast.Expression, args: ast.Expression[]): ast.Call => ({
  type: "Call",
  ...spanOf(at),
  callee,
  args,
});

export const group = (expression: ast.Expression): ast.Group => ({ type: "Group", ...spanOf(expression), expression });

export const statement = (expression: ast.Expression): ast.Statement => ({
  type: "ExpressionStatement",
  ...spanOf(expression),
  expression,
});

export const block = (at: Span, body: ast.Statement[]): ast.Block => ({ type: "Block", ...spanOf(at), body });

export const assignment = (
  at: Span,
  target: ast.Expression,
  operator: ast.Assignment["operator"],
  value: ast.Expression,
): ast.Assignment => ({ type: "Assignment", ...spanOf(at), operator, target, value });

export const isPlainKey = (key: string): boolean => /^[A-Za-z_]\w*$/.test(key);

export function dictionary(at: Span, pairs: [key: ast.Expression, value: ast.Expression][]): ast.DictionaryLiteral {
  const entries = pairs.map(([key, value]): ast.Entry => {
    const isWord = key.type === "StringLiteral" && isPlainKey(key.value) && quoteName(key.value) === key.value;
    const style = isWord
      ? "word"
      : key.type === "StringLiteral" || key.type === "IntegerLiteral"
        ? "literal"
        : "computed";
    return { type: "Entry", ...spanOf(key), key, value, style };
  });
  return { type: "DictionaryLiteral", ...spanOf(at), entries };
}

function precedenceOf(node: ast.Expression): number {
  if (node.type === "Binary") return PRECEDENCE[node.operator];
  return node.type === "Capture" ? PRECEDENCE.matches : node.type === "Unary" ? PRECEDENCE.unary : PRECEDENCE.postfix;
}

/** Brackets an operand that binds less tightly than `least`. */
export const atLeast = (least: number, node: ast.Expression): ast.Expression =>
  precedenceOf(node) < least ? group(node) : node;

export function binary(at: Span, operator: ast.Binary["operator"], parts: ast.Expression[]): ast.Binary {
  const operands = parts.map((operand, index) => {
    // JavaScript does not let `??` meet `||` or `&&` without brackets.
    const least = operator === "??" ? PRECEDENCE["|"] : PRECEDENCE[operator] + Number(index > 0);
    return atLeast(least, operand);
  });
  return { type: "Binary", ...spanOf(at), operator, operands };
}
