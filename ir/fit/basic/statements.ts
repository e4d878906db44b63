/** Runs a program for all requests at once. What remains is its output, each piece with the requests that get it. */

import { plural, Refusal } from "../../../grammar/diagnostics/diagnostic.js";
import { MARKUP } from "../../../grammar/esi/tags.js";
import { ARGUMENTS, isRequestVariable, splitLoopVariable } from "../../../grammar/esi/variables.js";
import { RUN_LIMITS } from "../../../grammar/limits.js";
import { type Loop, loopVariable } from "../../evaluate/evaluator.js";
import { expectBytes } from "../../evaluate/values.js";
import { print, text } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { hasEffects } from "../../tree/queries.js";
import { RawTracker } from "../../tree/raw-text.js";
import { walkExpressions, walkStatements } from "../../tree/walk.js";
import { mapGuards, type Piece } from "./arrange.js";
import { Expressions } from "./expressions.js";
import type { Guard } from "./guards.js";
import { fitInclude, mayFail } from "./includes.js";
import { joinAll, textOf, writeItem } from "./operations.js";
import {
  box,
  type Cases,
  type Dynamic,
  isBox,
  isDynamic,
  isList,
  type Known,
  partsOf,
  type Unworkable,
} from "./values.js";

interface Call {
  returned: Cases;
  /** What it has printed, which is its result if no `return` runs. */
  text: Cases<string | Dynamic>;
}

export class Statements extends Expressions {
  private pieces: Piece[] = [];
  /** The requests that have left the current loop, and those that have left the current attempt. */
  private broken: Guard = false;
  private failed: Guard | undefined;
  private call: Call | undefined;
  private callDepth = 0;
  private readonly loops: Loop[] = [];
  private readonly raw = new RawTracker();
  private blockDepth = 0;
  private isHidden = false;

  program(body: ir.Statement[]): Piece[] {
    const { ownNames } = this;
    ownNames.add(ARGUMENTS);
    walkStatements(body, (node) => {
      if (node.type === "Assign") ownNames.add(node.name);
      else if (node.type === "Foreach") ownNames.add(node.item);
      else if (node.type === "Function") for (const name of node.locals) ownNames.add(name);
    });
    walkExpressions(body, (node) => {
      if (node.type === "Variable" && ownNames.has(splitLoopVariable(node.name)?.item ?? "")) ownNames.add(node.name);
    });
    this.run(body);
    return this.pieces;
  }

  protected override read(name: string, from = this.frame): Cases {
    const parts = this.loops.length > 0 && splitLoopVariable(name);
    const loop = parts && this.loops.findLast(({ item }) => item === parts.item);
    return loop ? this.just(loopVariable(loop, parts.suffix)) : super.read(name, from);
  }

  /** Afterwards `guard` holds the requests that have reached the end. */
  private run(body: readonly ir.Statement[]): void {
    for (const node of body) {
      if (!this.guard) return;
      this.at = node;
      this.step();
      this.statement(node);
    }
  }

  /** Gives the requests that reach the end. */
  private block(guard: Guard, body: readonly ir.Statement[]): Guard {
    this.guard = guard;
    this.blockDepth++;
    this.run(body);
    this.blockDepth--;
    return this.guard;
  }

  private collect(work: () => unknown): Piece[] {
    const outer = this.pieces;
    const inner: Piece[] = [];
    this.pieces = inner;
    work();
    this.pieces = outer;
    return inner;
  }

  private statement(node: ir.Statement): void {
    switch (node.type) {
      case "Print":
        for (const part of node.parts)
          this.write(
            node,
            this.each(this.operands(part, [part]), ([value]) => textOf(this, value)),
          );
        return;
      case "Assign":
        return this.assign(node);
      case "Choose":
        return this.choose(node);
      case "Foreach":
        return this.loop(node);
      case "Try":
        return this.attempt(node);
      case "Fetch":
        return this.include(node);
      case "Section":
        return this.section(node);
      case "Raw":
        return this.rawText(node);
      case "Break":
        this.broken = this.guards.or(this.broken, this.guard);
        this.guard = false;
        return;
      case "Return": {
        const value = this.evaluate(node.value);
        if (this.call) this.call.returned = this.replaced(this.call.returned, value);
        this.guard = false;
        return;
      }
      case "Function":
        if (this.guard !== true) this.refuse("has no functions, and the request decides whether this one is defined");
        this.functions.set(node.name, node);
        return;
      case "Comment":
        return;
      default:
        if (node.type === "Verbatim" && node.tag === "text") this.write(node, this.just(node.text));
        else if (!this.call) this.emit(this.guard, node);
    }
  }

  /** Inside a tag that raw text has left open, only what needs no branch and no escape keeps its meaning. */
  private checkInsideRaw(guard: Guard, node: ir.Statement): void {
    const { open, hidden, unfinishedTag } = this.raw;
    if (open.length > 0 || hidden || unfinishedTag) {
      const isPlain = (part: ir.Expression): boolean => part.type === "Text" && !/[$\\"]|--/.test(part.value);
      const fits = node.type === "Print" ? node.parts.every(isPlain) : node.type === "Raw" || node.type === "Fetch";
      if (guard !== true || !fits)
        this.refuse("cannot have this inside a tag that `printraw` opens", "Write the tag in JS lite.");
    }
  }

  private emit(guard: Guard, node: ir.Statement, bodies: Piece[][] = []): void {
    this.checkInsideRaw(guard, node);
    this.pieces.push({ guard, node, bodies });
  }

  private templateOf(value: string | Dynamic): ir.Template {
    return partsOf(value).map((part) => (typeof part === "string" ? text(this.at, part) : part));
  }

  private write(node: ir.Statement, texts: Cases<string | Dynamic>): void {
    const { call } = this;
    if (call)
      call.text = this.replaced(
        call.text,
        this.each(this.combinations([this.map(call.text, (each) => each), texts]), (both) => joinAll(this, both)),
      );
    else
      for (const { guard, value } of texts) {
        this.spend(typeof value === "string" ? value.length : value.parts.length * 256, "bytes");
        if (value !== "") this.emit(guard, print(node, this.templateOf(value)));
      }
  }

  private rawText(node: ir.Raw): void {
    const isEvaluated = this.blockDepth > 0 || this.call !== undefined;
    const hasMarkup = MARKUP.test(node.text) || this.raw.inBlock || this.raw.hidden || this.raw.unfinishedTag;
    if (
      (isEvaluated && node.text.includes("$")) ||
      ((isEvaluated || hasMarkup) && node.text.includes("\\")) ||
      (this.call && hasMarkup)
    )
      this.refuse("reads this raw text in another way than Akamai", "Write it with `print`, or in JS lite.");
    if (this.call) return this.write(node, this.just(node.text));
    this.emit(this.guard, node);
    this.raw.feed(node.text);
    this.checkInsideRaw(this.guard, node);
  }

  private assign(node: ir.Assign): void {
    const { name } = node;
    if (isRequestVariable(name)) this.fail(`${name} belongs to the request and is read-only`, "Use another name.");
    if (!node.key) return this.set(name, this.valueIfNeeded(node.value));
    this.each(this.operands(node, [node.key, node.value]), ([key, value]) =>
      this.map(this.read(name), (old) => {
        const owner = isBox(old) ? old : box(new Map());
        if (owner !== old) this.set(name, this.just(owner));
        writeItem(this, owner, key, value);
      }),
    );
  }

  private valueIfNeeded(node: ir.Expression): Cases<Known | Unworkable> {
    try {
      return this.evaluate(node);
    } catch (error) {
      if (!(error instanceof Refusal) || hasEffects(node)) throw error;
      return this.just({ kind: "unworkable", refusal: error });
    }
  }

  private choose({ whens, otherwise }: ir.Choose): void {
    const { guards } = this;
    let undecided = this.guard;
    let after: Guard = false;
    for (const { test, body } of whens) {
      if (!undecided) break;
      this.guard = undecided;
      const taken = this.test(test);
      undecided = guards.without(undecided, taken);
      after = guards.or(after, this.block(taken, body));
    }
    this.guard = guards.or(after, this.block(undecided, otherwise ?? []));
  }

  private itemsOf(collection: Known): Cases<readonly Known[]> {
    if (isBox(collection))
      return this.map(collection.contents, (contents) =>
        isList(contents) ? contents : [...contents.values()].map(box),
      );
    if (isDynamic(collection)) return this.cannot("loop over");
    if (typeof collection !== "string")
      return collection === undefined ? this.just([]) : this.map(textOf(this, collection), (whole) => [whole]);
    return this.just([...expectBytes(collection, this)]);
  }

  private loop(node: ir.Foreach): void {
    const outer = this.broken;
    this.broken = false;
    let after: Guard = false;
    for (const { guard, value: items } of this.each(this.operands(node.collection, [node.collection]), ([value]) =>
      this.itemsOf(value),
    )) {
      const loop = { item: node.item, index: 0, size: items.length };
      this.guard = guard;
      this.loops.push(loop);
      for (; loop.index < items.length && this.guard; loop.index++) {
        this.at = node;
        this.set(node.item, this.just(items[loop.index]));
        this.block(this.guard, node.body);
      }
      this.loops.pop();
      after = this.guards.or(after, this.guard);
    }
    this.guard = this.guards.or(after, this.broken);
    this.broken = outer;
  }

  private section(node: ir.Section): void {
    const { guard, isHidden } = this;
    // Comments do not nest.
    if (node.tag === "vars" || this.call || (node.tag === "hidden" && isHidden))
      return void this.block(guard, node.body);
    this.isHidden ||= node.tag === "hidden";
    const body = this.collect(() => this.block(guard, node.body));
    this.isHidden = isHidden;
    this.emit(guard, node, [body]);
  }

  private include(node: ir.Fetch): void {
    if (node.tag === "eval" || node.params.length > 0)
      this.refuse(`has no \`esi:${node.tag === "eval" ? "eval" : "param"}\``);
    const values = node.attributes.map(({ value }) =>
      this.each(this.operands(node, value), (parts) => joinAll(this, parts)),
    );
    for (const { guard, value: texts } of this.combinations(values)) {
      const attributes = node.attributes.map(({ name }, at) => ({ name, value: this.templateOf(texts[at]) }));
      const fitted = fitInclude({ ...node, attributes }, this.engine);
      this.emit(guard, fitted);
      if (this.failed === undefined || !mayFail(fitted)) continue;
      const fails = this.guards.and(guard, this.guards.ask(fitted, fitted));
      this.failed = this.guards.or(this.failed, fails);
      this.guard = this.guards.without(this.guard, fails);
    }
  }

  private attempt(node: ir.Try): void {
    const { guard, guards, failed: outer } = this;
    const { nextRank } = guards;
    if (node.attempts.length > 1) this.refuse("takes only one attempt in a `try`");
    this.failed = false as Guard;
    const attempt = this.collect(() => this.block(guard, node.attempts[0]));
    const { guard: succeeded, failed } = this;
    this.failed = outer;
    if (!failed) {
      for (const piece of attempt) this.pieces.push(piece);
      return;
    }
    const afterAttempt = guards.nextRank;
    const except = this.collect(() => this.block(failed, node.except ?? []));
    this.guard = guards.or(succeeded, this.guard);
    this.at = node;
    // A failed attempt prints nothing, so it may go on. The includes of the `except` are those of an outer attempt.
    const whenHandled = (inner: Guard): Guard => {
      const ownOnly = guards.settleFailures(inner, afterAttempt, false);
      const whichever = ownOnly === failed ? guard : guards.settleFailures(ownOnly, nextRank, true);
      if (guards.and(whichever, failed) !== ownOnly)
        this.refuse("has no variables, and this depends on which include fails");
      return whichever;
    };
    const unlessFailed = (inner: Guard): Guard => guards.settleFailures(inner, nextRank, false);
    this.emit(guard, node, [mapGuards(attempt, unlessFailed), mapGuards(except, whenHandled)]);
  }

  protected invoke(definition: ir.FunctionDefinition, args: Cases<Known[]>): Cases {
    if (this.callDepth >= RUN_LIMITS.callDepth) this.overLimit("call depth", plural(RUN_LIMITS.callDepth, "call"));
    const { frame, call, guard, broken, at } = this;
    const inner: Call = { returned: [], text: this.just("") };
    this.frame = new Map([[ARGUMENTS, this.map(args, box)]]);
    this.call = inner;
    this.callDepth++;
    try {
      this.run(definition.body);
      return this.replaced(
        inner.returned,
        this.map(inner.text, (text) => text),
      );
    } catch (error) {
      if (error instanceof Refusal && error.problem.span.start !== at.start)
        error.problem.notes = [{ span: { start: at.start, end: at.end }, message: "called from here" }];
      throw error;
    } finally {
      this.callDepth--;
      Object.assign(this, { frame, call, guard, broken, at });
    }
  }
}
