/** Leaves an operation to the edge. */

import { quoted } from "../../../../grammar/diagnostics/diagnostic.js";
import { buildOnly } from "../../../../grammar/diagnostics/javascript.js";
import type * as core from "../../core/nodes.js";
import type * as source from "../../core/source.js";
import type { Machine } from "../state/machine.js";
import type { Value } from "../state/values.js";
import { Dynamic, isPrimitive, Kind, Unknown } from "../state/values.js";
import type { Transfer } from "./moving.js";
import { toEdge } from "./moving.js";
import { guarded } from "./paths.js";

export interface Leaving {
  kinds?: number;
  mayThrow?: boolean;
  transfer?: Transfer;
  /** Where it has no effect: what tells it from other operations of its name, so that it is not done twice. */
  key?: unknown;
}

/** The edge has JavaScript's own built-ins, whatever the program has done to its copy of them. */
export function expectUnpatched(m: Machine): void {
  const path = [...m.heap.patched].find((each) => each.endsWith(".prototype"));
  if (path) m.refuse(buildOnly(m.at, `The change to ${quoted(path)}`));
}

export function leave(
  m: Machine,
  operation: source.Operation,
  values: Value[],
  { kinds = Kind.any, mayThrow, transfer, key }: Leaving = {},
): Unknown {
  const given = values.map((value) => toEdge(m, value, transfer));
  const isRepeatable = key !== undefined && !(kinds & Kind.other) && given.every(isPrimitive);
  const subject = isRepeatable ? m.known.intern([operation.name, key, ...given], () => ({})) : undefined;
  const earlier = subject && m.known.recall<Unknown>(subject);
  if (earlier) return earlier;
  if (m.heap.patched.size > 0) expectUnpatched(m);
  const write = (): Unknown =>
    m.compute(
      operation,
      given.map((value) => m.operand(value)),
      kinds,
    );
  const result = mayThrow ? guarded(m, write) : write();
  if (subject) m.known.note(subject, result);
  return result;
}

/** Gives a value the name of a variable or a key that holds it, and so tells the edge that it may be used again. */
export function noteHolder(m: Machine, value: Value, holder: core.Binding | string): void {
  if (typeof value !== "object" || value === null) return;
  const name = typeof holder === "string" ? (/[A-Za-z]\w*/.exec(holder)?.[0] ?? "item") : holder.name;
  if (!(value instanceof Dynamic)) {
    const entry = m.heap.entryOf(value);
    if (entry) entry.holder ??= name;
  } else if (!value.holder) {
    value.holder = typeof holder === "string" ? m.createBinding(name) : holder;
    if (value instanceof Unknown && value.binding.name === "")
      Object.assign(value.binding, { name, at: value.holder.at });
  }
}
