/** JSX. Where it is printed as it stands, each piece is printed as it is made. */

import type * as core from "../../core/nodes.js";
import type * as source from "../../core/source.js";
import { someStatement } from "../../core/walk.js";
import { concatAll, narrowed } from "../control/choices.js";
import { leave } from "../control/leaving.js";
import { trying } from "../control/paths.js";
import { splitValues } from "../control/split.js";
import { printText } from "../control/tests.js";
import { dataProperty } from "../state/images.js";
import type { Machine } from "../state/machine.js";
import { Unfit } from "../state/signals.js";
import type { Value } from "../state/values.js";
import { Children, Html, Kind } from "../state/values.js";
import { createList } from "./lists.js";
import { entriesOfProps, textBetweenTags } from "./markup.js";
import { defineKey, setKey } from "./properties.js";
import { readOperand } from "./variables.js";

export const isStreamed = (m: Machine, use: core.Use): boolean =>
  use === "print" || (use === "shown" ? m.streams : use === "result" && m.frame.renders);

export function withStreaming<Result>(m: Machine, streams: boolean, work: () => Result): Result {
  const outer = m.streams;
  m.streams = streams;
  try {
    return work();
  } finally {
    m.streams = outer;
  }
}

/** Prints a value that stands between tags. */
export function showChild(m: Machine, value: Value): void {
  if (value instanceof Children && m.streams) value.place();
  else printText(m, narrowed(m, textBetweenTags(m, value, true)));
}

/** A part of the JSX in hand. One that has been printed leaves nothing. */
export function addPiece(m: Machine, value: Value, isChild: boolean): Value {
  if (!m.streams) return isChild ? textBetweenTags(m, value, true) : value;
  if (isChild) showChild(m, value);
  else printText(m, narrowed(m, value));
  return "";
}

export const composed = (m: Machine, { pieces }: core.Compose<source.Operation>, isPrinted: boolean): Value =>
  isPrinted
    ? undefined
    : new Html(
        m.at,
        concatAll(
          m,
          pieces.map((each) => readOperand(m, each)),
        ),
      );

/** `<esi:include>`. Gives whether its children are to show. */
export function includeFragment(
  m: Machine,
  operation: Extract<source.Operation, { name: "fragment" }>,
  props: Value,
): Value {
  m.counts.fragments++;
  const isPrinted = m.streams || undefined;
  const hasFailed = leave(m, { ...operation, isPrinted }, [props], {
    kinds: Kind.boolean,
    transfer: "copy",
    mayThrow: !operation.hasFallback,
  });
  return operation.hasFallback && hasFailed;
}

/** Gives its HTML, unless that has been printed. */
export function callComponent(m: Machine, node: core.Component<source.Operation>): Value {
  const { children, name } = node;
  const [callee, props, { frame, streams }] = [readOperand(m, node.callee), readOperand(m, node.props), m];
  const eachChild = <Result>(take: (child: Value) => Result): Result[] =>
    children.map(({ body, value }) => {
      if (m.run(body)) m.giveUp("`yield` among the children of a component", "Give it a variable first.");
      return take(readOperand(m, value));
    });
  const callWith = (given: Value[]): Value => {
    const own = copyProps(
      m,
      props,
      given.length > 0 ? [["children", given.length > 1 ? createList(m, given) : given[0]]] : [],
    );
    return addPiece(m, m.call(callee, undefined, [own], { renders: streams, written: name }), true);
  };
  const memo = m.memo(node, "children", () => ({ areMadeFirst: false }));
  const isWritten = children.some(({ body, value }) => body.length > 0 || value.binding);
  if (streams && isWritten && !memo.areMadeFirst && m.heap.entryOf(callee)?.closure?.routine.placesChildren) {
    const done = trying(m, (start) => {
      const [{ fragments, functionsAtEdge }, from] = [m.counts, m.leftAt.length];
      const place = (): void => {
        const inner = m.frame;
        if (m.counts.functionsAtEdge !== functionsAtEdge) throw new Unfit(start);
        m.frame = frame;
        try {
          eachChild((child) => showChild(m, child));
        } finally {
          m.frame = inner;
        }
      };
      callWith([new Children(start, place)]);
      // The program could see when its children are made. With a fragment in them there is no other way.
      const mayShow =
        m.heap.changedSince(start.heap).size > 0 ||
        m.leftAt.slice(from).some(mayChangeState) ||
        m.out.slice(start.written).some(assignsHome);
      if (mayShow && fragments === m.counts.fragments) throw new Unfit(start);
    });
    if (done) return "";
    memo.areMadeFirst = true;
  }
  return callWith(
    withStreaming(m, false, () =>
      eachChild((child) => (child instanceof Children ? textBetweenTags(m, child, true) : child)),
    ),
  );
}

const mayChangeState = ({ operation, operands: [, key] }: source.Compute): boolean =>
  operation.name === "set" ||
  operation.name === "delete" ||
  (operation.name === "method" &&
    /^(?:push|pop|shift|unshift|splice|sort|reverse|fill|set|add|delete|clear|append)$/.test(String(key.value)));

const assignsHome = (node: source.Statement): boolean =>
  someStatement(
    [node],
    (each) => each.kind === "compute" && each.operation.name === "copy" && each.target?.isMutable === true,
  );

/** The props that a component gets, which have no `key`. */
function copyProps(m: Machine, given: Value, more: [string, Value][]): Value {
  const props = m.current(given);
  const entries = entriesOfProps(m, props);
  if (!entries) {
    const each = splitValues(m, [props], ([one]) => copyProps(m, one, more));
    for (const [key, value] of each ? [] : more) setKey(m, props, key, value);
    return each ? each[0] : props;
  }
  const copy = m.realm.createObject();
  for (const [key, value] of [...entries, ...more]) if (key !== "key") defineKey(m, copy, key, dataProperty(value));
  return copy;
}
