/** The pass that makes a program count how often each of its marked places runs. */

import type { CounterTable } from "../../../grammar/js/counted.js";
import type * as source from "../core/source.js";
import { rewriteBodies } from "../core/walk.js";

export function addCounters({ page }: source.Program, counters: CounterTable): void {
  const routines = new Set([page]);
  for (const { body } of routines)
    rewriteBodies(body, (statements) => {
      let last: source.Operation | undefined;
      return statements.filter((node) => {
        const before = last;
        last = undefined;
        if (node.kind !== "compute") return true;
        if (node.operation.name === "closure" || node.operation.name === "class") routines.add(node.operation.routine);
        const counter = node.operation.name === "mark" && counters.get(node.operation.node);
        if (!counter) return true;
        last = node.operation = { name: "count", ...counter };
        // A statement and the expression that starts it may stand for one moment.
        return before?.name !== "count" || before.counter !== counter.counter || before.file !== counter.file;
      });
    });
}
