/** The methods of lists that call a function for each item. The function may do anything, so they are run here. */

import { BUILD_LIMITS } from "../../../../grammar/limits.js";
import { either, leavesIn, truthOf } from "../control/choices.js";
import { load, variableNamed } from "../control/moving.js";
import { branchOff, joining, trying, when } from "../control/paths.js";
import { isCallableValue, readProperty } from "../rules/conversions.js";
import type { Gathering, Visit } from "../rules/iteration.js";
import { HOLE, iterateHere } from "../rules/iteration.js";
import { createList, hasGaps, isPlainList } from "../rules/lists.js";
import { equalsConstant } from "../rules/operators.js";
import { assignCell } from "../rules/variables.js";
import type { CallOptions, Machine } from "../state/machine.js";
import type { Jump } from "../state/signals.js";
import { Unfit } from "../state/signals.js";
import type { Value } from "../state/values.js";
import { ABSENT, Choice, Dynamic } from "../state/values.js";

type Callback = (item: Value, index: () => Value, ...before: Value[]) => Value;

interface Job {
  m: Machine;
  list: Value[];
  callback: Callback;
  args: Value[];
  /** Goes through the list. It throws `Unfit` where only the edge's own method will do. */
  each(visit: Visit, asMethod?: "skipping" | "reading", gathering?: Gathering): Jump | undefined;
}

function gathered({ m, each }: Job, visit: Visit, keepsHoles: boolean): Value {
  const gathering: Gathering = { results: [] };
  each(visit, "skipping", gathering);
  const { results } = gathering;
  if (results instanceof Dynamic) return results;
  const items = results.filter((item) => item !== ABSENT && (keepsHoles || item !== HOLE));
  for (const [at, item] of items.entries()) if (item === HOLE) delete items[at];
  return createList(m, items);
}

/** What `found` gives for the first item for which the callback's truth is `wanted`. */
function searched(
  { m, each, callback }: Job,
  wanted: boolean,
  found: Visit,
  otherwise: Value,
  asMethod: "skipping" | "reading",
): Value {
  return joining(m, (finish) => {
    const visit: Visit = (item, index) => {
      const truth = truthOf(m, callback(item, index));
      return branchOff(m, wanted ? truth : m.known.not(truth), () => finish(found(item, index)));
    };
    return each(visit, asMethod) ?? otherwise;
  });
}

function reduced({ m, list, each, callback, args }: Job): Value {
  const isStarted = args.length > 1;
  if (!isStarted && (hasGaps(m, list) || !Object.hasOwn(list, 0))) throw new Unfit();
  const total = m.heap.createCell(
    m.known.intern(["total", m.heap.site], () => variableNamed(m, "total")),
    isStarted ? args[1] : readProperty(m, list, 0),
  );
  const add: Visit = (item, index) => {
    const isDue = isStarted || m.known.not(equalsConstant(m, index(), 0));
    return when(m, isDue, () => void assignCell(m, total, callback(item, index, load(m, total.value))));
  };
  each(add);
  return load(m, total.value);
}

const METHODS: Readonly<Record<string, (job: Job) => Value>> = {
  forEach: ({ each, callback }) => void each((item, index) => void callback(item, index)),
  map: (job) => gathered(job, job.callback, true),
  filter: (job) =>
    gathered(job, (item, index) => either(job.m, truthOf(job.m, job.callback(item, index)), item, ABSENT), false),
  some: (job) => searched(job, true, () => true, false, "skipping"),
  every: (job) => searched(job, false, () => false, true, "skipping"),
  find: (job) => searched(job, true, (item) => item, undefined, "reading"),
  findIndex: (job) => searched(job, true, (_, index) => index(), -1, "reading"),
  reduce: reduced,
  flatMap(job) {
    const { m } = job;
    const results = gathered(job, job.callback, false);
    return m.call(readProperty(m, m.realm.twin(Array.prototype), "flat"), results, [], { method: "flat" });
  },
};

/** Gives the result in a list, or nothing if this is no such call, or one for the engine or the edge. */
export function callListMethod(
  m: Machine,
  name: string,
  list: Value,
  args: Value[],
  { shows }: CallOptions,
): [Value] | undefined {
  const [given, self] = args;
  const isFunction = isCallableValue(given) || (given instanceof Choice && leavesIn(m, given).every(isCallableValue));
  if (!Object.hasOwn(METHODS, name) || !isFunction || !isPlainList(m, list) || list.length > BUILD_LIMITS.steps)
    return undefined;
  const routine = m.heap.entryOf(given)?.closure?.routine;
  const takesIndex =
    !routine ||
    routine.hasRest ||
    routine.implicit.arguments ||
    routine.parameters.length > (name === "reduce" ? 2 : 1);
  const callback: Callback = (item, index, ...before) =>
    m.call(given, name === "reduce" ? undefined : self, [...before, item, takesIndex ? index() : undefined, list], {
      renders: shows !== undefined,
      written: "The callback",
    });
  const { site } = m.heap;
  return trying(m, (start) => {
    const each: Job["each"] = (visit, asMethod = "skipping", gathering) =>
      iterateHere(m, list, { site, visit, asMethod, gathering }, () => {
        throw new Unfit(start);
      });
    return shows
      ? void each((item, index) => void shows(callback(item, index)))
      : METHODS[name]({ m, list, callback, args, each });
  });
}
