/** What each operation and each function of the typed core reads and changes, beside its own operands and target. */

import { BUILTINS } from "../../../grammar/esi/builtins.js";
import { isRequestVariable } from "../../../grammar/esi/variables.js";
import type * as core from "../core/nodes.js";
import type { Shape } from "../core/shape.js";
import { isShape, shapeOf } from "../core/shape.js";
import type * as typed from "../core/typed.js";
import * as t from "../core/types.js";
import type { Parts } from "../core/walk.js";
import { forEachPart, walk } from "../core/walk.js";

/**
 * A variable; the contents of the lists or objects of a shape; their length, by the shape's number; all that other ESI
 * holds; the groups that a match has kept; or those that any match overwrites.
 */
export type Resource = core.Binding | Shape | number | "outside" | "captures" | "scratch";

export interface Access {
  reads: Iterable<Resource>;
  writes: Iterable<Resource>;
  /** It must happen even if nothing reads what it writes. */
  isEffect: boolean;
}

export interface Summary extends Access {
  reads: Set<Resource>;
  writes: Set<Resource>;
  prints: boolean;
  callees: Set<typed.Routine>;
}

const NONE: readonly Resource[] = [];

const NO_SHAPES: Shape[] = [];

const NO_ACCESS: Access = { reads: NONE, writes: NONE, isEffect: false };

const EFFECT: Access = { reads: NONE, writes: NONE, isEffect: true };

export const shapesIn = ({ things }: t.Type): Shape[] =>
  things.length === 0 ? NO_SHAPES : things.filter(isShape).map(({ current }) => current);

export const isMutation = ({ name }: typed.Operation): boolean =>
  name === "append" || name === "setItem" || name === "removeItem" || name === "setField" || name === "deleteField";

export const isAllocation = (operation: typed.Operation): boolean =>
  /^(?:list|joinLists|repeatItem|record|keys)$/.test(operation.name) ||
  (operation.name === "builtin" && !!operation.items);

/** Whether it hands control to other ESI, which may call the exported functions. */
const leavesDialect = (operation: typed.Operation): boolean =>
  operation.name === "outsideCall" ||
  operation.name === "esi" ||
  (operation.name === "fetch" && operation.tag === "eval");

/** One that tells of a limit matters only where its value is used. */
const isWeakProbe = (operation: typed.Operation): boolean =>
  operation.name === "probe" && !/^(?:throws|uncaught|log|count)$/.test(operation.what);

/** Whether it looks inside the lists and objects among its operands, from this one on. */
export function contentsRead({ operation, operands }: typed.Compute): core.Operand[] {
  switch (operation.name) {
    case "joinLists":
      return operands.filter((_, at) => operation.segments[at]);
    case "append":
      return operands.filter((_, at) => operation.segments[at - 1]);
    case "item":
    case "detail":
    case "field":
    case "hasField":
    case "keys":
    case "removeItem":
      return operands.slice(0, 1);
    case "builtin":
    case "foreign":
    case "probe":
      return operands;
    default:
      return [];
  }
}

/** For any operation but `invoke`. */
export function ownAccess(node: typed.Compute): Access {
  const { operation, operands } = node;
  const reads: Resource[] = [];
  for (const { type } of contentsRead(node)) reads.push(...shapesIn(type));
  for (const { type } of operands) if (type.kinds & t.FOREIGN) reads.push("outside");
  if (isMutation(operation)) {
    const shape = shapeOf(operands[0].type);
    return { reads, writes: operation.name === "setItem" ? [shape] : [shape, shape.id], isEffect: false };
  }
  switch (operation.name) {
    case "length":
      return { ...NO_ACCESS, reads: [...reads, ...shapesIn(operands[0].type).map(({ id }) => id)] };
    case "matches":
      return {
        reads: ["captures"],
        writes: operation.search.keeps === "nothing" ? ["scratch"] : ["scratch", "captures"],
        isEffect: false,
      };
    case "captured":
    case "matchStart":
      return { ...NO_ACCESS, reads: ["captures", "scratch"] };
    case "request":
      if (operation.isSearched) return { reads: ["captures"], writes: ["scratch"], isEffect: false };
      return isRequestVariable(operation.variable) ? NO_ACCESS : { ...NO_ACCESS, reads: ["outside"] };
    case "outside":
      return { ...NO_ACCESS, reads: ["outside"] };
    case "builtin":
      return { reads, writes: NONE, isEffect: BUILTINS.get(operation.builtin)?.effect === true };
    case "outsideCall":
    case "setOutside":
    case "esi":
    case "fetch":
      return { reads, writes: ["outside", "scratch"], isEffect: true };
    case "probe":
      return { reads, writes: NONE, isEffect: !isWeakProbe(operation) };
    case "print":
    case "takePrinted":
    case "fail":
      return EFFECT;
    default:
      return reads.length === 0 ? NO_ACCESS : { ...NO_ACCESS, reads };
  }
}

/** Whether the two runs of it could differ, or be told from one. */
export const changesAnything = ({ writes, isEffect }: Access): boolean =>
  isEffect || [...writes].some((each) => each !== "scratch" && each !== "captures");

const isBinding = (resource: Resource): resource is core.Binding => typeof resource === "object" && "owner" in resource;

export class Effects {
  private readonly summaries = new Map<typed.Routine, Summary>();
  private readonly exported: typed.Routine[];

  constructor({ functions }: typed.Program) {
    this.exported = functions.filter(({ isExported }) => isExported);
    const callers = new Map(functions.map((routine) => [routine, [] as typed.Routine[]]));
    for (const routine of functions) this.summaries.set(routine, this.summarize(routine));
    for (const [routine, { callees }] of this.summaries)
      for (const callee of callees) callers.get(callee)?.push(routine);
    const waiting = new Set(functions.toReversed());
    for (const callee of waiting) {
      waiting.delete(callee);
      for (const caller of callers.get(callee) ?? []) if (this.absorb(caller, callee)) waiting.add(caller);
    }
  }

  private summarize(routine: typed.Routine): Summary {
    const summary: Summary = {
      reads: new Set(),
      writes: new Set(),
      callees: new Set(),
      isEffect: t.isNever(routine.result),
      prints: false,
    };
    const made = new Set<core.Binding | undefined>();
    const parts: Parts<typed.Operation> = {
      operand: ({ binding }) => binding && binding.owner !== routine && summary.reads.add(binding),
      target: (binding) => binding.owner !== routine && summary.writes.add(binding),
    };
    walk(routine.body, (node) => {
      forEachPart(node, parts);
      if (node.kind === "each")
        for (const each of [...shapesIn(node.collection.type), "outside" as const]) summary.reads.add(each);
      if (node.kind !== "compute") return;
      const { operation, operands, target } = node;
      if (operation.name === "invoke") return void summary.callees.add(operation.routine);
      if (leavesDialect(operation)) for (const each of this.exported) summary.callees.add(each);
      if (target && isAllocation(operation)) made.add(target);
      const { reads, writes, isEffect } = ownAccess(node);
      for (const each of reads) summary.reads.add(each);
      // No caller can be holding what this call has made.
      if (!isMutation(operation) || !made.has(operands[0].binding)) for (const each of writes) summary.writes.add(each);
      summary.isEffect ||= isEffect;
      summary.prints ||= operation.name === "print";
    });
    return summary;
  }

  /** Gives whether the caller's summary has grown. */
  private absorb(caller: typed.Routine, callee: typed.Routine): boolean {
    const [ours, theirs] = [this.of(caller), this.of(callee)];
    const size = (): number => ours.reads.size + ours.writes.size + Number(ours.isEffect) + Number(ours.prints);
    const before = size();
    for (const key of ["reads", "writes"] as const)
      for (const each of theirs[key]) if (!isBinding(each) || each.owner !== caller) ours[key].add(each);
    ours.isEffect ||= theirs.isEffect;
    ours.prints ||= theirs.prints;
    return size() > before;
  }

  of(routine: typed.Routine): Summary {
    return this.summaries.get(routine) as Summary;
  }

  access(node: typed.Compute): Access {
    const { operation } = node;
    if (operation.name === "invoke") return this.of(operation.routine);
    const own = ownAccess(node);
    if (!leavesDialect(operation)) return own;
    return {
      ...own,
      writes: [own, ...this.exported.map((each) => this.of(each))].flatMap(({ writes }) => [...writes]),
    };
  }
}
