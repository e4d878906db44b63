/**
 * What ESI's built-ins lack, written in JS lite in the files beside this one. Each function is parsed and emitted only
 * if it is used. They guard every range, because a backward one may not be empty. A parameter that may be unset has a
 * default or is read from `ARGS`, because on some engines it would keep its value from the last call.
 */
import dictionaries from "./dictionaries.js?raw";
import lists from "./lists.js?raw";
import numbers from "./numbers.js?raw";
import text from "./text.js?raw";
import untyped from "./untyped.js?raw";

export type HelperName =
  | ("min" | "max" | "abs" | "shiftUnsigned" | "readInteger" | "toInteger" | "untruth" | "same")
  | `slice${"Text" | "List" | "Any"}`
  | `find${"" | "Last"}${"Text" | "Item" | "Any"}`
  | ("substring" | "contains" | "startsWith" | "endsWith" | "split" | "replaceText" | "encodeComponent")
  | ("keys" | "values" | "entries" | "numberedPairs" | "anyPairs" | "orderedPairs" | "anyOrderedPairs" | "characters")
  | ("isItem" | "isKey" | "isMember" | "indexOfFilled" | "indexOfAny");

/** The files are formatted, so a function ends at the first brace that opens a line. */
const DEFINITION = /^function (\w+)\([\s\S]*?^\}/gm;

let sources: ReadonlyMap<string, string> | undefined;

/** The source of each helper, by its name. */
export function helperSources(): ReadonlyMap<string, string> {
  const files = [dictionaries, lists, numbers, text, untyped];
  sources ??= new Map(
    files.flatMap((file) => Array.from(file.matchAll(DEFINITION), ([source, name]) => [name, source])),
  );
  return sources;
}
