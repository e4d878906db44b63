/** Makes the written form of literals and keys agree with their values. A spelling that still holds is kept. */

import type * as ast from "../../../grammar/js/ast.js";
import { isIdentifierName } from "../../../grammar/js/names.js";
import { decodeEntities, jsxTextOf } from "../../../parser/js/javascript/jsx-text.js";
import { numberValueOf, stringValueOf, templateValueOf } from "../../../parser/js/literals.js";

const NAMED_ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028\u2029]/gu;
const NUMBER = /^(?:\d|\.\d)[\w.+-]*$/;

const escapeOf = (character: string): string =>
  NAMED_ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

const escaped = (text: string, special: RegExp): string => text.replace(special, "\\$&").replace(UNPRINTABLE, escapeOf);

const withoutEscapes = (raw: string): string => raw.replace(/\\[\s\S]/g, "_");

function isQuoted(raw: string, isJavaScript: boolean): boolean {
  const bare = withoutEscapes(raw);
  return /^(?:'[^'\r]*'|"[^"\r]*")$/.test(bare) && !(isJavaScript && bare.includes("\n"));
}

function spellString(node: ast.StringLiteral, isJavaScript: boolean): void {
  const { raw, value } = node;
  const holds =
    raw.length > 0 &&
    raw.every((piece) => isQuoted(piece, isJavaScript)) &&
    (isJavaScript
      ? raw.length === 1 && templateValueOf(raw[0].slice(1, -1)) === value
      : raw.map(stringValueOf).join("") === value);
  if (!holds) node.raw = [`'${escaped(value, /['\\]/g)}'`];
}

function spellNumber(node: ast.IntegerLiteral | ast.DecimalLiteral, isJavaScript: boolean): void {
  const { value, raw } = node;
  if (value < 0 || Object.is(value, -0)) {
    const operand = { ...node, value: -value };
    spellNumber(operand, isJavaScript);
    become(node, { type: "Unary", start: node.start, end: node.end, operator: "-", operand });
    return;
  }
  node.type = Number.isInteger(value) ? "IntegerLiteral" : "DecimalLiteral";
  const isOfOtherDialect = isJavaScript ? /^0[\d_]/.test(raw) : raw.includes(".");
  if (!NUMBER.test(raw) || numberValueOf(raw) !== value || isOfOtherDialect)
    node.raw = Number.isFinite(value) ? String(value) : "1e999";
}

/** As `RegExp.prototype.source` does. */
function spellPattern(pattern: string): string {
  let inClass = false;
  const spelled = pattern.replace(/\\?[\n\r\u2028\u2029]|\\.|[[\]/]/g, (piece) => {
    if (piece === "[" || piece === "]") inClass = piece === "[";
    if (piece === "/" && !inClass) return "\\/";
    return /[\n\r\u2028\u2029]/.test(piece) ? escapeOf(piece.slice(-1)) : piece;
  });
  return spelled || "(?:)";
}

/** A key is written short only while that still says the same. */
function spellEntry(node: ast.Entry): void {
  const { key, value } = node;
  if (key.type !== "StringLiteral") return;
  const named = value.type === "Assignment" ? value.target : value;
  if (node.style === "shorthand" && (named.type !== "Identifier" || named.name !== key.value))
    node.style = key.value === "__proto__" ? "computed" : "word";
  if (node.style === "word" && !isIdentifierName(key.value)) node.style = "literal";
}

/** Changes a node's kind in place, since its parent is not at hand. */
function become(node: ast.Expression, other: ast.Expression): void {
  for (const field of Object.keys(node)) Reflect.deleteProperty(node, field);
  Object.assign(node, other);
}

const asEntities = (text: string, special: RegExp): string =>
  text.replace(special, (character) => `&#${character.charCodeAt(0)};`);

function spellJsx({ attributes, children }: ast.JsxElement): void {
  for (const each of attributes) {
    const text = each.type === "JsxAttribute" && each.value?.type === "JsxText" && each.value;
    if (text && (!/^(?:"[^"]*"|'[^']*')$/.test(text.raw) || decodeEntities(text.raw.slice(1, -1)) !== text.value))
      text.raw = `"${asEntities(text.value, /["&\r]/g)}"`;
  }
  for (const text of children ?? [])
    if (text.type === "JsxText" && (/[<{]/.test(text.raw) || jsxTextOf(text.raw) !== text.value))
      text.raw = asEntities(text.value, /[<>{}&\r\n]/g);
}

export function spell(node: ast.Node, isJavaScript: boolean): void {
  if (node.type === "JsxElement") return spellJsx(node);
  switch (node.type) {
    case "StringLiteral":
      return spellString(node, isJavaScript);
    case "IntegerLiteral":
    case "DecimalLiteral":
      return spellNumber(node, isJavaScript);
    case "RegexLiteral":
      node.pattern = spellPattern(node.pattern);
      return;
    case "TemplateLiteral":
      for (const text of node.texts)
        if (/[`\\\r]|\$\{/.test(withoutEscapes(text.raw)) || templateValueOf(text.raw) !== text.value)
          text.raw = escaped(text.value, /[`\\]|\$(?=\{)/g);
      return;
    case "Entry":
      return spellEntry(node);
    case "ClassMember":
      if (node.style === "word" && node.key.type === "StringLiteral" && !isIdentifierName(node.key.value))
        node.style = "literal";
      return;
    case "Member": {
      if (isIdentifierName(node.property)) return;
      const { property, ...rest } = node;
      const index: ast.StringLiteral = { type: "StringLiteral", start: 0, end: 0, value: property, raw: [] };
      spellString(index, isJavaScript);
      return become(node, { ...rest, type: "Index", index });
    }
    case "EsiComment":
      node.lines = node.lines
        .flatMap((line) => line.split(/\r\n|[\n\r\u2028\u2029]/))
        .map((line) => (/^\S/.test(line) ? ` ${line}` : line));
  }
}
