/** The names that a program may use without declaring them. */

import { quoted } from "../../../grammar/diagnostics/diagnostic.js";
import { type Feature, notSupported, notWhole, unsupportedFeature } from "../../../grammar/diagnostics/javascript.js";
import { closest, didYouMean } from "../../../grammar/diagnostics/suggest.js";
import { BUILTINS } from "../../../grammar/esi/builtins.js";
import { isRequestVariable, REQUEST_VARIABLES } from "../../../grammar/esi/variables.js";
import type * as ast from "../../../grammar/js/ast.js";
import { integerValue, unwrap } from "../../../grammar/js/ast-queries.js";
import { ERROR_KINDS, isLeftOut } from "../../../grammar/js/globals.js";
import { someNode } from "../../../grammar/js/walk.js";
import { valueOfCondition } from "../control/branches.js";
import { raise } from "../control/failures.js";
import { foldCall } from "../control/methods.js";
import type { Context } from "../core/context.js";
import type { Arguments, Native, Value } from "../core/model.js";
import { printElements } from "../jsx/render.js";
import { exportsOf, LIBRARY_STATICS, publicNames } from "../library/sources.js";
import { isOnly, UNDEFINED } from "../types/lattice.js";
import { SMALLER_UNITS } from "../values/arithmetic.js";
import { strictlyEqual } from "../values/comparisons.js";
import { constant, nothing, staticOf, staticValue, textOf } from "../values/constants.js";
import { mayHaveFraction, type Rounding, round, rounded } from "../values/fractions.js";
import { markupOf } from "../values/markup.js";
import { requestVariable } from "../values/request.js";
import { toText } from "../values/text.js";
import { callBuiltin } from "./builtins.js";
import { fetchFragment, log, printValues, writeHidden, writeTag } from "./output.js";
import { createRegex } from "./regexes.js";

type Fields = Omit<Native, "kind" | "family" | "origin" | "name">;

const CONSTANTS: Readonly<Record<string, undefined | null | number>> = {
  undefined,
  null: null,
  NaN: Number.NaN,
  Infinity: Number.POSITIVE_INFINITY,
};
const ROUNDINGS: readonly Rounding[] = ["floor", "ceil", "round", "trunc"];
const COLLECTIONS: Readonly<Record<string, string>> = { Map: "map", Set: "set", URLSearchParams: "search-params" };
const REFUSED: Readonly<Record<string, Feature>> = {
  arguments: "arguments",
  eval: "eval",
  fetch: "fetch",
  require: "require",
  Promise: "async",
};
const OWN = ["print", "printv", "printraw", "include", "esi", "html", "console", "Date", "RegExp"];

export const globalNames = (): string[] => [
  ...[
    Object.keys(CONSTANTS),
    OWN,
    ERROR_KINDS,
    Object.keys(COLLECTIONS),
    Object.keys(LIBRARY_STATICS),
    exportsOf("global"),
  ].flat(),
  ...BUILTINS.keys(),
  ...REQUEST_VARIABLES.keys(),
];

const NAMESPACES: Readonly<Record<string, readonly string[]>> = {
  esi: ["eval", "text", "remove", "debug", "hidden"],
  html: ["raw"],
  console: ["log", "info", "warn", "error", "debug"],
  Math: ROUNDINGS,
};

/** The functions of a global object. */
export const staticNames = (owner: string): string[] =>
  [
    ...(Object.hasOwn(LIBRARY_STATICS, owner) ? publicNames(LIBRARY_STATICS[owner]) : []),
    ...(Object.hasOwn(NAMESPACES, owner) ? NAMESPACES[owner] : []),
  ].sort();

let listedNames: ReadonlySet<string> | undefined;

export function isGlobalName(name: string): boolean {
  listedNames ??= new Set(globalNames());
  return listedNames.has(name) || isRequestVariable(name) || Object.hasOwn(REFUSED, name) || isLeftOut(name);
}

const native = (cx: Context, name: string, make: () => Fields): Value =>
  staticValue(
    cx,
    cx.intern(`native ${name}`, () => cx.known("native", { name, ...make() })),
  );

const first = (cx: Context, { values, rest }: Arguments): Value =>
  values[0] ?? (rest ? cx.refuse(notSupported(cx.at, "native-value")) : nothing(cx));

/** A function of the library, or JavaScript's own result where the arguments are constants. */
const fromLibrary =
  (cx: Context, file: string, name: string, original?: unknown) =>
  (args: Arguments): Value =>
    foldCall(cx, original, undefined, args) ?? cx.walkers.call(cx, cx.walkers.library(cx, file, name) as Value, args);

const soleArgument = ({ args }: ast.Call): ast.Expression | undefined =>
  args.length === 1 && args[0].type !== "Spread" ? args[0] : undefined;

function rounding(cx: Context, mode: Rounding): Fields {
  return {
    call: (args) => round(cx, first(cx, args), mode),
    callSyntax: (node) => soleArgument(node) && rounded(cx, node.args[0], mode),
  };
}

/** `Number.isInteger(a / b)` and `parseInt(a / 10)` ask only what rounding can tell. */
function onFraction(cx: Context, name: string, node: ast.Call): Value | undefined {
  const given = soleArgument(node);
  const inner = given && mayHaveFraction(cx, given) && unwrap(given);
  if (!inner) return undefined;
  if (name === "parseInt")
    return inner.type === "Binary" && inner.operator === "/" && (integerValue(inner.operands.at(-1)) ?? 1e7) <= 1e6
      ? rounded(cx, inner, "trunc")
      : undefined;
  if (
    name !== "isInteger" ||
    someNode(inner, (each) => /^(?:Assignment|Update)$/.test(each.type) || (each.type === "Call" && each !== inner))
  )
    return undefined;
  return valueOfCondition(cx, {
    ...strictlyEqual(cx, rounded(cx, inner, "floor"), rounded(cx, inner, "ceil")),
    yes: new Map(),
    no: new Map(),
  });
}

function memberOf(cx: Context, owner: string, name: string): Value {
  const file = LIBRARY_STATICS[owner];
  const path = `${owner}.${name}`;
  const original = (globalThis as unknown as Record<string, Record<string, unknown>>)[owner][name];
  if (typeof original === "number") return constant(cx, original);
  if (owner === "Math" && ROUNDINGS.includes(name as Rounding))
    return native(cx, path, () => rounding(cx, name as Rounding));
  if (file && publicNames(file).includes(name))
    return native(cx, path, () => ({
      call: fromLibrary(cx, file, name, owner === "Object" ? undefined : original),
      callSyntax: (node) => onFraction(cx, name, node),
    }));
  if (owner === "Math" && typeof original === "function") {
    const hint =
      name === "random"
        ? "Write `Math.floor(Math.random() * n)`."
        : name === "sqrt"
          ? "Write `Math.floor(Math.sqrt(n))`."
          : SMALLER_UNITS;
    const call = (args: Arguments): Value =>
      (name !== "random" && foldCall(cx, original, undefined, args)) ||
      cx.refuse(notWhole(cx.at, `\`${path}\` may give a fraction`, hint));
    return native(cx, path, () => ({ call }));
  }
  if (path === "JSON.parse" || name === "prototype")
    cx.refuse(notSupported(cx.at, name === "prototype" ? name : "JSON.parse"));
  const known = staticNames(owner);
  return cx.refuse(
    unsupportedFeature(
      cx.at,
      quoted(path),
      didYouMean(closest(name, known), known.length > 0 ? `It has ${known.join(", ")}.` : "Write a function for it."),
    ),
  );
}

function withStatics(cx: Context, name: string): Fields {
  const file = LIBRARY_STATICS[name];
  const has = (own: string): boolean => exportsOf(file).includes(own);
  const refuse = (): never =>
    cx.refuse(
      unsupportedFeature(
        cx.at,
        `\`new ${name}\``,
        name === "Object" ? "Write `{}`." : `Call \`${name}(…)\` without \`new\`.`,
      ),
    );
  const construct = has("construct") ? fromLibrary(cx, file, "construct") : undefined;
  return {
    member: (member) => memberOf(cx, name, member),
    call: construct ?? (has("call") ? fromLibrary(cx, file, "call") : undefined),
    construct: construct ?? (name === "Math" || name === "JSON" ? undefined : refuse),
  };
}

function regexOf(cx: Context, { values: [pattern = nothing(cx), flags = nothing(cx)] }: Arguments): Value {
  const textOr = (value: Value, missing: string): string | undefined =>
    isOnly(value.type, UNDEFINED) ? missing : textOf(toText(cx, value));
  const given = staticOf(pattern.type);
  const isRegex = given?.kind === "regex";
  const source = isRegex ? given.literal.pattern : textOr(pattern, "(?:)");
  const letters = textOr(flags, isRegex ? given.literal.flags : "");
  if (source === undefined || letters === undefined) cx.refuse(notSupported(cx.at, "regex-source"));
  return createRegex(cx, { type: "RegexLiteral", start: cx.at.start, end: cx.at.end, pattern: source, flags: letters });
}

function fetching(cx: Context, tag: "include" | "eval"): Fields {
  return {
    call: ({ values }) => fetchFragment(cx, tag, values),
    callSyntax: ({ args }) => fetchFragment(cx, tag, args),
  };
}

function namespace(cx: Context, owner: string, members: Readonly<Record<string, () => Fields>>): Fields {
  const names = Object.keys(members);
  return {
    member: (name) =>
      names.includes(name)
        ? native(cx, `${owner}.${name}`, members[name])
        : cx.refuse(
            unsupportedFeature(
              cx.at,
              quoted(`${owner}.${name}`),
              didYouMean(closest(name, names), `It has ${names.join(", ")}.`),
            ),
          ),
  };
}

function fieldsOf(cx: Context, name: string): Fields {
  const tag = (each: "printraw" | "text" | "remove" | "debug") => (): Fields => ({
    call: (args) => writeTag(cx, each, args),
  });
  const logging = (): Fields => ({ call: (args) => log(cx, args) });
  const refuseDate = (): never => cx.refuse(notSupported(cx.at, "date"));
  const createError = (args: Arguments): Value =>
    cx.helper("errors.create", constant(cx, name), first(cx, args), ...args.values.slice(1));
  if (Object.hasOwn(LIBRARY_STATICS, name)) return withStatics(cx, name);
  if (ERROR_KINDS.includes(name)) return { call: createError, construct: createError };
  if (Object.hasOwn(COLLECTIONS, name))
    return {
      construct: fromLibrary(cx, COLLECTIONS[name], "construct"),
      call: () => raise(cx, "TypeError", undefined, `${name} needs \`new\``),
    };
  if (BUILTINS.has(name)) return { call: (args) => callBuiltin(cx, name, args) };
  switch (name) {
    case "print":
    case "printv":
      return { call: (args) => printValues(cx, args), callSyntax: (node) => printElements(cx, node) };
    case "printraw":
      return tag(name)();
    case "include":
      return fetching(cx, name);
    case "esi":
      return namespace(cx, name, {
        eval: () => fetching(cx, "eval"),
        text: tag("text"),
        remove: tag("remove"),
        debug: tag("debug"),
        hidden: () => ({ call: (args) => writeHidden(cx, args) }),
      });
    case "html":
      return namespace(cx, name, { raw: () => ({ call: (args) => markupOf(cx, toText(cx, first(cx, args))) }) });
    case "console":
      return namespace(cx, name, { log: logging, info: logging, warn: logging, error: logging, debug: logging });
    case "Date":
      return { call: refuseDate, construct: refuseDate, member: refuseDate };
    case "RegExp":
      return { call: (args) => regexOf(cx, args), construct: (args) => regexOf(cx, args) };
    default:
      return {
        call: fromLibrary(cx, "global", name, (globalThis as Record<string, unknown>)[name]),
        callSyntax: (node) => onFraction(cx, name, node),
      };
  }
}

const WAYS_OUT: ReadonlyMap<string, string> = new Map([
  ["URL", "Use `REQUEST_PATH` and `URLSearchParams`, or take the address apart with `match`."],
  ["Intl", "Keep each locale's formats in an object, and build the text with a template."],
  ["structuredClone", "Copy each level with `{ ...object }` or `[...list]`."],
]);

export function globalValue(cx: Context, name: string): Value {
  if (Object.hasOwn(CONSTANTS, name)) return constant(cx, CONSTANTS[name]);
  if (isRequestVariable(name)) return requestVariable(cx, name);
  if (Object.hasOwn(REFUSED, name)) cx.refuse(notSupported(cx.at, REFUSED[name]));
  if (isLeftOut(name))
    cx.refuse(
      unsupportedFeature(
        cx.at,
        quoted(name),
        WAYS_OUT.get(name) ??
          "A page at the edge has the request, its fragments, and the standard functions that the docs list.",
      ),
    );
  return native(cx, name, () => fieldsOf(cx, name));
}
