/** What the names mean that a program may use without declaring them. */

import { missingExport } from "../../../../grammar/diagnostics/compile.js";
import { quoted } from "../../../../grammar/diagnostics/diagnostic.js";
import type { Feature } from "../../../../grammar/diagnostics/javascript.js";
import { notSupported, unsupportedFeature } from "../../../../grammar/diagnostics/javascript.js";
import { closest, didYouMean } from "../../../../grammar/diagnostics/suggest.js";
import { BUILTINS } from "../../../../grammar/esi/builtins.js";
import { isRequestVariable } from "../../../../grammar/esi/variables.js";
import { BUILD_GLOBALS, ERROR_KINDS, isLeftOut } from "../../../../grammar/js/globals.js";
import { integerOf, isSingle } from "../../core/constants.js";
import { COLLECTIONS, REFUSED_GLOBALS, ROUNDINGS, staticNames } from "../../library/globals.js";
import { exportsOf, LIBRARY_STATICS, publicNames } from "../../library/sources.js";
import { callValue, helper, libraryExport } from "../calls.js";
import { plainCondition, valueOfCondition } from "../conditions.js";
import type { Context } from "../context.js";
import { raise } from "../failures.js";
import type { Arguments, Form, Fraction, Native, Value } from "../model.js";
import { constant, NOTHING, stable, staticValue } from "../values.js";
import { callBuiltin } from "./builtins.js";
import { strictlyEqual } from "./equality.js";
import { clock, mayGiveFraction, random, round, squareRoot } from "./fractions.js";
import { foldCall } from "./methods.js";
import { callFetch, printValues, writeHidden, writeTag } from "./output.js";
import { constructRegex } from "./regexes.js";
import { requestText, requestVariable } from "./request.js";
import { markupOf, toText } from "./text.js";

type Fields = Omit<Native, "kind" | "family" | "origin" | "name">;

export const native = (cx: Context, name: string, make: () => Fields): Value =>
  staticValue(cx.intern(`native ${name}`, () => cx.known("native", { name, ...make() })));

const first = (cx: Context, { values, rest }: Arguments): Value =>
  values[0] ?? (rest ? cx.refuse(notSupported(cx.at, "native-value")) : NOTHING);

/** A function of the library, or JavaScript's own result where the arguments are constants. */
const fromLibrary =
  (cx: Context, file: string, name: string, original?: unknown) =>
  (args: Arguments): Value =>
    foldCall(cx, original, undefined, args) ?? callValue(cx, libraryExport(cx, file, name) as Value, args);

/** `call`, whose result remembers the first argument where `formFor` says so. */
const withForm =
  (cx: Context, call: (args: Arguments) => Value, formFor: (values: Value[]) => Form | undefined) =>
  (args: Arguments): Value => {
    const values = args.values.map((value) => stable(cx, value));
    const result = call({ ...args, values });
    const form = args.rest || isSingle(result.type) ? undefined : formFor(values);
    return form ? { ...result, form } : result;
  };

function libraryFields(cx: Context, file: string, name: string, original: unknown): Fields {
  const call = fromLibrary(cx, file, name, original);
  // `parseInt(a / 10)` and `Number.isInteger(a / b)` ask only what rounding can tell.
  if (name === "parseInt")
    return {
      call: withForm(cx, call, ([digits, radix]) =>
        radix && integerOf(radix) === 16 ? { kind: "hex", digits } : undefined,
      ),
      onFraction: ({ quotient, rounded }) =>
        quotient && Math.abs(integerOf(quotient[1]) ?? 1e7) <= 1e6 ? rounded("trunc", false) : undefined,
    };
  const isWhole = ({ rounded, isDrawn }: Fraction): Value | undefined => {
    const [down, up] = isDrawn ? [] : [rounded("floor", false), rounded("ceil", false)];
    return down && up && valueOfCondition(cx, plainCondition(strictlyEqual(cx, down, up).test));
  };
  return { call, onFraction: name === "isInteger" ? isWhole : undefined };
}

function mathFields(cx: Context, name: string, original: unknown): Fields {
  const mode = ROUNDINGS.find((each) => each === name);
  if (mode)
    return { call: (args) => round(cx, first(cx, args), mode), onFraction: ({ rounded }) => rounded(mode, false) };
  if (name === "sqrt") return { call: (args) => squareRoot(cx, first(cx, args)) };
  if (name === "random") return { call: () => random(cx) };
  return { call: (args) => foldCall(cx, original, undefined, args) ?? cx.refuse(mayGiveFraction(cx, name)) };
}

/** It has one member, and any other use is refused. */
const only = (cx: Context, feature: Feature, member: string, value: () => Value): Fields => {
  const refuse = (): never => cx.refuse(notSupported(cx.at, feature));
  return { call: refuse, construct: refuse, member: (name) => (name === member ? value() : refuse()) };
};

/** Only for `Object.prototype.hasOwnProperty.call(object, key)`, the older way to write `Object.hasOwn`. */
function objectPrototype(cx: Context): Value {
  const method = (): Value =>
    native(cx, "hasOwnProperty", () => only(cx, "prototype", "call", () => memberOf(cx, "Object", "hasOwn")));
  return native(cx, "prototype", () => only(cx, "prototype", "hasOwnProperty", method));
}

function refuseMember(cx: Context, owner: string, name: string): never {
  const known = staticNames(owner);
  const hint = didYouMean(
    closest(name, known),
    known.length > 0 ? `It has ${known.join(", ")}.` : "Write a function for it.",
  );
  return cx.refuse(unsupportedFeature(cx.at, quoted(`${owner}.${name}`), hint));
}

function memberOf(cx: Context, owner: string, name: string): Value {
  const [file, path] = [LIBRARY_STATICS[owner], `${owner}.${name}`];
  const original = (globalThis as unknown as Record<string, Record<string, unknown>>)[owner][name];
  if (typeof original === "number") return constant(cx, original);
  if (publicNames(file).includes(name))
    return native(cx, path, () => libraryFields(cx, file, name, owner === "Object" ? undefined : original));
  if (owner === "Math" && typeof original === "function") return native(cx, path, () => mathFields(cx, name, original));
  if (path === "JSON.parse" || name === "prototype")
    cx.refuse(notSupported(cx.at, name === "prototype" ? name : "JSON.parse"));
  return refuseMember(cx, owner, name);
}

/** Whether the statement in hand goes on to `hasOwnProperty` is not known yet, so that is all that this can be used for. */
const staticMember = (cx: Context, owner: string, name: string): Value =>
  owner === "Object" && name === "prototype" ? objectPrototype(cx) : memberOf(cx, owner, name);

function withStatics(cx: Context, name: string): Fields {
  const file = LIBRARY_STATICS[name];
  const own = (member: string): Fields["call"] =>
    exportsOf(file).includes(member) ? fromLibrary(cx, file, member) : undefined;
  const hint = name === "Object" ? "Write `{}`." : `Call \`${name}(…)\` without \`new\`.`;
  const refuse = (): never => cx.refuse(unsupportedFeature(cx.at, `\`new ${name}\``, hint));
  const made = own("construct");
  const construct = made && withForm(cx, made, ([size, more]) => (size && !more ? { kind: "gaps", size } : undefined));
  return {
    member: (member) => staticMember(cx, name, member),
    call: construct ?? own("call"),
    construct: construct ?? (name === "Math" || name === "JSON" ? undefined : refuse),
  };
}

const namespace = (cx: Context, owner: string, callOf: (name: string, args: Arguments) => Value): Fields => ({
  member: (name) =>
    staticNames(owner).includes(name)
      ? native(cx, `${owner}.${name}`, () => ({ call: (args) => callOf(name, args) }))
      : refuseMember(cx, owner, name),
});

function fieldsOf(cx: Context, name: string): Fields {
  const createError = (args: Arguments): Value =>
    helper(cx, "errors.create", constant(cx, name), first(cx, args), ...args.values.slice(1));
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
      return { call: (args) => printValues(cx, args) };
    case "printraw":
      return { call: (args) => writeTag(cx, name, args) };
    case "include":
      return { call: (args) => callFetch(cx, name, args) };
    case "esi":
      return namespace(cx, name, (member, args) =>
        member === "eval"
          ? callFetch(cx, member, args)
          : member === "hidden"
            ? writeHidden(cx, args)
            : writeTag(cx, member as "text", args),
      );
    case "html":
      return namespace(cx, name, (_, args) => markupOf(cx, toText(cx, first(cx, args))));
    case "console":
      return namespace(cx, name, (_, { values, rest }) => {
        cx.probe("log", ...[...values, ...(rest ? [rest] : [])].map((value) => requestText(cx, value)));
        return NOTHING;
      });
    case "Date":
      return only(cx, "date", "now", () => native(cx, "Date.now", () => ({ call: () => clock(cx) })));
    case "RegExp":
      return { call: (args) => constructRegex(cx, args), construct: (args) => constructRegex(cx, args) };
    default:
      return libraryFields(cx, "global", name, (globalThis as Record<string, unknown>)[name]);
  }
}

const WAYS_OUT: ReadonlyMap<string, string> = new Map([
  ["URL", "Use `REQUEST_PATH` and `URLSearchParams`, or take the address apart with `match`."],
  ["Intl", "Keep each locale's formats in an object, and build the text with a template."],
  ["structuredClone", "Copy each level with `{ ...object }` or `[...list]`."],
]);

export function globalValue(cx: Context, name: string): Value {
  if (isRequestVariable(name)) return requestVariable(cx, name);
  if (Object.hasOwn(REFUSED_GLOBALS, name)) cx.refuse(notSupported(cx.at, REFUSED_GLOBALS[name]));
  if (isLeftOut(name)) {
    const hint =
      WAYS_OUT.get(name) ??
      "A page at the edge has the request, its fragments, and the standard functions that the docs list.";
    const where = BUILD_GLOBALS.includes(name) ? " on what the request decides" : "";
    cx.refuse(unsupportedFeature(cx.at, quoted(name) + where, hint));
  }
  return native(cx, name, () => fieldsOf(cx, name));
}

/** `import * as names`. Each getter gives the value under its key. */
export function moduleNamespace(cx: Context, file: string, keys: string[], getters: Value[]): Value {
  const member = (key: string): Value =>
    keys.includes(key)
      ? callValue(cx, getters[keys.indexOf(key)], { values: [] })
      : cx.refuse(missingExport(cx.at, key, `exported by ${file}`, closest(key, keys)));
  return staticValue(cx.remember("namespace", () => cx.known("native", { name: "module", member, keys: () => keys })));
}
