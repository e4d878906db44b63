import { markupRisk } from "../../../grammar/diagnostics/markup.js";
import type { Slot } from "../../../grammar/html/slot.js";
import { readTemplate } from "../../../grammar/html/slots.js";
import type * as ast from "../../../grammar/js/ast.js";
import { calleeName, unwrap } from "../../../grammar/js/ast-queries.js";
import { someNode } from "../../../grammar/js/walk.js";
import { BOOLEAN, INTEGER } from "../../../grammar/types.js";
import type { BuiltinRule } from "../rule.js";

const isHtml = (node: ast.Node): boolean => node.type === "TemplateLiteral" && node.html;

export const markupContextRule: BuiltinRule = ({ types }, report) => {
  /** The variables and functions that have been given an `html` template. */
  const holders = new Set<string>();
  const givesMarkup = (node: ast.Node): boolean =>
    someNode(node, (inner) => isHtml(inner) || (inner.type === "Identifier" && holders.has(inner.name)));
  const note = (target: ast.Expression, value: ast.Node | null): void => {
    if (target.type === "Identifier" && value && someNode(value, isHtml)) holders.add(target.name);
  };
  const inspect = (source: ast.Expression, slot: Slot): void => {
    const node = unwrap(source);
    if (node.type === "Conditional") return [node.consequent, node.alternate].forEach((arm) => void inspect(arm, slot));
    const callee = (node.type === "Call" && calleeName(node)) || "";
    const type = types.likely(node);
    if (callee === "html.raw" || node.type === "StringLiteral" || type === INTEGER || type === BOOLEAN) return;
    const { place, isUnquoted } = slot;
    if (!isHtml(node) && givesMarkup(node)) report(markupRisk(node, "twice"));
    else if (place === "url" && /^(?:url_encode|encodeURIComponent)$/.test(callee)) return;
    else if (place !== "text" && place !== "attribute" && place !== "comment") report(markupRisk(node, place));
    else if (isUnquoted) report(markupRisk(node, "unquoted"));
  };
  return {
    Declaration: ({ declarators }) => declarators.forEach(({ target, value }) => void note(target, value)),
    Assignment: ({ target, value }) => note(target, value),
    FunctionDeclaration({ name, body }) {
      if (someNode(body, (inner) => inner.type === "Return" && someNode(inner, isHtml))) holders.add(name.name);
    },
    TemplateLiteral({ html, texts, substitutions }) {
      if (!html) return;
      const { slots } = readTemplate(texts.map(({ value }) => value));
      for (const [at, node] of substitutions.entries()) inspect(node, slots[at]);
    },
  };
};
