/** Finds the forms that an engine with variables and functions misreads. */
import type { Problem } from "../../../grammar/diagnostics/diagnostic.js";
import { unsupportedOnTarget } from "../../../grammar/diagnostics/lint.js";
import type { Engine } from "../../../grammar/esi/targets/engine.js";
import { FULL_QUIRKS } from "../../../grammar/esi/targets/full-quirks.js";
import { hasBitwise, mayBeAkamai } from "../../../grammar/esi/targets/traits.js";
import { splitLoopVariable } from "../../../grammar/esi/variables.js";
import { isLogical, isMatch } from "../../../grammar/operators.js";
import type { SourceFile } from "../../../grammar/source/sources.js";
import type { Span } from "../../../grammar/source/span.js";
import { bitwiseUseIn, isAndOr } from "../../tree/bitwise-use.js";
import type * as ir from "../../tree/nodes.js";
import { isLiteral, isPlainVariable } from "../../tree/queries.js";
import { forEachBody, operandsOf, walkExpressions, walkStatements } from "../../tree/walk.js";
import { findMisreadText } from "./misread-text.js";

type FullQuirk = keyof typeof FULL_QUIRKS;
type Report = (quirk: FullQuirk, at: Span) => void;

const HINTS: Readonly<Record<FullQuirk, string>> = {
  "single-logical": "Write `&` or `|`, with brackets round each side.",
  "flat-precedence": "Put this operation in brackets.",
  "tight-negation": "Put brackets round what is to be negated.",
  "plain-keys": "Assign the key to a variable first.",
  "bracketed-items": "Put this operation in brackets.",
  "break-in-attempt": "Set a variable here, and test it after the `try`.",
  "lower-case-functions": "Write the name in lower case, wherever it is defined and used.",
  "no-leading-underscore": "Start the name with a letter, wherever it is defined and used.",
  "opaque-html": "Print this `<` from a variable. jslite does so for text that `print` writes.",
  "substitutes-everywhere": "Put it inside `<esi:vars>` to substitute it, or inside `<esi:text>` to print it.",
  "no-lookaround":
    "Split the pattern into several tests. A regex literal may need lookaround to match whole characters; a pattern in a string is left as it is.",
  "no-eval-alt": "Evaluate the other fragment in the `except` of a `try`.",
};

/** A quoted string with a variable in it, and `-x`, are parsed as operations but are not written as any. */
const isWrittenOperation = (node: ir.Expression): node is ir.Binary =>
  node.type === "Binary" && node.operands[1].start !== node.start && node.operands[0].end !== node.end;

/** Whether a bracket that opens between `from` and the operation is still open at its end. */
function isBracketed({ text, base }: SourceFile, from: number, node: ir.Binary): boolean {
  let depth = text.slice(from - base, node.start - base).split("(").length - 1;
  for (const [token] of text.slice(node.start - base, node.end - base).matchAll(/'''.*?'''|'(?:\\.|[^\\'])*'|[()]/gs)) {
    if (depth === 0) break;
    depth += Number(token === "(") - Number(token === ")");
  }
  return depth > 0;
}

const needsBacktracking = (pattern: string): boolean =>
  [...pattern.matchAll(/(\\[1-9gk]|\(\?(?:<?[=!]|>|P=))|\\.|\[\^?\]?(?:\\.|[^\\\]])*\]/gs)].some(([, found]) => found);

function checkName(name: string, at: Span, isFunction: boolean, report: Report): void {
  if (name.startsWith("_")) report("no-leading-underscore", at);
  if (isFunction && /[A-Z]/.test(name)) report("lower-case-functions", at);
}

function checkKey({ key }: ir.Variable | ir.Assign, report: Report): void {
  if (key && !isLiteral(key) && key.type !== "Variable") report("plain-keys", key);
}

function checkExpression(node: ir.Expression, file: SourceFile, report: Report): void {
  if (node.type === "Variable") {
    if (node.quoted === undefined) checkName(node.name, node, false, report);
    checkKey(node, report);
  } else if (node.type === "Call") checkName(node.name, node, true, report);
  else if (node.type === "List" || node.type === "Range") {
    for (const item of operandsOf(node)) if (item.type === "Binary" && item.bare) report("bracketed-items", item);
  } else if (node.type === "Unary") {
    if (isWrittenOperation(node.operand) && !isBracketed(file, node.start, node.operand))
      report("tight-negation", node);
  } else if (node.type === "Binary") {
    // The first operand is worked out first on any engine.
    node.operands.forEach((operand, at) => {
      if (at > 0 && isWrittenOperation(operand) && !isBracketed(file, node.operands[at - 1].end, operand))
        report("flat-precedence", operand);
    });
  }
}

function checkStatement(node: ir.Statement, report: Report): void {
  if (node.type === "Assign") {
    checkName(node.name, node, false, report);
    checkKey(node, report);
  } else if (node.type === "Function") checkName(node.name, node, true, report);
  else if (node.type === "Foreach") checkName(node.item, node, false, report);
  else if (node.type === "Choose") for (const when of node.whens) checkName(when.matchName ?? "", when, false, report);
  else if (node.type === "Fetch" && node.tag === "eval" && node.attributes.some(({ name }) => name === "alt"))
    report("no-eval-alt", node);
}

function checkBreaks(body: ir.Statement[], inTry: boolean, report: Report): void {
  for (const node of body) {
    if (node.type === "Break" && inTry) report("break-in-attempt", node);
    forEachBody(node, (inner) => checkBreaks(inner, node.type === "Try" || (inTry && node.type !== "Foreach"), report));
  }
}

/** A pattern is written in its place, or assigned to a variable that stands there. */
function checkPatterns(body: ir.Statement[], report: Report): void {
  const holders = new Set<string>();
  const check = (pattern: ir.Expression): void => {
    if (pattern.type === "Text" && needsBacktracking(pattern.value)) report("no-lookaround", pattern);
    else if (pattern.type === "Binary" && pattern.operator === "+") pattern.operands.forEach(check);
  };
  walkExpressions(body, (node) => {
    if (node.type !== "Binary" || !isMatch(node.operator)) return;
    for (const pattern of node.operands.slice(1))
      if (isPlainVariable(pattern)) holders.add(pattern.name);
      else check(pattern);
  });
  walkStatements(body, (node) => {
    if (node.type === "Assign" && holders.has(node.name)) check(node.value);
  });
}

function findBitwise(body: ir.Statement[], engine: Engine): Problem[] {
  const problems: Problem[] = [];
  const usesBits = bitwiseUseIn(body);
  walkExpressions(body, (node) => {
    if (isAndOr(node) && usesBits(node))
      problems.push(
        unsupportedOnTarget(
          node,
          engine.name,
          `has only a logical \`${node.operator}\`, not a bitwise one`,
          "Work with `/` and `%`. To test an integer, compare it with 0.",
        ),
      );
  });
  return problems;
}

function findLoopVariables(body: ir.Statement[], engine: Engine): Problem[] {
  const problems: Problem[] = [];
  const items = new Set<string>();
  const assigned = new Set<string>();
  walkStatements(body, (node) => {
    if (node.type === "Foreach") items.add(node.item);
    else if (node.type === "Assign") assigned.add(node.name);
  });
  walkExpressions(body, (node) => {
    if (node.type === "Variable" && !assigned.has(node.name) && items.has(splitLoopVariable(node.name)?.item ?? ""))
      problems.push(
        unsupportedOnTarget(
          node,
          engine.name,
          `does not set \`${node.name}\``,
          "Count the rounds in a variable of your own.",
        ),
      );
  });
  return problems;
}

export function findFullQuirks(file: SourceFile, { body }: ir.Document, engine: Engine): Problem[] {
  if (mayBeAkamai(engine)) return [];
  const problems = [
    ...(hasBitwise(engine) ? [] : findBitwise(body, engine)),
    ...(engine.answers["loop-variables"] === "unset" ? findLoopVariables(body, engine) : []),
  ];
  const report: Report = (quirk, at) => {
    if (engine.quirks.includes(quirk))
      problems.push(unsupportedOnTarget(at, engine.name, FULL_QUIRKS[quirk], HINTS[quirk]));
  };
  walkExpressions(body, (node) => {
    checkExpression(node, file, report);
    // One that the engine lacks altogether has been reported as such.
    if (node.type === "Binary" && isLogical(node.operator) && engine.operators.includes(node.operator))
      report("single-logical", node);
  });
  walkStatements(body, (node) => checkStatement(node, report));
  checkBreaks(body, false, report);
  checkPatterns(body, report);
  findMisreadText(file, body, engine.quirks.includes("opaque-html"), report);
  return problems;
}
