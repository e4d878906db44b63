/** Finds the forms that an engine with variables and functions misreads. */
import type { Problem } from "../../../grammar/diagnostics/diagnostic.js";
import { unsupportedOnTarget } from "../../../grammar/diagnostics/lint.js";
import { mayBeMisread, misread } from "../../../grammar/diagnostics/quirks.js";
import { namesHighBytes, needsBacktracking } from "../../../grammar/esi/patterns.js";
import type { Engine } from "../../../grammar/esi/targets/engine.js";
import { CHUNK_BYTES } from "../../../grammar/esi/targets/full-quirks.js";
import { hasBitwise, mayBeAkamai } from "../../../grammar/esi/targets/traits.js";
import { splitLoopVariable } from "../../../grammar/esi/variables.js";
import { isLogical, isMatch } from "../../../grammar/operators.js";
import type { SourceFile } from "../../../grammar/source/sources.js";
import type { Span } from "../../../grammar/source/span.js";
import { bitwiseUseIn, isAndOr } from "../../tree/bitwise-use.js";
import { findOvertaking } from "../../tree/deferral.js";
import { findMisreadText, printsNothing, textAfterComments } from "../../tree/misread-text.js";
import type * as ir from "../../tree/nodes.js";
import { isLiteral, isPlainVariable } from "../../tree/queries.js";
import { forEachBody, operandsOf, walkExpressions, walkStatements } from "../../tree/walk.js";
import { checkExchange, type Report } from "./exchange-quirks.js";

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
  } else if (node.type === "Call") {
    checkName(node.name, node, true, report);
    const [first, second] = node.args;
    if (first?.type === "Text" && first.value === "" && !second) report("lost-empty-argument", node);
  } else if (node.type === "List" || node.type === "Range") {
    if (node.type === "List" && node.items.length > 1 && node.items.some(({ type }) => type === "Range"))
      report("lone-range", node);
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
  } else if (node.type === "Function") {
    checkName(node.name, node, true, report);
    walkStatements(node.body, (inner) => inner.type === "Try" && report("no-function-try", inner));
  } else if (node.type === "Foreach") checkName(node.item, node, false, report);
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
    else if (pattern.type === "Text" && namesHighBytes(pattern.value)) report("character-regex", pattern);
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

const sizeOf = (text: string): number => new TextEncoder().encode(text).length;

/** What spans a whole chunk is lost. Anything as long may come to, once the text before it changes. */
function checkSizes({ text, base }: SourceFile, body: ir.Statement[], report: Report): void {
  const lost = textAfterComments(body);
  if (lost) report("chunked-reading", lost);
  const first = body.find((node) => !printsNothing(node));
  for (const node of body) {
    if ((node.end - node.start) * 3 < CHUNK_BYTES) continue;
    const written = text.slice(node.start - base, node.end - base);
    const pieces = written.matchAll(node.type === "Print" ? /<script[\s>][\s\S]*?<\/script|[^<]+/gi : /[\s\S]+/g);
    for (const { 0: piece, index } of pieces) {
      if (piece.length * 3 < CHUNK_BYTES) continue;
      const before = sizeOf(text.slice(0, node.start - base + index));
      const [from, to] = [node === first && index === 0 ? 0 : before, before + sizeOf(piece)];
      const isLost = (Math.ceil(from / CHUNK_BYTES) + 1) * CHUNK_BYTES < to;
      if (to - from > CHUNK_BYTES) report("chunked-reading", node, !isLost);
    }
  }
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
  const report: Report = (quirk, at, mayBeHarmless) => {
    if (engine.quirks.includes(quirk)) problems.push((mayBeHarmless ? mayBeMisread : misread)(at, engine, quirk));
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
  checkSizes(file, body, report);
  checkExchange(file, body, report);
  for (const node of findOvertaking(body, false)) report("late-try", node);
  findMisreadText(file, body, engine.quirks.includes("opaque-html"), report);
  return problems;
}
