/** `include` and `eval`. */

import { badArguments, fetchInFunction, unknownParameter } from "../../grammar/diagnostics/compile.js";
import { closest } from "../../grammar/diagnostics/suggest.js";
import { FETCH_NAMES, FETCH_PARAMETERS, FOREIGN_PARAMETER, PARAMS_PARAMETER } from "../../grammar/esi/tags.js";
import type * as ast from "../../grammar/js/ast.js";
import { stringValue, ungroup } from "../../grammar/js/ast-queries.js";
import { spanOf } from "../../grammar/source/span.js";
import { LIST } from "../../grammar/types.js";
import { quoteChain } from "../lowering/tags.js";
import type * as ir from "../tree/nodes.js";
import { hasEffects } from "../tree/queries.js";
import type { Lowering } from "./context.js";
import { lowerTexts } from "./literals.js";
import { literalAttributes } from "./output.js";

/** One attribute or `esi:param` to be written, and its place in the output. */
interface Item {
  name: string;
  source: ast.Expression;
  rank: number;
}

const PARAM_RANK = FETCH_PARAMETERS.length;

function namedArguments(cx: Lowering, node: ast.Call, tag: string): Map<string, ast.Expression> {
  const named = new Map<string, ast.Expression>();
  const example = `${tag}(src='/part.html', onError='continue')`;
  for (const [at, argument] of node.args.entries()) {
    if (argument.type !== "NamedArgument") {
      if (at === 0) named.set("src", argument);
      else cx.fail(badArguments(argument, tag, "takes named arguments after the first", example));
      continue;
    }
    const { name, start, value } = argument;
    if (!FETCH_NAMES.includes(name))
      cx.fail(
        unknownParameter({ start, end: start + name.length }, name, tag, FETCH_NAMES, closest(name, FETCH_NAMES)),
      );
    else if (named.has(name))
      cx.fail(badArguments(argument, tag, `gets \`${name}\` twice`, `${tag}(src='/a', setHeader=['A: 1', 'B: 2'])`));
    else named.set(name, value);
  }
  if (!named.has("src") && named.size === node.args.length) cx.fail(badArguments(node, tag, "needs a `src`", example));
  return named;
}

function itemsOf(cx: Lowering, tag: string, name: string, source: ast.Expression): Item[] {
  const value = ungroup(source);
  if (name === PARAMS_PARAMETER) {
    const entries = value.type === "DictionaryLiteral" ? value.entries : [null];
    return entries.flatMap((entry) => {
      const key = stringValue(entry?.key);
      if (entry && key !== undefined && !(key.includes('"') && key.includes("'")))
        return [{ name: key, source: entry.value, rank: PARAM_RANK }];
      cx.fail(
        badArguments(
          entry ?? value,
          tag,
          "takes `params` as a dictionary with literal keys",
          `${tag}(src='/a', params={ page: n })`,
        ),
      );
      return [];
    });
  }
  const rank = FETCH_PARAMETERS.findIndex((parameter) => parameter.name === name);
  const { attribute, repeats } = FETCH_PARAMETERS[rank];
  if (repeats && value.type === "ListLiteral")
    return value.items.map((item) => ({ name: attribute, source: item, rank }));
  if (cx.types.likely(value) === LIST)
    cx.fail(
      badArguments(
        value,
        tag,
        repeats ? `takes a list for \`${name}\` only if it is written in place` : `takes one value for \`${name}\``,
        `${tag}(src='/a', setHeader=['A: 1', 'B: 2'])`,
      ),
    );
  return [{ name: attribute, source, rank }];
}

export function lowerFetch(cx: Lowering, node: ast.Call, tag: ir.Fetch["tag"]): void {
  if (cx.function) cx.problems.push(fetchInFunction(node.callee, tag));
  const named = namedArguments(cx, node, tag);
  const foreign = named.get(FOREIGN_PARAMETER);
  named.delete(FOREIGN_PARAMETER);
  const items = [...named].flatMap(([name, source]) => itemsOf(cx, tag, name, source));
  let templates = lowerTexts(
    cx,
    items.map(({ source }) => [source]),
  );
  // The attributes have a fixed order, which must not change the order of their effects.
  const isReordered = items.some((item, at) => at > 0 && item.rank < items[at - 1].rank);
  const dynamic = templates.filter((parts) => parts.some((part) => part.type !== "Text"));
  if (isReordered && dynamic.length > 1 && dynamic.flat().some((part) => hasEffects(part, cx.isPureCall))) {
    templates = templates.map((parts) => parts.map((part) => cx.settle(part)));
  }
  const lowered = items
    .map(({ name, rank }, at) => ({ name, rank, value: templates[at] }))
    .sort((a, b) => a.rank - b.rank);
  cx.emit({
    type: "Fetch",
    ...spanOf(node),
    tag,
    attributes: lowered
      .filter(({ rank }) => rank < PARAM_RANK)
      .map(({ name, value }) => ({ name, value: name === "dca" ? quoteChain(node, value) : value })),
    params: lowered.filter(({ rank }) => rank === PARAM_RANK).map(({ name, value }) => ({ name, value })),
    foreign: foreign ? literalAttributes(cx, foreign, tag) : [],
  });
}
