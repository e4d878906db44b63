/** Finds the place in a page that is behind something which is noticed only once the page has run. */
import { FILE_START, type Span } from "../../grammar/source/span.js";
import type * as ir from "../tree/nodes.js";
import { walkExpressions, walkStatements } from "../tree/walk.js";

/** How many bytes of `value` the template spells out. Undefined if it cannot give that value. */
function fit(template: ir.Template, value: string): number | undefined {
  let [at, spelt] = [0, 0];
  for (const part of template) {
    if (part.type !== "Text") continue;
    const found = value.indexOf(part.value, at);
    if (found < 0 || (part === template[0] && found > 0)) return undefined;
    at = found + part.value.length;
    spelt += part.value.length;
  }
  return template.at(-1)?.type === "Text" && template.length === 1 && at < value.length ? undefined : spelt;
}

function likeliest(candidates: [Span, ir.Template][], value: string): Span {
  const fits = candidates.map(([, template]) => fit(template, value) ?? -1);
  const best = fits.reduce((most, each) => Math.max(most, each), -1);
  return best < 0 ? FILE_START : candidates[fits.indexOf(best)][0];
}

/** The include or `eval` whose `src` is `source`. */
export function siteOfFetch(body: ir.Statement[], source: string): Span {
  const candidates: [Span, ir.Template][] = [];
  walkStatements(body, (node) => {
    if (node.type !== "Fetch") return;
    for (const { name, value } of node.attributes) if (name === "src") candidates.push([node, value]);
  });
  return likeliest(candidates, source);
}

/** The call that added this value to `Cache-Control`. */
export function siteOfCacheControl(body: ir.Statement[], value: string): Span {
  const candidates: [Span, ir.Template][] = [];
  walkExpressions(body, (node) => {
    if (node.type !== "Call") return;
    const [name, ...rest] = node.args;
    const isAdded = node.name === "add_header" && (name?.type !== "Text" || /^cache-control$/i.test(name.value));
    if (isAdded || node.name === "add_cachebusting_header") candidates.push([node, rest]);
  });
  return likeliest(candidates.reverse(), value);
}
