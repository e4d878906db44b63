/** Generators. Only the statements that hold a `yield` are run here, and the request must not decide the way through those. */

import { BUILD_LIMITS } from "../../../../grammar/limits.js";
import type * as core from "../../core/nodes.js";
import type * as source from "../../core/source.js";
import { someStatement } from "../../core/walk.js";
import { asBoolean, presenceOf, truthOf } from "../control/choices.js";
import { load } from "../control/moving.js";
import { dataProperty } from "../state/images.js";
import type { Machine } from "../state/machine.js";
import type { Closure, Entry, Resumption, Suspended } from "../state/places.js";
import { Cell } from "../state/places.js";
import { Jump, Thrown, Unfit } from "../state/signals.js";
import type { Value } from "../state/values.js";
import { Dynamic, isMissing, isObject } from "../state/values.js";
import { opened, readProperty } from "./conversions.js";
import type { Cursor } from "./iteration.js";
import { enumerableKeys, openCursor, openIterator } from "./iteration.js";
import { createList } from "./lists.js";
import { unpackValue } from "./literals.js";
import { boxed } from "./properties.js";
import { cellOf, define, readOperand } from "./variables.js";

type Steps<Result> = Generator<Value, Result, Resumption>;

const HINT = "Fill a list and return it, or test the values where they are used.";

function holdsYield(m: Machine, node: source.Statement): boolean {
  return m.memo(node, "yields", () => ({
    does: someStatement([node], (each) => each.kind === "compute" && /^(?:yield|isClosing)$/.test(each.operation.name)),
  })).does;
}

class GeneratorRun {
  private isClosing = false;

  constructor(private readonly m: Machine) {}

  private known(value: Value): Value {
    return value instanceof Dynamic ? this.m.giveUp("a generator whose way the request decides", HINT) : value;
  }

  private *holds(test: source.Test): Steps<boolean | Jump> {
    if (test.kind === "truthy")
      return this.known(asBoolean(this.m, truthOf(this.m, readOperand(this.m, test.value)))) as boolean;
    if (test.kind === "after") return (yield* this.run(test.body)) ?? (yield* this.holds(test.test));
    if (test.kind === "not") {
      const outcome = yield* this.holds(test.test);
      return outcome instanceof Jump ? outcome : !outcome;
    }
    for (const each of test.tests) {
      const outcome = yield* this.holds(each);
      if (outcome !== (test.kind === "all")) return outcome;
    }
    return test.kind === "all";
  }

  private resumed({ how, value }: Resumption): Value {
    if (how === "throw") throw new Thrown(value, this.m.at);
    this.isClosing = how === "return";
    return value;
  }

  private *delegate(iterable: Value): Steps<Value> {
    const { m } = this;
    const cursor = openIterator(m, this.known(iterable));
    const { iterator } = cursor;
    for (let given: Resumption = { how: "next", value: undefined }; ; ) {
      const method = given.how === "next" ? cursor.step : readProperty(m, iterator, given.how);
      if (isMissing(method) && given.how === "return") return this.resumed(given);
      if (isMissing(method) && given.how === "throw") {
        cursor.close(false);
        m.fail("TypeError", "The iterator does not provide a 'throw' method");
      }
      const result = this.known(m.call(method, iterator, [given.value]));
      if (!isObject(result)) return m.fail("TypeError", `Iterator result ${String(result)} is not an object`);
      if (this.known(readProperty(m, result, "done")))
        return this.resumed({
          how: given.how === "return" ? "return" : "next",
          value: readProperty(m, result, "value"),
        });
      given = yield result;
    }
  }

  private *compute({ operation, operands, target }: source.Compute): Steps<undefined> {
    const { m } = this;
    const value = operands[0] && readOperand(m, operands[0]);
    const result =
      operation.name !== "yield"
        ? this.isClosing
        : operation.delegates
          ? yield* this.delegate(value)
          : this.resumed(yield stepResult(m, value, false));
    return void define(m, target as core.Binding, result);
  }

  /** Closes the cursor if the steps leave early. */
  private *closing(cursor: Cursor, steps: Steps<Jump | undefined>, closesAtEnd: boolean): Steps<Jump | undefined> {
    let exit: Jump | undefined;
    try {
      exit = yield* steps;
    } catch (signal) {
      if (signal instanceof Thrown) cursor.close(true);
      throw signal;
    }
    if (exit || closesAtEnd) cursor.close(false);
    return exit;
  }

  private *rounds(cursor: Cursor, { item, body }: core.Each<source.Operation>): Steps<Jump | undefined> {
    for (let found = cursor.next(); found; found = cursor.next()) {
      this.known(asBoolean(this.m, presenceOf(this.m, found[0])));
      define(this.m, item, found[0]);
      const exit = yield* this.run(body);
      if (exit) return exit;
    }
    return undefined;
  }

  private *loop(node: core.Loop<source.Operation>): Steps<Jump | undefined> {
    for (;;) {
      const outcome = yield* this.holds(node.test);
      if (outcome !== true) return outcome || undefined;
      const exit = (yield* this.run(node.body)) ?? renewCells(this.m, node) ?? (yield* this.run(node.step));
      if (exit) return exit;
    }
  }

  private *statement(node: source.Statement): Steps<Jump | undefined> {
    const { m } = this;
    m.at = node.at;
    switch (node.kind) {
      case "compute":
        return yield* this.compute(node);
      case "decide": {
        const outcome = yield* this.holds(node.test);
        return outcome instanceof Jump ? outcome : void define(m, node.target, outcome);
      }
      case "if":
        for (const { test, body } of node.arms) {
          const outcome = yield* this.holds(test);
          if (outcome) return outcome instanceof Jump ? outcome : yield* this.run(body);
        }
        return yield* this.run(node.otherwise);
      case "block":
        return yield* this.run(node.body);
      case "loop":
        return yield* this.loop(node);
      case "each": {
        const value = this.known(readOperand(m, node.collection));
        const cursor = openCursor(
          m,
          node.over === "values" ? value : createList(m, isMissing(value) ? [] : enumerableKeys(m, boxed(m, value))),
        );
        return yield* this.closing(cursor, this.rounds(cursor, node), false);
      }
      case "unpack": {
        const unpacked = unpackValue(m, readOperand(m, node.collection));
        m.frame.values.set(node.iterator, unpacked);
        return yield* this.closing(unpacked.cursor, this.run(node.body), true);
      }
      case "try":
        try {
          return yield* this.run(node.body);
        } catch (signal) {
          if (!(signal instanceof Thrown)) throw signal;
          define(m, node.error, signal.value);
          return yield* this.run(node.handler);
        }
      default:
        return m.giveUp("`yield` inside JSX", "Give it a variable first.");
    }
  }

  *run(statements: readonly source.Statement[]): Steps<Jump | undefined> {
    const { m } = this;
    m.budget.spend(2);
    for (const node of statements) {
      const exit = holdsYield(m, node) ? yield* this.statement(node) : m.run([node]);
      if (exit && !("label" in node && node.kind !== "break" && exit.label === node.label)) return exit;
    }
    return undefined;
  }
}

/** Each round of a `for` has its own copy of the variables that a function keeps. */
export function renewCells(m: Machine, { renewed }: core.Loop<source.Operation>): undefined {
  for (const binding of renewed)
    m.frame.values.set(binding, m.heap.createCell(binding, load(m, cellOf(m, binding).value)));
  return undefined;
}

function stepResult(m: Machine, value: Value, done: boolean): Value {
  const result = m.realm.createObject();
  for (const [key, each] of Object.entries({ value, done })) Object.defineProperty(result, key, dataProperty(each));
  return result;
}

/** No branch inside a generator can jump out of what it is running. */
function advance(m: Machine, state: Suspended, resumption: Resumption): Value {
  const { frame, host, streams, meetings } = m;
  const handles = state.hasCleanup ? "catches" : undefined;
  const open = meetings.push({
    label: state,
    end: { name: "" },
    written: m.out.length,
    time: m.heap.clock,
    handedUp: m.heap.handedUp.length,
    handles,
    fork: undefined,
    arrivals: [],
  });
  m.host = {
    path: "Generator.next",
    receiver: undefined,
    args: [],
    isShallow: false,
    isWaiting: true,
    meetings: open,
    start: undefined,
    outer: host,
  };
  if (++m.depth > BUILD_LIMITS.callDepth) m.budget.exceed("nests its calls too deep");
  [m.frame, m.streams, state.isRunning] = [state.frame, false, true];
  const { steps } = state;
  state.steps = undefined;
  try {
    const { done, value } = (steps as Steps<Value>).next(resumption);
    state.steps = done ? undefined : steps;
    return done ? stepResult(m, (value as Jump).value, true) : value;
  } catch (signal) {
    return signal instanceof Unfit && !signal.trial
      ? m.giveUp("a generator whose way the request decides", HINT)
      : rethrow(signal);
  } finally {
    meetings.length = open - 1;
    m.depth--;
    Object.assign(m, { frame, host, streams });
    state.isRunning = false;
  }
}

function rethrow(signal: unknown): never {
  throw signal;
}

/** Runs the parameters of the generator whose frame is in hand. */
export function startGenerator(m: Machine, { object, closure }: Entry): Value {
  const { body } = (closure as Closure).routine;
  const hasCleanup = m.memo(body, "cleans", () => ({
    does: someStatement(
      body,
      (node) =>
        node.kind === "try" || (node.kind === "compute" && node.operation.name === "yield" && node.operation.delegates),
    ),
  })).does;
  const state: Suspended = { frame: m.frame, steps: new GeneratorRun(m).run(body), isRunning: false, hasCleanup };
  advance(m, state, { how: "next", value: undefined });
  const prototype = readProperty(m, object, "prototype");
  const generator = m.realm.createObject(
    isObject(prototype) ? prototype : m.realm.twin(Object.getPrototypeOf(function* () {}).prototype),
  );
  m.heap.of(generator).more.suspended = state;
  return generator;
}

export function resumeGenerator(m: Machine, how: Resumption["how"], generator: Value, value: Value): Value {
  if (generator instanceof Dynamic) return m.giveUp("a generator that the request picks", HINT);
  const entry = isObject(generator) ? opened(m, generator) : undefined;
  const state = entry?.rare?.suspended;
  if (!entry || !state) return m.fail("TypeError", `${how} method called on incompatible receiver`, false);
  if (state.isRunning) m.fail("TypeError", "Generator is already running");
  if (!state.steps)
    return how === "throw"
      ? rethrow(new Thrown(value, m.at))
      : stepResult(m, how === "return" ? value : undefined, true);
  m.heap.change(entry);
  entry.turns++;
  const result = advance(m, state, { how, value });
  for (const held of state.frame.values.values()) m.heap.noteHeld(entry, held instanceof Cell ? held.value : held);
  return result;
}
