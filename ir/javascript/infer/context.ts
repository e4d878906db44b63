/** The state of one inference. Each ESI function is walked again until nothing that it relied on has changed. */

import type { Problem } from "../../../grammar/diagnostics/diagnostic.js";
import type { Engine } from "../../../grammar/esi/targets/engine.js";
import type { Watched } from "../../../grammar/esi/watch.js";
import { LIMITS } from "../../../grammar/limits.js";
import type { Span } from "../../../grammar/source/span.js";
import { compute, createBinding, operandOf } from "../core/build.js";
import type * as core from "../core/nodes.js";
import type { Shape } from "../core/shape.js";
import { shapeOf } from "../core/shape.js";
import type * as source from "../core/source.js";
import type * as typed from "../core/typed.js";
import * as t from "../core/types.js";
import { alwaysLeaves } from "../core/walk.js";
import { Flow } from "./flow.js";
import type { Cell, Fact, Frame, Identity, Instance, Place, Value, Variable } from "./model.js";

export interface InferOptions {
  engine: Engine;
  /** For `check`, request variables are plain lookups, which its rules can follow. */
  hasPlainLookups: boolean;
  /** Hears of all that each declared name holds or, if it is a function's, returns. */
  onType?(declaration: Span, type: t.Type): void;
}

/** Thrown where control does not go on: after a jump, a refusal, or a call that has not been seen to return. */
const UNREACHABLE = Symbol("unreachable");

/** How a function is to be called, where its first runs have shown that. */
export type Manner = "expand" | "call" | "recursive";

export const createFrame = (parent: Frame | undefined, isLibrary: boolean): Frame => ({
  parent,
  isLibrary,
  bindings: new Map(),
  labels: new Map(),
  memory: new Map(),
});

export abstract class Context {
  out: typed.Statement[] = [];
  flow: Flow = new Flow();
  /** The ESI function being inferred. */
  instance!: Instance;
  page!: Instance;
  place!: Place;
  /** The statement in hand, and its place or, inside the library, that of the user's code. */
  node!: object;
  at: Span;
  readonly libraryFrame: Frame = createFrame(undefined, true);
  readonly queue: Set<Instance> = new Set();
  readonly manners: Map<source.Routine, Manner> = new Map();
  /** The variables that are both leaked and pending. */
  readonly awaited: Set<Variable> = new Set();
  /** What `Object.freeze` has been given so far in this run of the page. */
  readonly frozen: Set<Shape> = new Set();
  /** The lists that have been changed in this run, in order. */
  changedLists: { shape: Shape; madeAt: Identity | undefined }[] = [];
  /** Never reads the same twice. */
  clock = 0;
  /** The statements walked so far, all runs and expansions together. */
  effort = 0;
  openRuns = 0;
  /** By these a construct sees what the code inside it has done. */
  counts = {
    /** Assignments, and the edges of loops. */
    writes: 0,
    /** The assignments that are not the library's. */
    ownWrites: 0,
    fragments: 0,
    /** Changes to lists, objects and the world outside. */
    changes: 0,
    calls: 0,
    /** The clock when a loop was last entered or left; and then, or at the last change or call. */
    round: 0,
    moment: 0,
  };
  private readonly interned = new Map<unknown, unknown>();

  constructor(
    readonly program: source.Program,
    readonly options: InferOptions,
  ) {
    this.at = program.page.at;
  }

  /** Infers some statements of the source core. This is the one place where the rules recur. */
  abstract run(statements: readonly source.Statement[]): void;

  get inLibrary(): boolean {
    return this.place.frame.isLibrary;
  }

  get isExhausted(): boolean {
    return this.effort > LIMITS.inlineNodes + 200 * this.program.size;
  }

  within<Result>(changes: Partial<Place>, work: () => Result): Result {
    const outer = this.place;
    this.place = { ...outer, ...changes };
    const result = work();
    this.place = outer;
    return result;
  }

  /** Runs `work` in a frame of its own, so that its loops and lists are not taken for those of its caller. */
  apart<Result>(key: string, work: () => Result): Result {
    const { frame } = this.place;
    return this.within({ frame: this.remember(`apart ${key}`, () => createFrame(frame, frame.isLibrary)) }, work);
  }

  unreachable(): never {
    throw UNREACHABLE;
  }

  /** Whether control goes on after `work`. */
  reaches(work: () => void): boolean {
    const { place, node, at } = this;
    try {
      work();
      return true;
    } catch (error) {
      if (error !== UNREACHABLE) throw error;
      return false;
    } finally {
      this.place = place;
      this.node = node;
      this.at = at;
    }
  }

  /** What has been emitted since `from`, as a body of its own. */
  bodySince(from: number, goesOn: boolean): typed.Statement[] {
    const body = this.out.splice(from);
    if (!goesOn && !alwaysLeaves(body)) body.push({ kind: "halt", at: this.at });
    return body;
  }

  collect(work: () => void): { body: typed.Statement[]; goesOn: boolean } {
    const from = this.out.length;
    const goesOn = this.reaches(work);
    return { body: this.bodySince(from, goesOn), goesOn };
  }

  /** It counts only if the last run of this function still reports it. */
  report(problem: Problem): void {
    this.instance.problems.push(problem);
  }

  refuse(problem: Problem): never {
    this.report(problem);
    return this.unreachable();
  }

  emit(node: typed.Statement): void {
    this.out.push(node);
  }

  emitAll(nodes: readonly typed.Statement[]): void {
    for (const node of nodes) this.out.push(node);
  }

  temporary(type: t.Type): core.Binding {
    return createBinding(this.instance.routine, this.at, "", type);
  }

  perform(operation: typed.Operation, values: readonly Value[], target?: core.Binding): void {
    this.out.push(compute(this.at, target, operation, values.map(operandOf)));
  }

  compute(operation: typed.Operation, values: readonly Value[], type: t.Type): Value {
    const binding = t.isNever(type) ? undefined : this.temporary(type);
    this.perform(operation, values, binding);
    return binding ? { binding, type } : this.unreachable();
  }

  probe(what: Watched, ...values: Value[]): void {
    this.perform({ name: "probe", what }, values);
  }

  /** One of a kind for the whole program. */
  intern<Result>(key: unknown, make: () => Result): Result {
    if (!this.interned.has(key)) this.interned.set(key, make());
    return this.interned.get(key) as Result;
  }

  /** One of a kind for the statement in hand in the current frame, however often that is walked. */
  remember<Result>(key: unknown, make: () => Result, frame: Frame = this.place.frame, node = this.node): Result {
    const known = frame.memory.get(node) ?? new Map<unknown, unknown>();
    if (known.size === 0) frame.memory.set(node, known);
    if (!known.has(key)) known.set(key, make());
    return known.get(key) as Result;
  }

  /** A thing that is a family of its own. */
  known<Kind extends string, Fields extends object>(kind: Kind, fields: Fields): t.Thing & { kind: Kind } & Fields {
    return { kind, family: `#${++this.clock}`, origin: this.at, ...fields };
  }

  /** The shape of a type's lists or objects, on which the code being inferred now depends. */
  shapeOf(type: t.Type): Shape {
    const shape = shapeOf(type);
    shape.dependents.add(this.instance);
    return shape;
  }

  /** Undefined unless this function is the only one to assign to it. */
  factOf(cell: Cell | undefined): Fact | undefined {
    return cell?.region.instance === this.instance && !cell.isVolatile ? cell.fact : undefined;
  }

  noteEffects(effects: number): void {
    const { instance } = this;
    this.counts.changes++;
    this.counts.moment = ++this.clock;
    if ((instance.effects & effects) === effects) return;
    instance.effects |= effects;
    for (const caller of instance.callers) caller.invalidate();
  }

  /** At the edge of a loop, what was read of a variable may be from another round. */
  noteRound(): void {
    this.counts.writes++;
    this.counts.round = this.counts.moment = ++this.clock;
  }
}
