/** Tells which unfolded calls have left the same code, but for some constants and the values that they are given. */

import type * as core from "../../core/nodes.js";
import type * as source from "../../core/source.js";
import { forEachPart } from "../../core/walk.js";
import { isInteger } from "../control/join.js";

/** Texts are alike if they have the same markup, and then differ in the words between these. */
export const DELIMITERS = /([<>"])/;

/** These must stand in the page itself. */
const STAYS = /^(?:fragment|esi|publish|outside|refuse|count)$/;
const FETCHES = /^(?:include|esi|printraw)$/;
const UNCOMPARED = /^(?:keyPlaces|written)$/;

/** A constant that may become a parameter. */
export interface Hole {
  node: source.Compute;
  index: number;
}

export class Likeness {
  /** The same for calls that can share one function. Undefined if it cannot be one. */
  key: string | undefined = "";
  readonly inputs: core.Binding[] = [];
  readonly outputs: core.Binding[] = [];
  readonly holes: Hole[] = [];
  weight = 0;
  prints = 0;
  private calls = false;
  private readonly numbers = new Map<object, number>();
  private readonly reads = new Map<core.Binding, number>();
  private readonly parts: unknown[] = [];

  /** `reads` counts those of the whole program. With `mayOrderShow`, a call among its prints could print or be caught. */
  constructor(
    readonly block: core.Block<source.Operation>,
    reads: ReadonlyMap<core.Binding, number>,
    mayOrderShow: boolean,
  ) {
    this.list(block.body);
    const topLevel = new Set(
      block.body.flatMap((node) => ("target" in node && node.target && !node.target.isMutable ? node.target : [])),
    );
    for (const [binding, number] of this.numbers as Map<core.Binding, number>) {
      if (
        !("isMutable" in binding) ||
        this.inputs.includes(binding) ||
        (this.reads.get(binding) ?? 0) === (reads.get(binding) ?? 0)
      )
        continue;
      this.outputs.push(binding);
      this.parts.push("out", number);
      if (!topLevel.has(binding)) this.key = undefined;
    }
    if (this.prints > 0 && this.calls && mayOrderShow) this.key = undefined;
    if (this.key !== undefined) this.key = this.parts.join(" ");
  }

  private readonly define = (named: object): void => {
    if (!this.numbers.has(named)) this.numbers.set(named, this.numbers.size);
    this.parts.push(this.numbers.get(named));
  };

  private readonly operand = ({ binding, value }: core.Operand): void => {
    this.weight += binding ? 8 : String(value).length;
    if (!binding) return void this.parts.push(typeof value, JSON.stringify(String(value)));
    // One that a function at the edge shares may change on the way.
    if (binding.isCaptured) this.key = undefined;
    if (!this.numbers.has(binding)) this.inputs.push(binding);
    this.reads.set(binding, (this.reads.get(binding) ?? 0) + 1);
    this.define(binding);
  };

  private compute(node: source.Compute): void {
    const { operation, operands, target } = node;
    const { name } = operation;
    const isForeign =
      target?.isMutable && name !== "declare" && (!this.numbers.has(target) || this.inputs.includes(target));
    if (STAYS.test(name) || isForeign || (name === "global" && FETCHES.test(operation.global))) this.key = undefined;
    this.prints += Number(name === "print");
    this.calls ||= /^(?:call|construct|get|set|expect\w+)$/.test(name);
    this.weight += /^(?:print|declare|global|method|copy|tested|template)$/.test(name)
      ? 0
      : name === "call" || name === "initialize"
        ? 35
        : 15;
    if (name === "closure") {
      this.parts.push(name, operation.routine.hasRest);
      operation.routine.parameters.forEach(this.define);
      this.list(operation.routine.body, true);
    } else if (this.key !== undefined)
      this.parts.push(JSON.stringify(operation, (key, value) => (UNCOMPARED.test(key) ? undefined : value)));
    const takesAny =
      /^(?:print|template|initialize)$/.test(name) ||
      (name === "binary" && /^(?:===|[<>]=?)$/.test(operation.operator));
    for (const [index, operand] of operands.entries()) {
      const { binding, value } = operand;
      if (binding || !takesAny || !(typeof value === "string" || isInteger(value))) this.operand(operand);
      else {
        this.holes.push({ node, index });
        this.weight += String(value).length;
        this.parts.push(typeof value, String(value).replace(/[^<>"]/g, ""));
      }
    }
    if (target) this.define(target);
  }

  private test(test: source.Test, inFunction: boolean): void {
    this.parts.push(test.kind, "(");
    if (test.kind === "truthy") this.operand(test.value);
    if (test.kind === "after") this.list(test.body, inFunction);
    for (const each of "tests" in test ? test.tests : "test" in test ? [test.test] : []) this.test(each, inFunction);
    this.parts.push(")");
  }

  private statement(node: source.Statement, inFunction: boolean): void {
    const body = (statements: source.Statement[]): void => this.list(statements, inFunction);
    this.parts.push(node.kind, node.kind === "each" && node.over, node.kind === "try" && node.isPassedOn);
    if (node.kind === "compute") return this.compute(node);
    if ((node.kind === "break" && !this.numbers.has(node.label)) || (node.kind === "return" && !inFunction))
      this.key = undefined;
    this.calls ||= node.kind === "throw" || node.kind === "each" || node.kind === "unpack";
    this.weight +=
      node.kind === "if" ? 25 + 40 * node.arms.length : node.kind === "loop" || node.kind === "each" ? 120 : 0;
    if ("label" in node) this.define(node.label);
    if (node.kind === "if") {
      for (const arm of node.arms) {
        this.test(arm.test, inFunction);
        body(arm.body);
      }
      return body(node.otherwise);
    }
    if (node.kind !== "loop" && node.kind !== "decide")
      return forEachPart(node, { body, operand: this.operand, target: this.define });
    this.test(node.test, inFunction);
    if (node.kind === "decide") this.define(node.target);
    else for (const each of [node.body, node.step]) body(each);
  }

  private list(statements: readonly source.Statement[], inFunction = false): void {
    this.parts.push("{");
    for (const node of statements) if (this.key !== undefined) this.statement(node, inFunction);
    this.parts.push("}");
  }
}
