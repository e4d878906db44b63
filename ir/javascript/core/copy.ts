/** Copies of statements, with bindings and labels of their own. */

import type * as core from "./nodes.js";
import { forEachPart, walk } from "./walk.js";

export class Copier {
  private readonly copies = new Map<object, object>();

  operand(operand: core.Operand): core.Operand {
    return {
      ...operand,
      binding: operand.binding && ((this.copies.get(operand.binding) as core.Binding) ?? operand.binding),
    };
  }

  /** Every binding that they assign to must be theirs alone. */
  copy<Operation>(statements: core.Statement<Operation>[]): core.Statement<Operation>[] {
    walk(statements, (node) => {
      forEachPart(node, { target: (binding) => this.copies.set(binding, { ...binding }) });
      if ("label" in node && node.kind !== "break") this.copies.set(node.label, { ...node.label });
    });
    return this.part(statements) as core.Statement<Operation>[];
  }

  private part(part: unknown): unknown {
    if (typeof part !== "object" || part === null) return part;
    if (Array.isArray(part)) return part.map((each) => this.part(each));
    if ("binding" in part) return this.operand(part as core.Operand);
    if ("name" in part || "start" in part) return this.copies.get(part) ?? part;
    return Object.fromEntries(Object.entries(part).map(([key, value]) => [key, this.part(value)]));
  }
}
