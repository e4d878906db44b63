/** Writes an include in the terms that the engine has. */

import { quoted } from "../../../grammar/diagnostics/diagnostic.js";
import { dcaSteps } from "../../../grammar/esi/tags.js";
import { SUBSTITUTION } from "../../../grammar/esi/targets/basic-quirks.js";
import type { Engine } from "../../../grammar/esi/targets/engine.js";
import { text } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { fetchAttribute } from "../../tree/queries.js";
import { rewriteStatements } from "../../tree/rewrite.js";
import { constantText } from "../../tree/template.js";
import { refusal } from "./refusal.js";

export const mayFail = (node: ir.Fetch): boolean => constantText(fetchAttribute(node, "onerror") ?? []) !== "continue";

/** Encodes what an attribute cannot hold, as the request would in any case. */
const encodedUrl = (url: ir.Template): ir.Template =>
  url.map((part, at) => {
    if (part.type !== "Text") return part;
    const started = at === 0 ? part.value.replace(/^[\t-\r ]+/, "") : part.value;
    const trimmed = at === url.length - 1 ? started.replace(/(?<![\t-\r ])[\t-\r ]+$/, "") : started;
    return text(part, trimmed.replace(/[ "<>]/g, encodeURIComponent));
  });

export function fitInclude(node: ir.Fetch, engine: Engine): ir.Fetch {
  const isDefault = ({ name, value }: ir.Attribute): boolean =>
    name === "dca" &&
    !engine.attributes.includes(name) &&
    dcaSteps(constantText(value) ?? "").join() === engine.answers["default-dca"];
  const attributes = node.attributes
    .filter((attribute) => !isDefault(attribute))
    .map(({ name, value }) => ({ name, value: name === "src" || name === "alt" ? encodedUrl(value) : value }));
  for (const part of attributes.flatMap(({ value }) => value)) {
    const unwritable = part.type === "Text" && (SUBSTITUTION.exec(part.value) ?? /"/.exec(part.value));
    if (unwritable)
      throw refusal(engine, node, `has no way to write ${quoted(unwritable[0])} in an include`, "Percent-encode it.");
  }
  return { ...node, attributes };
}

/** Where there is no `alt`, a `try` does the same. */
export function withoutAlt(body: ir.Statement[], engine: Engine): ir.Statement[] {
  if (engine.attributes.includes("alt") || !engine.tags.includes("try")) return body;
  return rewriteStatements(body, (node) => {
    const alt = node.type === "Fetch" && fetchAttribute(node, "alt");
    if (!alt) return node;
    const except = (...names: string[]): ir.Attribute[] => node.attributes.filter(({ name }) => !names.includes(name));
    return {
      type: "Try",
      start: node.start,
      end: node.end,
      attempts: [[{ ...node, attributes: except("alt", "onerror") }]],
      except: [{ ...node, attributes: [{ name: "src", value: alt }, ...except("src", "alt")] }],
    };
  });
}
