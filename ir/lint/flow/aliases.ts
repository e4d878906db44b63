/** Lists and dictionaries are shared, so a key that is set through one variable may show in another. */
import type * as ir from "../../tree/nodes.js";
import { forEachOperand } from "../../tree/walk.js";
import { influence, type Taint, whole } from "./taint.js";

export class Aliases {
  /** The variables whose collection may have another holder by now. */
  private readonly shared = new Set<string>();
  /** The request data that has been put into a shared collection, by the variable that it was put through. */
  private readonly spills = new Map<string, Taint>();

  /** `identify` tells a function's variable from the page's of the same name. */
  constructor(private readonly identify: (name: string) => string) {}

  share(name: string): void {
    this.shared.add(this.identify(name));
  }

  /** The expression's value gets a new holder. */
  readonly handOn = (node: ir.Expression): void => {
    if (node.type === "List" || node.type === "Dictionary") forEachOperand(node, this.handOn);
    if (node.type !== "Variable") return;
    if (!node.key) this.share(node.name);
    if (node.fallback) this.handOn(node.fallback);
  };

  noteWrite(name: string, taint: Taint): void {
    if (taint && this.shared.has(this.identify(name))) this.spills.set(this.identify(name), taint);
  }

  /** Once another variable has spilled, no key is known to be safe, and no shared list to be fixed. */
  afterSpills(name: string, taint: Taint): Taint {
    for (const [through, spill] of this.spills) {
      const variable = this.identify(name);
      if (through !== variable) return whole(taint) ?? (this.shared.has(variable) ? influence(spill) : undefined);
    }
    return taint;
  }
}
