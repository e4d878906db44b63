/** Where a program in the js2esi dialect can be seen to mean something else than it would in JavaScript. */
import { define, type Problem, quoted } from "./diagnostic.js";
import { DIALECT_HINT } from "./hints.js";

export const withDialectHint = (problem: Problem): Problem => ({ ...problem, hint: `${problem.hint} ${DIALECT_HINT}` });

export const logicalValue = define(
  "logical-value",
  "warning",
  "`||`, `&&` or `|` is used to choose a value, but gives only true or false there.",
  (_, operator: string) => ({
    message: `This \`${operator}\` gives true or false, not one of its operands`,
    hint: `For a default, write \`??\`. To choose between two values, write \`test ? a : b\`. ${DIALECT_HINT}`,
  }),
);

export const falsyDefault = define(
  "falsy-default",
  "warning",
  "`||` gives a default for a value that may be 0 or false, and does not replace that.",
  (_, source: string, kept: string) => ({
    message: `${quoted(source)} may be ${kept}, which this \`||\` keeps and JavaScript replaces`,
    hint: `Write \`??\` to keep it, or \`a ? a : b\` to replace it. ${DIALECT_HINT}`,
  }),
);

export const comparedWithNothing = define(
  "undefined-comparison",
  "warning",
  "A comparison with `undefined` or `null`, or such a `case`, has the same result for every value.",
  (_, name: string) => ({
    message: `ESI has no \`${name}\`, so this comparison has the same result for every value`,
    hint: `Write \`exists(value)\` or \`!exists(value)\`. ${DIALECT_HINT}`,
  }),
);

export const printedResult = define(
  "printed-result",
  "warning",
  "A call as a statement prints its result, and that result is a boolean, a list or a dictionary.",
  ({ start }, name: string, sort: string) => ({
    message: `This prints the ${sort} that ${quoted(name)} returns`,
    hint: `Put \`void\` before the call to drop its result. ${DIALECT_HINT}`,
    fix: { start, end: start, text: "void ", safe: false },
  }),
);

export const copiedRequest = define(
  "copied-request-variable",
  "warning",
  "A key is read from a copy of a request variable. The copy is only text.",
  (_, name: string, copy: { start: number; end: number }) => ({
    message: `This may be a copy of \`${name}\`, which is only text and has none of its keys`,
    hint: `Put the key on \`${name}\` itself. ${DIALECT_HINT}`,
    notes: [{ span: copy, message: "it is copied here" }],
  }),
);

export const javascriptOnly = define(
  "javascript-only",
  "warning",
  "A global or a property of JavaScript is used, which means nothing special in the js2esi dialect.",
  (_, what: string, instead: string) => ({
    message: `The js2esi dialect lacks JavaScript's ${what}, so this ${instead}`,
    hint: `If other ESI defines the name, list it under \`globals\`. ${DIALECT_HINT}`,
  }),
);

export const constantOverflow = define(
  "constant-overflow",
  "warning",
  "A calculation on constants does not fit in a 32-bit integer.",
  (_, value: number) => ({
    message: `This comes to ${value}, which does not fit in ESI's 32-bit integers`,
    hint: `Count in larger units, or write the number as a string. ${DIALECT_HINT}`,
  }),
);
