/** Operands and arguments, for an engine that is particular about them. */
import { PASSING_UNSET } from "../../../grammar/esi/targets/full-quirks.js";
import { BOOLEAN, INTEGER, isDefined, OPAQUE, STRING, UNDEFINED } from "../../../grammar/types.js";
import { builtin, call, chain, integer, list, range, text } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { rewriteExpressions } from "../../tree/rewrite.js";
import { callGraphOf } from "./calls.js";
import type { Fitting } from "./fitting.js";
import { withTypes } from "./typed.js";

/** Converts where Akamai is taken to. A value of unknown type is taken for a number where one is needed. */
export const withConvertedOperands = (body: ir.Statement[], fitting: Fitting): ir.Statement[] =>
  withTypes(body, fitting, (typed, typeOf) => {
    const defined = callGraphOf(typed);
    const asInteger = (node: ir.Expression): ir.Expression =>
      typeOf(node) & (STRING | UNDEFINED | BOOLEAN) && !(typeOf(node) & OPAQUE) ? builtin(node, "int", node) : node;
    const asText = (node: ir.Expression): ir.Expression =>
      typeOf(node) === STRING ? node : builtin(node, "str", node);
    const asSet = (node: ir.Expression): ir.Expression => {
      if (isDefined(typeOf(node))) return node;
      return node.type === "Variable" && !node.fallback ? { ...node, fallback: text(node, "") } : asText(node);
    };
    const keepsEmpty = fitting.engine.answers["default-on-empty"] === "keeps";
    // Beside an integer, an unset value has to add as 0, and not as `''`.
    const asSum = (node: ir.Binary): ir.Binary => {
      const at = node.operands.findIndex((each) => typeOf(each) !== INTEGER);
      const term = node.operands[at];
      if (term?.type !== "Variable" || term.fallback || isDefined(typeOf(term))) return node;
      if (at === 0 && typeOf(node.operands[1]) !== INTEGER) return node;
      return { ...node, operands: node.operands.with(at, { ...term, fallback: integer(term, 0) }) };
    };
    return rewriteExpressions(typed, (node) => {
      if (node.type === "Range") return range(node, asInteger(node.from), asInteger(node.to));
      if (node.type === "Binary" && "-/%".includes(node.operator))
        return { ...node, operands: node.operands.map(asInteger) };
      if (node.type === "Binary" && node.operator === "+" && keepsEmpty) return asSum(node);
      if (node.type !== "Call" || defined.has(node.name)) return node;
      if (node.name === "replace")
        return { ...node, args: node.args.map((each, at) => (at < 3 ? asText(each) : each)) };
      return PASSING_UNSET.has(node.name)
        ? { ...node, args: node.args.map((each, at) => (at === 0 ? asSet(each) : each)) }
        : node;
    });
  });

export const withRangesApart = (body: ir.Statement[]): ir.Statement[] =>
  rewriteExpressions(body, (node) => {
    if (node.type !== "List" || node.items.length < 2 || !node.items.some(({ type }) => type === "Range")) return node;
    const runs: ir.Expression[][] = [];
    for (const [at, item] of node.items.entries())
      if (at === 0 || item.type === "Range" || node.items[at - 1].type === "Range") runs.push([item]);
      else runs[runs.length - 1].push(item);
    return chain(
      node,
      "+",
      runs.map((items) => list(node, items)),
    );
  });

export const withoutLoneEmptyArguments = (body: ir.Statement[]): ir.Statement[] =>
  rewriteExpressions(body, (node) => {
    const [only, more] = node.type === "Call" ? node.args : [];
    const isLost = node.type === "Call" && only?.type === "Text" && only.value === "" && !more;
    return isLost ? call(node, node.name, [chain(only, "+", [only, only])]) : node;
  });
