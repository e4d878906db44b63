/** Dissolves `esi:vars` blocks and joins neighbouring text. The printer escapes each text anew for where it ends up. */

import type { Facts } from "../../analyze/facts.js";
import { print, variable } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { isLiteral, isNeverUndefined } from "../../tree/queries.js";
import { dependsOnBlock } from "../../tree/raw-text.js";
import { flatMapSame, keepIfSame, mapBodies, mapSame } from "../../tree/rewrite.js";
import { symbolOf } from "../../tree/symbols.js";
import { normalizeTemplate } from "../../tree/template.js";
import { someStatement } from "../../tree/walk.js";
import type { Pass } from "../pass.js";

const needsBlock = (body: ir.Statement[]): boolean =>
  someStatement(body, (node) => node.type === "Raw" && dependsOnBlock(node.text));

/** Plain text that would grow, by its escapes, if it joined text that needs a block. */
const prefersNoBlock = ({ parts }: ir.Print): boolean =>
  parts.every(isLiteral) && parts.some((part) => dependsOnBlock(String(part.value)));

function tidyTemplate(template: ir.Template, facts: Facts): ir.Template {
  // `str` of undefined may not be empty, though undefined prints as nothing.
  const withoutStr = mapSame(template, (part) =>
    part.type === "Call" && part.name === "str" && part.args.length === 1 && isNeverUndefined(part.args[0], facts.types)
      ? part.args[0]
      : part,
  );
  const spread = normalizeTemplate(withoutStr, facts.types, facts.isPureCall);
  return mapSame(spread, (part) =>
    part.type === "Variable" && part.fallback?.type === "Text" && part.fallback.value === ""
      ? variable(part, symbolOf(part), part.key)
      : part,
  );
}

function merge(body: ir.Statement[], inBlock: boolean, facts: Facts): ir.Statement[] {
  const dissolve = (node: ir.Statement): ir.Statement | ir.Statement[] =>
    node.type === "Section" && node.tag === "vars" && (inBlock || !needsBlock(node.body))
      ? flatMapSame(node.body, dissolve)
      : node;
  const merged: ir.Statement[] = [];
  let run: ir.Print[] = [];
  const flush = (): void => {
    if (run.length === 0) return;
    const parts = tidyTemplate(run.length === 1 ? run[0].parts : run.flatMap((each) => each.parts), facts);
    if (parts.length > 0) merged.push(parts === run[0].parts ? run[0] : print(run[0], parts));
    run = [];
  };
  for (const node of flatMapSame(body, dissolve)) {
    if (node.type !== "Print" || (!inBlock && run.length > 0 && prefersNoBlock(node) !== prefersNoBlock(run[0])))
      flush();
    if (node.type === "Print") run.push(node);
    else if (node.type === "Fetch") merged.push(tidyFetch(node, facts));
    else
      merged.push(
        mapBodies(node, (inner) => merge(inner, node.type !== "Section" || node.tag === "vars" || inBlock, facts)),
      );
  }
  flush();
  return keepIfSame(body, merged);
}

function tidyFetch(node: ir.Fetch, facts: Facts): ir.Fetch {
  const attributes = mapSame(node.attributes, (attribute) => {
    const value = tidyTemplate(attribute.value, facts);
    return value === attribute.value ? attribute : { name: attribute.name, value };
  });
  return attributes === node.attributes ? node : { ...node, attributes };
}

export const mergeText: Pass = {
  name: "merge-text",
  level: 8,
  keepsFacts: true,
  run: (body, context) => merge(body, false, context.facts()),
};
