/** Finds what an engine with variables and functions gets wrong about the request, the response and fragments. */
import { ABSOLUTE_SRC, type FullQuirk, hasHyphen } from "../../../grammar/esi/targets/full-quirks.js";
import type { SourceFile } from "../../../grammar/source/sources.js";
import type { Span } from "../../../grammar/source/span.js";
import { repeatedHeaders } from "../../tree/added-headers.js";
import type * as ir from "../../tree/nodes.js";
import { isEvaluatedAttribute, isMisreadAttribute } from "../../tree/parsed-attributes.js";
import { fetchAttribute } from "../../tree/queries.js";
import { constantText } from "../../tree/template.js";
import { deeply, forEachOwnExpression, walkStatements } from "../../tree/walk.js";

export type Report = (quirk: FullQuirk, at: Span, mayBeHarmless?: boolean) => void;

function checkFetch(node: ir.Fetch, { text, base }: SourceFile, report: Report): void {
  const values = [...node.attributes.filter(({ name }) => isEvaluatedAttribute(name)), ...node.params];
  // A backslash may have been put there to prevent it.
  const hasEscapes = text.slice(node.start - base, node.end - base).includes("\\");
  if (!hasEscapes && values.some(({ value }) => isMisreadAttribute(value))) report("parsed-attributes", node);
  for (const url of [fetchAttribute(node, "src"), fetchAttribute(node, "alt")]) {
    const start = url?.[0]?.type === "Text" ? url[0].value : undefined;
    const mayBeScheme = url?.length !== 1 && /^[A-Za-z]*$/.test(start ?? "");
    if (start !== undefined && !mayBeScheme && (!ABSOLUTE_SRC.test(start) || start.startsWith("//")))
      report("absolute-src", node);
  }
  if (node.tag !== "include") return;
  if (fetchAttribute(node, "alt")) report("unchecked-alt", node, true);
  else if (constantText(fetchAttribute(node, "onerror") ?? []) === "continue") report("failure-comment", node, true);
}

export function checkExchange(file: SourceFile, body: ir.Statement[], report: Report): void {
  const checkRead = deeply((node) => {
    if (node.type !== "Variable" || node.quoted !== undefined) return;
    if (hasHyphen(node.name)) report("plain-headers", node);
    else if (node.name === "QUERY_STRING" && !node.key) report("sorted-query", node);
  });
  walkStatements(body, (node) => {
    if (node.type === "Fetch") checkFetch(node, file, report);
    // This loop is how a build gets the pairs back.
    if (node.type !== "Foreach" || !/^jsl_(?:page_)?pair_\d+$/.test(node.item)) forEachOwnExpression(node, checkRead);
  });
  // Other headers may have been joined, which only a run shows.
  for (const [name, calls] of repeatedHeaders(body))
    if (name === undefined || name === "set-cookie") report("last-header", calls[calls.length - 1], name === undefined);
}
