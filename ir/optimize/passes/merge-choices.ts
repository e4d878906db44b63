/** `if (v == 'a') x; if (v == 'b') y;` is `if (v == 'a') x; else if (v == 'b') y;`, where `x` cannot change `v`. */
import { isScalar } from "../../../grammar/types.js";
import type { Facts } from "../../analyze/facts.js";
import { choose } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { isLiteral, typeOf } from "../../tree/queries.js";
import { keepIfSame, rewriteBodies } from "../../tree/rewrite.js";
import { symbolOf } from "../../tree/symbols.js";
import { someOwnExpression, someStatement } from "../../tree/walk.js";
import type { Pass } from "../pass.js";

/** Each new test is compared with all before it. */
const MOST_BRANCHES = 64;
const OPPOSITES: Readonly<Record<string, string>> = {
  "==": "!=",
  "!=": "==",
  "<": ">=",
  ">=": "<",
  ">": "<=",
  "<=": ">",
};

interface Comparison {
  subject: ir.Variable;
  operator: string;
  literal: ir.Integer | ir.Text;
}

function comparisonOf({ test, matchName }: ir.When): Comparison | undefined {
  if (matchName || test.type !== "Binary" || test.operands.length > 2 || !OPPOSITES[test.operator]) return undefined;
  const [subject, literal] = test.operands;
  return subject.type === "Variable" && isLiteral(literal) ? { subject, operator: test.operator, literal } : undefined;
}

const isSameLiteral = (a: ir.Expression | null, b: ir.Expression | null): boolean =>
  a && b ? isLiteral(a) && isLiteral(b) && a.value === b.value : a === b;

/** Engines differ on whether `'01'` equals `'1'` or 1. */
const isWord = ({ value }: Comparison["literal"]): boolean => typeof value === "string" && /^[A-Za-z]/.test(value);

function excludes(a: Comparison, b: Comparison): boolean {
  const [x, y] = [a.subject, b.subject];
  if (x.symbol !== y.symbol || !isSameLiteral(x.key, y.key) || !isSameLiteral(x.fallback, y.fallback)) return false;
  if (a.literal.value === b.literal.value) return OPPOSITES[a.operator] === b.operator;
  const areDistinct =
    [a, b].every(({ literal }) => literal.type === "Integer") || (isWord(a.literal) && isWord(b.literal));
  return a.operator === "==" && b.operator === "==" && areDistinct;
}

function mayChange(body: ir.Statement[], subject: ir.Variable, facts: Facts): boolean {
  const symbol = symbolOf(subject);
  const isSteady =
    !facts.isVolatile(symbol) && (facts.changesNoValues || isScalar(typeOf({ ...subject, key: null }, facts.types)));
  const isDoubtful = (node: ir.Expression): boolean =>
    node.type === "Call" && (node.name === "list_delitem" || !facts.isBuiltin(symbolOf(node)));
  return (
    symbol.kind === "captures" ||
    someStatement(body, (node) => {
      if (node.type === "Raw" || (node.type === "Fetch" && node.tag === "eval") || node.type === "Function")
        return true;
      if (node.type === "Choose" && node.whens.some((each) => each.symbol === symbol)) return true;
      if (node.type === "Assign" && (symbolOf(node) === symbol || (node.key && !isSteady))) return true;
      if (node.type === "Foreach" && [symbol, symbol.companionOf].includes(symbolOf(node))) return true;
      return !isSteady && someOwnExpression(node, isDoubtful);
    })
  );
}

function joined(first: ir.Statement | undefined, second: ir.Statement, facts: () => Facts): ir.Choose | undefined {
  if (first?.type !== "Choose" || second.type !== "Choose" || first.otherwise || second.otherwise) return undefined;
  if (first.whens.length + second.whens.length > MOST_BRANCHES) return undefined;
  const later = second.whens.map(comparisonOf);
  const isApart = first.whens.every((each) => {
    const earlier = comparisonOf(each);
    return (
      earlier &&
      later.every((test) => test && excludes(earlier, test)) &&
      !mayChange(each.body, earlier.subject, facts())
    );
  });
  return isApart ? choose(first, [...first.whens, ...second.whens]) : undefined;
}

export const mergeChoices: Pass = {
  name: "merge-choices",
  level: 9,
  keepsFacts: true,
  run: (program, context) =>
    rewriteBodies(program, (body) => {
      if (!body.some((node, at) => node.type === "Choose" && body[at + 1]?.type === "Choose")) return body;
      const result: ir.Statement[] = [];
      for (const node of body) {
        const both = joined(result.at(-1), node, () => context.facts());
        if (both) result.pop();
        result.push(both ?? node);
      }
      return keepIfSame(body, result);
    }),
};
