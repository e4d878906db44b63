/** Reading and assigning the bindings of the source. */

import { badDeclaration } from "../../../../grammar/diagnostics/javascript.js";
import type * as core from "../../core/nodes.js";
import { noteHolder } from "../control/leaving.js";
import { isResident, load, store } from "../control/moving.js";
import { hasHandler } from "../control/paths.js";
import type { Machine } from "../state/machine.js";
import type { Cell } from "../state/places.js";
import type { Value } from "../state/values.js";
import { UNSET } from "../state/values.js";

export const cellOf = ({ frame }: Machine, binding: core.Binding): Cell =>
  (frame.values.get(binding) ?? frame.captured.get(binding)) as Cell;

const isDeclared = ({ isMutable, isCaptured }: core.Binding): boolean => isMutable || isCaptured;

export function readCell(m: Machine, { value, source, isSkipped }: Cell): Value {
  if (value !== UNSET) return typeof value === "object" && value !== null ? load(m, value) : value;
  if (isSkipped) return m.refuse(badDeclaration(m.at, source.name, "jumped", source.at));
  if (source.name === "this")
    return m.fail(
      "ReferenceError",
      "Must call super constructor in derived class before accessing 'this' or returning from derived constructor",
    );
  // Where nothing catches it, it is surely a mistake.
  if (!hasHandler(m)) return m.refuse(badDeclaration(m.at, source.name, "early", source.at));
  return m.fail("ReferenceError", `Cannot access '${source.name}' before initialization`);
}

export function readOperand(m: Machine, { binding, value }: core.Operand): Value {
  if (!binding) return value;
  if (isDeclared(binding)) return readCell(m, cellOf(m, binding));
  const found = m.frame.values.get(binding);
  return typeof found === "object" && found !== null ? m.current(found) : found;
}

/** With `isFirst`, it is the value of its declaration. */
export function assignCell(m: Machine, cell: Cell, value: Value, isFirst = false): void {
  if (!isFirst && cell.value === UNSET) readCell(m, cell);
  if (cell.source.name) noteHolder(m, value, cell.source);
  if (isResident(cell.value)) store(m, cell.value, value, isFirst);
  else m.heap.write(cell, value);
}

/** Gives a value to a binding that has none: a parameter, or the result of an operation. */
export function define(m: Machine, binding: core.Binding, value: Value): void {
  if (binding.name) noteHolder(m, value, binding);
  m.frame.values.set(binding, isDeclared(binding) ? m.heap.createCell(binding, value) : value);
}
