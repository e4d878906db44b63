/**
 * The state of one specialization. Types are inferred and code is made in the same walk, which is repeated for each ESI
 * function until nothing that it relied on has changed. The files of the other folders reach each other through this.
 */
import type { Problem } from "../../../grammar/diagnostics/diagnostic.js";
import type { Engine } from "../../../grammar/esi/targets/engine.js";
import { WATCH, type Watched } from "../../../grammar/esi/watch.js";
import type * as ast from "../../../grammar/js/ast.js";
import type { CounterTable } from "../../../grammar/js/counted.js";
import type { ParsedFile } from "../../../grammar/js/parsed-file.js";
import type { Sources } from "../../../grammar/source/sources.js";
import type { Span } from "../../../grammar/source/span.js";
import type { Name, Routine } from "../../bind/lexical.js";
import type { Constant } from "../../bind/model.js";
import type { Exit } from "../../lower/context.js";
import type { Emitter } from "../../lower/jumps.js";
import { assign, call, integer, text, variable } from "../../tree/build.js";
import { countStatement } from "../../tree/counter.js";
import type * as ir from "../../tree/nodes.js";
import { NEVER, type Thing, type Type } from "../types/lattice.js";
import { Shape } from "../types/shape.js";
import { Flow } from "./flow.js";
import {
  type Arguments,
  CHANGES,
  type Condition,
  type Fact,
  type Frame,
  type Instance,
  type Place,
  type Value,
  type Variable,
} from "./model.js";

/** For `check`, request variables are plain lookups, which the rules can follow. `explain` is for an editor. */
export type Purpose = "build" | "watch" | "count" | "check" | "explain";

export interface SpecializeOptions {
  purpose: Purpose;
  engine: Engine;
  sources: Sources;
  maxIterations: number;
  define: Readonly<Record<string, Constant>>;
  globals: readonly string[];
  /** Adds the calls by which a run tells of limits, errors and `console.log`. Such code is never printed. */
  isWatched: boolean;
  /** For a build that counts for coverage. */
  counters?: CounterTable;
  keep: readonly string[];
  parseLibrary(name: string, text: string): ast.Program;
  /** Parses text in the js2esi dialect that stands for a file of this one. */
  parseStandIn(text: string): ParsedFile;
}

export interface Walkers {
  value(cx: Context, node: ast.Expression): Value;
  condition(cx: Context, node: ast.Expression): Condition;
  statement(cx: Context, node: ast.Statement): void;
  call(cx: Context, callee: Value, args: Arguments): Value;
  /** What a name means that is imported, or that the file does not declare. */
  outerName(cx: Context, node: ast.Identifier): Value;
  /** A function of the library, by its file and its name. */
  library(cx: Context, file: string, name: string): Value | undefined;
  /** Prints a child of JSX. */
  render(cx: Context, node: ast.Expression): void;
  /** Gives a value to a name, or takes it apart by a pattern. */
  bind(cx: Context, target: ast.Expression, value: Value, declares: boolean): void;
}

/** Thrown where control does not go on: after a jump, a refusal, or a call that has not been seen to return. */
const UNREACHABLE = Symbol("unreachable");

/** How a function is to be called, where its first runs have shown that. */
export type Manner = "expand" | "call" | "recursive";

export class Context implements Emitter {
  out: ir.Statement[] = [];
  readonly exitOf: Map<ir.Statement, Exit> = new Map();
  flow: Flow = new Flow();
  /** The ESI function being made. */
  instance!: Instance;
  place!: Place;
  /** The node being worked on, and its place or, inside the library, that of the user's code. */
  node!: object;
  at: Span = { start: 0, end: 0 };
  readonly queue: Set<Instance> = new Set();
  readonly manners: Map<Routine, Manner> = new Map();
  /** The lists at the top level through which functions share state, each with its first value. */
  readonly boxes: Map<string, ir.Expression> = new Map();
  /** The parts of the sums that join text. */
  readonly joined: WeakMap<ir.Expression, ir.Expression[]> = new WeakMap();
  readonly boxedVariables: Set<Variable> = new Set();
  /** The variables that are both leaked and pending. */
  readonly awaited: Set<Variable> = new Set();
  readonly typeNames: Map<string, ast.TypeMeaning> = new Map();
  /** What `Object.freeze` has been given so far in this run of the page. */
  readonly frozen: Set<Shape> = new Set();
  /** Whether a failure may have to wait for the end of the page. */
  hasFailures = false;
  /** For an editor: all that each declared name holds or, if it is a function's, returns. */
  readonly explained: Map<Name, Set<Type>> = new Map();
  /** Counters, by which a construct sees what the code inside it has done. */
  readonly counts = {
    writes: 0,
    /** Those of them that are not the library's. */
    ownWrites: 0,
    /** Stores to variables that a function may read later. */
    captures: 0,
    fragments: 0,
    growths: 0,
    changes: 0,
    calls: 0,
    resizingCalls: 0,
    nodes: 0,
    runs: 0,
    openRuns: 0,
  };
  /** The lists that have been changed in this run, in order. */
  changedLists: { shape: Shape; isResized: boolean }[] = [];
  /** Whether a watched build would report anything. */
  hasWatches = false;
  /** Whether any `catch` looks at its error, and whether anything may set the response's status. */
  readsErrors = false;
  setsStatus = false;
  /** The most nodes that may be visited, all runs and expansions together. */
  mostNodes = 0;
  private nextId = 0;
  private readonly interned = new Map<unknown, unknown>();

  constructor(
    readonly options: SpecializeOptions,
    readonly walkers: Walkers,
  ) {}

  get inLibrary(): boolean {
    return this.place.frame.unit.isLibrary;
  }

  /** Runs `work` with `node` as the current one. */
  on<Result>(node: ast.Node, work: () => Result): Result {
    const { node: outer, at } = this;
    this.node = node;
    if (!this.inLibrary) this.at = node;
    this.counts.nodes++;
    if (this.options.counters) this.count(node, outer, this.options.counters);
    const result = work();
    this.node = outer;
    this.at = at;
    return result;
  }

  private count(node: ast.Node, outer: object, counters: CounterTable): void {
    const [own, outers] = [counters.get(node), counters.get(outer)];
    // One node may be entered in several ways at once, or inside its brackets.
    if (own && (own.counter !== outers?.counter || own.file !== outers.file))
      this.emitReport(countStatement(node, own.file, own.counter, this.temporary()));
  }

  readonly value = (node: ast.Expression): Value => this.on(node, () => this.walkers.value(this, node));

  condition(node: ast.Expression): Condition {
    return this.on(node, () => this.walkers.condition(this, node));
  }

  readonly statement = (node: ast.Statement): void => this.on(node, () => this.walkers.statement(this, node));

  call(callee: Value, ...values: Value[]): Value {
    return this.walkers.call(this, callee, { values });
  }

  /** Calls a function of the library, such as `operators.add`. */
  helper(path: `${string}.${string}`, ...values: Value[]): Value {
    const [file, name] = path.split(".");
    return this.call(this.walkers.library(this, file, name) as Value, ...values);
  }

  within<Result>(changes: Partial<Place>, work: () => Result): Result {
    const outer = this.place;
    this.place = { ...outer, ...changes };
    const result = work();
    this.place = outer;
    return result;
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
      [this.place, this.node, this.at] = [place, node, at];
    }
  }

  /** It counts only if the last run of this function still reports it. */
  report(problem: Problem): void {
    this.instance.problems.push(problem);
  }

  refuse(problem: Problem): never {
    this.report(problem);
    return this.unreachable();
  }

  emit(node: ir.Statement): void {
    this.out.push(node);
  }

  emitAll(nodes: readonly ir.Statement[]): void {
    for (const node of nodes) this.out.push(node);
  }

  collect(work: () => void): ir.Statement[] {
    const from = this.out.length;
    work();
    return this.out.splice(from);
  }

  id(): number {
    return this.nextId++;
  }

  /** Names are made readable at the end, when it is known which are left. */
  freshName(base: string): string {
    return `${base}#${this.nextId++}`;
  }

  temporary(): string {
    return this.freshName("");
  }

  store(code: ir.Expression): ir.Variable {
    const name = this.temporary();
    this.emit(assign(this.at, name, code));
    return variable(this.at, name);
  }

  /** One of a kind for the whole program. */
  intern<Result>(key: unknown, make: () => Result): Result {
    if (!this.interned.has(key)) this.interned.set(key, make());
    return this.interned.get(key) as Result;
  }

  /** One of a kind for the current node in the current frame, however often the code is made. */
  remember<Result>(key: unknown, make: () => Result, frame: Frame = this.place.frame, node = this.node): Result {
    const known = frame.memory.get(node) ?? new Map<unknown, unknown>();
    if (known.size === 0) frame.memory.set(node, known);
    if (!known.has(key)) known.set(key, make());
    return known.get(key) as Result;
  }

  /** A thing that is a family of its own. */
  known<Kind extends string, Fields extends object>(kind: Kind, fields: Fields): Thing & { kind: Kind } & Fields {
    return { kind, family: `#${this.id()}`, origin: this.at, ...fields };
  }

  /** The shape of a type's lists or objects, on which the code being made now depends. */
  shapeOf(type: Type): Shape {
    const shape = (type.things.find((thing) => thing instanceof Shape) as Shape).current;
    shape.dependents.add(this.instance);
    return shape;
  }

  /** The first item of a list at the top level. */
  shared(purpose: string, initial: ir.Expression): ir.Variable {
    const name = this.intern(`shared ${purpose}`, () => this.freshName(`jsl_${purpose}`));
    this.boxes.set(name, initial);
    return variable(this.at, name, integer(this.at, 0));
  }

  explain(name: Name | undefined, type: Type): void {
    if (this.options.purpose === "explain" && name)
      this.explained.set(name, (this.explained.get(name) ?? new Set()).add(type));
  }

  /** Undefined unless this function is the only one to assign to it. */
  factOf(variable: Variable | undefined): Fact | undefined {
    return variable?.region.instance === this.instance && !variable.isVolatile ? variable.fact : undefined;
  }

  /** Notes that a value gets another holder. */
  release({ variable: holder, type }: Value): void {
    if (!holder || !type.things.some(({ kind }) => kind === "list")) return;
    const fact = this.factOf(holder);
    if (fact?.isSole) this.flow.set(holder, { ...fact, isSole: false });
    const { instance } = holder.region;
    if (holder.isRetained || (instance === this.instance && !instance.parameters.includes(holder))) return;
    holder.isRetained = true;
    if (instance !== this.instance) instance.invalidate();
    for (const caller of instance.callers) caller.invalidate();
  }

  noteEffects(effects: number): void {
    const { instance } = this;
    this.counts.changes++;
    if ((instance.effects & effects) === effects) return;
    instance.effects |= effects;
    for (const caller of instance.callers) caller.invalidate();
  }

  /** Notes that there is something to watch, and gives whether this build does. */
  noteWatch(): boolean {
    this.hasWatches = true;
    return this.options.isWatched;
  }

  /** Lets a watched run look at values. It changes nothing else. */
  watch(what: Watched, values: () => ir.Expression[]): void {
    if (!this.noteWatch()) return;
    const { changes } = this.counts;
    this.emitReport(assign(this.at, this.temporary(), call(this.at, WATCH, [text(this.at, what), ...values()])));
    this.counts.changes = changes;
  }

  private emitReport(report: ir.Statement): void {
    const { changes } = this.counts;
    this.emit(report);
    this.noteEffects(CHANGES);
    this.counts.changes = changes;
  }

  createInstance(fields: Pick<Instance, "name" | "closure" | "frame" | "isGuarded" | "libraryDepth">): Instance {
    const instance: Instance = {
      name: fields.name,
      closure: fields.closure,
      frame: fields.frame,
      isGuarded: fields.isGuarded,
      libraryDepth: fields.libraryDepth,
      creator: this.instance,
      site: this.at,
      inputs: [],
      parameters: [],
      result: NEVER,
      returnsShared: false,
      thrown: undefined,
      effects: 0,
      callers: new Set(),
      run: 0,
      isRunning: false,
      body: [],
      callees: new Set(),
      problems: [],
      invalidate: () => void this.queue.add(instance),
    };
    instance.invalidate();
    return instance;
  }
}
