/** Where the order of a dictionary's keys is a matter of the run, a list beside it records that order. */

import type { Span } from "../../grammar/source/span.js";
import type { Binding } from "../bind/model.js";
import { assign, binary, builtin, ifThen, integer, list, text, variable } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import { isLiteral } from "../tree/queries.js";
import { rewriteStatements } from "../tree/rewrite.js";
import type { Lowering } from "./context.js";

/** The list is inside another, so that a function can add to it. */
const keysIn = (at: Span, holder: string): ir.Variable => variable(at, holder, integer(at, 0));

export function recordedKeys(cx: Lowering, at: Span, { esiName }: Binding): ir.Expression {
  const holder = cx.keyLists.get(esiName) ?? cx.scopes.names.fresh("jsl_keys");
  cx.keyLists.set(esiName, holder);
  return keysIn(at, holder);
}

function recording(cx: Lowering, node: ir.Assign, holder: string): ir.Statement[] {
  const { name, key, value } = node;
  if (!key) {
    const written = value.type === "Dictionary" ? value.entries.map((entry) => entry.key).filter(isLiteral) : [];
    const initial = [...new Set(written.map((each) => String(each.value)))].map((each) => text(node, each));
    return [node, assign(node, holder, list(node, [list(node, initial)]))];
  }
  const keys = keysIn(node, holder);
  const box = isLiteral(key) ? undefined : cx.scopes.names.fresh("jsl_key");
  const lasting = box ? variable(node, box, integer(node, 0)) : key;
  const hasGrown = binary(builtin(node, "len", variable(node, name)), ">", builtin(node, "len", keys));
  const added = list(node, [builtin(node, "str", box ? { ...keysIn(node, box), fallback: text(node, "") } : key)]);
  return [
    ...(box ? [assign(node, box, list(node, [key]))] : []),
    { ...node, key: lasting },
    ifThen(hasGrown, [assign(node, holder, binary(keys, "+", added), keys.key)]),
  ];
}

export const withKeyLists = (cx: Lowering, body: ir.Statement[]): ir.Statement[] =>
  cx.keyLists.size === 0
    ? body
    : rewriteStatements(body, (node) => {
        const holder = node.type === "Assign" && cx.keyLists.get(node.name);
        return holder ? recording(cx, node, holder) : node;
      });
