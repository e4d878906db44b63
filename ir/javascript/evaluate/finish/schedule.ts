/** Puts the code of each floating value as late as its uses allow, and outside the loops that it does not depend on. */

import type * as core from "../../core/nodes.js";
import type * as source from "../../core/source.js";
import { forEachPart } from "../../core/walk.js";
import { forEachRead, routineIn } from "./walking.js";

/** A list of statements that is being gone through, from its end. */
interface Level {
  start: number;
  /** How many loops and functions it is in. */
  depth: number;
  /** The floating values that go before the statement in hand. */
  due: core.Binding[];
  done: source.Statement[];
}

class Scheduler {
  private readonly unseenUses = new Map<core.Binding, number>();
  private readonly firstSeen = new Map<core.Binding, number>();
  /** For each binding, the floating values that are worked out from it. */
  private readonly readers = new Map<core.Binding, core.Binding[]>();
  private readonly depths = new Map<core.Binding, number>();
  private readonly placed = new Set<core.Binding>();
  private readonly open: Level[] = [];
  private time = 0;

  constructor(
    body: source.Statement[],
    private readonly code: ReadonlyMap<core.Binding, source.Statement[]>,
  ) {
    const count = (binding: core.Binding): unknown =>
      code.has(binding) && this.unseenUses.set(binding, (this.unseenUses.get(binding) ?? 0) + 1);
    forEachRead(body, count);
    for (const [reader, statements] of code)
      forEachRead(statements, (binding) => {
        count(binding);
        if (!this.readers.get(binding)?.push(reader)) this.readers.set(binding, [reader]);
      });
    this.noteDepths(body, 0);
  }

  private noteDepths(statements: readonly source.Statement[], depth: number): void {
    for (const node of statements) {
      const routine = routineIn(node);
      const inner = depth + Number(node.kind === "loop" || node.kind === "each");
      forEachPart(node, {
        target: (binding) => this.depths.set(binding, inner),
        body: (list) => this.noteDepths(list, inner),
      });
      for (const parameter of routine?.parameters ?? []) this.depths.set(parameter, depth + 1);
      if (routine) this.noteDepths(routine.body, depth + 1);
    }
  }

  private depthOf(binding: core.Binding): number {
    let depth = this.depths.get(binding);
    if (depth !== undefined) return depth;
    depth = 0;
    forEachRead(this.code.get(binding) ?? [], (each) => {
      depth = Math.max(depth as number, this.depthOf(each));
    });
    this.depths.set(binding, depth);
    return depth;
  }

  private readonly use = ({ binding }: core.Operand): void => {
    const left = binding && this.unseenUses.get(binding);
    if (!binding || !left) return;
    const first = this.firstSeen.get(binding) ?? this.time;
    this.firstSeen.set(binding, first);
    this.unseenUses.set(binding, left - 1);
    if (left === 1)
      this.open
        .findLast(({ start, depth }) => start <= first && (depth === 0 || depth <= this.depthOf(binding)))
        ?.due.push(binding);
  };

  /** What is worked out from a binding cannot stand before it gets its value. */
  private placeReaders(binding: core.Binding): void {
    for (const reader of this.readers.get(binding) ?? []) this.place(reader);
  }

  private place(binding: core.Binding): void {
    if (this.placed.has(binding)) return;
    this.placed.add(binding);
    for (const node of (this.code.get(binding) as source.Statement[]).toReversed()) this.statement(node);
  }

  private test(test: source.Test, depth: number): void {
    if (test.kind === "truthy") this.use(test.value);
    else if (test.kind === "not") this.test(test.test, depth);
    else if (test.kind === "after") this.list(test.body, depth, [], () => this.test(test.test, depth));
    else for (const each of test.tests.toReversed()) this.test(each, depth);
  }

  private parts(node: source.Statement, depth: number): void {
    const routine = routineIn(node);
    if (routine) return this.list(routine.body, depth + 1, routine.parameters);
    switch (node.kind) {
      case "if":
        this.list(node.otherwise, depth);
        for (const { test, body } of node.arms.toReversed()) {
          this.list(body, depth);
          this.test(test, depth);
        }
        return;
      case "loop":
        this.list(node.step, depth + 1);
        this.list(node.body, depth + 1);
        return this.test(node.test, depth + 1);
      case "each":
        this.list(node.body, depth + 1, [node.item]);
        return this.use(node.collection);
      case "try":
        this.list(node.handler, depth, [node.error]);
        return this.list(node.body, depth);
      case "decide":
        return this.test(node.test, depth);
      default:
        return forEachPart(node, { operand: this.use, body: (list) => this.list(list, depth) });
    }
  }

  private statement(node: source.Statement): void {
    const level = this.open[this.open.length - 1];
    const target = node.kind === "unpack" ? node.iterator : "target" in node ? node.target : undefined;
    if (target && !target.isMutable) this.placeReaders(target);
    level.done.push(node);
    this.parts(node, level.depth);
  }

  private placeDue({ due }: Level): void {
    for (let binding = due.pop(); binding; binding = due.pop()) this.place(binding);
  }

  /** `given` get their values at its start, and `last` visits what follows it. */
  list(statements: source.Statement[], depth: number, given: core.Binding[] = [], last?: () => void): void {
    const level: Level = { start: ++this.time, depth, due: [], done: [] };
    this.open.push(level);
    last?.();
    this.placeDue(level);
    for (const node of statements.toReversed()) {
      this.statement(node);
      this.placeDue(level);
    }
    for (const binding of given) this.placeReaders(binding);
    this.placeDue(level);
    this.open.pop();
    statements.length = 0;
    for (const node of level.done.reverse()) statements.push(node);
  }
}

export const schedule = (body: source.Statement[], code: ReadonlyMap<core.Binding, source.Statement[]>): void =>
  new Scheduler(body, code).list(body, 0);
