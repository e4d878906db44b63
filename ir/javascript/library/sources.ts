/** The standard library, written in the dialect itself. A file is parsed only once a program needs something of it. */
import arraySource from "./array.js?raw";
import arrayCallbacksSource from "./array-callbacks.js?raw";
import arraySortSource from "./array-sort.js?raw";
import arrayStaticSource from "./array-static.js?raw";
import conversionsSource from "./conversions.js?raw";
import entriesSource from "./entries.js?raw";
import errorsSource from "./errors.js?raw";
import globalSource from "./global.js?raw";
import integersSource from "./integers.js?raw";
import iteratorsSource from "./iterators.js?raw";
import jsonSource from "./json.js?raw";
import listingSource from "./listing.js?raw";
import lookupsSource from "./lookups.js?raw";
import mapSource from "./map.js?raw";
import markupSource from "./markup.js?raw";
import matchesSource from "./matches.js?raw";
import mathSource from "./math.js?raw";
import numberSource from "./number.js?raw";
import numberStaticSource from "./number-static.js?raw";
import objectSource from "./object.js?raw";
import objectStaticSource from "./object-static.js?raw";
import operatorsSource from "./operators.js?raw";
import patternsSource from "./patterns.js?raw";
import percentSource from "./percent.js?raw";
import regexpSource from "./regexp.js?raw";
import searchParamsSource from "./search-params.js?raw";
import setSource from "./set.js?raw";
import stringSource from "./string.js?raw";
import stringStaticSource from "./string-static.js?raw";
import textSource from "./text.js?raw";
import textOfSource from "./text-of.js?raw";

export const LIBRARY_SOURCES: Readonly<Record<string, string>> = {
  array: arraySource,
  "array-callbacks": arrayCallbacksSource,
  "array-sort": arraySortSource,
  "array-static": arrayStaticSource,
  "text-of": textOfSource,
  conversions: conversionsSource,
  entries: entriesSource,
  errors: errorsSource,
  global: globalSource,
  integers: integersSource,
  iterators: iteratorsSource,
  json: jsonSource,
  listing: listingSource,
  lookups: lookupsSource,
  map: mapSource,
  markup: markupSource,
  matches: matchesSource,
  math: mathSource,
  number: numberSource,
  "number-static": numberStaticSource,
  object: objectSource,
  "object-static": objectStaticSource,
  operators: operatorsSource,
  patterns: patternsSource,
  percent: percentSource,
  regexp: regexpSource,
  "search-params": searchParamsSource,
  set: setSource,
  string: stringSource,
  "string-static": stringStaticSource,
  text: textSource,
};

/** The files whose exports are the methods of each kind of value. Each takes the receiver first. */
export const LIBRARY_METHODS = {
  String: ["string"],
  Array: ["array", "array-callbacks", "array-sort"],
  Number: ["number"],
  Boolean: ["text-of"],
  RegExp: ["regexp", "text-of"],
  Object: ["object"],
  Error: ["text-of"],
  Map: ["map", "listing"],
  Set: ["set", "listing"],
  URLSearchParams: ["search-params", "listing"],
} as const;

/** The files whose exports are the functions of each global object. `call` and `construct` stand for the object itself. */
export const LIBRARY_STATICS: Readonly<Record<string, string>> = {
  Array: "array-static",
  JSON: "json",
  Math: "math",
  Number: "number-static",
  Object: "object-static",
  String: "string-static",
};

const exportsByFile = new Map<string, string[]>();

/** Read from the text, which is far quicker than parsing it. */
export function exportsOf(file: string): string[] {
  const listed = (names: string): string[] => names.split(",").flatMap((each) => /(\w+)\s*$/.exec(each)?.[1] ?? []);
  const names =
    exportsByFile.get(file) ??
    Array.from(
      LIBRARY_SOURCES[file].matchAll(/^export (?:function (\w+)|\{([^}]*)\})/gm),
      ([, name, list]) => name ?? listed(list),
    ).flat();
  exportsByFile.set(file, names);
  return names;
}

const isPublic = (name: string): boolean => name !== "call" && name !== "construct";

export const publicNames = (file: string): string[] => exportsOf(file).filter(isPublic);

export const methodNames = (subject: keyof typeof LIBRARY_METHODS): string[] =>
  [...LIBRARY_METHODS[subject].flatMap(publicNames), ...(subject === "Array" ? ["push"] : [])].sort();
