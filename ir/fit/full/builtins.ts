/** The built-ins that mean something else than on Akamai. */

import { CACHE_BUSTING } from "../../../grammar/esi/builtins.js";
import { INTEGER_MAX } from "../../../grammar/limits.js";
import { builtin, integer, text } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { rewriteExpressions } from "../../tree/rewrite.js";
import { callGraphOf } from "./calls.js";
import type { Fitting } from "./fitting.js";

/** From the start of a string, a length and an end index are the same. */
function withEndIndex(node: ir.Call): ir.Expression {
  const [subject, from, length] = node.args;
  if ((from.type === "Integer" && from.value === 0) || (length.type === "Integer" && length.value < 0)) return node;
  if (from.type === "Integer" && from.value > 0 && length.type === "Integer")
    return builtin(node, "substr", subject, from, integer(length, Math.min(from.value + length.value, INTEGER_MAX)));
  return builtin(node, "substr", builtin(node, "substr", subject, from), integer(node, 0), length);
}

export function fitBuiltins(body: ir.Statement[], fitting: Fitting): ir.Statement[] {
  const { answers, functions } = fitting.engine;
  const defined = callGraphOf(body);
  return rewriteExpressions(body, (node) => {
    if (node.type !== "Call" || defined.has(node.name)) return node;
    if (node.name === "list_delitem" && answers["list-delete"] === "copy")
      fitting.refuse(
        node,
        "cannot take an item out of a list: its `list_delitem` returns a new list",
        "Make a new list with `filter` or `slice`.",
      );
    if (node.name === "add_cachebusting_header" && node.args.length === 0 && !functions.includes(node.name))
      return builtin(node, "add_header", ...CACHE_BUSTING.map((part) => text(node, part)));
    const hasLength = node.name === "substr" && node.args.length === 3;
    return hasLength && answers["substr-end"] === "index" ? withEndIndex(node) : node;
  });
}
