/** Calls that can neither fail nor change anything. They float, so a branch that holds only these is still just a choice. */

import type * as source from "../../core/source.js";
import { conditionsOf } from "../state/knowledge.js";
import type { Machine } from "../state/machine.js";
import type { Selector, Value } from "../state/values.js";
import { Formula, Kind } from "../state/values.js";

const callOf = (written?: string): source.Operation => ({ name: "call", spreads: [], written, use: undefined });

export function callLibrary(m: Machine, file: string, member: string, args: Value[], kinds: number): Value {
  const callee = m.formula(member, { name: "library", file, member }, [], Kind.other);
  return m.formula(member, callOf(), [callee, undefined, ...args], kinds);
}

/** Its operation stands for the lookup together with the call. */
export const methodFormula = (m: Machine, receiver: Value, name: string, args: Value[], kinds: number): Formula =>
  m.formula("", { name: "method", isOptional: false, isOnLiteral: false }, [receiver, name, ...args], kinds);

export function parseDecimal(m: Machine, text: Value): Formula {
  const callee = m.formula("parseInt", { name: "global", global: "parseInt" }, [], Kind.other);
  return m.formula("parseInt", callOf("parseInt"), [callee, undefined, text, 10], Kind.number);
}

const isDecimal = (value: Value): value is Formula =>
  value instanceof Formula && value.operation.name === "call" && value.operation.written === "parseInt";

/** For the options of a choice: the one value that they come to, if they are `parseInt(text, 10) || 0`. */
export function decimalOrZero(m: Machine, selector: Selector, options: readonly Value[]): Value {
  const at = options.length === 2 ? options.findIndex(isDecimal) : -1;
  const number = options[at] as Formula;
  const fits =
    at >= 0 && Object.is(options[1 - at], 0) && conditionsOf(selector)?.[at] === m.known.atom(m.at, "truthy", number);
  return fits ? callLibrary(m, "conversions", "decimalOrZero", [number.operands[2]], Kind.number) : undefined;
}
