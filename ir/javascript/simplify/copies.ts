/** Uses the source of a copy in place of its target, wherever that still has the same value. */

import type { Point, Timeline, Use } from "../analysis/timeline.js";
import { contains } from "../analysis/timeline.js";
import { operandOf } from "../core/build.js";
import { isLongText } from "../core/constants.js";
import type * as core from "../core/nodes.js";
import type * as typed from "../core/typed.js";
import * as t from "../core/types.js";
import { folded } from "./folds.js";

function replace(operand: core.Operand, by: core.Operand): void {
  const type = t.intersection(operand.type, by.type);
  Object.assign(operand, operandOf({ binding: by.binding, type: t.isNever(type) || !by.binding ? by.type : type }));
}

function propagate(timeline: Timeline, copy: Point, target: core.Binding, source: core.Operand): void {
  const { binding } = source;
  const uses = timeline.usesOf(target);
  if (!binding && isLongText(source.type) && uses.length > 1) return;
  const [first] = binding ? timeline.definitionsOf(binding) : [];
  // Engines differ on what becomes of a loop's item after the loop.
  const rounds = first && first.node.kind !== "compute" && first.node.kind !== "decide" ? first.loop : undefined;
  const isSame = (use: Use): boolean =>
    !binding ||
    (timeline.countWrites(binding, timeline.between(copy, use)) === 0 && (!rounds || contains(rounds, use.time)));
  if (!uses.every(isSame)) return;
  for (const { operand } of uses) replace(operand, source);
  if (binding?.name === "" && !binding.isCaptured) binding.name = target.name;
}

/** The page's constant that functions read is needed anyway, so the page reads it too, and not what it was copied from. */
function takeOver(timeline: Timeline, copy: Point, target: core.Binding, { binding }: core.Operand): void {
  const [first, second] = binding ? timeline.definitionsOf(binding) : [];
  const isNear = first?.body === copy.body && first.loop === copy.loop;
  const isFixed =
    binding && !binding.isCaptured && !binding.isMutable && (second ? binding.owner === copy.routine : isNear);
  if (!binding || !isFixed || !timeline.usesOf(target).some(({ routine }) => routine !== copy.routine)) return;
  const end = timeline.endOf(copy.body);
  const later = timeline.usesOf(binding).filter(({ time, operand }) => time > copy.time && operand.binding === binding);
  if (later.some(({ time }) => time > end)) return;
  for (const { operand } of later) operand.binding = target;
  binding.name = "";
}

/** It goes in order, so what one step has settled helps the next. */
export function propagateCopies(program: typed.Program, timeline: Timeline): void {
  for (const point of timeline.steps) {
    const { node } = point;
    if (node.kind !== "compute" || !node.target) continue;
    const result = folded(node);
    if (result) Object.assign(node, { operation: { name: "copy" }, operands: [{ ...result }] });
    const { operation, target, operands } = node;
    if (operation.name !== "copy" || timeline.definitionsOf(target).length > 1) continue;
    if (!target.isCaptured) propagate(timeline, point, target, operands[0]);
    else if (point.routine === program.page) takeOver(timeline, point, target, operands[0]);
  }
}
