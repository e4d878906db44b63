/** `for`, `while` and `do`. One that only counts gets its exact range. */
import type * as ast from "../../../grammar/js/ast.js";
import { calleeName, integerValue, unwrap } from "../../../grammar/js/ast-queries.js";
import { forEachPart, someNode } from "../../../grammar/js/walk.js";
import { contains } from "../../../grammar/source/span.js";
import { integer, variable } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { isPlainVariable } from "../../tree/queries.js";
import type { Context } from "../core/context.js";
import type { Label, Value, Variable } from "../core/model.js";
import * as t from "../types/lattice.js";
import { operation } from "../values/arithmetic.js";
import { compare, MIRRORED, type Order } from "../values/comparisons.js";
import { constant, integerOf, isList, typed } from "../values/constants.js";
import { plain, repeatable } from "../values/encoding.js";
import { createUniformList, watchingList } from "../values/lists.js";
import { asText } from "../values/request.js";
import { declareNames, initialize, nameOf, read, variableOf } from "../values/variables.js";
import { bind } from "./assignments.js";
import { ifElse, jump, labelled, negated } from "./branches.js";
import { run } from "./expressions.js";
import { iterate, iterateCollection, iterateList, type Visit } from "./iteration.js";
import { listLiteral } from "./literals.js";
import { boundOf } from "./ordering.js";
import { ifItFits, repeat, repeatOpenly, upTo } from "./repeat.js";

function loopBody(cx: Context, body: ast.Statement, labels: readonly string[], end: Label): void {
  labelled(cx, (next) =>
    cx.within(
      { breakables: { outer: cx.place.breakables, labels, kind: "loop", end, next }, depth: cx.place.depth + 1 },
      () => cx.statement(body),
    ),
  );
}

/** Makes the variable that was just given the loop's item be that item. */
function standForItem(cx: Context, target: Variable | undefined, item: Value, nameItem: Parameters<Visit>[2]): void {
  const last = cx.out.at(-1);
  const isCopy =
    last?.type === "Assign" &&
    !last.key &&
    last.name === target?.name &&
    last.value === item.code &&
    isPlainVariable(item.code);
  if (!nameItem || !isCopy) return;
  cx.out.pop();
  nameItem(last.name);
}

export function forEach(cx: Context, node: ast.ForEach, labels: readonly string[]): void {
  const { kind, over, collection, body } = node;
  const target = node.target as ast.Expression;
  const declares = kind === "let" || kind === "const";
  const visit: Visit = (item, end, nameItem) => {
    declareNames(cx, node);
    bind(cx, target, item, declares);
    if (declares) standForItem(cx, variableOf(cx, unwrap(target)), item, nameItem);
    loopBody(cx, body, labels, end);
  };
  if (cx.inLibrary && collection.type === "Call" && calleeName(collection) === "slots")
    return iterateList(cx, cx.value(collection.args[0]), "slots", visit);
  const isListed = over === "of" && collection.type === "ListLiteral";
  const subject = isListed
    ? cx.on(collection, () => listLiteral(cx, collection, createUniformList))
    : cx.value(collection);
  if (over === "in" && subject.type.things.some((thing) => thing.kind === "list"))
    return iterateCollection(cx, subject, visit, "eachKey");
  iterate(cx, over === "of" ? asText(cx, subject) : cx.helper("iterators.keysIn", subject), visit);
}

interface OpenLoop {
  test: ast.Expression | null;
  testFirst: boolean;
  step: ast.Expression | null;
  body: ast.Statement;
}

export function openLoop(
  cx: Context,
  { test, testFirst, step, body }: OpenLoop,
  labels: readonly string[],
  expected?: ir.Expression,
  inRound?: () => void,
): void {
  const work = (end: Label, _: unknown, checkLimit: () => void): void => {
    const check = (): void => {
      if (test) ifElse(cx, negated(cx.condition(test)), () => jump(cx, end));
      checkLimit();
    };
    inRound?.();
    if (testFirst) check();
    loopBody(cx, body, labels, end);
    if (step) run(cx, step);
    if (!testFirst) check();
  };
  repeatOpenly(cx, expected, work, Number(!testFirst));
}

interface Counting {
  counter: Variable;
  operator: Order;
  bound: ast.Expression;
  /** Undefined if it is not a literal. */
  stride: number | undefined;
}

const HARMLESS_CALL = /^(?:Math\.(?!random)|len$)/;

function readCounting(cx: Context, { test, step }: ast.For): Counting | undefined {
  const [comparison, change] = [test && unwrap(test), step && unwrap(step)];
  if (comparison?.type !== "Binary" || comparison.operands.length > 2 || !Object.hasOwn(MIRRORED, comparison.operator))
    return undefined;
  if (change?.type !== "Update" && !(change?.type === "Assignment" && /^[-+]=$/.test(change.operator)))
    return undefined;
  const counter = variableOf(cx, change.target);
  const side = comparison.operands.findIndex((operand) => variableOf(cx, operand) === counter);
  if (!counter || side < 0) return undefined;
  const size = change.type === "Update" ? 1 : integerValue(change.value);
  const stride = size !== undefined && change.operator.startsWith("-") ? -size : size;
  const operator = side === 0 ? (comparison.operator as Order) : MIRRORED[comparison.operator as Order];
  const bound = comparison.operands[1 - side];
  const hasEffects = someNode(
    bound,
    (inner) =>
      /^(?:Assignment|Update|New|FunctionExpression)$/.test(inner.type) ||
      (inner.type === "Call" && !HARMLESS_CALL.test(calleeName(inner) ?? "")),
  );
  return !hasEffects && (stride === undefined || (operator.startsWith("<") ? stride > 0 : stride < 0))
    ? { counter, operator, bound, stride }
    : undefined;
}

/** Makes a function that tells whether the code made since may have changed the value of a bound. */
function watchingBound(cx: Context, bound: ast.Expression): () => boolean {
  const tests: (() => boolean)[] = [];
  const { changes } = cx.counts;
  const anyChange = (): boolean => changes !== cx.counts.changes;
  const visit = (node: ast.Node): void => {
    const measured =
      node.type === "Member" && node.property === "length"
        ? node.object
        : node.type === "Call" && calleeName(node) === "len"
          ? node.args[0]
          : undefined;
    const holder = variableOf(cx, measured ?? (node as ast.Expression));
    if (holder) {
      const { writes } = holder;
      const value = read(cx, holder);
      const type = t.without(value.type, t.NULLISH);
      tests.push(() => writes !== holder.writes || (holder.isVolatile && anyChange()));
      if (measured && isList(type)) tests.push(watchingList(cx, { ...value, type }, true));
      else if (type.things.length > 0) tests.push(anyChange);
    } else if (node.type === "Identifier" && nameOf(cx, node)?.kind === "import") tests.push(anyChange);
    else forEachPart(node, visit);
  };
  visit(bound);
  return () => tests.some((test) => test());
}

/** `a - b`, for a difference that is known to fit. */
function minus(cx: Context, a: Value, b: Value): Value {
  const [x, y] = [integerOf(a), integerOf(b)];
  return x !== undefined && y !== undefined
    ? constant(cx, (x - y) | 0)
    : y === 0
      ? a
      : typed(t.ofKinds(t.INTEGER), operation(cx, a, "-", b));
}

function countedLoop(
  cx: Context,
  node: ast.For,
  { counter, operator, stride = 1 }: Counting,
  start: Value,
  bound: Value,
  labels: readonly string[],
): void {
  const slack = constant(cx, Number(operator.length === 1));
  const isOwn = cx.place.frame.unit.names.namesOf(node).includes(counter.source);
  const step = node.step as ast.Expression;
  const narrow = (): void => void cx.collect(() => cx.flow.apply(cx.condition(node.test as ast.Expression).yes));
  const own = cx.temporary();
  let item = own;
  if (isOwn && stride === 1) {
    const collection = upTo(cx, plain(cx, start), plain(cx, minus(cx, bound, slack)));
    // Under a new name, the assignment of its first value is left unread.
    const { name: first, source } = counter;
    if (!source.isCaptured) counter.name = cx.freshName(first.slice(0, first.indexOf("#")));
    const rounds = (end: Label): void => {
      const value = typed(
        t.ofRange(start.type.low, Math.max(bound.type.high, start.type.low + 1)),
        variable(cx.at, own),
      );
      item = own;
      inRound(cx, node);
      initialize(cx, counter, value);
      standForItem(cx, counter, value, (name) => {
        item = name;
      });
      narrow();
      loopBody(cx, node.body, labels, end);
    };
    const goesOn = cx.reaches(() => repeat(cx, { collection, item: () => item, mayRunOut: true }, rounds));
    counter.name = first;
    return goesOn ? undefined : cx.unreachable();
  }
  const distance = minus(cx, stride > 0 ? minus(cx, bound, start) : minus(cx, start, bound), slack);
  const [known, size] = [integerOf(distance), Math.abs(stride)];
  const last =
    size === 1
      ? plain(cx, distance)
      : known === undefined
        ? operation(cx, distance, "/", constant(cx, size))
        : integer(cx.at, Math.floor(known / size));
  repeat(cx, { collection: upTo(cx, integer(cx.at, 0), last), item: () => item, mayRunOut: true }, (end) => {
    inRound(cx, node);
    narrow();
    loopBody(cx, node.body, labels, end);
    run(cx, step);
  });
}

/** Each round has its own copy of the loop's variables, as far as a function that keeps them can tell. */
function inRound(cx: Context, node: ast.For): void {
  for (const name of cx.place.frame.unit.names.namesOf(node))
    (cx.place.frame.bindings.get(name) as Variable).region = cx.place.region;
}

export function forLoop(cx: Context, node: ast.For, labels: readonly string[]): void {
  const { init, step } = node;
  declareNames(cx, node);
  if (init?.type === "Declaration") cx.statement(init);
  else if (init) run(cx, init);
  const open = (expected?: ir.Expression): void =>
    openLoop(cx, { ...node, testFirst: true }, labels, expected, () => inRound(cx, node));
  const counting = readCounting(cx, node);
  if (!counting || !step) return open();
  const { counter, operator, stride } = counting;
  const start = read(cx, counter);
  const given = boundOf(cx, counting.bound, operator);
  if (
    !t.isOnly(start.type, t.INTEGER) ||
    given.type.things.length > 0 ||
    !t.isOnly(given.type, t.INTEGER | t.NAN | t.UNDEFINED)
  )
    return open();
  const limit = repeatable(cx, given);
  const isSteady =
    stride !== undefined &&
    !counter.isVolatile &&
    !someNode(counting.bound, (inner) => variableOf(cx, inner as ast.Expression) === counter);
  // A range that would run backwards is not empty on every engine.
  ifElse(cx, compare(cx, operator, start, limit), () => {
    const bound = { ...limit, type: t.part(limit.type, t.INTEGER), isLoose: false };
    const openly = (): void =>
      open(plain(cx, operator.startsWith("<") ? minus(cx, bound, start) : minus(cx, start, bound)));
    const isAssigned = counter.source.assignments.some(
      (each) => contains(node.body, each) || (counter.source.isCaptured && !contains(step, each)),
    );
    if (!isSteady || isAssigned) return openly();
    ifItFits(
      cx,
      () => countedLoop(cx, node, counting, start, bound, labels),
      watchingBound(cx, counting.bound),
      openly,
    );
  });
}
