/** Which parts of the typed core can make a difference to the response. Nothing is needed until something needs it. */

import { textOf } from "../core/constants.js";
import type * as core from "../core/nodes.js";
import type { Shape } from "../core/shape.js";
import { shapeOf } from "../core/shape.js";
import type * as typed from "../core/typed.js";
import * as t from "../core/types.js";
import type { Parts } from "../core/walk.js";
import { forEachInTest, forEachPart } from "../core/walk.js";
import { contentsRead, isAllocation, isMutation, ownAccess, shapesIn } from "./access.js";

type Statement = typed.Statement;

/** A statement; an arm of an `if`; a binding; a part of the heap; or something that is asked of a function. */
type Need = object | string;

const wholeOf = (shape: Shape): string => String(shape.id);

const anyOf = (shape: Shape): string => `${shape.id}?`;

const keyOf = (shape: Shape, key: string): string => `${shape.id}.${key}`;

export class Liveness {
  private readonly needed = new Set<Need>();
  private readonly waiting = new Map<Need, (Need | (() => void))[]>();
  private readonly queue: Need[] = [];
  private readonly tokens = new Map<typed.Routine, { result: object; effects: object }>();
  private readonly labelled = new Map<core.Label, Statement>();
  /** The bindings that hold what their own function has made. */
  private readonly made = new Set<core.Binding | undefined>();
  private routine!: typed.Routine;

  constructor({ page, functions }: typed.Program) {
    for (const routine of [page, ...functions]) {
      this.routine = routine;
      const { result, effects } = this.tokensOf(routine);
      if (routine.isExported) for (const each of [result, ...routine.parameters]) this.need(each);
      if (t.isNever(routine.result)) this.need(effects);
      this.link(routine.body, routine);
    }
    for (const need of this.queue)
      for (const next of this.waiting.get(need) ?? []) typeof next === "function" ? next() : this.need(next);
  }

  has(need: Need): boolean {
    return this.needed.has(need);
  }

  usesResult(routine: typed.Routine): boolean {
    return this.has(this.tokensOf(routine).result);
  }

  readsKey(shape: Shape, key: string): boolean {
    return this.has(wholeOf(shape)) || this.has(keyOf(shape, key));
  }

  readsDetails(shape: Shape): boolean {
    return this.has(keyOf(shape, "details"));
  }

  private tokensOf(routine: typed.Routine): { result: object; effects: object } {
    if (!this.tokens.has(routine)) this.tokens.set(routine, { result: {}, effects: {} });
    return this.tokens.get(routine) as { result: object; effects: object };
  }

  private need(need: Need): void {
    if (this.needed.size < this.needed.add(need).size) this.queue.push(need);
  }

  /** If `cause` is needed, so is `need`. */
  private imply(cause: Need, need: Need | (() => void) | undefined): void {
    if (need && !this.waiting.get(cause)?.push(need)) this.waiting.set(cause, [need]);
  }

  /** The operand is needed once its statement and one of `causes` are. */
  private implyIf(node: Statement, causes: Need[], { binding }: core.Operand): void {
    if (!binding) return;
    const check = (): void => {
      if (this.has(node) && causes.some((cause) => this.has(cause))) this.need(binding);
    };
    for (const cause of [node, ...causes]) this.imply(cause, check);
  }

  private readAll(node: Statement, { type }: core.Operand): void {
    for (const shape of shapesIn(type)) for (const part of [wholeOf(shape), anyOf(shape)]) this.imply(node, part);
  }

  private linkOperands(node: typed.Compute): void {
    const { operation, operands, target } = node;
    const shape = target && shapesIn(target.type)[0];
    for (const [at, operand] of operands.entries()) {
      if (operation.name === "invoke") this.implyIf(node, [operation.routine.parameters[at]], operand);
      else if (operation.name === "record" && shape)
        this.implyIf(node, [wholeOf(shape), keyOf(shape, operation.keys[at])], operand);
      else if (operation.name === "list" && shape && at >= operands.length - operation.details)
        this.implyIf(node, [keyOf(shape, "details")], operand);
      else this.imply(node, operand.binding);
    }
    const key =
      operation.name === "detail"
        ? "details"
        : /^(?:field|hasField)$/.test(operation.name)
          ? textOf(operands[1])
          : undefined;
    if (key === undefined)
      for (const operand of operation.name === "length" ? operands : contentsRead(node)) this.readAll(node, operand);
    else
      for (const read of shapesIn(operands[0].type))
        for (const part of [keyOf(read, key), anyOf(read)]) this.imply(node, part);
  }

  /** What makes an operation needed for more than its own target. Each is an effect of its function. */
  private causesOf({ operation, operands, target }: typed.Compute): Need[] {
    if (operation.name === "invoke") return [this.tokensOf(operation.routine).effects];
    if (!isMutation(operation)) return target && target.owner !== this.routine ? [target] : [];
    const shape = shapeOf(operands[0].type);
    const key = operation.name === "setField" ? textOf(operands[1]) : undefined;
    return key === undefined ? [anyOf(shape)] : [wholeOf(shape), keyOf(shape, key)];
  }

  private linkStep(node: typed.Compute): void {
    const { operation, operands, target } = node;
    const { effects } = this.tokensOf(this.routine);
    this.linkOperands(node);
    if (target) this.imply(target, node);
    if (target && isAllocation(operation)) this.made.add(target);
    if (target && operation.name === "invoke") this.imply(target, this.tokensOf(operation.routine).result);
    for (const cause of this.causesOf(node)) {
      this.imply(cause, node);
      if (!isMutation(operation) || !this.made.has(operands[0].binding)) this.imply(cause, effects);
    }
    const isEffect = operation.name !== "invoke" && ownAccess(node).isEffect;
    if (isEffect || operation.name === "probe") this.need(node);
    if (isEffect) this.need(effects);
  }

  private linkInside(holder: Need): Parts<typed.Operation> {
    return { body: (inner) => this.link(inner, holder), operand: ({ binding }) => this.imply(holder, binding) };
  }

  /** An arm needs the tests of those before it. */
  private linkArms(node: core.If<typed.Operation>): void {
    let before: Need = node;
    for (const arm of node.arms) {
      this.imply(arm, before);
      forEachInTest(arm.test, this.linkInside(arm));
      this.link(arm.body, arm);
      before = arm;
    }
    this.link(node.otherwise, before);
  }

  private link(body: Statement[], holder: Need): void {
    for (const node of body) {
      this.imply(node, holder);
      if ("label" in node && node.kind !== "break") this.labelled.set(node.label, node);
      // A loop that cannot be counted may meet its bound.
      if (node.kind === "loop" || node.kind === "halt" || node.kind === "return") this.need(node);
      if (node.kind === "decide") this.imply(node.target, node);
      if (node.kind === "each") this.readAll(node, node.collection);
      if (node.kind === "compute") this.linkStep(node);
      else if (node.kind === "if") this.linkArms(node);
      else if (node.kind === "break") this.imply(this.labelled.get(node.label) as Statement, node);
      else if (node.kind === "return") this.imply(this.tokensOf(this.routine).result, node.value?.binding);
      else forEachPart(node, this.linkInside(node));
    }
  }
}
