/** The typed core laid out in the order in which it is written, to tell what may happen between two of its points. */

import { lastAtOrBefore } from "../../../grammar/source/span.js";
import type * as core from "../core/nodes.js";
import type * as typed from "../core/typed.js";
import type { Parts } from "../core/walk.js";
import { forEachPart } from "../core/walk.js";
import type { Resource } from "./access.js";
import { Effects } from "./access.js";

/** A stretch of time, both ends included. */
export interface Stretch {
  start: number;
  end: number;
}

/** The rounds of a loop. */
export interface Rounds extends Stretch {
  outer: Rounds | undefined;
}

export interface Point {
  node: typed.Statement;
  time: number;
  loop: Rounds | undefined;
  routine: typed.Routine;
  /** The list that holds `node`. */
  body: typed.Statement[];
}

export interface Use extends Point {
  operand: core.Operand;
}

const NO_POINTS: never[] = [];

function add<Key, Item>(map: Map<Key, Item[]>, key: Key, item: Item): void {
  if (!map.get(key)?.push(item)) map.set(key, [item]);
}

export const contains = ({ start, end }: Stretch, time: number): boolean => start <= time && time <= end;

export class Timeline {
  readonly effects: Effects;
  /** Where each operation and each decision gives its value, in order. */
  readonly steps: Point[] = [];
  readonly roundsOf: Map<typed.Statement, Rounds> = new Map();
  private readonly definitions = new Map<core.Binding, Point[]>();
  private readonly uses = new Map<core.Binding, Use[]>();
  private readonly writes = new Map<Resource, number[]>();
  private readonly breaks = new Map<core.Label, number>();
  private readonly ends = new Map<typed.Statement[], number>();
  private time = 0;
  private loop: Rounds | undefined;
  private routine!: typed.Routine;

  constructor(program: typed.Program) {
    this.effects = new Effects(program);
    for (const routine of [program.page, ...program.functions]) {
      this.routine = routine;
      this.lay(routine.body);
    }
  }

  private lay(body: typed.Statement[]): void {
    for (const node of body) {
      if (node.kind === "compute") this.layStep(node, body);
      else if (node.kind === "break") this.breaks.set(node.label, this.breaksTo(node.label) + 1);
      else this.layParts(node, body);
    }
    this.ends.set(body, this.time);
  }

  private layStep(node: typed.Compute, body: typed.Statement[]): void {
    const { loop, routine } = this;
    const time = ++this.time;
    const point = { node, time, loop, routine, body };
    for (const operand of node.operands)
      if (operand.binding) add(this.uses, operand.binding, { node, time, loop, routine, body, operand });
    for (const each of this.effects.access(node).writes) add(this.writes, each, time);
    if (node.target) this.define(node.target, point);
    this.steps.push(point);
  }

  private define(binding: core.Binding, point: Point): void {
    add(this.definitions, binding, point);
    add(this.writes, binding, point.time);
  }

  private layParts(node: typed.Statement, body: typed.Statement[]): void {
    const { loop: outer, routine } = this;
    const next = (): Point => ({ node, time: ++this.time, loop: this.loop, routine, body });
    const enter = (): void => {
      this.loop = { start: ++this.time, end: 0, outer };
      this.roundsOf.set(node, this.loop);
    };
    const parts: Parts<typed.Operation> = {
      body: (inner) => this.lay(inner),
      operand: (operand) => operand.binding && add(this.uses, operand.binding, { ...next(), operand }),
      target: (binding) => {
        if (node.kind !== "decide") enter();
        const point = next();
        this.define(binding, point);
        if (node.kind === "decide") this.steps.push(point);
      },
    };
    if (node.kind === "loop") {
      if (node.expected) parts.operand?.(node.expected);
      enter();
    }
    forEachPart(node.kind === "loop" ? { ...node, expected: undefined } : node, parts);
    if (this.loop && this.loop !== outer) this.loop.end = ++this.time;
    this.loop = outer;
  }

  definitionsOf(binding: core.Binding): readonly Point[] {
    return this.definitions.get(binding) ?? NO_POINTS;
  }

  usesOf(binding: core.Binding): readonly Use[] {
    return this.uses.get(binding) ?? NO_POINTS;
  }

  endOf(body: typed.Statement[]): number {
    return this.ends.get(body) as number;
  }

  /** For a binding that is now assigned in other places: nothing can be concluded from its definitions any more. */
  forget(binding: core.Binding | undefined): void {
    if (binding) this.definitions.delete(binding);
  }

  breaksTo(label: core.Label): number {
    return this.breaks.get(label) ?? 0;
  }

  /** The one operation that gives an operand its value. */
  sourceOf({ binding }: core.Operand): typed.Compute | undefined {
    const [first, second] = binding ? this.definitionsOf(binding) : [];
    return first?.node.kind === "compute" && !second ? first.node : undefined;
  }

  /** How often the resource is written within the stretch. */
  countWrites(resource: Resource, { start, end }: Stretch): number {
    const times = this.writes.get(resource);
    if (!times || start > end) return 0;
    const upTo = (time: number): number => (times[0] > time ? 0 : lastAtOrBefore(times, time, (each) => each) + 1);
    return upTo(end) - upTo(start - 1);
  }

  /** All that may run after a point and before one that it dominates. */
  between(from: Point, to: Pick<Point, "time" | "loop">): Stretch {
    let end = to.time - 1;
    for (let { loop } = to; loop && !contains(loop, from.time); loop = loop.outer) end = loop.end;
    return { start: from.time + 1, end };
  }
}
