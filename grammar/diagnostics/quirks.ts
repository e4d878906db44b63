/** What is said of a form that an engine with variables and functions misreads. */
import type { Engine } from "../esi/targets/engine.js";
import { FULL_QUIRKS, type FullQuirk } from "../esi/targets/full-quirks.js";
import type { Span } from "../source/span.js";
import type { Problem } from "./diagnostic.js";
import { unsupportedOnTarget } from "./lint.js";

const HINTS: Readonly<Record<FullQuirk, string>> = {
  "single-logical": "Write `&` or `|`, with brackets round each side.",
  "flat-precedence": "Put this operation in brackets.",
  "tight-negation": "Put brackets round what is to be negated.",
  "plain-keys": "Assign the key to a variable first.",
  "bracketed-items": "Put this operation in brackets.",
  "break-in-attempt": "Set a variable here, and test it after the `try`.",
  "lower-case-functions": "Write the name in lower case, wherever it is defined and used.",
  "no-leading-underscore": "Start the name with a letter, wherever it is defined and used.",
  "opaque-html": "Print this `<` from a variable. jslite does so for text that `print` writes.",
  "substitutes-everywhere": "Put it inside `<esi:vars>` to substitute it, or inside `<esi:text>` to print it.",
  "no-lookaround":
    "Split the pattern into several tests. A regex literal may need lookaround to match whole characters; a pattern in a string is left as it is.",
  "no-eval-alt": "Evaluate the other fragment in the `except` of a `try`.",
  "lone-less-than": "Write `&lt;`, or `\\<` inside `<esi:vars>`. jslite takes care of text that `print` writes.",
  "chunked-reading":
    'Split it, or move part of it into a fragment. Text alone needs `<esi:comment text=""/>` after it.',
  "lone-range": "Join the lists with `+`, as in `[1..3]+[7]`.",
  "lost-empty-argument": "Pass `''+''`.",
  "strict-operands": "Convert the value with `int` or `str` first.",
  "kept-item": "Give the items a default where the list is made, such as `''`.",
  "silent-tests": "Assign the value to a variable first, so that a failure shows.",
  "whole-characters": "Cut text only between characters, for example with a regex.",
  "character-regex":
    "Write characters as they are, not as bytes, and `[0-9A-Za-z_]` for a word's. `(?-u:\\b)` is a boundary in ASCII.",
  "merged-captures": "Give every `when` that matches a `matchname`, and assign `{}` to that name before it.",
  "late-try": "Move this into the `try`, or into the attempt of another `try` after it. jslite does so when it builds.",
  "no-function-try": "Put the `try` round the call, or make the function `inline`.",
  "failure-comment": "Put the include in a `try` instead.",
  "unchecked-alt": "Include the other fragment in the `except` of a `try`.",
  "absolute-src": "Write the path from the root, or the whole URL.",
  "url-entities": "Write `&amp;` for the `&` that starts one.",
  "parsed-attributes": "Write it as one call, such as `$str($(a)+'/'+$(b))`.",
  "raw-params": "Pass the value through `url_encode`.",
  "page-request": "Pass values in a header with `setheader`, and set the status and headers in the page.",
  "plain-headers":
    "In your Compute service, copy the header to a name without one, such as `useragent` for `HTTP_USERAGENT`.",
  "last-cookie": "Give the cookies different names, or search the whole `HTTP_COOKIE`.",
  "sorted-query":
    "Read the parameters by name. If their order does not matter, write `new URLSearchParams(QUERY_STRING)`, or in the js2esi dialect `string_split(QUERY_STRING, '&')`.",
  "last-header":
    "Add the header once. Join its values with `, `, or for `Set-Cookie` keep them in one cookie or set the others in your Compute service.",
};

export const misread = (at: Span, engine: Engine, quirk: FullQuirk): Problem =>
  unsupportedOnTarget(at, engine.name, FULL_QUIRKS[quirk], HINTS[quirk]);

/** For what may be harmless, or has not stopped a run. */
export const mayBeMisread = (at: Span, engine: Engine, quirk: FullQuirk): Problem => ({
  ...misread(at, engine, quirk),
  severity: "warning",
});

export const tooDeepToRun = (at: Span, engine: Engine): Problem => ({
  ...unsupportedOnTarget(
    at,
    engine.name,
    `sends the ESI of this fragment as it is, since it is ${engine.limits.includeDepth} levels deep`,
    "Nest the fragments less deeply, and see that none includes itself.",
  ),
  severity: "warning",
});
