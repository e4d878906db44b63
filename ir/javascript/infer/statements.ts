/** Walks the statements of the source core, and emits the typed core. */

import type * as core from "../core/nodes.js";
import type * as source from "../core/source.js";
import { branch, jump, labelled } from "./branches.js";
import { conjunction, deeper, disjunction, negated, truthOf, valueOfCondition } from "./conditions.js";
import { Context } from "./context.js";
import { tryStatement } from "./failures.js";
import { openLoop } from "./loops.js";
import type { Condition, Frame, Label } from "./model.js";
import { inferCompute } from "./operations.js";
import { eachStatement } from "./rules/iteration.js";
import { component, compose } from "./rules/jsx.js";
import { unpacked } from "./rules/literals.js";
import { requestText } from "./rules/request.js";
import { constant } from "./values.js";
import { define, read } from "./variables.js";

function conditionOf(cx: Context, test: source.Test): Condition {
  if (test.kind === "truthy") return truthOf(cx, requestText(cx, read(cx, test.value)));
  if (test.kind === "not") return negated(conditionOf(cx, test.test));
  if (test.kind !== "after")
    return (test.kind === "all" ? conjunction : disjunction)(
      cx,
      test.tests.map((each) => () => conditionOf(cx, each)),
    );
  cx.run(test.body);
  return conditionOf(cx, test.test);
}

function labelFor(cx: Context, label: core.Label): Label {
  let { frame } = cx.place;
  while (!frame.labels.has(label)) frame = frame.parent as Frame;
  return frame.labels.get(label) as Label;
}

function throwStatement(cx: Context, { value: operand, isPassedOn }: core.Throw): never {
  const value = read(cx, operand);
  if (!cx.place.isGuarded && !isPassedOn) cx.probe("uncaught", constant(cx, ""), requestText(cx, value));
  return cx.place.onThrow(value);
}

function inferStatement(cx: Context, node: source.Statement): void {
  switch (node.kind) {
    case "compute":
      return inferCompute(cx, node);
    case "decide":
      return define(cx, node.target, valueOfCondition(cx, conditionOf(cx, node.test)));
    case "if": {
      const arms = node.arms.map(({ test, body }) => ({
        condition: () => conditionOf(cx, test),
        body: () => cx.run(body),
      }));
      return branch(cx, arms, () => cx.run(node.otherwise));
    }
    case "block":
      return labelled(cx, (end) => {
        cx.place.frame.labels.set(node.label, end);
        deeper(cx, () => cx.run(node.body));
      });
    case "break":
      return jump(cx, labelFor(cx, node.label));
    case "loop":
      return openLoop(cx, node, () => conditionOf(cx, node.test));
    case "each":
      return eachStatement(cx, node);
    case "return":
      return cx.place.onReturn(read(cx, node.value as core.Operand));
    case "throw":
      return throwStatement(cx, node);
    case "try":
      return tryStatement(cx, node);
    case "unpack":
      define(cx, node.iterator, unpacked(cx, read(cx, node.collection)));
      return cx.run(node.body);
    case "compose":
      return define(cx, node.target, compose(cx, node));
    case "component":
      return define(cx, node.target, component(cx, node));
  }
}

export class Inference extends Context {
  run(statements: readonly source.Statement[]): void {
    const { node: outer, at, inLibrary } = this;
    for (const node of statements) {
      this.effort++;
      this.node = node;
      if (!inLibrary) this.at = node.at;
      inferStatement(this, node);
    }
    this.node = outer;
    this.at = at;
  }
}
