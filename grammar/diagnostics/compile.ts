/** Problems in linking and lowering. */
import type { Span } from "../source/span.js";
import { define, plural, quoted } from "./diagnostic.js";
import { didYouMean } from "./suggest.js";

export const importNotFound = define(
  "import-not-found",
  "error",
  "An imported file cannot be found or read.",
  (_, path: string, reason: string) => ({ message: `Cannot import ${quoted(path)}`, hint: reason }),
);

export const importCycle = define("import-cycle", "error", "A file forces an import of itself.", (_, path: string) => ({
  message: `Forcing ${quoted(path)} here would paste it into itself without end`,
  hint: "Remove `force=true`: a plain import of a file that is already open does nothing.",
}));

export const missingExport = define(
  "missing-export",
  "error",
  "A module has nothing of that name to export.",
  (_, name: string, where: string, suggestion: string | undefined) => ({
    message: `${quoted(name)} is not ${where}`,
    hint: didYouMean(suggestion, "Declare it in that file, with `export` in front."),
  }),
);

export const misplaced = define(
  "misplaced",
  "error",
  "A statement or an expression stands where it has no meaning, such as `break` outside a loop.",
  (_, what: string, where: string, hint: string) => ({ message: `${what} can only be used ${where}`, hint }),
);

export const invalidTarget = define(
  "invalid-target",
  "error",
  "The left side of an assignment is not something that can be set.",
  (_, reason: string) => ({
    message: `This cannot be assigned to: ${reason}`,
    hint: "Assign to a variable of your own or to a key of one. To compare, write `==`.",
  }),
);

export const noValue = define(
  "no-value",
  "error",
  "A call that gives no value, such as `print`, is used as one.",
  (_, name: string) => ({ message: `${quoted(name)} gives no value`, hint: "Call it as a statement of its own." }),
);

export const integerRange = define(
  "integer-range",
  "error",
  "An integer does not fit in 32 bits.",
  (_, raw: string) => ({
    message: `${quoted(raw)} is out of range for ESI's 32-bit integers`,
    hint: "Integers run from -2147483648 to 2147483647. Keep a larger number as a string.",
  }),
);

export const divisionByZero = define("division-by-zero", "error", "The divisor is the literal 0.", () => ({
  message: "This divides by zero",
  hint: "The page would fail at the edge. Change the divisor.",
}));

export const unknownParameter = define(
  "unknown-parameter",
  "error",
  "`include` or `eval` has no parameter of that name.",
  (span, name: string, callee: string, known: string[], suggestion: string | undefined) => ({
    message: `\`${callee}\` has no parameter ${quoted(name)}`,
    hint: didYouMean(suggestion, `Its parameters are ${known.join(", ")}.`),
    fix: suggestion ? { ...span, text: suggestion, safe: suggestion.toLowerCase() === name.toLowerCase() } : undefined,
  }),
);

export const badArguments = define(
  "invalid-arguments",
  "error",
  "The arguments of a call that the compiler expands are not of the required form.",
  (_, callee: string, needs: string, example: string) => ({
    message: `\`${callee}\` ${needs}`,
    hint: `For example: \`${example}\`.`,
  }),
);

export function countPhrase(least: number, most: number): string {
  if (least === most) return plural(least, "argument");
  return Number.isFinite(most) ? `${least} to ${most} arguments` : `at least ${plural(least, "argument")}`;
}

export const methodArguments = define(
  "method-arguments",
  "error",
  "A method or a standard function gets too few or too many arguments.",
  (_, name: string, [least, most]: [number, number], given: number) => ({
    message: `\`${name}\` takes ${countPhrase(least, most)} in JS lite, but gets ${given}`,
    hint: given < least ? "Add the missing arguments." : "Remove the extra arguments.",
  }),
);

export const unknownMethod = define(
  "unknown-method",
  "error",
  "The js2esi dialect has no method of that name.",
  (_, name: string, known: string[], suggestion: string | undefined) => ({
    message: `The js2esi dialect has no method ${quoted(name)}`,
    hint: didYouMean(
      suggestion,
      `Write a function for it, or use one of: ${known.join(", ")}. The javascript dialect has many more.`,
    ),
  }),
);

export const sharedList = define(
  "shared-list",
  "error",
  "`push` would not be seen by the other holders of the list, because ESI can only append by making a new list.",
  (_, reason: string, sharedAt: Span | undefined) => ({
    message: `\`push\` cannot keep its meaning here: ${reason}, and ESI can only append by making a new list`,
    hint: "Write `list = list + [item]`, and return or pass on the new list; or push before the list is shared.",
    notes: sharedAt && [{ span: sharedAt, message: "the list is shared here" }],
  }),
);

export const recursiveInline = define(
  "recursive-inline",
  "error",
  "An inline function calls itself.",
  (_, name: string) => ({
    message: `The inline function ${quoted(name)} is recursive, so expanding it would never end`,
    hint: "Remove `inline`: an ordinary function may call itself.",
  }),
);

export const twoCaptures = define("two-captures", "error", "One test names two lists of captures.", () => ({
  message: "A test can name only one list of captures",
  hint: "Nest a second `if` for the second match.",
}));

export const invalidRegex = define("invalid-regex", "error", "A regex does not parse.", (_, reason: string) => ({
  message: `This regex is invalid: ${reason}`,
  hint: "To match a special character literally, put a backslash before it (two, inside a string).",
}));

export const uncertainCaptures = define(
  "regex-captures",
  "warning",
  "A regex repeats a part that can match nothing, so what it captures there may differ from JavaScript.",
  () => ({
    message: "This repeats a part that can match nothing, so its captures may not be JavaScript's",
    hint: "Make each round match at least one character: `(?:/(\\w+))*` for `(?:/?(\\w*))*`.",
  }),
);

export const redefinedFunction = define(
  "redefined-function",
  "warning",
  "A function is defined twice. Each definition holds from where it stands, unlike in JavaScript.",
  (_, name: string, first: Span) => ({
    message: `The function ${quoted(name)} is defined again; calls before this point get the earlier definition`,
    hint: "Rename one of them.",
    notes: [{ span: first, message: "first defined here" }],
  }),
);

export const requestVariableWrite = define(
  "read-only-variable",
  "warning",
  "A request variable is assigned to.",
  (_, name: string) => ({
    message: `${quoted(name)} belongs to the request and is read-only at the edge`,
    hint: "Use another name, or declare it with `let`, which makes a variable of your own.",
  }),
);

export const fetchInFunction = define(
  "fetch-in-function",
  "warning",
  "`include` or `eval` stands in a function, where ESI does not allow it.",
  (_, name: string) => ({
    message: `ESI does not allow \`${name}\` inside a function`,
    hint: "Make the function `inline`, or let it return the URL.",
  }),
);

export const lostText = define(
  "lost-text",
  "warning",
  "A function both prints and returns a value, so its text is lost.",
  () => ({
    message: "This text is lost when the function returns a value",
    hint: "Make the function `inline`, or return the text as part of the result.",
  }),
);

export const jumpOutOfTry = define(
  "try-scope",
  "warning",
  "A `return` out of `try` in a recursive function needs a variable that is set inside it, and whether Akamai keeps such variables is unknown.",
  () => ({
    message: "This jump relies on a variable that is set inside `try` being visible after it",
    hint: "That is unconfirmed for Akamai. Move the jump out of the `try`, or test the page there.",
  }),
);

export const outputTooLarge = define(
  "output-size",
  "warning",
  "The output reaches the size at which the target rejects a page.",
  (_, bytes: number, engine: string, limit: number) => ({
    message: `The output is ${plural(bytes, "byte")}, and ${engine}'s limit is ${plural(limit, "byte")}`,
    hint: "Build with `-O9`, or move parts into fragments.",
  }),
);

export const namesKept = define(
  "names-kept",
  "note",
  "The optimizer leaves names or code alone because other ESI may depend on them.",
  (_, what: string, reason: string) => ({
    message: `${what}, because ${reason}`,
    hint: "For a fragment that holds no ESI, write `dca='none'`. Keep each `printraw` to whole tags.",
  }),
);

export const shadowedSource = define(
  "shadowed-import",
  "warning",
  "An import in TypeScript finds a JavaScript file, where `tsc` takes the TypeScript file beside it.",
  (_, taken: string, source: string, path: string) => ({
    message: `This imports ${taken}, where \`tsc\` and your editor take ${source}`,
    hint: `If ${taken} is old output of \`tsc\`, delete it, or import \`${path}\`.`,
  }),
);

export const notAModule = define(
  "not-a-module",
  "error",
  "An imported file is neither code nor JSON.",
  (_, name: string, extension: string) => ({
    message: `${name} cannot be imported: a \`${extension}\` file is neither code nor JSON`,
    hint: "For its text, write `import text from '…' with { type: 'text' }`. To put a file into the page at the edge, call `include(src)`.",
  }),
);
