/** The attributes that an engine with the quirk `parsed-attributes` does not take for text with substitutions. */
import type * as ir from "./nodes.js";
import { isLiteral } from "./queries.js";

const SUBSTITUTION = "\0";
const OPERAND = String.raw`[!(\s]*(?:\0|-?\d+|'[^']*')[)\s]*`;
const OPERATION = new RegExp(`^${OPERAND}(?:(?:[-+*/%&|<>]|[=!<>]=|(?:has|matches)(?:_i)?)${OPERAND})*$`);
/** At the start, and after a substitution or an escape, it reads a number, a string, a list or a dictionary. */
const LITERAL = /(?:^|[\0$\\"])(?:0\d|\d*['[{])/;

export const isEvaluatedAttribute = (name: string): boolean => /^(?:src|alt|method|entity|\w+header)$/.test(name);

export function isMisreadAttribute(value: ir.Template): boolean {
  const text = value.map((part) => (isLiteral(part) ? part.value : SUBSTITUTION)).join("");
  if (/^(?:\0|0|[1-9]\d*)$/.test(text)) return false;
  // A `<` makes it give up on substitutions and escapes.
  return text.includes("<")
    ? /[\0$\\"]/.test(text) || OPERATION.test(text)
    : LITERAL.test(text) || OPERATION.test(text);
}
