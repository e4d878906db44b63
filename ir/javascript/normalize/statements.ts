import { notSupported } from "../../../grammar/diagnostics/javascript.js";
import type * as ast from "../../../grammar/js/ast.js";
import { alwaysJumps, clausesOf, commentText, unwrap } from "../../../grammar/js/ast-queries.js";
import { spanOf } from "../../../grammar/source/span.js";
import { breakTo, combined, ifElse, literal, negation, truthy, use } from "../core/build.js";
import type * as core from "../core/nodes.js";
import type { Statement, Test } from "../core/source.js";
import { NOTHING } from "./builder.js";
import { JumpBuilder } from "./jumps.js";

const ALWAYS: Test = /* @__PURE__ */ truthy(/* @__PURE__ */ literal(true));

/** Declarations, branches and loops. */
export abstract class StatementBuilder extends JumpBuilder {
  protected abstract enum(node: ast.Enum): void;

  private declaration({ kind, declarators }: ast.Declaration): void {
    for (const { target, value } of declarators) {
      const annotation = target.type === "Typed" ? target.annotation : null;
      if (value) this.bind(target, () => this.annotated(this.value(value), annotation), kind !== "var");
      else if (kind !== "var") {
        const binding = this.bindingOf(unwrap(target) as ast.Identifier) as core.Binding;
        this.pending.delete(binding);
        if (binding.isMutable) this.perform({ name: "start", mayBeRead: true }, [], binding);
        else this.initialize(binding, NOTHING);
      }
    }
  }

  protected block(node: ast.Block): void {
    this.declareNames(node);
    this.hoistFunctions(node.body);
    for (const each of node.body) this.statement(each);
  }

  private loopBody(body: ast.Statement, labels: readonly string[], end: core.Label): Statement[] {
    return this.collect(() =>
      this.labelled((next) => this.inside({ kind: "loop", labels, end: () => end, next }, () => this.statement(body))),
    );
  }

  private forLoop(node: ast.For, labels: readonly string[]): void {
    const { init, step } = node;
    const renewed = this.declareNames(node).filter(({ isCaptured, isMutable }) => isCaptured && isMutable);
    if (init?.type === "Declaration") this.declaration(init);
    else if (init) this.effect(init);
    const label: core.Label = { name: "" };
    const test = node.test ? this.test(node.test) : ALWAYS;
    const body = this.loopBody(node.body, labels, label);
    const stepping = this.collect(() => step && this.effect(step));
    this.emit({ kind: "loop", at: node, label, test, body, step: stepping, renewed });
  }

  private whileLoop(node: ast.While, labels: readonly string[]): void {
    const label: core.Label = { name: "" };
    const test = node.testFirst ? this.test(node.test) : ALWAYS;
    const body = this.loopBody(node.body, labels, label);
    const step = node.testFirst ? [] : [ifElse(node, negation(this.test(node.test)), [breakTo(node, label)])];
    this.emit({ kind: "loop", at: node, label, test, body, step, renewed: [] });
  }

  private forEach(node: ast.ForEach, labels: readonly string[]): void {
    const collection = node.isAsync ? this.refuse(notSupported(node, "await")) : this.value(node.collection);
    const [label, item] = [{ name: "" }, this.temporary()];
    const start = this.collect(() => {
      this.declareNames(node);
      this.bind(node.target as ast.Expression, () => use(item), node.kind === "let" || node.kind === "const");
    });
    const body = [...start, ...this.loopBody(node.body, labels, label)];
    this.emit({ kind: "each", at: node, label, item, over: node.over === "of" ? "values" : "keys", collection, body });
  }

  private switchBody(node: ast.Switch, subject: core.Operand): void {
    const clauses = clausesOf(node.cases);
    type Clause = (typeof clauses)[number];
    const matching = ({ tests }: Clause): Test =>
      combined(
        "any",
        tests.map((test) =>
          this.tried(() => truthy(this.compute({ name: "binary", operator: "===" }, [subject, this.value(test)]))),
        ),
      );
    const bodyOf = (clause: Clause | undefined): Statement[] =>
      this.collect(() => {
        for (const each of clause?.last.body ?? []) this.statement(each);
      });
    const fallback = clauses.find(({ isDefault }) => isDefault);
    const tested = clauses.filter(({ tests }) => tests.length > 0);
    if (clauses.slice(0, -1).every(({ last }) => alwaysJumps(last)) && !fallback?.tests.length) {
      const arms = tested.map((clause) => ({ test: matching(clause), body: bodyOf(clause) }));
      return this.emit({ kind: "if", at: node, arms, otherwise: bodyOf(fallback) });
    }
    // First find where to start, then run every clause from there on.
    const start = this.joined((deliver) => {
      const startingAt = (clause: Clause | undefined): Statement[] =>
        this.collect(() => deliver(literal(clause ? clauses.indexOf(clause) : clauses.length)));
      const arms = tested.map((clause) => ({ test: matching(clause), body: startingAt(clause) }));
      this.emit({ kind: "if", at: node, arms, otherwise: startingAt(fallback) });
    });
    for (const [at, clause] of clauses.entries()) {
      const hasStarted = (): Test => truthy(this.compute({ name: "binary", operator: "<=" }, [start, literal(at)]));
      this.emit(ifElse(node, fallback && at === clauses.length - 1 ? ALWAYS : this.tried(hasStarted), bodyOf(clause)));
    }
  }

  private switchStatement(node: ast.Switch, labels: readonly string[]): void {
    const subject = this.stable(this.value(node.subject));
    this.labelled((end) => {
      this.declareNames(node);
      this.hoistFunctions(node.cases.flatMap(({ body }) => body));
      this.inside({ kind: "switch", labels, end }, () => this.switchBody(node, subject));
    });
  }

  private labeled({ label, body }: ast.Labeled, outer: readonly string[]): void {
    const labels = [...outer, label];
    if (/^(?:For|ForEach|While|Switch|Labeled)$/.test(body.type)) this.statement(body, labels);
    else this.labelled((end) => this.inside({ kind: "block", labels, end }, () => this.statement(body)));
  }

  private statementOf(node: ast.Statement, labels: readonly string[]): void {
    switch (node.type) {
      case "ExpressionStatement":
        return this.effect(node.expression);
      case "Declaration":
        return this.declaration(node);
      case "ClassDeclaration":
        return void this.class(node);
      case "Enum":
        return this.enum(node);
      case "Block":
        return this.block(node);
      case "If": {
        const { branches, otherwise } = node;
        const bodyOf = (body: ast.Statement | null): Statement[] => this.collect(() => body && this.statement(body));
        const arms = branches.map(({ test, body }) => ({ test: this.test(test), body: bodyOf(body) }));
        return this.emit({ kind: "if", at: node, arms, otherwise: bodyOf(otherwise) });
      }
      case "For":
        return this.forLoop(node, labels);
      case "ForEach":
        return this.forEach(node, labels);
      case "While":
        return this.whileLoop(node, labels);
      case "Switch":
        return this.switchStatement(node, labels);
      case "Labeled":
        return this.labeled(node, labels);
      case "Jump":
        return this.jump(node);
      case "Return":
        return this.returnStatement(node.value);
      case "Throw":
        return this.emit({ kind: "throw", at: node, value: this.value(node.value), isPassedOn: false });
      case "Try":
        return this.tryStatement(node);
      case "EsiComment":
        return this.perform(
          { name: "esi", body: [{ type: "Comment", ...spanOf(node), text: commentText(node.lines) }] },
          [],
        );
    }
  }

  protected statement(node: ast.Statement, labels: readonly string[] = []): void {
    this.on(node, () => this.statementOf(node, labels));
  }
}
