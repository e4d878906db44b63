/** JavaScript that the js2esi dialect refuses, each with a way out. */

import { define } from "./diagnostic.js";
import { DIALECT_HINT, NO_ASYNC } from "./hints.js";

const FEATURES = {
  class: ["a `class`", "Keep the data in a dictionary, and pass it to plain functions."],
  new: ["`new`", "Write a list `[…]` or a dictionary `{…}`. For the date, use `time()` and `strftime()`."],
  this: ["`this`", "Pass the dictionary as an argument."],
  super: ["`super`", "Call the other function by its name."],
  arguments: ["`arguments`", "Read `ARGS`, the list of the function's arguments."],
  NaN: ["`NaN`: it has only integers", "`int()` and `parseInt()` give 0 for text that is not a number."],
  Infinity: ["`Infinity`: it has only integers", "The largest integer is 2147483647."],
  async: ["`async` functions", NO_ASYNC],
  await: ["`await` or async code", NO_ASYNC],
  yield: ["generators", "Build a list and return it."],
  throw: ["`throw`", "Return a value that marks the failure, or call `set_response_code(500)`."],
  finally: ["`finally`", "Put those statements after the `try`."],
  delete: ["`delete`", "For a list, call `list_delitem(list, index)`. For a dictionary, set the key to `''`."],
  typeof: ["`typeof`", "To see whether a value is set, call `exists(value)`."],
  instanceof: ["`instanceof`", "Keep a key such as `kind` in the dictionary, and compare that."],
  with: ["`with`", "Name the dictionary in each lookup."],
  "**": ["`**`", "Multiply in a loop, or write `1 << n` for a power of two."],
  "?.": ["optional chaining (`?.`)", "Write a plain `.` or `[…]`: a missing key already reads as empty."],
  closure: [
    "a closure: a function cannot use the variables of the function around it",
    "Pass the value as an argument, or make the function `inline`.",
  ],
  "closure-write": [
    "a closure that changes an outer variable: the change would stay inside the call",
    "Return the new value, or write `function inline name(…) {…}`.",
  ],
  "function-value": [
    "functions as values, or closures",
    "Call the function by its name. For `map` and its kin, write the arrow in place: `(x) => f(x)`.",
  ],
  "regex-value": ["a regex as a value", "Use it in place, as `/…/.test(text)` or `text.match(/…/)`."],
  spread: ["`...` here", "Join lists with `+`, and pass arguments one by one."],
  hole: ["a gap in a list", "Put a value there, such as `''`."],
  "tagged-template": ["tagged templates other than `html`", "Call a function with a plain template."],
  "default-export": ["default imports and exports", "Name them: `export function f` and `import { f } from '…'`."],
  "namespace-import": ["a module as an object (`*`)", "List the names: `import { a, b } from '…'`."],
  "dynamic-import": [
    "an import that is computed or used as a value",
    "Write `require('file.js');` as a statement. To choose at run time, use `eval(src=…)`.",
  ],
  "set-length": ["setting `.length`", "Assign a shorter list: `list = list.slice(0, n)`."],
  "unsigned-zero": [
    "`>>> 0`: its integers are signed, so the result may not fit",
    "Remove it, or mask the value with `& 0x7fffffff`.",
  ],
  "regex-replace": [
    "replacing, splitting or searching by a regex",
    "Pass a string, or take the text apart with `.match(/…/)`.",
  ],
  "regex-flag": ["this regex flag", "The flags `i`, `m` and `s` work. To find every match, loop over the rest."],
  "regex-sticky": [
    "the `y` flag: ESI's regexes cannot start at a place",
    "Start the pattern with `^`, and match the rest of the text: `text.slice(at)`.",
  ],
  "regex-indices": [
    "the `d` flag: ESI's regexes do not say where a group matched",
    "Capture the text before the group, and take its length.",
  ],
  "regex-sets": ["the `v` flag", "Use `u`, and write each class out."],
  "regex-property": [
    "`\\p{…}` or `\\u{…}` in a regex: ESI's regexes match bytes",
    "List the characters, as in `[a-zäöü]`. `[^\\x00-\\x7f]` is any character beyond ASCII.",
  ],
  "regex-unicode": [
    "a letter beyond ASCII under the `i` flag, or over 256 such characters in a class: ESI's regexes match bytes",
    "Drop the flag and list both cases, as in `[éÉ]`. `[^\\x00-\\x7f]` is any character beyond ASCII.",
  ],
  "regex-surrogate": [
    "half of a character beyond U+FFFF, which is all that a quantifier or a class takes: ESI's regexes match bytes",
    "Put the whole character in a group: `(?:😀)?`.",
  ],
  "regex-count": ["a regex that counts past 65,534", "Use `*` or `+`, and compare the length of the text."],
  "regex-lookbehind": [
    "this lookbehind: it needs a bounded length, no back-reference, and one length if it captures",
    "Match that text too, and capture the rest: `/a.*(b)/` for `/(?<=a.*)b/`.",
  ],
  "regex-empty-round": [
    "the captures of this regex: it repeats a part that can match nothing, and engines differ there",
    "Make the repeated part match at least one character: `(a+)*` for `(a*)*`.",
  ],
  "regex-modifier": [
    "a back-reference that ignores case in a regex that does not",
    "Put the `i` flag on the whole regex, or lower the case of the text first.",
  ],
  "Math.random": ["`Math.random`: it has only integers", "Call `rand(n)` for an integer from 0 to n - 1."],
  "Math.floor": ["rounding: it has only integers", "Remove the call: `/` already drops the fraction."],
  "console.log": ["`console`", "Call `print(…)` or `add_header(…)`, or use `jslite run --trace`."],
  "Date.now": ["`Date`", "Call `time()` for the seconds since 1970."],
  JSON: ["`JSON`", "Build the text with a template, or take it apart with `.match(/…/)`."],
} as const;

const IN_NEITHER_DIALECT =
  /^(?:class|this|super|arguments|async|await|yield|with|tagged-template|dynamic-import|regex-(?!value|replace|flag).*)$/;

export type Feature = keyof typeof FEATURES;

export const unsupported = define(
  "unsupported-javascript",
  "error",
  "JavaScript that the js2esi dialect lacks, such as closures and `throw`, and tagged templates and some regexes in both dialects.",
  (_, feature: Feature) => {
    const [what, hint] = FEATURES[feature];
    return IN_NEITHER_DIALECT.test(feature)
      ? { message: `jslite does not support ${what}`, hint }
      : { message: `The js2esi dialect does not support ${what}`, hint: `${hint} ${DIALECT_HINT}` };
  },
);

/** Members of JavaScript's global objects that get an answer of their own. */
export function featureOfGlobal(object: string, property: string): Feature | undefined {
  if (object === "JSON") return "JSON";
  if (object === "console") return "console.log";
  if (object === "Date") return "Date.now";
  if (object !== "Math") return undefined;
  if (property === "random") return "Math.random";
  return ["floor", "ceil", "round"].includes(property) ? "Math.floor" : undefined;
}
