/** Branches that only choose a value: those that are one operation, and those whose value is used at once. */

import type { Span } from "../../../grammar/source/span.js";
import type { Timeline } from "../analysis/timeline.js";
import { after, combined, compute, createBinding, negation, truthy, use } from "../core/build.js";
import type * as core from "../core/nodes.js";
import type * as typed from "../core/typed.js";
import * as t from "../core/types.js";

type If = core.If<typed.Operation>;

const isCopy = (node: typed.Statement | undefined): node is typed.Compute & { target: core.Binding } =>
  node?.kind === "compute" && node.operation.name === "copy" && node.target !== undefined;

/** The last arm of an `if`, with the test for keeping the value as it is made positive. */
interface Choice {
  prelude: typed.Statement[];
  test: typed.Test;
  yes: typed.Statement[];
  no: typed.Statement[];
  target: core.Binding;
}

function lastChoice({ arms, otherwise }: If): Choice | undefined {
  const { test: given, body } = arms[arms.length - 1];
  const [first, second] = [body.at(-1), otherwise.at(-1)];
  if (!isCopy(first) || !isCopy(second) || first.target !== second.target) return undefined;
  const [prelude, test] = given.kind === "after" ? [given.body, given.test] : [[], given];
  const { target } = first;
  return test.kind === "not"
    ? { prelude, test: test.test, yes: otherwise, no: body, target }
    : { prelude, test, yes: body, no: otherwise, target };
}

const chosenIn = (body: typed.Statement[]): core.Operand => (body.at(-1) as typed.Compute).operands[0];

/** `value ?? fallback`, `value || fallback`, or a default in a pattern. */
function asDefault({ test, yes, no, target }: Choice, at: Span, timeline: Timeline): typed.Compute | undefined {
  if (test.kind !== "truthy" || yes.length > 1 || no.length > 1) return undefined;
  const question = timeline.sourceOf(test.value);
  const members = question?.operation.name === "is" ? question.operation.members : undefined;
  const [value, kept, fallback] =
    question && members
      ? [question.operands[0], chosenIn(no), chosenIn(yes)]
      : [test.value, chosenIn(yes), chosenIn(no)];
  // Only a binding that is assigned once is sure to be as it was when it was asked about.
  const isAsked =
    !members || (t.isOnly(members, t.NULLISH) && value.binding && timeline.definitionsOf(value.binding).length === 1);
  if (
    !kept.binding ||
    kept.binding !== value.binding ||
    !isAsked ||
    t.isOnly(value.type, t.BOOLEAN) ||
    (members?.kinds === t.NULL && value.type.kinds & t.UNDEFINED)
  )
    return undefined;
  const when = !members ? "falsy" : members.kinds === t.UNDEFINED ? "undefined" : "nullish";
  const result = createBinding(target.owner, at, "", t.union(kept.type, fallback.type));
  return compute<typed.Operation>(at, result, { name: "orElse", when }, [{ ...value }, fallback]);
}

/** `a && b` or `a || b` on booleans. */
function asDecision({ test, yes, no, target }: Choice, at: Span): core.Decide<typed.Operation> | undefined {
  const isPlain = (body: typed.Statement[]): boolean =>
    t.isOnly(chosenIn(body).type, t.BOOLEAN) && body.every(({ kind }) => kind === "compute" || kind === "decide");
  const isFixed = (body: typed.Statement[]): boolean => body.length === 1 && !chosenIn(body).binding;
  if (!isPlain(yes) || !isPlain(no) || !(isFixed(yes) || isFixed(no))) return undefined;
  const [fixed, other, takesFixed] = isFixed(yes) ? [yes, no, test] : [no, yes, negation(test)];
  const rest = after(other.slice(0, -1), truthy(chosenIn(other)));
  const whole = chosenIn(fixed).value
    ? combined("any", [takesFixed, rest])
    : combined("all", [negation(takesFixed), rest]);
  return { kind: "decide", at, target: createBinding(target.owner, at, "", t.ofKinds(t.BOOLEAN)), test: whole };
}

/** Turns arms into operations, from the last on. Gives what is left if that is no `if`. */
export function collapseChoices(node: If, timeline: Timeline): typed.Statement[] | undefined {
  const { at } = node;
  for (let choice = lastChoice(node); choice; choice = lastChoice(node)) {
    const step = asDefault(choice, at, timeline) ?? asDecision(choice, at);
    if (!step) break;
    node.arms.pop();
    node.otherwise = [
      ...choice.prelude,
      step,
      compute<typed.Operation>(at, choice.target, { name: "copy" }, [use(step.target as core.Binding)]),
    ];
    if (node.arms.length === 0) return node.otherwise;
  }
  return undefined;
}

/** The copies to `target` after which control goes straight to the end of `node`. */
function lastCopies(node: typed.Statement, target: core.Binding): { body: typed.Statement[]; at: number }[] {
  const found: { body: typed.Statement[]; at: number }[] = [];
  const ends = new Set<core.Label>();
  const visit = (body: typed.Statement[], isLast: boolean): void => {
    for (const [at, each] of body.entries()) {
      const next = body[at + 1];
      const leadsOut = next ? next.kind === "break" && ends.has(next.label) : isLast;
      if (leadsOut && isCopy(each) && each.target === target) found.push({ body, at });
      if (leadsOut && each.kind === "block") ends.add(each.label);
      if (each.kind === "if")
        for (const inner of [...each.arms.map((arm) => arm.body), each.otherwise]) visit(inner, leadsOut);
      else if ("body" in each && !(each.kind === "block" && each.isHidden))
        visit(each.body, leadsOut && each.kind === "block");
    }
  };
  visit([node], true);
  return found;
}

/** Where a value that branches have chosen is only returned, printed or assigned, each branch does that itself. */
export function sinkInto(before: typed.Statement | undefined, node: typed.Statement, timeline: Timeline): boolean {
  const isSimple =
    node.kind === "compute" && /^(?:copy|print)$/.test(node.operation.name) && node.operands.length === 1;
  const operand = node.kind === "return" ? node.value : isSimple ? node.operands[0] : undefined;
  const target = operand?.binding;
  if (
    !target ||
    target.isCaptured ||
    (before?.kind !== "if" && before?.kind !== "block") ||
    timeline.usesOf(target).length !== 1
  )
    return false;
  const copies = lastCopies(before, target);
  const values = copies.map(({ body, at }) => (body[at] as typed.Compute).operands[0]);
  const fits = values.every(
    ({ type }) => !(type.kinds & ~operand.type.kinds) && type.things.length <= operand.type.things.length,
  );
  if (!fits || copies.length === 0 || copies.length !== timeline.definitionsOf(target).length) return false;
  for (const [index, { body, at }] of copies.entries())
    body[at] =
      node.kind === "return"
        ? { ...node, value: values[index] }
        : { ...(node as typed.Compute), operands: [values[index]] };
  // What has a new home is not known to the timeline, so nothing else may rely on its count this round.
  timeline.forget(node.kind === "compute" ? node.target : undefined);
  return true;
}
