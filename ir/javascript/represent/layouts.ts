/** How the lists and objects of each shape are laid out. Most are a plain ESI list or dictionary. */

import { contentsRead, shapesIn } from "../analysis/access.js";
import type { Timeline } from "../analysis/timeline.js";
import { textOf } from "../core/constants.js";
import type { Shape } from "../core/shape.js";
import { shapeOf } from "../core/shape.js";
import type * as typed from "../core/typed.js";
import * as t from "../core/types.js";
import { forEachPart, walk } from "../core/walk.js";

export interface Layout {
  /** A list is `[items, identity, details…]`, so that all its holders see it grow. */
  isBoxed?: true;
  /** Each carries a number, by which `===` tells them apart. */
  isIdentified?: true;
  /** An object's keys start with `v`, which leaves room for the compiler's own. It is never empty. */
  isPrefixed?: true;
  /** An object has a list of its keys, and under `h` and each key whether that is there. */
  isOrdered?: true;
}

export class Layouts {
  private readonly byShape = new Map<Shape, Layout>();

  of(shape: Shape): Layout {
    if (!this.byShape.has(shape.current)) this.byShape.set(shape.current, {});
    return this.byShape.get(shape.current) as Layout;
  }

  require(shape: Shape, layout: Layout): void {
    Object.assign(this.of(shape), layout);
  }
}

const ORDERED: Layout = { isOrdered: true, isPrefixed: true };

function requireFor({ operation, operands }: typed.Compute, layouts: Layouts): void {
  const [shape] = operands.length > 0 ? shapesIn(operands[0].type) : [];
  if (operation.name === "keys" || operation.name === "deleteField") layouts.require(shape, ORDERED);
  // Otherwise a key is there if it has a value.
  if (operation.name === "hasField" && shape.typeAt(textOf(operands[1])).kinds & (t.UNDEFINED | t.HOLE))
    layouts.require(shape, ORDERED);
  if (operation.name === "detail") layouts.require(shape, { isBoxed: true });
  if (operation.name !== "equal") return;
  for (const each of shapesIn(operands[0].type).filter((own) => shapesIn(operands[1].type).includes(own)))
    layouts.require(
      each,
      each.kind === "list" ? { isIdentified: true, isBoxed: true } : { isIdentified: true, isPrefixed: true },
    );
}

/** All but the boxes that growing needs. */
export function chooseLayouts(timeline: Timeline, routines: typed.Routine[]): Layouts {
  const layouts = new Layouts();
  // An empty dictionary is false on some engines, so one that may have to be told from another value gets a key.
  const [mayBeEmpty, tested] = [new Set<Shape>(), new Set<Shape>()];
  const noteType = (type: t.Type): void => {
    if (type.things.length > 0 && t.membersOf(type).length > 1) for (const shape of shapesIn(type)) tested.add(shape);
  };
  for (const { body } of routines) walk(body, (node) => forEachPart(node, { operand: ({ type }) => noteType(type) }));
  for (const { node } of timeline.steps) {
    if (node.kind !== "compute") continue;
    const { operation, operands, target } = node;
    requireFor(node, layouts);
    if (target && timeline.usesOf(target).length > 1) noteType(target.type);
    if (target && /^(?:item|field|detail)$/.test(operation.name) && target.name !== "") noteType(target.type);
    if (operation.name === "record" && operands.length === 0 && target) mayBeEmpty.add(shapeOf(target.type));
    if (operation.name === "hasField")
      for (const shape of shapesIn(shapeOf(operands[0].type).typeAt(textOf(operands[1])))) tested.add(shape);
    if (operation.name === "joinLists" || operation.name === "append")
      for (const { type } of contentsRead(node)) noteType(shapeOf(type).typeAt(undefined));
  }
  for (const shape of mayBeEmpty) if (tested.has(shape)) layouts.require(shape, { isPrefixed: true });
  return layouts;
}
