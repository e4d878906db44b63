/** Works out why an expression does not parse. Often it was never meant as ESI, or a tool has changed it. */
import type { IToken } from "chevrotain";
import { SCRIPT_HINT } from "../../grammar/diagnostics/hints.js";
import { BUILTINS } from "../../grammar/esi/builtins.js";
import * as t from "../../lexer/esi/expression.js";

const BY_TOKEN: Readonly<Record<string, string>> = {
  '"': "ESI strings take single quotes.",
  "'": "This string is never closed. Inside a string, write a quote as `\\'`.",
  "=": "To compare, write `==`.",
  $: "Write a variable as `$(name)` and a call as `$name(…)`.",
};

const ENTITY = /&(?:#\d+|#x[\da-f]+|amp|lt|gt|quot|apos);/gi;
/** `$(function () {`, `$(e.target)`, `$(el, parent)` and the like. */
const SCRIPT_ARGUMENT = /\$\(\s*(?:(?:function|async|new)\b|\w+\s*(?:[.,[(+]|=>|\|\|))/y;
/** `$.ajax`, `$('a')`, `$el.hide()`, `${a}` and `$ = jQuery`. */
const SCRIPT_DOLLAR = /\$(?:\.[a-z]|\(\s*["'`([{$]|\w+\s*(?:\.\w+\(|=)|\{|\s*=|\$)/iy;

function matchesAt(pattern: RegExp, text: string, offset: number): boolean {
  pattern.lastIndex = offset;
  return pattern.test(text);
}

function entityHint(text: string, offset: number): string | undefined {
  for (const { index, 0: entity } of text.matchAll(ENTITY))
    if (index <= offset && offset < index + entity.length)
      return `\`${entity}\` is an HTML escape, which ESI does not decode. Write the character itself, and keep the template engine or HTML tool from escaping this expression.`;
  return undefined;
}

/** The `$(` or `$name(` at which the text around `failed` stopped being text. */
function outermostOpener(tokens: IToken[], failed: IToken): IToken | undefined {
  const at = tokens.indexOf(failed);
  const before = at < 0 ? tokens : tokens.slice(0, at);
  let opener: IToken | undefined;
  let depth = 0;
  for (const token of before) {
    if (token.tokenType === t.RParen) depth--;
    else if (token.tokenType.PUSH_MODE && depth++ === 0) opener = token;
  }
  return opener;
}

function isScript(text: string, { tokenType, image, startOffset }: IToken): boolean {
  if (tokenType === t.VariableStart) return matchesAt(SCRIPT_ARGUMENT, text, startOffset);
  // `scope.$watch(…)` and `$timeout(function () {`.
  const takesFunction = matchesAt(/\s*(?:function\b|\(?[\w\s,]{0,80}\)?\s*=>)/y, text, startOffset + image.length);
  return !BUILTINS.has(image.slice(1, -1)) && (text[startOffset - 1] === "." || takesFunction);
}

export function syntaxHint(text: string, tokens: IToken[], failed: IToken, inText: boolean): string {
  const opener = inText && outermostOpener(tokens, failed);
  if (opener && isScript(text, opener)) return SCRIPT_HINT;
  const general = "Check the brackets, quotes and operators before this point.";
  return (
    entityHint(text, failed.startOffset) ?? (Object.hasOwn(BY_TOKEN, failed.image) ? BY_TOKEN[failed.image] : general)
  );
}

export const strayDollarHint = (text: string, offset: number): string =>
  matchesAt(SCRIPT_DOLLAR, text, offset)
    ? SCRIPT_HINT
    : "Inside an ESI block, write a plain dollar sign as `\\$`, or put the text in `<esi:text>`.";
