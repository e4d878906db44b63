/** Sends the calls of functions with the same code to the first of them. */
import { call } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { rewriteExpressions } from "../../tree/rewrite.js";
import { walkExpressions } from "../../tree/walk.js";
import { isLocal } from "../localize.js";
import type { Pass } from "../pass.js";

/** The same for two functions that differ only in their places and in the names of their locals. */
function shapeOf(definition: ir.FunctionDefinition): string {
  const locals = new Map<string, number>();
  return JSON.stringify(definition.body, function (this: ir.Statement | ir.Expression, key, value: unknown) {
    if (key === "start" || key === "end") return undefined;
    if (typeof value !== "string" || !["name", "item", "matchName"].includes(key)) return value;
    if (this.type === "Call") return value === definition.name ? null : value;
    if (isLocal(value) && !locals.has(value)) locals.set(value, locals.size);
    return locals.get(value) ?? value;
  });
}

function fingerprintOf({ body }: ir.FunctionDefinition): number {
  let hash = 0;
  walkExpressions(body, (node) => {
    hash =
      (Math.imul(hash, 31) + (node.type === "Integer" ? node.value : node.type === "Text" ? node.value.length : 1)) &
      0x3fffffff;
  });
  return hash;
}

export const mergeFunctions: Pass = {
  name: "merge-functions",
  level: 9,
  run(body, context) {
    const facts = context.facts();
    const definitions = body.filter((node) => node.type === "Function").filter(({ name }) => facts.definitionOf(name));
    // Comparing fingerprints first spares most functions the costly comparison.
    const fingerprints = definitions.map((definition) => fingerprintOf(definition));
    const counts = new Map<number, number>();
    for (const fingerprint of fingerprints) counts.set(fingerprint, (counts.get(fingerprint) ?? 0) + 1);
    const firstOfShape = new Map<string, string>();
    const twins = new Map<string, string>();
    for (const definition of definitions.filter((_, at) => counts.get(fingerprints[at]) !== 1)) {
      const shape = shapeOf(definition);
      const first = firstOfShape.get(shape);
      if (!first) firstOfShape.set(shape, definition.name);
      else if (!facts.isFunctionKept(definition.name)) twins.set(definition.name, first);
    }
    if (twins.size === 0) return body;
    return rewriteExpressions(body, (node) =>
      node.type === "Call" && twins.has(node.name) ? call(node, twins.get(node.name) as string, node.args) : node,
    );
  },
};
