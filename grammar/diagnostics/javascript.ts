/** Why the javascript dialect refuses a program, and what a run of one may report. */
import type { Span } from "../source/span.js";
import { define, type Problem, quoted } from "./diagnostic.js";
import { NO_ASYNC } from "./hints.js";
import { didYouMean } from "./suggest.js";

export const notJavaScript = define(
  "not-javascript",
  "error",
  "A file in the javascript dialect has a form that JavaScript does not.",
  (span, form: string, replacement?: string) => ({
    message: `${form} is not JavaScript`,
    hint: replacement ? `Write ${quoted(replacement.trim())}.` : "Write it as a JavaScript module would.",
    fix: replacement ? { ...span, text: replacement, safe: false } : undefined,
  }),
);

export const needsTypeScript = define(
  "needs-typescript",
  "error",
  "A type stands in a file that is not TypeScript.",
  () => ({
    message: "Types can only be written in a TypeScript file",
    hint: "Give the file the extension `.ts`, or remove the type.",
  }),
);

const FEATURES = {
  async: ["async functions", NO_ASYNC],
  await: ["`await`", NO_ASYNC],
  with: ["`with`", "Name the object in each lookup."],
  namespace: ["namespaces, which are not erasable", "Put the names in a module of their own."],
  prototype: [
    "prototypes",
    "Use plain objects and functions, and `Object.hasOwn(object, key)` or `Array.isArray(value)` to test a value.",
  ],
  "dynamic-import": [
    "`import()` or `import.meta`",
    "Import at the top of the file. To choose at run time, use `esi.eval(src)`.",
  ],
  new: ["`new` with a function that the edge holds", "Let the function return an object, and call it without `new`."],
  "no-prototype": [
    "this use of an object without a prototype",
    "Make it with `{}`, and test its keys with `Object.hasOwn(object, key)`.",
  ],
  "error-keys": ["listing the keys of an error", "Name them: `{ name: error.name, message: error.message }`."],
  apply: ["`call`, `apply` or `bind`", "Call the function itself, as in `f(...values)` or `(x) => f(first, x)`."],
  "function-property": ["properties of functions", "Keep that value in a variable or an object of its own."],
  "own-method": [
    "a method of your own by this name, on an object that the edge has, with a function as its argument",
    "Give the method another name.",
  ],
  "native-value": ["this use of a built-in", "Call it by its name, as in `(x) => name(x)`."],
  "two-fractions": ["comparing a division with a fraction", "Multiply both sides, so that they are whole."],
  frozen: [
    "changing an object that may be frozen",
    "Make a copy, with `{ ...object }` or `[...list]`, and change that.",
  ],
  replacer: ["a replacer for `JSON.stringify`", "Build the object that is wanted first."],
  "fraction-text": [
    "formatting a number that has a fraction",
    "Count in smaller units, and put the point into the text.",
  ],
  "function-text": ["a function as text", "Call the function."],
  "function-identity": ["comparing functions that are made more than once", "Compare a name or a key instead."],
  "list-property": ["named properties on a list", "Put the list in an object, beside that value."],
  conversion: ["an object's own `toString`, `valueOf` or `toJSON`", "Call that function yourself."],
  "regex-state": ["a `g` or `y` regex that remembers its place", "Use `text.matchAll(regex)`, or drop the flag."],
  "regex-source": [
    "a regex that is put together at run time",
    "Let the request pick among known patterns, or use `includes`, `split` or `replaceAll` with a string.",
  ],
  "regex-optional": [
    "these captures: a group inside a repeat may be empty as well as left out",
    "Make the group match at least one character, or write `(?:…)`.",
  ],
  "match-keys": [
    "listing or computing the named keys of a match",
    "Write `match.index`, or take the groups alone: `[...match]`.",
  ],
  "whole-namespace": [
    "this use of a whole namespace",
    "Name the member, or copy a module into an object: `{ ...names }`.",
  ],
  "changing-pattern": ["a pattern that may change the collection that it reads", "Take a copy apart: `[...values]`."],
  "stored-iterator": ["keeping an iterator", "Make a list of it at once: `[...values]`."],
  "caught-error": [
    "reading the error that JavaScript may throw here, whose words it cannot know",
    "Write `catch { … }` without the error's name, or move this out of the `try`.",
  ],
  "recursive-fetch": [
    "a fragment in a recursive function, since ESI cannot fetch inside a call",
    "Collect the URLs in a list, and include them in a loop.",
  ],
  "stored-fragment": [
    "a fragment in markup that is kept as a value, since a fragment has no text until it is printed",
    "Put it in a component, and write that inside `print(<…>)`. A component passes one on as plain `{children}`.",
  ],
  "request-keys": [
    "listing or setting the keys of a request variable",
    "Use `new URLSearchParams(QUERY_STRING)`, or split its text.",
  ],
  date: [
    "this use of dates or milliseconds at the edge",
    "Use `Math.floor(Date.now() / 1000)` for the seconds since 1970, and `strftime` or `http_time` to show them: `strftime(time(), '%Y')` is the year.",
  ],
  "JSON.parse": [
    "`JSON.parse` of text that the request decides",
    "Import a `.json` file, or take the text apart with `match`. To copy an object, write `{ ...object }`.",
  ],
  eval: ["`eval`", "To run an ESI fragment, call `esi.eval(src)`."],
  "export-assignment": [
    "`export =` or `import … =`, which are not erasable",
    "Write `export default value`, and `import name from './file.js'`.",
  ],
  fetch: [
    "`fetch`: ESI cannot read a response as a value",
    "`include(src)` puts the response into the page, and `esi.eval(src)` runs it as ESI, which can set variables.",
  ],
  require: ["`require`", "Write `import { name } from './file.js'`."],
} as const;

export type Feature = keyof typeof FEATURES;

export const unsupportedFeature = define(
  "not-supported",
  "error",
  "JavaScript that jslite leaves out, such as async code, or that the edge cannot run on what the request decides.",
  (_, what: string, hint: string) => ({ message: `jslite does not support ${what}`, hint }),
);

export const notSupported = (span: Span, feature: Feature): Problem =>
  unsupportedFeature(span, FEATURES[feature][0], FEATURES[feature][1]);

export const buildOnly = define(
  "build-only",
  "error",
  "Something that exists only while building, such as a class's instance or a `Date`, is needed at the edge.",
  (_, what: string, origin?: Span) => ({
    message: `${what} exists only while building, and this needs it at the edge`,
    hint: "Let the request pick among results that are worked out beforehand, as in `TABLE[key]`, or give the edge only text, integers, lists and plain objects.",
    notes: origin && [{ span: origin, message: "it is made here" }],
  }),
);

export const undeclaredName = define(
  "undeclared-name",
  "error",
  "A name is neither declared nor among the `globals`.",
  (span, name: string, suggestion: string | undefined) => ({
    message: `${quoted(name)} is not declared`,
    hint: didYouMean(suggestion, "Declare it with `let` or `const`. If the edge defines it, add it to `globals`."),
    fix: suggestion ? { ...span, text: suggestion, safe: false } : undefined,
  }),
);

const DECLARATION_FAULTS = {
  twice: ["is declared twice", "Rename one of them."],
  early: ["is used before its declaration has run", "Move the declaration up."],
  perhapsEarly: ["may be used before its declaration has run", "Move the declaration up."],
  jumped: [
    "is used by a function that may be called after this has skipped its declaration",
    "Move the declaration up.",
  ],
  skipped: ["is declared in another `case`, which may not have run", "Declare it before the `switch`."],
  ambiguous: ["comes from two files through `export *`", "Export the one that you want by its name."],
  constant: ["is a constant, but this changes it", "Declare it with `let`."],
} as const;

export const badDeclaration = define(
  "invalid-declaration",
  "error",
  "A name is declared twice, used before its declaration has run, or assigned to though it is a constant.",
  (_, name: string, fault: keyof typeof DECLARATION_FAULTS, declaration: Span) => ({
    message: `${quoted(name)} ${DECLARATION_FAULTS[fault][0]}`,
    hint: DECLARATION_FAULTS[fault][1],
    notes: [{ span: declaration, message: "it is declared here" }],
  }),
);

export const earlyError = define(
  "invalid-module",
  "error",
  "JavaScript refuses this in a module, before any of it runs.",
  (_, message: string, hint: string) => ({ message, hint }),
);

export const otherDialect = define(
  "other-dialect",
  "warning",
  "A file of the javascript dialect imports one that has no directive, and so has js2esi's meaning.",
  (_, name: string) => ({
    message: `${name} has no directive, so it keeps js2esi's meaning, in which \`7 / 2\` is 3`,
    hint: "Start that file with `'use javascript';`, or with `'use js2esi';` if that is meant.",
  }),
);

export const notWhole = define(
  "not-whole",
  "error",
  "A number may have a fraction or need more than 32 bits, and ESI has only 32-bit integers.",
  (_, what: string, hint: string, origin?: Span) => ({
    message: `${what}, and ESI has only 32-bit integers`,
    hint,
    notes: origin && [{ span: origin, message: "the number comes from here" }],
  }),
);

export const typeConflict = define(
  "type-conflict",
  "error",
  "A value is used in a way that does not fit what it is.",
  (_, message: string, hint: string, origin?: { span: Span; message: string }) => ({
    message,
    hint,
    notes: origin && [origin],
  }),
);

export const escapingClosure = define(
  "escaping-closure",
  "error",
  "A function outlives a variable that it uses, and that variable is made afresh in each round or call.",
  (_, name: string, declaration: Span) => ({
    message: `This may keep a function for longer than its variable ${quoted(name)} lives`,
    hint: "Hold the function in a local variable, or pass it as a plain argument. To store it, keep its data in an object, and pass that to a function of the top level.",
    notes: [{ span: declaration, message: "each round or call makes this anew" }],
  }),
);

export const untypedExport = define(
  "untyped-export",
  "warning",
  "Other ESI cannot call an exported function, because nothing says what its arguments are.",
  (_, name: string) => ({
    message: `${quoted(name)} is left out of the output, because its parameters have no types`,
    hint: "Files that import it need none. For other ESI to call it, give them types in a `.ts` file.",
  }),
);

export const alwaysThrows = define(
  "always-throws",
  "warning",
  "JavaScript throws a TypeError whenever it gets here.",
  (_, message: string, origin?: { span: Span; message: string }) => ({
    message: `This fails whenever it runs: ${message}`,
    hint: "The page answers with status 500 there. Check the value, or its name.",
    notes: origin && [origin],
  }),
);

const LIMITS_MET = {
  integer: [
    "This number is not a 32-bit integer",
    "Keep it whole and small, with `parseInt`, `%` or `| 0`, or keep it as a string.",
  ],
  ascii: ["This counts or changes bytes, and the text is not ASCII", "Compare, search or join such text whole."],
  number: [
    "Arithmetic meets NaN or a missing value here, or divides by 0, and the result is not JavaScript's",
    "Give the operand itself a default, as in `(Number(text) || 0) + 1`, and test a divisor first.",
  ],
  bound: [
    "This loop or call goes past its bound",
    "Raise `maxIterations`, count to a known end, or turn the recursion into a loop.",
  ],
} as const;

export type Limit = keyof typeof LIMITS_MET;

export const limitMet = define(
  "limit-met",
  "warning",
  "A request meets one of the dialect's four limits, so the response may not be JavaScript's.",
  (_, limit: Limit, detail: string) => ({
    message: LIMITS_MET[limit][0] + (detail && `: ${detail}`),
    hint: LIMITS_MET[limit][1],
  }),
);

export const inheritedKey = define(
  "inherited-key",
  "warning",
  "A computed key is one that JavaScript's objects inherit, such as `constructor`. At the edge it is an ordinary key.",
  (_, key: string) => ({
    message: `${quoted(key)} is inherited in JavaScript, and an ordinary key at the edge`,
    hint: "Test with `Object.hasOwn` first, or use a `Map`.",
  }),
);

export const uncaughtError = define(
  "uncaught-error",
  "warning",
  "A request meets an error that nothing catches.",
  (_, error: string, fails: boolean, status: number) => ({
    message: fails ? `Uncaught ${error}` : `JavaScript would throw here: ${error}`,
    hint: fails
      ? "The response has status 500. Catch it with `try`."
      : `The edge goes on, and the response has status ${status}. Test the value first, or catch the error.`,
  }),
);

export const logged = define("console", "note", "What `console.log` shows.", (_, message: string) => ({
  message,
  hint: "",
}));
