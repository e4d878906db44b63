import { akamaiLimit } from "../../../grammar/diagnostics/lint.js";
import { AKAMAI } from "../../../grammar/esi/targets/akamai.js";
import { isBasic } from "../../../grammar/esi/targets/engine.js";
import { EDGE_LIMITS } from "../../../grammar/limits.js";
import type { FunctionUsage } from "../../analyze/usage.js";
import type * as ir from "../../tree/nodes.js";
import { forEachBody, someStatement, walkStatements } from "../../tree/walk.js";
import type { BuiltinRule } from "../rule.js";

function roundsOf({ collection }: ir.Foreach): number {
  if (collection.type !== "List") return 1;
  const sizeOf = (item: ir.Expression): number =>
    item.type === "Range" && item.from.type === "Integer" && item.to.type === "Integer"
      ? Math.abs(item.to.value - item.from.value) + 1
      : 1;
  return collection.items.reduce((rounds, item) => rounds + sizeOf(item), 0);
}

/** The most fragments that one request can fetch, as far as the code shows. A loop that may break counts once. */
function fetchCount(node: ir.Statement): number {
  const counts: number[] = [];
  forEachBody(node, (body) => counts.push(body.reduce((sum, inner) => sum + fetchCount(inner), 0)));
  if (node.type === "Choose") return counts.reduce((most, count) => Math.max(most, count), 0);
  const count = counts.reduce((sum, each) => sum + each, Number(node.type === "Fetch"));
  return count > 0 && node.type === "Foreach" && !someStatement(node.body, ({ type }) => type === "Break")
    ? count * roundsOf(node)
    : count;
}

export const akamaiLimitRule: BuiltinRule = ({ body, facts, engine }, report) => {
  if (isBasic(engine) || engine.quirks.length > 0) return undefined;
  // What has been measured on an edge wins over what is reported of Akamai.
  const limits = { ...EDGE_LIMITS, ...engine.limits };
  const stated = (limit: "includes" | "callDepth", noun: string): string =>
    engine.limits[limit] !== undefined
      ? `${engine.name}'s limit is ${limits[limit]}`
      : engine.name === AKAMAI.name
        ? `Akamai's ${noun} is reported to be ${limits[limit]}`
        : `${engine.name} is taken to allow ${limits[limit]}, as is reported of Akamai`;
  let fetches = 0;
  const excess = body.find((node) => {
    fetches += fetchCount(node);
    return fetches > limits.includes;
  });
  if (excess)
    report(
      akamaiLimit(
        excess,
        `By here the page may fetch ${fetches} fragments, and ${stated("includes", "quota")}`,
        "Merge some of the fragments.",
      ),
    );

  const depths = new Map<FunctionUsage, number>();
  for (const usage of facts.calleesFirst()) {
    const depth = 1 + usage.callees.reduce((most, callee) => Math.max(most, depths.get(callee) ?? 0), 0);
    depths.set(usage, depth);
    if (depth === limits.callDepth + 1 && usage.calls.length > 0) {
      report(
        akamaiLimit(
          usage.calls[0],
          `This call nests ${depth} deep, and ${stated("callDepth", "default limit")}`,
          "Make some of the functions `inline`, or confirm that the property allows more.",
        ),
      );
    }
  }
  walkStatements(body, (node) => {
    if ("name" in node && node.name.length > limits.nameLength)
      report(akamaiLimit(node, `This name is longer than ${limits.nameLength} characters`, "Shorten it."));
  });
  return undefined;
};
