/** About how many bytes of ESI some statements come to, by which a loop is kept or unrolled. */

import type * as core from "../../core/nodes.js";
import type * as source from "../../core/source.js";
import { forEachPart, walk } from "../../core/walk.js";
import type { Machine } from "../state/machine.js";
import type { Value } from "../state/values.js";
import { Choice, Dynamic, Formula, Html, isObject, Joined, Table, UNSEEN } from "../state/values.js";
import { partsOf } from "./choices.js";

const FOR_A_STEP = 30;
const FOR_A_BRANCH = 55;
const FOR_A_LOOP = 120;
const FOR_A_VARIABLE = 8;

export class Scales {
  private readonly seen = new Set<object>();
  /** Whether the request decides anything in what has been weighed. */
  isDynamic = false;

  constructor(private readonly m: Machine) {}

  private choice({ selector, options }: Choice): number {
    const isTable = selector instanceof Table;
    const keys =
      isTable && !this.seen.has(selector) && selector.by !== "rounds" && selector.by !== "index"
        ? selector.keys.join("':,'").length + 100
        : 0;
    this.seen.add(selector);
    return options.reduce(
      (sum: number, option) => sum + (option === UNSEEN ? 0 : this.value(option) + (isTable ? 3 : FOR_A_BRANCH)),
      keys,
    );
  }

  value(value: Value): number {
    if (!(value instanceof Dynamic)) return isObject(value) || typeof value === "symbol" ? 0 : String(value).length;
    this.isDynamic = true;
    if (value instanceof Html) return this.value(value.text);
    if (value instanceof Joined) return partsOf(value).reduce((sum: number, part) => sum + this.value(part), 0);
    if (this.seen.has(value)) return FOR_A_VARIABLE;
    this.seen.add(value);
    if (value instanceof Choice) return FOR_A_VARIABLE + this.choice(value);
    return value instanceof Formula
      ? value.operands.reduce((sum: number, each) => sum + this.value(each), FOR_A_STEP)
      : FOR_A_VARIABLE;
  }

  statements(statements: readonly source.Statement[]): number {
    const { m } = this;
    let weight = 0;
    const operand = ({ binding, value }: core.Operand): void => {
      weight += this.value(binding ? m.floating.get(binding) : value) - (binding ? 0 : 4);
    };
    walk(statements, (node) => {
      if (m.printed.has(node)) weight += this.value(m.printed.get(node));
      else if (node.kind !== "block" && node.kind !== "break") {
        const isFree = node.kind === "compute" && /^(?:declare|global|method|tested)$/.test(node.operation.name);
        this.isDynamic = true;
        weight += isFree
          ? 0
          : node.kind === "compute"
            ? FOR_A_STEP / 2
            : node.kind === "if"
              ? FOR_A_BRANCH
              : FOR_A_LOOP;
        if (!isFree) forEachPart(node, { operand });
      }
    });
    return weight;
  }
}
