/** What `jslite check` finds. Each code is also the name of a rule. */
import type { Span } from "../source/span.js";
import { countPhrase } from "./compile.js";
import { define, type Fix, type Problem, quoted } from "./diagnostic.js";
import { SCRIPT_HINT } from "./hints.js";
import { didYouMean } from "./suggest.js";

const suggestedFix = (span: Span, text: string | undefined): Fix | undefined =>
  text ? { ...span, text, safe: false } : undefined;

export const undefinedVariable = define(
  "undefined-variable",
  "warning",
  "A variable is read but never set, so it is empty. Each name is reported once. Declare the names that the edge predefines in `globals`.",
  (span, name: string, suggestion: string | undefined, isScript = false) => ({
    message: `${quoted(name)} is never set, so it is empty`,
    hint: isScript
      ? SCRIPT_HINT
      : didYouMean(suggestion, "If the edge or a parent page sets it, list it under `globals` in jslite.config.json."),
    fix: isScript ? undefined : suggestedFix(span, suggestion),
  }),
);

export const undefinedFunction = define(
  "undefined-function",
  "warning",
  "A function is called that is neither built in, defined nor imported.",
  (span, name: string, suggestion: string | undefined, isScript = false) => ({
    message: `There is no function ${quoted(name)}`,
    hint: isScript
      ? SCRIPT_HINT
      : didYouMean(
          suggestion,
          "Import it or, if another script defines it, list it under `globals` in jslite.config.json.",
        ),
    fix: isScript ? undefined : suggestedFix(span, suggestion),
  }),
);

export const unusedVariable = define(
  "unused-variable",
  "warning",
  "A variable is set but never read. Exported names, names that start with `_`, and names that a fragment may read are exempt.",
  (_, name: string) => ({
    message: `${quoted(name)} is set but never read`,
    hint: "Remove it, or `export` it if other ESI reads it.",
  }),
);

export const argumentCount = define(
  "argument-count",
  "warning",
  "A function gets too few or too many arguments.",
  (_, name: string, parameters: string[], [least, most]: [number, number], given: number) => ({
    message: `${quoted(name)} takes ${countPhrase(least, most)}, but gets ${given}`,
    hint: `Call it as \`${name}(${parameters.join(", ")})\`.`,
  }),
);

export const constReassigned = define(
  "const-reassigned",
  "warning",
  "A `const` is assigned to. ESI allows it; JavaScript does not.",
  (_, name: string, declaration: Span) => ({
    message: `${quoted(name)} is a constant, but this changes it`,
    hint: "Declare it with `let` if it needs a new value.",
    notes: [{ span: declaration, message: "declared with `const` here" }],
  }),
);

export const globalWrite = define(
  "global-write",
  "warning",
  "A function assigns to a top-level variable. The assignment stays local to the call. The build warns too.",
  (_, name: string) => ({
    message: `This does not change the top-level ${quoted(name)}: an assignment in a function stays local to the call`,
    hint: "Return the value, or make the function `inline`. If a local is meant, declare it with `let`.",
  }),
);

export const unreachableCode = define(
  "unreachable-code",
  "warning",
  "A statement follows a `return`, `break` or `continue` that always runs.",
  () => ({ message: "This can never run", hint: "Remove it, or move it before the jump." }),
);

export const stringArithmetic = define(
  "string-arithmetic",
  "warning",
  "A request value, which is a string, is used as a number without `int`. For `*` and `++`, the build warns too.",
  (span, source: string, operator: string, canWrap: boolean) => ({
    message: `${quoted(source)} may be a string of digits, but \`${operator}\` uses it as a number`,
    hint: "Convert it with `int(…)`. Otherwise `'5' + 1` is `'51'`, and `'5' * 2` is `'55'`.",
    fix: suggestedFix(span, canWrap ? `int(${source})` : undefined),
  }),
);

export const ambiguousDefault = define(
  "ambiguous-default",
  "warning",
  "`x | 0` may be meant as a default, as a conversion, or as bitwise OR.",
  (_, isDefault: boolean) => ({
    message: isDefault
      ? "This `|` gives a default, and does not convert to an integer"
      : "This `|` is bitwise OR, not a default",
    hint: "For a default, write `??`. For a number, write `int(…)`.",
  }),
);

export const uselessEscape = define(
  "useless-escape",
  "warning",
  "A backslash in a string has no effect. In a pattern, the regex never sees it.",
  (span, character: string, inPattern: boolean) => ({
    message: `\`\\${character}\` in a string is just \`${character}\`${inPattern ? ", so the regex does not see the backslash" : ""}`,
    hint: inPattern ? `Write \`\\\\${character}\`.` : "Remove the backslash, or double it to keep it.",
    fix: { ...span, text: inPattern ? `\\\\${character}` : character, safe: !inPattern && /[^\w.\\/]/.test(character) },
  }),
);

export const legacyOperators = define(
  "legacy-operators",
  "warning",
  "Bitwise operators work only when Akamai's `esi.legacy-logical-operators` is off. It is on by default.",
  (_, operator?: string) => ({
    message: `${operator ? `The bitwise \`${operator}\` needs` : "This compiles to bitwise operators, which need"} Akamai's \`esi.legacy-logical-operators\` to be off`,
    hint: "Turn that setting off in the property, then turn this rule off in jslite.config.json.",
  }),
);

export const unescapedInput = define(
  "unescaped-input",
  "warning",
  "Request data reaches the page, the URL of a fragment or a redirect without being escaped.",
  (_, sink: string, isMarkup: boolean, source: Span) => ({
    message: `Request data reaches ${sink} unescaped`,
    hint: isMarkup
      ? "Put it in an html`…` template, or pass it through `html_encode`."
      : "Pass it through `url_encode`, or check it against a list of allowed values.",
    notes: [{ span: source, message: "it comes from here" }],
  }),
);

/** For an engine that lacks the function which would escape it. */
export const unescapableInput = (problem: Problem, engine: string, encoder: string): Problem => ({
  ...problem,
  hint: `${engine} has no \`${encoder}\`. Compare the value with those that are allowed, use it as the key of a constant dictionary, or leave it to the origin.`,
});

export const unescapedQuote = (span: Span, source: Span): Problem => ({
  ...unescapedInput(span, "the page", true, source),
  message: "Request data reaches a single-quoted attribute with its single quotes unescaped",
  hint: "`html_encode` and `encodeURIComponent` leave `'` alone. Put the attribute in double quotes, or use an html`…` template.",
});

export const rawFragment = define(
  "raw-fragment",
  "warning",
  "A fragment holds ESI but is included without `dca`, so its tags land on the page as they are.",
  (_, path: string) => ({
    message: `The fragment ${quoted(path)} holds ESI, but without \`dca\` its tags land on the page as they are`,
    hint: "Set `dca` to `esi` on the include to run them, or to `none` if they are meant to stay.",
  }),
);

export const attributeValue = define(
  "attribute-value",
  "warning",
  "An `include` or `eval` has a value that `onerror`, `dca`, `ttl`, `maxwait`, `no-store`, `method` or a header attribute does not take.",
  (_, name: string, value: string, takes: string, suggestion: string | undefined, fix: Fix | undefined) => ({
    message: `${quoted(value)} is not a value of \`${name}\``,
    hint: didYouMean(suggestion, `It takes ${takes}.`),
    fix,
  }),
);

export const unknownKey = define(
  "unknown-key",
  "warning",
  "`GEO` or `HTTP_USER_AGENT` is read by a key that it does not have, so the value is empty.",
  (_, name: string, key: string, keys: readonly string[], suggestion: string | undefined, fix: Fix | undefined) => ({
    message: `\`${name}\` has no key ${quoted(key)}, so this is empty`,
    hint: didYouMean(suggestion, `Its keys are ${keys.join(", ")}.`),
    fix,
  }),
);

export const unevaluatedText = define(
  "unevaluated-text",
  "warning",
  "`$(name)` or `$name(…)` stands outside every ESI block, or in a string of JS lite, so it is printed as it is.",
  (_, text: string, language: "js" | "esi") => ({
    message: `${quoted(text)} is ${language === "js" ? "only text here" : "outside every ESI block"}, so it is printed as it is`,
    hint:
      language === "js"
        ? "To print its value, write it as an expression of JS lite. To keep the text, use `esi.text`."
        : "To print its value, put it in `<esi:vars>`. To keep the text, put it in `<esi:text>`.",
  }),
);

export const missingFragment = define(
  "missing-fragment",
  "warning",
  "A literal, local `src` or `alt` is not a file under the root.",
  (_, path: string) => ({
    message: `The fragment ${quoted(path)} is not under the root`,
    hint: "Check the path, or set `root`. If an origin server provides it, turn this rule off.",
  }),
);

export const akamaiLimit = define(
  "akamai-limit",
  "warning",
  "The page is past a limit reported for Akamai: 65 fragments, calls 5 deep, or a name of 256 characters.",
  (_, message: string, hint: string) => ({ message, hint }),
);

export const unsupportedOnTarget = define(
  "unsupported-on-target",
  "error",
  "The ESI uses something that the chosen `--target` lacks or treats differently.",
  (_, target: string, what: string, hint?: string) => ({
    message: `${target} ${what}`,
    hint: hint ?? "Do without it, or do that work at the origin.",
  }),
);
