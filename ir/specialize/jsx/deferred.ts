/** Children that are made where their component puts them, so that their text stays static and they can hold fragments. */
import type * as ast from "../../../grammar/js/ast.js";
import { literalKey, unwrap } from "../../../grammar/js/ast-queries.js";
import { walk } from "../../../grammar/js/walk.js";
import type { Context } from "../core/context.js";
import type { Closure, Native, Value } from "../core/model.js";
import { staticOf, staticValue } from "../values/constants.js";
import { variableOf } from "../values/variables.js";
import { isWritten, type Source } from "./props.js";

export interface Deferred extends Native {
  /** Runs `work` on the children, among the names of the place where they are written. */
  open?<Result>(work: (children: Source[]) => Result): Result;
  /** They have been asked for from inside another ESI function, which cannot make them. */
  isOutOfReach?: boolean;
}

export const deferredOf = ({ type }: Value): Deferred["open"] => (staticOf(type) as Deferred | undefined)?.open;

/** Whether all that the function does with its children is to write `{children}` between tags. */
export function onlyPlacesChildren({ routine: { node }, frame }: Closure): boolean {
  const props = node.parameters[0] && unwrap(node.parameters[0]);
  const isPattern = props?.type === "DictionaryLiteral" && props.entries.every(({ key }) => literalKey(key) !== null);
  const holder = isPattern ? props.entries.find(({ key }) => literalKey(key) === "children")?.value : props;
  const { nameOf } = frame.unit.names;
  const name = holder?.type === "Identifier" && nameOf.get(holder);
  if (!name || name.assignments.length > 0) return false;
  const isHolder = (each: ast.Expression): boolean => each.type === "Identifier" && nameOf.get(each) === name;
  const isChildren = (each: ast.Expression): boolean =>
    isPattern ? isHolder(each) : each.type === "Member" && each.property === "children" && isHolder(each.object);
  let explained = 0;
  walk(node, {
    JsxElement({ children }) {
      for (const child of children ?? [])
        if (child.type === "JsxValue" && child.expression && isChildren(child.expression)) explained++;
    },
    Member({ object, property }) {
      if (!isPattern && isHolder(object) && property !== "children") explained++;
    },
  });
  return explained === name.reads;
}

export function defer(cx: Context, children: Source[]): Value & { thing: Deferred } {
  const thing = cx.remember("children", (): Deferred => cx.known("native", { name: "children" }));
  const { instance } = cx;
  const { frame, expansions } = cx.place;
  thing.open = (work) => {
    if (cx.instance === instance) return cx.within({ frame, expansions }, () => work(children));
    if (!thing.isOutOfReach) instance.invalidate();
    thing.isOutOfReach = true;
    return cx.unreachable();
  };
  return { ...staticValue(cx, thing), thing };
}

/** Makes a function that tells whether the code made since could let the program see when its children are made. */
export function watchingChildren(cx: Context, children: Source[]): () => boolean {
  const read: { writes: number }[] = [];
  for (const child of children.filter(isWritten))
    walk(child, { Identifier: (node) => read.push(variableOf(cx, node) ?? { writes: 0 }) });
  const total = (): number => read.reduce((sum, { writes }) => sum + writes, cx.counts.changes + cx.counts.ownWrites);
  const before = total();
  return () => total() !== before;
}
