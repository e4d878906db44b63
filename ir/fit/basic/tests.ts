/** Turns questions about values from the request into tests that the engine can make. */
import { quoted } from "../../../grammar/diagnostics/diagnostic.js";
import { floatIn } from "../../../grammar/esi/targets/basic-quirks.js";
import { hasQuirk } from "../../../grammar/esi/targets/engine.js";
import type { EsiOperator } from "../../../grammar/operators.js";
import { chain, integer, text } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import type { Guard } from "./guards.js";
import type { Paths } from "./paths.js";
import { type Dynamic, isDynamic, isFlag, type Known, type Lookup, soleLookup, spell } from "./values.js";

function ask(paths: Paths, key: string, test: ir.Expression): Guard {
  if (!paths.engine.tags.includes("choose")) paths.refuse("has no `esi:choose`, and this depends on the request");
  const { start, end } = paths.at;
  return paths.guards.ask(key, { ...test, start, end });
}

function lookupIsFilled(paths: Paths, lookup: Lookup): Guard {
  if (lookup.fallback) return true;
  // There a bare `'0'` is false.
  const isCompared = hasQuirk(paths.engine, "float-tests") && !isFlag(lookup);
  return ask(paths, spell(lookup), isCompared ? chain(lookup, "!=", [lookup, text(lookup, "")]) : lookup);
}

/** Whether it is true, which for text means that it is set and not empty. */
export function isTruthy(paths: Paths, { parts, isString }: Dynamic): Guard {
  const lookups = parts.filter((part) => typeof part === "object");
  if (lookups.length < parts.length) return true;
  if (isString && lookups.some(isFlag)) paths.refuse("can test a language only for whether the request lists it");
  return lookups.reduce<Guard>((any, lookup) => paths.guards.or(any, lookupIsFilled(paths, lookup)), false);
}

export const isFilled = (paths: Paths, value: Dynamic): Guard => isTruthy(paths, { ...value, isString: true });

function operandOf(paths: Paths, value: Known): Lookup | ir.Text | ir.Integer {
  if (typeof value === "number") return integer(paths.at, value);
  if (typeof value === "string") {
    const unwritable =
      /['"]|\$\(|<\/?esi:|<!--esi/.exec(value)?.[0] ?? (!hasQuirk(paths.engine, "no-escapes") && /\\/.exec(value)?.[0]);
    if (hasQuirk(paths.engine, "float-tests") && Number.isNaN(floatIn(value)))
      paths.refuse(`reads ${quoted(value)} as a number that equals nothing`, "Compare with other text.");
    if (unwritable) paths.refuse(`has no way to write ${quoted(unwritable)} in a test`, "Compare with other text.");
    return text(paths.at, value);
  }
  if (!isDynamic(value)) return paths.refuse("can compare a value from the request only with text or a number");
  return (
    soleLookup(value) ?? paths.refuse("cannot join text inside a test", "Compare each value from the request alone.")
  );
}

function comparison(paths: Paths, operator: EsiOperator, sides: Known[]): Guard {
  const operands = sides.map((side) => operandOf(paths, side));
  const spelt = operands.map((operand) =>
    operand.type === "Variable" ? spell(operand) : JSON.stringify(operand.value),
  );
  return ask(paths, spelt.join(operator), chain(paths.at, operator, operands));
}

/** Takes the constant ends off joined text, so that `'a' + x == 'ab'` is `x == 'b'`. */
function equalsText(paths: Paths, value: Dynamic, wanted: string): Guard {
  const { parts } = value;
  const [prefix, suffix] = [parts[0], parts.at(-1)].map((part) => (typeof part === "string" ? part : ""));
  if (!wanted.startsWith(prefix) || !wanted.slice(prefix.length).endsWith(suffix)) return false;
  const middle: Dynamic = { ...value, parts: parts.slice(prefix ? 1 : 0, suffix ? -1 : undefined) };
  const rest = wanted.slice(prefix.length, wanted.length - suffix.length);
  if (rest === "") return paths.guards.not(isFilled(paths, middle));
  // Alone, digits might be compared as a number.
  return comparison(paths, "==", floatIn(rest) === undefined ? [middle, rest] : [value, wanted]);
}

/** One side, at least, is from the request. */
export function compare(paths: Paths, operator: EsiOperator, left: Known, right: Known): Guard {
  if (operator === "!=") return paths.guards.not(compare(paths, "==", left, right));
  if (operator !== "==") return comparison(paths, operator, [left, right]);
  if (!isDynamic(left)) return compare(paths, operator, right, left);
  return typeof right === "string" ? equalsText(paths, left, right) : comparison(paths, operator, [left, right]);
}
