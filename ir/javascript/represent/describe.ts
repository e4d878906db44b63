/** A representation as text, for `--explain` and for tests. */

import { shapesIn } from "../analysis/access.js";
import { describe } from "../core/describe.js";
import type * as core from "../core/nodes.js";
import type * as typed from "../core/typed.js";
import { forEachPart, walk } from "../core/walk.js";
import { encodingOf } from "./encodings.js";
import type { Representation } from "./represent.js";

export function printRepresentation({ page, functions }: typed.Program, { layouts, boxed }: Representation): string {
  const lines = new Set<string>();
  const note = (binding: core.Binding): void => {
    const { name, type } = binding;
    const flags = shapesIn(type).flatMap((shape) =>
      Object.keys(layouts.of(shape)).map((key) => key.slice("is".length).toLowerCase()),
    );
    const traits = [encodingOf(type), ...flags, ...(boxed.has(binding) ? ["shared with functions"] : [])];
    if (name !== "") lines.add(`${name}: ${describe(type, 1)} is ${traits.join(", ")}\n`);
  };
  for (const { parameters, body } of [page, ...functions]) {
    parameters.forEach(note);
    walk(body, (node) => forEachPart(node, { target: note }));
  }
  return [...lines].join("");
}
