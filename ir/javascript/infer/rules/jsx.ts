/** JSX. Where it is printed as it stands, it becomes the page's own text, with ESI only round what varies. */

import { badArguments, misplaced } from "../../../../grammar/diagnostics/compile.js";
import { notSupported, typeConflict } from "../../../../grammar/diagnostics/javascript.js";
import { unsafeMarkup } from "../../../../grammar/diagnostics/markup.js";
import { FETCH_PARAMETERS } from "../../../../grammar/esi/tags.js";
import { escaped } from "../../../../grammar/html/escape.js";
import { contentProps, RAW_CONTENT, VOID_ELEMENT } from "../../../../grammar/html/jsx-names.js";
import { readTemplate } from "../../../../grammar/html/slots.js";
import { textOf } from "../../core/constants.js";
import type * as core from "../../core/nodes.js";
import { brandOf } from "../../core/shape.js";
import type * as source from "../../core/source.js";
import * as t from "../../core/types.js";
import { ifItFits } from "../branches.js";
import { callback, callValue, helper, isInside } from "../calls.js";
import type { Context } from "../context.js";
import { expectFunction, roughly } from "../failures.js";
import { createList, watchingHeap } from "../lists.js";
import type { Arguments, Native, Value } from "../model.js";
import { createRecord } from "../records.js";
import { constant, NOTHING, stable, staticOf, staticValue } from "../values.js";
import { read } from "../variables.js";
import { propsOf } from "./markup.js";
import { expectPage, fetchFragment, printTexts } from "./output.js";
import { getMember } from "./reading.js";
import { requestText } from "./request.js";
import { concatenate, markupOf } from "./text.js";

type Component = core.Component<source.Operation>;

/** Children that are made where their component puts them, so that their text stays static and they can hold fragments. */
interface Deferred extends Native {
  /** Gives each child to `use`, among the names of the place where they are written. */
  open?(streams: boolean, use: (child: Value) => void): void;
  /** They have been asked for from inside another ESI function, which cannot make them. */
  isOutOfReach?: boolean;
}

const deferredOf = ({ type }: Value): Deferred["open"] => (staticOf(type) as Deferred | undefined)?.open;

/** Whether JSX that is made for this use goes straight to the page. */
export const streams = ({ place }: Context, use: core.Use): boolean =>
  use === "print" || (use === "shown" ? place.streams : use === "result" && place.expansions?.renders === true);

/** The HTML for a value that stands between tags. */
function childText(cx: Context, value: Value): Value {
  const [known, open] = [textOf(value), deferredOf(value)];
  if (known !== undefined) return constant(cx, escaped(known));
  if (t.isOnly(value.type, t.NULLISH | t.BOOLEAN | t.EMPTY)) return constant(cx, "");
  if (brandOf(value.type) === "")
    cx.refuse(
      typeConflict(cx.at, "An object cannot stand between tags", "Write one of its values, or `JSON.stringify(…)`."),
    );
  if (!open) return helper(cx, "markup.asChild", requestText(cx, value));
  const texts: Value[] = [];
  open(false, (child) => texts.push(stable(cx, childText(cx, child))));
  return concatenate(cx, texts);
}

function show(cx: Context, value: Value): void {
  const open = deferredOf(value);
  if (open) open(true, (child) => show(cx, child));
  else printTexts(cx, [childText(cx, value)]);
}

/** A part of the JSX in hand. One that has been printed leaves nothing. */
export function piece(cx: Context, value: Value, isChild: boolean): Value {
  if (!cx.place.streams) return isChild ? childText(cx, value) : value;
  if (isChild) show(cx, value);
  else printTexts(cx, [value]);
  return constant(cx, "");
}

export function compose(cx: Context, { use, body, pieces }: core.Compose<source.Operation>): Value {
  const isPrinted = streams(cx, use);
  cx.within({ streams: isPrinted }, () => cx.run(body));
  return isPrinted
    ? NOTHING
    : markupOf(
        cx,
        concatenate(
          cx,
          pieces.map((each) => read(cx, each)),
        ),
      );
}

/** What props put between the tags of an element. */
export function contentText(cx: Context, element: string, hasChildren: boolean, given: Value): Value {
  const props = propsOf(cx, given);
  const [raw, tagName] = [props.get(RAW_CONTENT), element.toLowerCase()];
  const child = hasChildren
    ? undefined
    : contentProps(element)
        .map((name) => props.get(name))
        .find(Boolean);
  if ((hasChildren || child) && (raw || VOID_ELEMENT.test(tagName)))
    cx.refuse(
      misplaced(cx.at, "A child", "in an element that can have content of its own", "Move it after the element."),
    );
  if (raw && !VOID_ELEMENT.test(tagName))
    return helper(cx, "markup.orEmpty", getMember(cx, raw, constant(cx, "__html")));
  if (!child || (tagName !== "script" && tagName !== "style")) return childText(cx, child ?? NOTHING);
  const code = textOf(child) ?? cx.refuse(unsafeMarkup(cx.at, tagName));
  return readTemplate([`<${tagName}>${code}</${tagName}>`]).isClosed ? child : cx.refuse(unsafeMarkup(cx.at, "open"));
}

/** `<esi:include>`. Gives whether its children are to show. */
export function fragment(cx: Context, props: Value, hasFallback: boolean, isPrinted = cx.place.streams): Value {
  expectPage(cx);
  if (!isPrinted) cx.refuse(notSupported(cx.at, "stored-fragment"));
  const nameOf = (key: string): string => FETCH_PARAMETERS.find(({ attribute }) => attribute === key)?.name ?? key;
  const values = new Map([...propsOf(cx, props)].map(([key, value]) => [nameOf(key), value]));
  const src =
    values.get("src") ??
    cx.refuse(badArguments(cx.at, "esi:include", "needs a `src`", '<esi:include src="/part.html" />'));
  values.delete("src");
  cx.counts.fragments++;
  return fetchFragment(cx, "include", src, { values }, hasFallback);
}

/** `list.map(f)` prints each result as it comes, and makes no list. */
export function showEach(cx: Context, list: Value, change: Value): Value {
  const showing = (value: Value): void => show(cx, value);
  expectFunction(cx, change, roughly("The callback is not a function"));
  const visit = ({ values }: Arguments): void =>
    showing(
      callValue(cx, expectFunction(cx, change, roughly("The callback is not a function")), { values, show: showing }),
    );
  return helper(cx, "array-callbacks.forEach", list, callback(cx, visit));
}

/** One child is passed as itself, and several as a list. */
function madeChildren(cx: Context, { children }: Component): Value | undefined {
  const values = children.map(({ body, value: operand }) => {
    cx.within({ streams: false }, () => cx.run(body));
    const value = read(cx, operand);
    return stable(cx, deferredOf(value) ? markupOf(cx, childText(cx, value)) : value);
  });
  return values.length > 1 ? createList(cx, values, "children") : values[0];
}

function defer(cx: Context, { children }: Component): Deferred {
  const thing = cx.remember("children", (): Deferred => cx.known("native", { name: "children" }));
  const { instance } = cx;
  const { frame, expansions } = cx.place;
  thing.open = (isPrinted, use) => {
    if (cx.instance !== instance) {
      if (!thing.isOutOfReach) instance.invalidate();
      thing.isOutOfReach = true;
      cx.unreachable();
    }
    cx.within({ frame, expansions, streams: isPrinted }, () => {
      for (const { body, value } of children) {
        cx.run(body);
        use(read(cx, value));
      }
    });
  };
  return thing;
}

/** Gives its HTML, unless that has been printed. */
export function component(cx: Context, node: Component): Value {
  const callee = expectFunction(cx, read(cx, node.callee), roughly(`${node.name} is not a function`));
  const props = propsOf(cx, read(cx, node.props));
  const showing = cx.place.streams ? (value: Value): void => show(cx, value) : undefined;
  const callWith = (children: Value | undefined, purpose: string): Value => {
    const record = createRecord(cx, children ? new Map([...props, ["children", children]]) : props, "", purpose);
    return piece(cx, callValue(cx, callee, { values: [record], show: showing }), true);
  };
  const eagerly = (): Value => callWith(madeChildren(cx, node), "props");
  const closure = staticOf(callee.type);
  const routine = closure?.kind === "function" ? closure.routine : undefined;
  const isWritten = node.children.some(({ body, value }) => body.length > 0 || value.binding);
  if (
    !showing ||
    !isWritten ||
    !routine?.placesChildren ||
    cx.manners.get(routine) === "recursive" ||
    isInside(cx, routine)
  )
    return eagerly();
  const [deferred, hasChanged, before] = [defer(cx, node), watchingHeap(cx), { ...cx.counts }];
  // The program could see when its children are made. With a fragment in them there is no other way.
  const mayShow = (): boolean => hasChanged() || before.ownWrites !== cx.counts.ownWrites;
  const hasFailed = (): boolean => !!deferred.isOutOfReach || (mayShow() && before.fragments === cx.counts.fragments);
  ifItFits(cx, "children", () => callWith(staticValue(deferred), "deferred"), hasFailed, eagerly);
  return constant(cx, "");
}
