/** What the names of the source stand for in one activation of a function. */
import type { Name } from "../../bind/lexical.js";
import type { Frame, Value, Variable } from "./model.js";

export const createFrame = (parent: Frame | undefined, unit: Frame["unit"]): Frame => ({
  parent,
  unit,
  bindings: new Map(),
  memory: new Map(),
});

export const isVariable = (binding: Variable | Value): binding is Variable => "storage" in binding;

export function lookUp(from: Frame, name: Name): Variable | Value | undefined {
  for (let frame: Frame | undefined = from; frame; frame = frame.parent) {
    const binding = frame.bindings.get(name);
    if (binding) return binding;
  }
  return undefined;
}
