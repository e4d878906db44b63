/** Which lists in top-level variables a call may give another holder, in the function or in any that it reaches. */
import { type Binding, type FunctionInfo, reachableFunctions } from "../../bind/model.js";
import type { Origin } from "../../bind/origins.js";
import type { Summaries } from "./summaries.js";

export class SharedGlobals {
  private readonly known = new Map<FunctionInfo, Origin[]>();

  constructor(
    private readonly pushed: ReadonlySet<Binding>,
    private readonly summaries: Summaries,
  ) {}

  /** With `isPrinted`, the call's result only becomes text. */
  of(called: FunctionInfo, isPrinted: boolean): Origin[] {
    if (isPrinted && called.definitions.length === 1 && called.callees.size === 0) return this.own(called, false);
    const shared = this.known.get(called) ?? this.find(called);
    this.known.set(called, shared);
    return shared;
  }

  private own(info: FunctionInfo, countsResult: boolean): Origin[] {
    return [...info.free]
      .filter((binding) => this.pushed.has(binding))
      .flatMap((binding) => this.summaries.of({ info, binding, countsResult }).map((path) => ({ binding, path })));
  }

  private find(called: FunctionInfo): Origin[] {
    const shared: Origin[] = [];
    for (const reached of reachableFunctions(called, (callee) => !this.known.has(callee))) {
      for (const info of reached.definitions) {
        for (const callee of info.callees) for (const origin of this.known.get(callee) ?? []) shared.push(origin);
        for (const origin of this.own(info, true)) shared.push(origin);
      }
    }
    return [
      ...new Map(shared.map((origin) => [JSON.stringify([origin.binding.esiName, origin.path]), origin])).values(),
    ];
  }
}
