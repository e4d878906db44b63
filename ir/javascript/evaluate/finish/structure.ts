/** Turns the branches that jump to the end of a block back into chains of `else if`. */

import type { Span } from "../../../../grammar/source/span.js";
import { after, ifElse, negation } from "../../core/build.js";
import type * as core from "../../core/nodes.js";
import type * as source from "../../core/source.js";
import { alwaysLeaves, someStatement, walk } from "../../core/walk.js";
import type { Condition } from "../state/values.js";

type If = core.If<source.Operation>;

/** Past this, what follows a branch is no longer nested in its `else`. */
const MOST_NESTED = 24;

const jumpsIn = (statements: readonly source.Statement[], holds: (node: core.Break) => boolean): boolean =>
  someStatement(statements, (node) => node.kind === "break" && holds(node));

/** Whether it can stand among the statements of a test. */
const staysInPlace = (node: source.Statement): boolean =>
  node.kind === "compute" || !someStatement([node], ({ kind }) => !/^(?:compute|decide|if)$/.test(kind));

const opposite = (test: source.Test): source.Test =>
  test.kind === "after" ? { ...test, test: opposite(test.test) } : negation(test);

export class Structure {
  constructor(private readonly tested: Map<source.Statement, Condition>) {}

  private chain(at: Span, arms: If["arms"], otherwise: source.Statement[], first: source.Statement): source.Statement {
    const [{ test, body }] = arms;
    if (arms.length === 1 && body.length === 0) return ifElse(at, opposite(test), otherwise);
    const node: If = { kind: "if", at, arms, otherwise };
    if (arms.length === 1 && otherwise.length === 0 && this.tested.has(first))
      this.tested.set(node, this.tested.get(first) as Condition);
    return node;
  }

  /** The statements, for a place after which control comes to the label anyway. */
  private absorbed(statements: source.Statement[], label: core.Label, depth: number): source.Statement[] {
    const end = statements.at(-1);
    const list = end?.kind === "break" && end.label === label ? statements.slice(0, -1) : statements;
    const isArm = (node: source.Statement): node is If =>
      node.kind === "if" &&
      node.arms.length === 1 &&
      node.otherwise.length === 0 &&
      alwaysLeaves(node.arms[0].body) &&
      jumpsIn(node.arms[0].body, (each) => each.label === label);
    const start = depth < MOST_NESTED ? list.findIndex(isArm) : -1;
    if (start < 0) return this.withLastAbsorbed(list, label, depth);
    const arms: If["arms"] = [];
    let from = start;
    for (let at = start; at < list.length && (isArm(list[at]) || staysInPlace(list[at])); at++) {
      const node = list[at];
      if (!isArm(node)) continue;
      arms.push({
        test: after(list.slice(from, at), node.arms[0].test),
        body: this.absorbed(node.arms[0].body, label, depth),
      });
      from = at + 1;
    }
    return [
      ...list.slice(0, start),
      this.chain(list[start].at, arms, this.absorbed(list.slice(from), label, depth + 1), list[start]),
    ];
  }

  private withLastAbsorbed(list: source.Statement[], label: core.Label, depth: number): source.Statement[] {
    const last = list.at(-1);
    if (last?.kind === "if") {
      for (const arm of last.arms) arm.body = this.absorbed(arm.body, label, depth);
      last.otherwise = this.absorbed(last.otherwise, label, depth);
    } else if (last?.kind === "block" && !("routine" in last.label)) last.body = this.absorbed(last.body, label, depth);
    const at = list.findLastIndex((node) => node.kind === "loop" || node.kind === "each");
    const [loop, rest] = [list[at], list.slice(at + 1)];
    // What a loop gives if it runs out can be given before it.
    const isDefault = (node: source.Statement): boolean =>
      node.kind === "compute" &&
      node.operation.name === "initialize" &&
      node.target?.name === "" &&
      !node.operands[0].binding;
    if (
      !(loop?.kind === "loop" || loop?.kind === "each") ||
      !rest.every(isDefault) ||
      jumpsIn(list.slice(0, at), (each) => each.label === label)
    )
      return list;
    walk([loop], (node) => node.kind === "break" && node.label === label && Object.assign(node, { label: loop.label }));
    return [...list.slice(0, at), ...rest, loop];
  }

  private block(node: core.Block<source.Operation>): source.Statement[] {
    const body = this.absorbed(node.body, node.label, 0);
    const first = body.findIndex((each) => jumpsIn([each], ({ label }) => label === node.label));
    return first < 0 ? body : [...body.slice(0, first), { ...node, body: body.slice(first) }];
  }

  /** Neighbouring branches on one condition become one. */
  readonly rewrite = (statements: source.Statement[]): source.Statement[] => {
    const done: source.Statement[] = [];
    for (const node of statements.flatMap((each) =>
      each.kind === "block" && !("routine" in each.label) ? this.block(each) : each,
    )) {
      const [last, condition] = [done.at(-1), this.tested.get(node)];
      const isSame =
        last?.kind === "if" &&
        node.kind === "if" &&
        condition &&
        this.tested.get(last) === condition &&
        !alwaysLeaves(last.arms[0].body);
      if (isSame) last.arms[0].body = last.arms[0].body.concat(node.arms[0].body);
      else done.push(node);
    }
    return done;
  };
}
