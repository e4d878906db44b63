/** The grammar shares js2esi's forms, so that each can be refused by name, with its JavaScript form as a fix. */

import { notJavaScript } from "../../../grammar/diagnostics/javascript.js";
import { isRequestVariable } from "../../../grammar/esi/variables.js";
import type * as ast from "../../../grammar/js/ast.js";
import { integerValue, lookupRoot, stringValue, ungroup } from "../../../grammar/js/ast-queries.js";
import { hasBadEscape } from "../../../grammar/js/names.js";
import type { ParsedFile } from "../../../grammar/js/parsed-file.js";
import { walk } from "../../../grammar/js/walk.js";
import { isLogical, WORD_OPERATORS } from "../../../grammar/operators.js";
import type { Span } from "../../../grammar/source/span.js";

type TextOf = (span: Span) => string;
type Finding = [at: Span, form: string, replacement?: string];

const SIMPLE = /^(?:Identifier|Member|Index|Call|Group|(?:String|Template|List)Literal)$/;

function ofBinary(node: ast.Binary, textOf: TextOf): Finding | undefined {
  const { operator, operands } = node;
  const [left, right] = operands;
  const receiver = (operand: ast.Expression): string =>
    SIMPLE.test(operand.type) ? textOf(operand) : `(${textOf(operand)})`;
  if (operator === "has") return [node, "`has`", `${receiver(left)}.includes(${textOf(right)})`];
  if (operator === "has_i")
    return [node, "`has_i`", `${receiver(left)}.toLowerCase().includes(${receiver(right)}.toLowerCase())`];
  if (WORD_OPERATORS.has(operator)) {
    const pattern = right.type === "RegexLiteral" ? right.pattern : stringValue(right)?.replace(/\\?\//g, "\\/");
    const flags = operator === "matches_i" ? "i" : right.type === "RegexLiteral" ? right.flags : "";
    return [node, `\`${operator}\``, pattern && `/${pattern}/${flags}.test(${textOf(left)})`];
  }
  if (operator === "in" && ungroup(right).type === "ListLiteral" && integerValue(left) === undefined)
    return [node, "`in` as a test for a list's items", `${receiver(right)}.includes(${textOf(left)})`];
  const root = operator === "|" && lookupRoot(left);
  if (
    root &&
    (isRequestVariable(root.name)
      ? integerValue(right) !== 0
      : /^(?:Template|List|Dictionary)Literal$/.test(right.type) || /\D|^$/.test(stringValue(right) ?? "0"))
  )
    return [node, "`|` as a default", operands.map(textOf).join(" ?? ")];
  if (operator === "**" && left.type === "Unary")
    return [left, "A sign before `**` without brackets", `(${textOf(left)})`];
  const mixed = operands.find((each) => each.type === "Binary" && operator === "??" && isLogical(each.operator));
  return mixed && [mixed, "`??` beside `||` or `&&` without brackets", `(${textOf(mixed)})`];
}

function ofNamedArguments(node: ast.Call, textOf: TextOf): Finding | undefined {
  const named = node.args.filter((argument) => argument.type === "NamedArgument");
  if (named.length === 0) return undefined;
  const source = named.find(({ name }) => name === "src")?.value ?? node.args[0];
  const options = named.filter(({ name }) => name !== "src").map(({ name, value }) => `${name}: ${textOf(value)}`);
  const callee = textOf(node.callee) === "eval" ? "esi.eval" : "include";
  return [
    node,
    "A named argument",
    `${callee}(${textOf(source)}${options.length > 0 ? `, { ${options.join(", ")} }` : ""})`,
  ];
}

function findingOf(node: ast.Node, textOf: TextOf): Finding | undefined {
  switch (node.type) {
    case "Binary":
      return ofBinary(node, textOf);
    case "Call":
      return ofNamedArguments(node, textOf);
    case "Range": {
      const [from, to] = [node.from, node.to].map(textOf);
      return [node, "A range", `...Array.from({ length: ${to} - (${from}) + 1 }, (_, at) => at + (${from}))`];
    }
    case "StringLiteral": {
      if (node.raw[0].replace(/\\[\s\S]/g, "").includes("\n"))
        return [node, "A line break in a string", node.raw[0].replaceAll("\n", "\\n")];
      return hasBadEscape(node.raw[0]) ? [node, "An octal or unfinished escape"] : undefined;
    }
    case "TemplateLiteral":
      return !node.tag && !node.html && node.texts.some(({ raw }) => hasBadEscape(raw))
        ? [node, "An octal or unfinished escape"]
        : undefined;
    case "FunctionDeclaration":
      return node.inline ? [{ start: node.start, end: node.name.start }, "`function inline`", "function "] : undefined;
    case "ForEach":
      return node.target
        ? undefined
        : [node.collection, "A loop without a variable", `const item of ${textOf(node.collection)}`];
    case "Try":
      if (node.keyword === "except")
        return [{ start: node.body.end, end: node.handler?.start ?? node.end }, "`except`", " catch "];
      return node.handler || node.finalizer ? undefined : [node, "`try` without `catch`", `${textOf(node)} catch {}`];
    default:
      return undefined;
  }
}

export function reportForeignForms({ file, program, problems }: ParsedFile): void {
  const textOf: TextOf = ({ start, end }) => file.text.slice(start - file.base, end - file.base);
  for (const { start, text } of program.comments)
    if (text.startsWith("#") && !(start === file.base && text.startsWith("#!")))
      problems.push(notJavaScript({ start, end: start + 1 }, "A `#` comment", "//"));
  walk(program, {
    enter(node) {
      const finding = findingOf(node, textOf);
      if (finding) problems.push(notJavaScript(...finding));
    },
  });
}
