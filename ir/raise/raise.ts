/** Turns IR back into a syntax tree that a person might have written. */

import { ARGUMENTS, isRequestVariable, splitLoopVariable } from "../../grammar/esi/variables.js";
import type * as ast from "../../grammar/js/ast.js";
import { isArithmetic } from "../../grammar/operators.js";
import { LINE_BREAK } from "../../grammar/source/sources.js";
import { type Span, spanOf } from "../../grammar/source/span.js";
import type * as ir from "../tree/nodes.js";
import { alwaysLeaves, argumentIndex, isLiteral, isPlainVariable } from "../tree/queries.js";
import { rewriteStatements } from "../tree/rewrite.js";
import { constantText } from "../tree/template.js";
import { ExpressionRaiser } from "./expressions.js";
import { raiseFetch, raiseLiteralAttributes } from "./fetch.js";
import { joinRuns, textOfVars } from "./runs.js";
import { type Survey, survey } from "./survey.js";
import * as js from "./syntax.js";
import { literalCall, raisePrint } from "./text.js";

const esiCall = (at: Span, name: string): ast.Member => js.member(at, js.word(at, "esi"), name);

const soleOf = (body: ir.Statement[] | null): ir.Statement | undefined => (body?.length === 1 ? body[0] : undefined);

const isSameKey = (a: ir.Expression | null, b: ir.Expression | null): boolean =>
  a === b ||
  (a !== null &&
    b !== null &&
    a.type === b.type &&
    (isLiteral(a) ? a.value === (b as typeof a).value : isPlainVariable(a) && isPlainVariable(b) && a.name === b.name));

class StatementRaiser {
  private readonly expressions: ExpressionRaiser;
  private readonly pending: [body: ir.Statement[], raised: ast.Statement[]][] = [];

  constructor(private readonly page: Survey) {
    this.expressions = new ExpressionRaiser(page);
  }

  /** Blocks are filled in afterwards, so that depth costs no stack. */
  program(body: ir.Statement[]): ast.Statement[] {
    const program = this.later(body);
    for (const [statements, raised] of this.pending) this.fill(raised, statements);
    return program;
  }

  private later(body: ir.Statement[]): ast.Statement[] {
    const raised: ast.Statement[] = [];
    this.pending.push([body, raised]);
    return raised;
  }

  private fill(raised: ast.Statement[], body: ir.Statement[]): void {
    for (const node of joinRuns(body)) {
      const result = this.statement(node);
      if (Array.isArray(result)) for (const statement of result) raised.push(statement);
      else raised.push(result);
    }
  }

  private block(at: Span, body: ir.Statement[]): ast.Block {
    return js.block(at, this.later(body));
  }

  private blockCall(at: Span, name: string, body: ir.Statement[], ...args: ast.Expression[]): ast.Statement {
    return js.statement(
      js.call(at, esiCall(at, name), [
        ...args,
        { type: "FunctionExpression", ...spanOf(at), arrow: true, parameters: [], body: this.block(at, body) },
      ]),
    );
  }

  private statement(node: ir.Statement): ast.Statement | ast.Statement[] {
    const span = spanOf(node);
    switch (node.type) {
      case "Print":
        return raisePrint(node, "print", this.expressions);
      case "Raw":
        return literalCall(node, js.word(node, "printraw"), node.text);
      case "Verbatim":
        return literalCall(node, esiCall(node, node.tag), node.text);
      case "Debug":
        return js.statement(js.call(node, esiCall(node, "debug"), []));
      case "Comment":
        return { type: "EsiComment", ...span, lines: node.text.split(LINE_BREAK).map((line) => line && ` ${line}`) };
      case "Assign":
        return js.statement(this.assign(node));
      case "Choose":
        return this.ternary(node) ?? this.choose(node);
      case "Foreach": {
        const kind = this.page.sharedItems.has(node.item) ? null : "const";
        return {
          type: "ForEach",
          ...span,
          kind,
          target: js.name(node, node.item),
          over: "of",
          collection: this.expressions.value(node.collection),
          body: this.block(node, node.body),
        };
      }
      case "Break":
        return { type: "Jump", ...span, keyword: "break", label: null };
      case "Return":
        return { type: "Return", ...span, value: this.expressions.value(node.value) };
      case "Try": {
        const { attempts, except } = node;
        const body =
          attempts.length === 1
            ? this.block(node, attempts[0])
            : js.block(
                node,
                attempts.map((attempt) => this.blockCall(node, "attempt", attempt)),
              );
        return {
          type: "Try",
          ...span,
          body,
          keyword: except && "catch",
          parameter: null,
          handler: except && this.block(node, except),
        };
      }
      case "Function":
        return this.function(node);
      case "Fetch":
        return raiseFetch(node, this.expressions);
      case "Section": {
        const printed = textOfVars(node);
        if (printed) return raisePrint(printed, "printv", this.expressions);
        return node.tag === "hidden"
          ? this.blockCall(node, "hidden", node.body)
          : this.blockCall(node, "inline", node.body, raiseLiteralAttributes(node, node.attributes));
      }
    }
  }

  private assign(node: ir.Assign): ast.Expression {
    const { name, key, value } = node;
    const target = this.expressions.lookup(node, name, key);
    if (value.type === "Binary" && isArithmetic(value.operator) && value.operands.length === 2) {
      const [old, amount] = value.operands;
      const { operator } = value;
      const isCompound =
        old.type === "Variable" &&
        old.name === name &&
        !old.fallback &&
        isSameKey(old.key, key) &&
        !(amount.type === "Integer" && amount.value === 0);
      if (isCompound && amount.type === "Integer" && amount.value === 1 && (operator === "+" || operator === "-")) {
        return { type: "Update", ...spanOf(node), operator: operator === "+" ? "++" : "--", prefix: false, target };
      }
      if (isCompound)
        return js.assignment(
          node,
          target,
          `${operator}=` as ast.Assignment["operator"],
          this.expressions.value(amount),
        );
    }
    return js.assignment(node, target, "=", this.expressions.value(value));
  }

  /** Two branches that only set one variable to a simple value. */
  private ternary(node: ir.Choose): ast.Statement | undefined {
    const [when, more] = node.whens;
    const [first, second] = [soleOf(when.body), soleOf(node.otherwise)];
    if (more || when.matchName || first?.type !== "Assign" || second?.type !== "Assign" || first.name !== second.name)
      return undefined;
    if ([first, second].some(({ key, value }) => key || !(isLiteral(value) || value.type === "Variable")))
      return undefined;
    const [consequent, alternate] = [first.value, second.value].map(this.expressions.value);
    return js.statement(
      js.assignment(node, js.name(first, first.name), "=", {
        type: "Conditional",
        ...spanOf(node),
        test: this.expressions.test(when),
        consequent,
        alternate,
      }),
    );
  }

  private choose(node: ir.Choose): ast.If {
    const branches: ast.Branch[] = [];
    let last = node;
    for (let next: ir.Statement | undefined = node; next?.type === "Choose"; next = soleOf(last.otherwise)) {
      last = next;
      for (const when of last.whens)
        branches.push({
          type: "Branch",
          ...spanOf(when),
          test: this.expressions.test(when),
          body: this.block(when, when.body),
        });
    }
    return { type: "If", ...spanOf(node), branches, otherwise: last.otherwise && this.block(last, last.otherwise) };
  }

  private function(node: ir.FunctionDefinition): ast.FunctionDeclaration {
    // White space in a function that always returns is only the layout of its tags.
    const isLayout = (inner: ir.Statement): boolean =>
      inner.type === "Print" && constantText(inner.parts)?.trim() === "";
    const body = alwaysLeaves(node.body, "Return")
      ? rewriteStatements(node.body, (inner) => (isLayout(inner) ? [] : inner))
      : node.body;
    const names = new Set([ARGUMENTS]);
    const parameters: ast.Expression[] = [];
    const rest: ir.Statement[] = [];
    let isHead = true;
    for (const inner of body) {
      const isParameter =
        isHead &&
        inner.type === "Assign" &&
        !inner.key &&
        argumentIndex(inner.value) === parameters.length &&
        !names.has(inner.name) &&
        !isRequestVariable(inner.name) &&
        !splitLoopVariable(inner.name);
      if (!isParameter) {
        rest.push(inner);
        isHead &&= inner.type === "Comment" || isLayout(inner);
        continue;
      }
      const { fallback } = inner.value as ir.Variable;
      const name = js.name(inner, inner.name);
      names.add(inner.name);
      parameters.push(fallback ? js.assignment(inner, name, "=", this.expressions.value(fallback)) : name);
    }
    return {
      type: "FunctionDeclaration",
      ...spanOf(node),
      name: js.name(node, node.name),
      parameters,
      body: this.block(node, rest),
      inline: null,
    };
  }
}

export function raise(document: ir.Document): ast.Program {
  const page = survey(document.body);
  const declared = page.functionLike.map((read) =>
    js.statement(js.assignment(read, js.name(read, read.name), "=", js.name(read, read.name))),
  );
  return {
    type: "Program",
    ...spanOf(document),
    body: [...declared, ...new StatementRaiser(page).program(document.body)],
    comments: [],
  };
}
