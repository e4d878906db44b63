/** Which lists in top-level variables a call may give another holder, in the function or in any that it reaches. */
import { type Binding, type FunctionInfo, reachableFunctions } from "./model.js";
import type { Origin } from "./origins.js";
import type { Summaries } from "./summaries.js";

export class SharedGlobals {
  private readonly known = new Map<FunctionInfo, Origin[]>();

  constructor(
    private readonly pushed: ReadonlySet<Binding>,
    private readonly summaries: Summaries,
  ) {}

  of(called: FunctionInfo): Origin[] {
    const shared = this.known.get(called) ?? this.find(called);
    this.known.set(called, shared);
    return shared;
  }

  private find(called: FunctionInfo): Origin[] {
    const shared: Origin[] = [];
    for (const reached of reachableFunctions(called, (callee) => !this.known.has(callee))) {
      for (const info of reached.definitions) {
        for (const callee of info.callees) for (const origin of this.known.get(callee) ?? []) shared.push(origin);
        for (const binding of info.free)
          if (this.pushed.has(binding))
            for (const path of this.summaries.of({ info, binding, countsResult: true })) shared.push({ binding, path });
      }
    }
    return [
      ...new Map(shared.map((origin) => [JSON.stringify([origin.binding.esiName, origin.path]), origin])).values(),
    ];
  }
}
