/** Branches on what is not known. Each runs by itself until it jumps, and the ways meet again where the jumps lead. */

import { breakTo, ifElse } from "../../core/build.js";
import type * as source from "../../core/source.js";
import { dataUnder } from "../realm/costs.js";
import type { Arrival, Fork, Machine, Meeting, Moment } from "../state/machine.js";
import { ENDED, Jump, Thrown, Unfit } from "../state/signals.js";
import type { Condition, Value } from "../state/values.js";
import type { Routing } from "./join.js";
import { joinWays } from "./join.js";
import { callAtEdge, edgeOperand, load, toEdge } from "./moving.js";
import { captureState } from "./states.js";
import { group, testOf } from "./tests.js";

/** The label of what no `break` or `return` names. */
export const createLabel = (): object => ({});

/** Comes before control goes more than one way. */
export function diverge(m: Machine): Moment {
  const { meetings } = m;
  const fork: Fork = { ...m.now(), before: [], handedUp: m.heap.handedUp.length };
  if (meetings.length === 0 || meetings[meetings.length - 1].fork) return fork;
  m.out.push(group(m.at, fork.before));
  for (let at = meetings.length - 1; at >= 0 && !meetings[at].fork; at--) meetings[at].fork = fork;
  return fork;
}

function arrive(m: Machine, meeting: Meeting, value: Value): void {
  const tail: source.Statement[] = [];
  meeting.arrivals.push({ value, state: captureState(m, meeting, value), path: m.path, tail });
  m.arrivals.push(meeting);
  m.out.push(group(m.at, tail), breakTo(m.at, meeting.end));
}

/** What is thrown out of the page or a function at the edge is only shown or caught, so its class can be left behind. */
function thrownAtEdge(m: Machine, value: Value): Value {
  const entry = m.heap.entryOf(value);
  const isOwnError =
    entry &&
    !entry.isMoved &&
    Object.prototype.isPrototypeOf.call(m.realm.twin(Error.prototype), entry.object) &&
    !m.heap.of(Reflect.getPrototypeOf(entry.object) as object).rare?.path;
  if (!isOwnError || m.counts.functionsAtEdge > 0) return value;
  return callAtEdge(m, "Error", [toEdge(m, load(m, dataUnder(value, "message")))]);
}

/** Ends the way in hand with a jump or a throw. */
function depart(m: Machine, exit: Jump | Thrown): void {
  const index = m.meetings.findLastIndex((each) => (exit instanceof Jump ? each.label === exit.label : each.handles));
  if (m.host && index < m.host.meetings) throw new Unfit();
  if (index >= 0) return arrive(m, m.meetings[index], exit.value);
  const { at } = m;
  m.at = (exit as Thrown).at;
  m.emit({ kind: "throw", at: m.at, value: edgeOperand(m, thrownAtEdge(m, exit.value)), isPassedOn: false });
  m.at = at;
}

/** Runs `work`, and writes how it leaves, if it does. Gives whether control comes to its end instead. */
export function runToExit(m: Machine, work: () => Jump | undefined): boolean {
  const { at } = m;
  let exit: Jump | Thrown | undefined;
  try {
    exit = work();
    if (!exit) return true;
  } catch (signal) {
    if (signal instanceof Thrown) exit = signal;
    else if (signal !== ENDED) throw signal;
  }
  m.at = at;
  if (exit) depart(m, exit);
  return false;
}

/** The statements of a way that `work` takes to a jump. The machine is then as it was. */
function aside(m: Machine, condition: Condition | null, work: () => Jump): source.Statement[] {
  const start = diverge(m);
  const from = m.out.length;
  m.follow(condition);
  runToExit(m, work);
  m.rewind(start);
  m.dropForks(start.heap.time - 1);
  return m.out.splice(from);
}

/** Where the condition holds, `work` runs and jumps. Gives its jump if it surely does, and otherwise goes on where it does not. */
export function branchOff(m: Machine, condition: Condition, work: () => Jump): Jump | undefined {
  if (typeof condition === "boolean") return condition ? work() : undefined;
  const { at } = m;
  const body = aside(m, condition, work);
  const node = ifElse(at, testOf(m, condition), body);
  m.out.push(node);
  if (Number.isFinite(condition.weight)) m.tested.set(node, condition);
  m.follow(m.known.not(condition));
  return undefined;
}

export interface MeetOptions {
  handles?: Meeting["handles"];
  routing?(arrivals: readonly Arrival[]): Routing;
}

/**
 * Runs `work` with a place to jump to. To come to its end is to jump there with no value. Gives the jump by which control
 * goes on, which has this label if it has come here.
 */
export function meet(
  m: Machine,
  label: object,
  work: () => Jump | undefined,
  { handles, routing }: MeetOptions = NO_OPTIONS,
): Jump {
  const { at, meetings } = m;
  const meeting: Meeting = {
    label,
    end: { name: "" },
    written: m.out.length,
    time: ++m.heap.clock,
    handedUp: m.heap.handedUp.length,
    handles,
    fork: undefined,
    arrivals: [],
  };
  const open = meetings.push(meeting);
  try {
    let exit: Jump | Thrown | undefined;
    try {
      exit = work() ?? new Jump(label);
    } catch (signal) {
      const isOwn = signal instanceof Thrown && handles;
      if (!isOwn && (meeting.arrivals.length === 0 || !(signal instanceof Thrown || signal === ENDED))) throw signal;
      exit = signal instanceof Thrown ? (isOwn ? new Jump(label, signal.value) : signal) : undefined;
    }
    if (meeting.arrivals.length === 0) return exit as Jump;
    m.at = at;
    if (exit) depart(m, exit);
    meetings.length = open - 1;
    const value = joinWays(m, meeting, routing?.(meeting.arrivals));
    m.dropForks(meeting.time);
    return new Jump(label, value);
  } finally {
    meetings.length = open - 1;
  }
}

const NO_OPTIONS: MeetOptions = {};

/** The value that `work` gives, or that it passes to `finish` in a branch. */
export function joining(m: Machine, work: (finish: (value: Value) => Jump) => Value): Value {
  const label = createLabel();
  const finish = (value: Value): Jump => new Jump(label, value);
  return meet(m, label, () => {
    const result = work(finish);
    return result instanceof Jump ? result : finish(result);
  }).value;
}

/** The result of `yes` or of `no`. */
export function branch(m: Machine, condition: Condition, yes: () => Value, no: () => Value = () => undefined): Value {
  if (typeof condition === "boolean") return condition ? yes() : no();
  return joining(m, (finish) => branchOff(m, condition, () => finish(yes())) ?? no());
}

/** Runs `work` where the condition holds. Control goes on unless it surely jumps. */
export function when(m: Machine, condition: Condition, work: () => Jump | undefined): Jump | undefined {
  if (typeof condition === "boolean") return condition ? work() : undefined;
  const label = createLabel();
  const exit = meet(m, label, () => branchOff(m, condition, () => work() ?? new Jump(label)));
  return exit.label === label ? undefined : exit;
}

/** What `work` gives, in a list. If it turns out not to fit, nothing has happened. */
export function trying<Result>(m: Machine, work: (start: Moment) => Result): [Result] | undefined {
  const [start, { at }] = [m.now(), m];
  try {
    return [work(start)];
  } catch (signal) {
    if (!(signal instanceof Unfit) || (signal.trial ?? start) !== start) throw signal;
    m.abandon(start);
    m.at = at;
    return undefined;
  }
}

export const hasHandler = (m: Machine): boolean => m.meetings.some(({ handles }) => handles);

/** Writes what `work` does, so that what the edge throws there goes to the nearest `catch`. `work` must not change the heap. */
export function guarded<Result>(m: Machine, work: () => Result): Result {
  if (!hasHandler(m)) return work();
  const [{ at }, error] = [m, m.unknown()];
  const handler = aside(m, null, () => {
    throw new Thrown(error, at);
  });
  const from = m.out.length;
  m.follow(null);
  const wrap = (): void => {
    const isPassedOn = !m.meetings.some(({ handles }) => handles === "catches");
    m.emit({ kind: "try", at, body: m.out.splice(from), error: error.binding, handler, isPassedOn });
  };
  try {
    return work();
  } finally {
    wrap();
  }
}
