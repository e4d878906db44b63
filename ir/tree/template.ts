import { isScalar, STRING } from "../../grammar/types.js";
import { chain, text } from "./build.js";
import type { Expression, Template } from "./nodes.js";
import { type CallTest, isLiteral, isNeverUndefined, mayMutate, type NameTypes, typeOf } from "./queries.js";
import { keepIfSame } from "./rewrite.js";

/** A sum makes text of a list only once the operand after it has been evaluated, and a template does so before. */
const mayChangeFirst = (first: Expression, second: Expression, names?: NameTypes, isPureCall?: CallTest): boolean =>
  mayMutate(second, isPureCall) && !isScalar(typeOf(first, names));

/**
 * Spreads sums into parts and joins neighbouring literals.
 * A sum is plain text only from its first operand that is known to be a string: `1 + n + 'x'` adds before it joins.
 * Without `isPureCall` the page's functions count as pure, so that the default level spreads what js2esi spreads.
 */
export function normalizeTemplate(template: Template, names?: NameTypes, isPureCall: CallTest = () => true): Template {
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
    const head = firstString > 0 ? chain(part, "+", operands.slice(0, firstString)) : undefined;
    // An unset value prints as nothing, but may add as a word.
    const mayAddUnset = names !== undefined && operands.some((operand) => !isNeverUndefined(operand, names));
    if (firstString < 0 || mayAddUnset || (head && mayChangeFirst(head, operands[firstString], names, isPureCall)))
      parts.push(part);
    else {
      if (head) add(head);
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
  const [first, second] = template;
  const startsAsString =
    (first && typeOf(first) === STRING) || (second && typeOf(second) === STRING && !mayChangeFirst(first, second));
  return chain(at, "+", startsAsString ? template : [text(at, ""), ...template]);
}
