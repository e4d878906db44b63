import { rawFragment } from "../../../grammar/diagnostics/lint.js";
import type * as ir from "../../tree/nodes.js";
import { constantText } from "../../tree/template.js";
import { walkStatements } from "../../tree/walk.js";
import type { BuiltinRule } from "../rule.js";

/** The URL if it is literal, or its path if only the query string varies. */
function knownUrl(parts: ir.Template): string | undefined {
  const [first] = parts;
  return constantText(parts) ?? (first.type === "Text" ? /^[^?]*(?=\?)/.exec(first.value)?.[0] : undefined);
}

export const rawFragmentRule: BuiltinRule = ({ body, engine, fragmentHasEsi }, report) => {
  if (!fragmentHasEsi || !engine.attributes.includes("dca") || engine.answers["default-dca"] === "esi")
    return undefined;
  walkStatements(body, (node) => {
    if (node.type !== "Fetch" || node.tag !== "include" || node.attributes.some(({ name }) => name === "dca")) return;
    for (const { name, value } of node.attributes) {
      const url = (name === "src" || name === "alt") && knownUrl(value);
      if (url && !/^([a-z][\w+.-]*:|\/\/)/i.test(url) && fragmentHasEsi(url)) report(rawFragment(value[0], url));
    }
  });
  return undefined;
};
