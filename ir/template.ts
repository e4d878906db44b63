import { STRING } from "../grammar/types.js";
import { chain, text } from "./build.js";
import type { Expression, Template } from "./nodes.js";
import { isLiteral, type NameTypes, typeOf } from "./queries.js";
import { keepIfSame } from "./rewrite.js";

/**
 * Spreads sums into parts and joins neighbouring literals.
 * A sum is plain text only from its first operand that is known to be a string: `1 + n + 'x'` adds before it joins.
 */
export function normalizeTemplate(template: Template, names?: NameTypes): Template {
  const parts: Template = [];
  const add = (part: Expression): void => {
    if (isLiteral(part)) {
      const last = parts.at(-1);
      if (last?.type === "Text") parts[parts.length - 1] = text(last, last.value + part.value);
      else if (part.value !== "") parts.push(part.type === "Text" ? part : text(part, String(part.value)));
      return;
    }
    const operands = part.type === "Binary" && part.operator === "+" ? part.operands : [];
    const firstString = operands.findIndex((operand) => typeOf(operand, names) === STRING);
    if (firstString < 0) parts.push(part);
    else {
      if (firstString > 0) add(chain(part, "+", operands.slice(0, firstString)));
      operands.slice(firstString).forEach(add);
    }
  };
  template.forEach(add);
  return keepIfSame(template, parts);
}

/** The text of a template without substitutions. */
export const constantText = (template: Template): string | undefined =>
  template.every(isLiteral) ? template.map((part) => part.value).join("") : undefined;

/** The template as one string-valued expression. */
export function templateAsSum(at: { start: number; end: number }, template: Template): Expression {
  const startsAsString = template.slice(0, 2).some((part) => typeOf(part) === STRING);
  return chain(at, "+", startsAsString ? template : [text(at, ""), ...template]);
}
