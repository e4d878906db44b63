/** The names that a program may use without declaring them. */

import type { Feature } from "../../../grammar/diagnostics/javascript.js";
import { BUILTINS } from "../../../grammar/esi/builtins.js";
import { isRequestVariable, REQUEST_VARIABLES } from "../../../grammar/esi/variables.js";
import { BUILD_GLOBALS, ERROR_KINDS, isLeftOut } from "../../../grammar/js/globals.js";
import { exportsOf, LIBRARY_STATICS, publicNames } from "./sources.js";

export const GLOBAL_CONSTANTS: Readonly<Record<string, undefined | null | number>> = {
  undefined,
  null: null,
  NaN: Number.NaN,
  Infinity: Number.POSITIVE_INFINITY,
};

export const ROUNDINGS = ["floor", "ceil", "round", "trunc"] as const;

/** The file of each. */
export const COLLECTIONS: Readonly<Record<string, string>> = {
  Map: "map",
  Set: "set",
  URLSearchParams: "search-params",
};

export const REFUSED_GLOBALS: Readonly<Record<string, Feature>> = {
  eval: "eval",
  fetch: "fetch",
  require: "require",
  Promise: "async",
};

const OWN = ["print", "printv", "printraw", "include", "esi", "html", "console", "Date", "RegExp"];

/** The members that the compiler provides, and not the library. */
const OWN_MEMBERS: Readonly<Record<string, readonly string[]>> = {
  esi: ["eval", "text", "remove", "debug", "hidden"],
  html: ["raw"],
  console: ["log", "info", "warn", "error", "debug"],
  Math: ROUNDINGS,
};

export const globalNames = (): string[] => [
  ...[GLOBAL_CONSTANTS, COLLECTIONS, LIBRARY_STATICS].flatMap((table) => Object.keys(table)),
  ...[OWN, ERROR_KINDS, exportsOf("global")].flat(),
  ...BUILTINS.keys(),
  ...REQUEST_VARIABLES.keys(),
];

/** The functions of a global object. */
export const staticNames = (owner: string): string[] =>
  [
    ...(Object.hasOwn(LIBRARY_STATICS, owner) ? publicNames(LIBRARY_STATICS[owner]) : []),
    ...(Object.hasOwn(OWN_MEMBERS, owner) ? OWN_MEMBERS[owner] : []),
  ].sort();

let listedNames: ReadonlySet<string> | undefined;

export function isGlobalName(name: string): boolean {
  listedNames ??= new Set(globalNames());
  return (
    listedNames.has(name) ||
    isRequestVariable(name) ||
    Object.hasOwn(REFUSED_GLOBALS, name) ||
    isLeftOut(name) ||
    BUILD_GLOBALS.includes(name)
  );
}

/** Whether `typeof` finds it. A name that is only known in order to be refused is not there. */
export const isAvailable = (name: string): boolean =>
  BUILD_GLOBALS.includes(name) ||
  name === "process" ||
  (isGlobalName(name) && !isLeftOut(name) && !/^(?:fetch|require)$/.test(name));
