/** JSX that is printed where it stands. It becomes the page's own text, with ESI only round what varies. */
import { badArguments } from "../../../grammar/diagnostics/compile.js";
import { FETCH_PARAMETERS } from "../../../grammar/esi/tags.js";
import type * as ast from "../../../grammar/js/ast.js";
import { unwrap } from "../../../grammar/js/ast-queries.js";
import { ifElse, truthOf } from "../control/branches.js";
import { argumentsOf, isInside } from "../control/calls.js";
import { callMethod } from "../control/methods.js";
import { ifItFits } from "../control/repeat.js";
import type { Context } from "../core/context.js";
import type { Arguments, Value } from "../core/model.js";
import { fetchFragment, printTexts, printValues } from "../host/output.js";
import * as t from "../types/lattice.js";
import { isList, nothing, staticOf, staticValue } from "../values/constants.js";
import { narrowed, repeatable } from "../values/encoding.js";
import { requestText } from "../values/request.js";
import { callComponent, componentOf } from "./components.js";
import { defer, deferredOf, onlyPlacesChildren, watchingChildren } from "./deferred.js";
import { partsOf } from "./elements.js";
import { childrenOf, evaluate, isWritten, propsOf, type Source } from "./props.js";
import { childText, madeChildren } from "./values.js";

function renderAll(cx: Context, children: Source[]): void {
  for (const child of children) render(cx, child);
}

function renderValue(cx: Context, value: Value): void {
  const open = deferredOf(value);
  if (open) open((children) => renderAll(cx, children));
  else printTexts(cx, [childText(cx, value)]);
}

/** Its children are what shows if the fragment fails. */
function renderInclude(cx: Context, node: ast.JsxElement): void {
  const options = [...propsOf(cx, node)].map(([name, source]): [string, Source] => [
    FETCH_PARAMETERS.find(({ attribute }) => attribute === name)?.name ?? name,
    source,
  ]);
  const src = options.find(([name]) => name === "src")?.[1];
  if (!src) cx.refuse(badArguments(node, "esi:include", "needs a `src`", '<esi:include src="/part.html" />'));
  const children = childrenOf(cx, node);
  const fallback = children.length > 0 ? () => renderAll(cx, children) : undefined;
  cx.counts.fragments++;
  fetchFragment(cx, "include", [src, new Map(options.filter(([name]) => name !== "src"))], fallback);
}

function renderComponent(cx: Context, node: ast.JsxElement): void {
  const component = componentOf(cx, node);
  const children = childrenOf(cx, node);
  const callWith = (value: Value | undefined): void => renderValue(cx, callComponent(cx, component, value, true));
  const eagerly = (): void => callWith(madeChildren(cx, children));
  const callee = staticOf(component.callee.type);
  const mayWait =
    children.some(isWritten) &&
    callee?.kind === "function" &&
    cx.manners.get(callee.routine) !== "recursive" &&
    !isInside(cx, callee.routine) &&
    onlyPlacesChildren(callee);
  if (!mayWait) return eagerly();
  const deferred = defer(cx, children);
  const [mayShow, { fragments }] = [watchingChildren(cx, children), { ...cx.counts }];
  const hasFailed = (): boolean => !!deferred.thing.isOutOfReach || (mayShow() && fragments === cx.counts.fragments);
  ifItFits(cx, () => callWith(deferred), hasFailed, eagerly);
}

/** `a && b`. Of the values that are false, only numbers show. */
function renderIf(cx: Context, [first, ...rest]: ast.Expression[]): void {
  if (rest.length === 0) return render(cx, first);
  const given = requestText(cx, cx.value(first));
  const mayShow = (given.type.kinds & (t.INTEGER | t.NAN | t.FOREIGN)) !== 0;
  const value = mayShow ? repeatable(cx, given) : given;
  const otherwise = (): void => renderValue(cx, narrowed(cx, value, t.falsyPart(value.type)));
  ifElse(cx, truthOf(cx, value), () => renderIf(cx, rest), mayShow ? otherwise : undefined);
}

/** `list.map(f)` prints each result as it comes, and makes no list. */
function renderEach(cx: Context, node: ast.Call, object: ast.Expression): void {
  const list = repeatable(cx, cx.value(object));
  const args = argumentsOf(cx, node.args);
  if (!isList(list.type))
    return renderValue(
      cx,
      callMethod(cx, list, "map", args, { message: () => "map is not a function", isExact: false }),
    );
  const visitor = cx.remember("visitor", () =>
    cx.known("native", { name: "visit", call: (_: Arguments) => nothing(cx) }),
  );
  const { frame, expansions } = cx.place;
  visitor.call = (item) => {
    cx.within({ frame, expansions }, () =>
      cx.on(node.args[0], () => renderValue(cx, cx.walkers.call(cx, args.values[0], { ...item, renders: true }))),
    );
    return nothing(cx);
  };
  cx.helper("array-callbacks.forEach", list, staticValue(cx, visitor));
}

function mappedList({ callee, args, optional }: ast.Call): ast.Expression | undefined {
  const isPlain = args.length === 1 && /^(?:FunctionExpression|Identifier)$/.test(args[0].type) && !optional;
  if (!isPlain || callee.type !== "Member" || callee.property !== "map") return undefined;
  const isOptional = (node: ast.Expression): boolean =>
    ("optional" in node && !!node.optional) ||
    (node.type === "Call" ? isOptional(node.callee) : "object" in node && isOptional(node.object));
  return isOptional(callee) ? undefined : callee.object;
}

function renderExpression(cx: Context, node: ast.Expression): void {
  const list = node.type === "Call" && mappedList(node);
  if (list) renderEach(cx, node, list);
  else if (node.type === "Conditional")
    ifElse(
      cx,
      cx.condition(node.test),
      () => render(cx, node.consequent),
      () => render(cx, node.alternate),
    );
  else if (node.type === "Binary" && node.operator === "&&") renderIf(cx, node.operands);
  else if (node.type !== "JsxElement") renderValue(cx, cx.value(node));
  else if (node.name === "esi:include") renderInclude(cx, node);
  else if (node.component) renderComponent(cx, node);
  else for (const part of partsOf(cx, node)) typeof part === "function" ? printTexts(cx, [part()]) : render(cx, part);
}

export function render(cx: Context, source: Source): void {
  if (!isWritten(source)) return renderValue(cx, source);
  const node = unwrap(source);
  cx.on(node, () => renderExpression(cx, node));
}

function isElement(source: ast.Expression): boolean {
  const node = unwrap(source);
  return node.type === "Conditional"
    ? isElement(node.consequent) && isElement(node.alternate)
    : node.type === "JsxElement";
}

/** `print`, if one of its arguments is JSX. */
export function printElements(cx: Context, { args }: ast.Call): Value | undefined {
  if (!args.some(isElement) || args.some(({ type }) => type === "Spread")) return undefined;
  for (const node of args) isElement(node) ? render(cx, node) : printValues(cx, { values: [evaluate(cx, node)] });
  return nothing(cx);
}
