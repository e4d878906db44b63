/** The state of one run of a program while building. */

import type { Problem } from "../../../../grammar/diagnostics/diagnostic.js";
import { notSupported, unsupportedFeature } from "../../../../grammar/diagnostics/javascript.js";
import { BUILD_LIMITS } from "../../../../grammar/limits.js";
import type { Span } from "../../../../grammar/source/span.js";
import { compute, createBinding, literal, use } from "../../core/build.js";
import type { Primitive } from "../../core/constants.js";
import type * as core from "../../core/nodes.js";
import type * as source from "../../core/source.js";
import { Realm } from "../realm/realm.js";
import type { Budget } from "./budget.js";
import type { HeapMark, State } from "./heap.js";
import { Heap } from "./heap.js";
import { Knowledge } from "./knowledge.js";
import type { Entry, Frame } from "./places.js";
import type { Jump } from "./signals.js";
import { GivenUp, Thrown } from "./signals.js";
import type { Condition, Value } from "./values.js";
import { Choice, Dynamic, Formula, Html, Joined, Kind, UNSEEN, Unknown } from "./values.js";

/** The branches that control has taken, the latest first. Null stands for one that no condition describes. */
export interface Path {
  condition: Condition | null;
  earlier: Path | undefined;
  depth: number;
}

/** A moment that the machine can go back to. */
export interface Moment {
  heap: HeapMark;
  facts: number;
  path: Path;
  written: number;
  emitted: number;
  arrivals: number;
}

/** Where control first went more than one way. What is put in `before` runs just before that. */
export interface Fork extends Moment {
  before: source.Statement[];
  handedUp: number;
}

export interface Arrival {
  value: Value;
  state: State;
  path: Path;
  /** The statements that end this way. */
  tail: source.Statement[];
}

/** A place that jumps lead to: the end of a block, a loop or a call, or a `catch`. */
export interface Meeting {
  label: object;
  /** The same in the program that is left. */
  end: core.Label;
  written: number;
  time: number;
  /** The length of the heap's list of that name, at its start. */
  handedUp: number;
  /** `passes` is a `finally`, which throws the error on. */
  handles: "catches" | "passes" | undefined;
  fork: Fork | undefined;
  arrivals: Arrival[];
}

/** A built-in that is running, and may call the program back. */
export interface HostCall {
  path: string;
  receiver: Value;
  args: Value[];
  /** It only moves the values in what it is given, so those need not be known. */
  isShallow: boolean;
  /** How many meetings were open, none of which a branch inside it may jump to. */
  meetings: number;
  start: Moment | undefined;
  /** It waits for the program, so a call from the engine is not its own. */
  isWaiting?: boolean;
  outer: HostCall | undefined;
}

export interface CallOptions {
  newTarget?: Value;
  /** Its result goes straight to the page. */
  renders?: boolean;
  /** It is the body of a function of the edge, which gets its rest parameter as one list. */
  asBody?: true;
  /** The callee as it is written. */
  written?: string;
  /** The key under which the receiver has the callee. */
  method?: string;
  /** Shows the results of `map`, which then makes no list. */
  shows?(result: Value): void;
}

export interface EvaluateOptions {
  define: Readonly<Record<string, Primitive>>;
  maxIterations: number;
  /** Whether loops are kept and code is shared where that is smaller, though the edge then knows less. */
  isCompact: boolean;
}

/** What earlier runs of the program have shown. */
export interface Lessons {
  /** The statements whose objects must go to the edge before a function there reads them. */
  unstable: Set<object>;
  /** Those whose objects must not become a choice of copies. */
  uncopied: Set<object>;
  recursive: Set<source.Routine>;
}

/** The open calls of one function. */
export interface Activation {
  outer: Activation | undefined;
  first: { start: Moment | undefined; unfolded: number };
  args: Value[];
  path: Path;
}

export abstract class Machine {
  readonly heap: Heap;
  readonly realm: Realm;
  readonly known: Knowledge = new Knowledge();
  frame: Frame;
  path: Path = { condition: true, earlier: undefined, depth: 0 };
  /** Those of the function at the edge that is being written. */
  meetings: Meeting[] = [];
  /** The meeting of each arrival so far. */
  readonly arrivals: Meeting[] = [];
  readonly activations: Map<source.Routine, Activation | undefined> = new Map();
  host: HostCall | undefined;
  depth = 0;
  /** Whether the JSX in hand is printed as it is made. */
  streams = false;
  mustRestart = false;
  /** The `throw` that has last run. */
  thrownAt: Span | undefined;
  /** The names of the methods that the edge has looked up. */
  readonly lookups: Map<Dynamic, string> = new Map();
  /** The counters for coverage at the end of what is written, which can still count on. */
  readonly tallies = {
    last: undefined as source.Statement | undefined,
    since: 0,
    open: new Map<object, { times?: number }>(),
  };
  readonly warnings: Problem[] = [];

  /** What is left to the edge so far, and how many statements of it do more than print and branch. */
  out: source.Statement[] = [];
  emitted = 0;
  /** The values whose bindings get their statements once all their uses are known. */
  readonly floating: Map<core.Binding, Dynamic> = new Map();
  readonly printed: Map<source.Statement, Value> = new Map();
  /** The condition of each branch that may be tested again. */
  readonly tested: Map<source.Statement, Condition> = new Map();
  /** What calls have left, by the last statement of each. */
  readonly unfoldings: Map<source.Statement, { first: source.Statement; routine: source.Routine }[]> = new Map();
  /** Where operations have been left to the edge, in order. */
  readonly leftAt: source.Compute[] = [];
  /** By these a construct sees what has happened inside it. */
  readonly counts = { wideNumbers: 0, fragments: 0, widenings: 0, functionsAtEdge: 0, splits: 0, compactions: 0 };

  constructor(
    readonly program: source.Program,
    readonly options: EvaluateOptions,
    readonly lessons: Lessons,
    readonly budget: Budget,
  ) {
    this.frame = { routine: program.page, values: new Map(), captured: new Map(), renders: false };
    this.heap = new Heap(budget);
    this.realm = new Realm(this.heap, (callee, receiver, args, newTarget) =>
      this.calledBack(callee, receiver, args, newTarget),
    );
  }

  // These are the places where the rules recur.
  abstract run(statements: readonly source.Statement[]): Jump | undefined;
  abstract call(callee: Value, receiver: Value, args: Value[], options?: CallOptions): Value;
  /** The function of the edge that stands for one of the program's. */
  abstract functionAtEdge(entry: Entry): Dynamic;
  protected abstract calledBack(callee: object, receiver: Value, args: Value[], newTarget: Value): Value;

  get at(): Span {
    return this.budget.at;
  }

  set at(at: Span) {
    this.budget.at = at;
  }

  /** What has been learnt of a statement or a function in this run. */
  memo<Memo extends object>(subject: object, topic: string, make: () => Memo): Memo {
    return this.known.intern([subject, topic], make);
  }

  now(): Moment {
    const { path, emitted } = this;
    return {
      heap: this.heap.mark(),
      facts: this.known.mark,
      path,
      written: this.out.length,
      emitted,
      arrivals: this.arrivals.length,
    };
  }

  /** Goes back to the state of a moment, and keeps what has been written since. */
  rewind({ heap, facts, path }: Moment): void {
    this.heap.undo(heap);
    this.known.undo(facts);
    this.path = path;
  }

  /** As if nothing had happened since. */
  abandon(moment: Moment): void {
    this.rewind(moment);
    this.out.length = moment.written;
    this.emitted = moment.emitted;
    for (const meeting of this.arrivals.splice(moment.arrivals)) meeting.arrivals.pop();
    this.dropForks(moment.heap.time);
  }

  /** Forgets the forks since a time, unless a way from them has yet to be joined. */
  dropForks(time: number): void {
    const { meetings } = this;
    for (let at = meetings.length - 1; at >= 0; at--) {
      if ((meetings[at].fork?.heap.time ?? 0) <= time || meetings[at].arrivals.length > 0) {
        // Those inside a meeting that waits are on a way of their own.
        return;
      }
      meetings[at].fork = undefined;
    }
  }

  /** Goes on only where the condition holds. */
  follow(condition: Condition | null): void {
    if (condition !== null) this.known.assume(condition);
    this.path = { condition, earlier: this.path, depth: this.path.depth + 1 };
  }

  emit(node: source.Statement): void {
    this.budget.spend(STEPS_FOR_A_STATEMENT);
    if (++this.emitted > BUILD_LIMITS.statements + 4 * this.program.size) this.budget.exceed("leaves too much code");
    this.out.push(node);
  }

  /** `finish/scopes.ts` gives it its owner. */
  createBinding(name = "", at = this.at): core.Binding {
    return createBinding(this.program.page, at, name);
  }

  unknown(kinds: number = Kind.any): Unknown {
    return new Unknown(this.createBinding(), kinds, ++this.heap.clock);
  }

  /** Writes one operation, and gives its result. */
  compute(operation: source.Operation, operands: core.Operand[], kinds: number = Kind.any): Unknown {
    const result = this.unknown(kinds);
    const node = compute(this.at, result.binding, operation, operands);
    this.emit(node);
    this.leftAt.push(node);
    return result;
  }

  /** It is an error only if the edge can get there. */
  refuse(problem: Problem, ...operands: core.Operand[]): Unknown {
    return this.compute({ name: "refuse", problem }, operands);
  }

  /** The same for equal operands. `key` tells the operation from others of its name. */
  formula(key: unknown, operation: source.Operation, operands: Value[], kinds: number): Formula {
    return this.known.intern(
      [operation.name, key, ...operands],
      () => new Formula(this.at, operation, operands, kinds),
    );
  }

  /** The operand for a value that holds no object. */
  operand(value: Value): core.Operand {
    if (!(value instanceof Dynamic)) return literal(value as Primitive);
    if (!value.binding) {
      value.binding = this.createBinding();
      this.floating.set(value.binding, value);
    }
    return use(value.binding);
  }

  /** The value with all that is known of it here. */
  current(value: Value): Value {
    if (typeof value !== "object" || value === null) return value;
    if (!(value instanceof Dynamic)) {
      const entry = this.heap.hasMoved ? this.heap.entryOf(value) : undefined;
      return !entry?.isMoved ? value : entry.becomes ? this.current(entry.becomes) : entry.more.edge;
    }
    const known = this.known.recall<[Value]>(value);
    if (known) return known[0];
    if (value.kinds === Kind.boolean && !(value instanceof Choice))
      return this.known.recall(this.known.atom(this.at, "truthy", value)) ?? value;
    if (value instanceof Html)
      return value.text instanceof Dynamic ? this.asHtml(value, this.current(value.text)) : value;
    if (value instanceof Joined && value.size <= MOST_SETTLED_PARTS && value.leaves < Number.POSITIVE_INFINITY) {
      const [left, right] = [this.current(value.left), this.current(value.right)];
      return left instanceof Dynamic || right instanceof Dynamic ? value : `${left}${right}`;
    }
    if (!(value instanceof Choice)) return value;
    const { options } = value;
    const cases = this.known.casesOf(value.selector)?.filter((each) => options[each] !== UNSEEN);
    if (!cases?.every((each) => Object.is(options[each], options[cases[0]]))) return value;
    return this.current(cases.length > 0 ? options[cases[0]] : options.find((each) => each !== UNSEEN));
  }

  private asHtml(original: Html, text: Value): Html {
    return text === original.text ? original : new Html(original.at, text);
  }

  /** Throws what JavaScript does. Where its words are not known, the edge must never show them. */
  fail(kind: "TypeError" | "ReferenceError" | "RangeError", message: string, isExact = true): never {
    const error = this.realm.adopt(new globalThis[kind](message)) as Record<string, Value>;
    const isRead = this.program.readsErrors && this.meetings.some(({ handles }) => handles === "catches");
    if (!isExact && isRead)
      error.message = new Formula(
        this.at,
        { name: "refuse", problem: notSupported(this.at, "caught-error") },
        [],
        Kind.text,
      );
    throw new Thrown(error, this.at, true);
  }

  giveUp(what: string, hint: string): never {
    throw new GivenUp(unsupportedFeature(this.at, what, hint));
  }
}

const STEPS_FOR_A_STATEMENT = 10;
const MOST_SETTLED_PARTS = 64;
