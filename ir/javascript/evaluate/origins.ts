/** Shows, for a refusal, how the request gets to its place. */

import type { Problem } from "../../../grammar/diagnostics/diagnostic.js";
import { quoted } from "../../../grammar/diagnostics/diagnostic.js";
import { isRequestVariable } from "../../../grammar/esi/variables.js";
import type { Span } from "../../../grammar/source/span.js";
import { contains } from "../../../grammar/source/span.js";
import type * as core from "../core/nodes.js";
import type * as source from "../core/source.js";
import { forEachPart } from "../core/walk.js";
import { routineIn } from "./finish/walking.js";

/** How many variables on the way are shown. */
const MOST_STEPS = 3;

function entranceOf(node: source.Statement): string | undefined {
  if (node.kind !== "compute") return undefined;
  const { operation } = node;
  if (operation.name === "outside") return "a value of other ESI comes in here";
  if (operation.name === "call" && /^(?:Math\.random|rand)$/.test(operation.written ?? ""))
    return "a random number comes in here";
  if (operation.name !== "global") return undefined;
  return operation.global === "time"
    ? "the clock comes in here"
    : isRequestVariable(operation.global)
      ? "the request comes in here"
      : undefined;
}

export class Origins {
  /** The statements that have a say in each binding. */
  private readonly sources = new Map<core.Binding, source.Statement[]>();
  /** The branch, the loop or the function that each statement stands in. */
  private readonly parents = new Map<source.Statement, source.Statement>();
  private readonly byPlace = new Map<number, source.Statement[]>();

  constructor({ page }: source.Program) {
    this.note(page.body, undefined);
  }

  private note(statements: readonly source.Statement[], parent: source.Statement | undefined): void {
    for (const node of statements) {
      const add = (binding: core.Binding | undefined): unknown =>
        binding && (this.sources.get(binding)?.push(node) ?? this.sources.set(binding, [node]));
      const routine = routineIn(node);
      if (parent) this.parents.set(node, parent);
      if (!this.byPlace.get(node.at.start)?.push(node)) this.byPlace.set(node.at.start, [node]);
      forEachPart(node, { target: add, body: (inner) => this.note(inner, node) });
      // A call may change its receiver, and gives a function its arguments.
      if (node.kind === "compute" && /^(?:set|call)$/.test(node.operation.name))
        for (const { binding } of node.operands)
          if (
            binding &&
            (binding.isMutable || binding === node.operands[1].binding || this.sources.get(binding)?.some(routineIn))
          )
            add(binding);
      for (const parameter of routine?.parameters ?? []) add(parameter);
      if (routine) this.note(routine.body, node);
    }
  }

  private readBy(node: source.Statement): core.Binding[] {
    const bindings = routineIn(node) ? [(node as source.Compute).target as core.Binding] : [];
    forEachPart(node, { operand: ({ binding }) => binding && bindings.push(binding) });
    return bindings;
  }

  /** The notes for a problem at this place: the nearest entrance, and the variables between. */
  notesFor(span: Span): NonNullable<Problem["notes"]> {
    const starts = (this.byPlace.get(span.start) ?? []).filter(({ at }) => at.end === span.end);
    const next = new Map<source.Statement, source.Statement | undefined>(starts.map((node) => [node, undefined]));
    const waiting = [[...starts], [] as source.Statement[]];
    // What a value is made of counts before the branches that decide whether it is made.
    for (let node = waiting[0].shift(); node; node = waiting[0].shift() ?? waiting[1].shift()) {
      const message = entranceOf(node);
      if (message) return starts.includes(node) ? [] : [{ span: node.at, message }, ...this.wayFrom(node, next, span)];
      const parent = this.parents.get(node);
      for (const [rank, earlier] of [
        this.readBy(node).flatMap((binding) => this.sources.get(binding) ?? []),
        parent ? [parent] : [],
      ].entries())
        for (const each of earlier) if (!next.has(each)) waiting[rank].push(each) && next.set(each, node);
    }
    return [];
  }

  private wayFrom(
    entrance: source.Statement,
    next: Map<source.Statement, source.Statement | undefined>,
    end: Span,
  ): NonNullable<Problem["notes"]> {
    const steps = new Map<number, core.Binding>();
    for (let node = next.get(entrance); node; node = next.get(node)) {
      const target = "target" in node ? node.target : undefined;
      // Only a variable of the source has the place of its name.
      if (target?.name && target.at.end - target.at.start === target.name.length && !contains(end, target.at))
        steps.set(target.at.start, target);
    }
    return [...steps.values()]
      .slice(-MOST_STEPS)
      .map(({ at, name }) => ({ span: at, message: `from there it goes into ${quoted(name)}` }));
  }
}
