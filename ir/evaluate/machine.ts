/** Runs statements. It pauses at each fragment, so that one implementation serves both pages and synchronous calls. */
import { fragmentFailed } from "../../grammar/diagnostics/esi.js";
import { ARGUMENTS, DEFAULT_CAPTURES, isRequestVariable } from "../../grammar/esi/variables.js";
import { RUN_LIMITS } from "../../grammar/limits.js";
import type * as ir from "../tree/nodes.js";
import { describeValue } from "./describe.js";
import { RunFailure } from "./edge.js";
import { createFrame, Evaluator } from "./evaluator.js";
import { claimCall } from "./limits.js";
import { ENTRY_BYTES } from "./memory.js";
import { applyOperator } from "./operators.js";
import { entriesOf, isCollection, readKey, toText, type Value, writeKey } from "./values.js";

export interface FetchPause {
  node: ir.Fetch;
  attributes: [name: string, value: string][];
  params: [name: string, value: string][];
  isAttempt: boolean;
  /** Whether the body is wanted even if the status is that of a failure. */
  takesAnyStatus?: boolean;
}

/** A request for the driver. It answers with text to insert, or with statements to run in place. */
export type Pause = FetchPause | { node: ir.Section; output: string };

type Jump = "break" | "return" | undefined;
export type Run = Generator<Pause, Jump, string | ir.Statement[]>;

type Append = ir.Assign & { value: ir.Binary & { operands: [ir.Variable, ir.List] } };

function isAppend(node: ir.Assign): node is Append {
  if (node.value.type !== "Binary" || node.value.operator !== "+" || node.value.operands.length > 2) return false;
  const [read, items] = node.value.operands;
  return items.type === "List" && read.type === "Variable" && read.name === node.name && !read.fallback;
}

export class Machine extends Evaluator {
  output = "";
  private result: Value;
  protected callDepth = 0;
  /** The names assigned inside the current `try`, each with its value from before that. */
  private assigned: Map<string, [wasSet: boolean, value: Value]> | undefined;

  *run(body: readonly ir.Statement[]): Run {
    for (const node of body) {
      let jump: Jump;
      this.at = node;
      this.step();
      switch (node.type) {
        case "Print":
          this.write(this.template(node.parts));
          break;
        case "Assign":
          this.assign(node);
          break;
        case "Choose": {
          const branch = this.choose(node);
          if (branch) jump = yield* this.run(branch);
          break;
        }
        case "Foreach":
          jump = yield* this.loop(node);
          break;
        case "Section":
          jump = yield* node.tag === "inline" ? this.inline(node) : this.run(node.body);
          break;
        case "Try":
          jump = yield* this.attempt(node);
          break;
        case "Fetch":
          yield* this.fetch(node);
          break;
        case "Function":
          this.functions.set(node.name, node);
          break;
        case "Verbatim":
          if (node.tag === "text") this.write(node.text);
          break;
        case "Return":
          this.result = this.evaluate(node.value);
          return "return";
        case "Break":
          return "break";
      }
      if (jump) return jump;
    }
    return undefined;
  }

  protected override set(name: string, value: Value, isFresh = false): void {
    const { variables } = this.scope;
    if (this.assigned && !this.assigned.has(name)) this.assigned.set(name, [variables.has(name), variables.get(name)]);
    super.set(name, value, isFresh);
  }

  protected write(text: string): void {
    this.output += text;
    if (this.output.length > RUN_LIMITS.bytes) this.spend(this.output.length, "bytes");
  }

  private assign(node: ir.Assign): void {
    const { name } = node;
    const key = node.key ? this.evaluate(node.key) : undefined;
    const value = isAppend(node) ? this.appended(node, key) : this.evaluateBeside(key, node.value);
    this.at = node;
    if (isRequestVariable(name)) this.fail(`\`${name}\` belongs to the request and is read-only`, "Use another name.");

    this.edge.trace?.("assign", `${name}${node.key ? `[${describeValue(key)}]` : ""} = ${describeValue(value)}`, node);
    if (!node.key) return this.set(name, value);
    const old = this.lookUp(name);
    const owner = isCollection(old) ? old : new Map();
    if (owner !== old) {
      if (old !== undefined) this.unknown("mixed-operands");
      this.set(name, owner);
    }
    writeKey(owner, key, value, this);
    this.allocate(ENTRY_BYTES);
  }

  /** The value of `x + [item]`, where that replaces `x`. */
  private appended(node: Append, key: Value): Value {
    const [read, items] = node.value.operands;
    const owner = node.key && this.lookUp(node.name);
    const old = this.variable(read);
    const added = this.evaluateBeside(old, items) as Value[];
    this.at = node.value;
    this.step();
    // A function that appends to a list of the page makes a local one.
    const slot = node.key ? readKey(this.lookUp(node.name), key, this) : this.scope.variables.get(node.name);
    if (Array.isArray(old) && slot === old && this.soleLists.has(old)) {
      for (const item of added) old.push(item);
      this.spend(old.length > RUN_LIMITS.items ? old.length : added.length, "items");
      return old;
    }
    if (isCollection(old)) this.soleLists.share(old);
    const sum = applyOperator("+", old, added, false, this);
    if (Array.isArray(sum)) this.soleLists.add(sum, owner ?? undefined);
    return sum;
  }

  protected takes(when: ir.When): boolean {
    return this.test(when.test);
  }

  protected collectionOf(node: ir.Foreach): Value {
    return this.evaluate(node.collection);
  }

  private choose(node: ir.Choose): ir.Statement[] | null {
    const outer = this.matchName;
    try {
      for (const when of node.whens) {
        this.matchName = when.matchName ?? DEFAULT_CAPTURES;
        this.at = when;
        const taken = this.takes(when);
        this.edge.trace?.("branch", taken ? "true" : "false", when);
        if (taken) return when.body;
      }
      return node.otherwise;
    } finally {
      this.matchName = outer;
    }
  }

  private itemsOf(collection: Value): Value[] {
    if (Array.isArray(collection)) return collection.slice();
    if (collection instanceof Map) return entriesOf(collection, this).map((entry) => [...entry]);
    if (typeof collection !== "string") {
      this.unknown("loop-subject");
      return collection === undefined ? [] : [toText(collection, this)];
    }
    const answer = this.unknown("string-loop");
    if (answer === "whole") return [collection];
    this.spend(collection.length, "items");
    return answer === "pairs" ? collection.split("").map((byte, at) => [at, byte]) : collection.split("");
  }

  private *loop(node: ir.Foreach): Run {
    const collection = this.collectionOf(node);
    const items = this.itemsOf(collection);
    const { loops } = this.frame;
    const loop = { item: node.item, index: 0, size: items.length };
    this.spend(items.length, "items");
    loops.push(loop);
    const heldBefore = this.held.push(items) - 1;
    try {
      for (; loop.index < items.length; loop.index++) {
        this.at = node;
        this.step();
        if (
          Array.isArray(collection) &&
          (collection.length !== items.length || collection[loop.index] !== items[loop.index])
        )
          this.unknown("loop-subject");

        this.set(node.item, items[loop.index], true);
        const jump = yield* this.run(node.body);
        if (jump) return jump === "return" ? jump : undefined;
      }
      return undefined;
    } finally {
      loops.pop();
      this.held.length = heldBefore;
      this.scope.doubtful.set(node.item, "loop-item");
    }
  }

  protected *attempt({ attempts, except }: ir.Try): Run {
    const outer = this.assigned;
    const assigned: Machine["assigned"] = new Map();
    let failed = false;
    this.assigned = assigned;
    try {
      for (const attempt of attempts) {
        const before = this.output;
        const heldBefore = this.held.length;
        try {
          const jump = yield* this.run(attempt);
          if (jump === "return" || (jump && this.unknown("try-break") === "leaves-loop")) return jump;
        } catch (error) {
          if (!(error instanceof RunFailure) || error.fatal) throw error;
          this.at = error.problem.span;
          if (error.problem.code !== fragmentFailed.code && this.unknown("try-errors") === "uncaught") throw error;
          this.edge.trace?.("branch", `caught: ${error.problem.message}`, this.at);
          this.output = before;
          this.held.length = heldBefore;
          failed = true;
        }
      }
      return failed && except ? yield* this.run(except) : undefined;
    } finally {
      this.assigned = outer;
      const { variables, doubtful } = this.scope;
      for (const [name, [wasSet, value]] of assigned) {
        doubtful.set(name, "try-scope");
        if (this.edge.answers?.["try-scope"] !== "hidden") continue;
        if (wasSet) variables.set(name, value);
        else variables.delete(name);
      }
    }
  }

  private *inline(node: ir.Section): Run {
    const from = this.output.length;
    this.unknown("inline-fragment");
    const jump = yield* this.run(node.body);
    if (this.callDepth === 0) yield { node, output: this.output.slice(from) };
    return jump;
  }

  protected pauseFor(node: ir.Fetch): FetchPause {
    if (this.callDepth > 0)
      this.fail(
        `ESI does not allow \`${node.tag}\` inside a function`,
        "Make the function `inline`, or let it return the URL.",
      );
    const evaluate = ({ name, value }: ir.Attribute): [string, string] => {
      const text = this.template(value);
      // Making a request of it takes far longer than a copy does.
      this.spend(text.length, "bytes", text.length >> 5);
      return [name, text];
    };
    return {
      node,
      attributes: node.attributes.map(evaluate),
      params: node.params.map(evaluate),
      isAttempt: this.assigned !== undefined,
    };
  }

  protected *fetch(node: ir.Fetch): Run {
    const { edge, assigned } = this;
    const reply = yield this.pauseFor(node);
    this.assigned = undefined;
    try {
      if (typeof reply === "string") this.write(reply);
      else yield* this.run(reply);
    } catch (error) {
      throw error instanceof RunFailure ? error.through(node, "evaluated from here") : error;
    } finally {
      // The driver changes it for as long as an evaluated fragment runs.
      this.edge = edge;
      this.assigned = assigned;
    }
    return undefined;
  }

  protected invoke(definition: ir.FunctionDefinition, args: Value[], call: ir.Call): Value {
    claimCall(this.callDepth, this.edge, call);
    const { frame, output, matchName, assigned } = this;
    this.frame = createFrame(new Map([[ARGUMENTS, args]]));
    this.output = "";
    this.matchName = DEFAULT_CAPTURES;
    this.assigned = undefined;
    this.callDepth++;
    this.callers.push(frame);
    const heldBefore = this.held.push(this.frame, output) - 2;
    try {
      // A function cannot fetch, so its body runs to the end without a pause.
      const returned = this.run(definition.body).next().value === "return";
      this.at = call;
      if (/\S/.test(this.output)) this.unknown("function-text");
      return returned ? this.result : this.output;
    } catch (error) {
      throw error instanceof RunFailure ? error.through(call, "called from here") : error;
    } finally {
      this.callDepth--;
      this.callers.pop();
      this.held.length = heldBefore;
      Object.assign(this, { frame, output, matchName, assigned });
    }
  }
}
