/** The whole query, for an engine that gives it sorted and with the values of a repeated parameter run together. */
import { BUILTINS, SILENT_BUILTINS } from "../../../grammar/esi/builtins.js";
import { isLogical, isMatch } from "../../../grammar/operators.js";
import type { Span } from "../../../grammar/source/span.js";
import { assign, builtin, chain, foreach, ifThen, integer, text, variable } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { rewriteExpressions } from "../../tree/rewrite.js";
import { deeply, forEachOwnExpression, operandsOf, walkStatements } from "../../tree/walk.js";
import type { Fitting } from "./fitting.js";
import { Places, type Test } from "./tracing.js";

const QUERY = "QUERY_STRING";

const isWholeQuery = (node: ir.Expression): node is ir.Variable & { key: null } =>
  node.type === "Variable" && node.name === QUERY && !node.key;

/** The pairs come back as they were sent, but the order of their names is lost. */
function rebuilding(at: Span, name: string, fitting: Fitting): ir.Statement[] {
  const [all, pair, key, value] = ["pairs", "pair", "key", "value"].map((purpose) => fitting.temporary(purpose));
  const read = (each: string): ir.Variable => variable(at, each);
  const [and, equals] = [text(at, "&"), text(at, "=")];
  return [
    assign(at, all, text(at, "")),
    foreach(at, builtin(at, "string_split", read(QUERY), and), pair, [
      assign(at, key, builtin(at, "substr", read(pair), integer(at, 0), builtin(at, "index", read(pair), equals))),
      foreach(at, variable(at, QUERY, read(key)), value, [
        assign(at, all, chain(at, "+", [read(all), and, read(key), equals, read(value)])),
      ]),
    ]),
    ifThen(read(all), [assign(at, name, builtin(at, "substr", read(all), integer(at, 1)))]),
  ];
}

/** Whether the result is text that shows the order. */
function showsOrder(node: ir.Expression, shows: Test): boolean {
  if (node.type === "Variable") return isWholeQuery(node) || (node.fallback !== null && shows(node.fallback));
  if (node.type === "Binary") return node.operator === "+" && node.operands.some(shows);
  return (
    node.type === "Call" &&
    /^(?:str|replace|lower|upper|\w+code|digest_md5_hex)$/.test(node.name) &&
    node.args.some(shows)
  );
}

function endsOf(node: ir.Expression): string {
  const pieces = node.type === "Binary" && node.operator === "+" ? node.operands : [node];
  return pieces.map((piece) => (piece.type === "Text" ? piece.value : "x")).join("");
}

/** Whether it looks for one name, or does something else that gives the same in any order. */
function ignoresOrder(node: ir.Expression): boolean {
  const [, second] = operandsOf(node);
  if (node.type === "Unary" || (node.type === "Call" && !BUILTINS.has(node.name))) return true;
  if (node.type === "Call")
    return (
      /^(?:exists|is_empty)$/.test(node.name) ||
      (node.name === "string_split" && second && /^&.+=$/.test(endsOf(second)))
    );
  if (node.type !== "Binary") return false;
  if (isLogical(node.operator)) return true;
  if (second.type !== "Text") return false;
  if (isMatch(node.operator)) return /^\((?:\?:)?\^\|&\)/.test(second.value);
  return node.operator.startsWith("has") ? !second.value.includes("&") : second.value === "";
}

/** Refuses where the order is sure to reach the response or a fragment, and warns where it may. */
function checkOrder(body: ir.Statement[], fitting: Fitting): void {
  const places = new Places(body);
  // A variable that is set in several places may hold something else by the time that it is read.
  const shows = places.trace(
    showsOrder,
    (sources, place) => sources.includes(true) && (sources.length === 1 || place.endsWith(")")),
  );
  const check = deeply((node) => {
    const query = operandsOf(node).find(shows);
    if (query && !shows(node) && !ignoresOrder(node))
      fitting.report("sorted-query", node, !(node.type === "Call" && SILENT_BUILTINS.has(node.name)));
  });
  walkStatements(body, (node) =>
    forEachOwnExpression(node, (own) => {
      check(own);
      if (!shows(own) || node.type === "Choose" || node.type === "Return") return;
      if (node.type === "Print" || node.type === "Fetch") fitting.report("sorted-query", own);
      else if (node.type !== "Assign" || node.key || !shows(variable(node, node.name)))
        fitting.report("sorted-query", own, true);
    }),
  );
}

export function withRebuiltQuery(body: ir.Statement[], fitting: Fitting): ir.Statement[] {
  let first: ir.Variable | undefined;
  const fitted = rewriteExpressions(body, (node) => {
    if (!isWholeQuery(node)) return node;
    first ??= variable(node, fitting.temporary("query"));
    return variable(node, first.name, null, node.fallback);
  });
  if (!first) return body;
  checkOrder(body, fitting);
  return [...rebuilding(first, first.name, fitting), ...fitted];
}
