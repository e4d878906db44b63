/** Evaluates expressions, and holds the variables. `machine.ts` adds statements. */

import { countPhrase } from "../../grammar/diagnostics/compile.js";
import { plural } from "../../grammar/diagnostics/diagnostic.js";
import { runError, runLimit } from "../../grammar/diagnostics/esi.js";
import { closest, didYouMean } from "../../grammar/diagnostics/suggest.js";
import { acceptsCount, BUILTINS } from "../../grammar/esi/builtins.js";
import type { Answer, Unknown } from "../../grammar/esi/unknowns.js";
import { ARGUMENTS, DEFAULT_CAPTURES, isRequestVariable, splitLoopVariable } from "../../grammar/esi/variables.js";
import { RUN_LIMITS } from "../../grammar/limits.js";
import { isLogical } from "../../grammar/operators.js";
import type { Span } from "../../grammar/source/span.js";
import type * as ir from "../tree/nodes.js";
import { hasEffects } from "../tree/queries.js";
import { type EdgeBuiltin, IMPLEMENTATIONS } from "./builtins.js";
import { encode } from "./bytes.js";
import { type Edge, RunFailure } from "./edge.js";
import { ENTRY_BYTES, type Held, ITEM_BYTES } from "./memory.js";
import { applyOperator, type EagerOperator, emptyOutcome, logicalResult } from "./operators.js";
import { leftToRight, restsOnPrecedence } from "./precedence.js";
import { SoleLists } from "./sole-lists.js";
import {
  type Dictionary,
  isCollection,
  isTrue,
  type Observer,
  readKey,
  toInteger,
  toText,
  type Value,
  writeKey,
} from "./values.js";

export interface Loop {
  item: string;
  index: number;
  size: number;
}

/** The variables of the page, or of one call. */
export interface Frame {
  variables: Map<string, Value>;
  loops: Loop[];
  /** Names whose value rests on an unknown, which is reported if they are read. */
  doubtful: Map<string, Unknown>;
}

export const createFrame = (variables = new Map<string, Value>()): Frame => ({
  variables,
  loops: [],
  doubtful: new Map(),
});

/** Copying this many bytes or items counts as one step. */
const SIZE_PER_STEP = { bytes: 2048, items: 64 };

export function loopVariable({ index, size }: Loop, suffix: string): number | boolean {
  const values: Record<string, number | boolean> = {
    _index: index,
    _number: index + 1,
    _start: index === 0,
    _end: index === size - 1,
    _odd: index % 2 === 0,
    _even: index % 2 === 1,
    _sequence_size: size,
  };
  return values[suffix];
}

export abstract class Evaluator implements Observer {
  readonly page: Frame;
  protected frame: Frame;
  /** Where a failure or an unknown is reported. */
  protected at: Span = { start: 0, end: 0 };
  protected matchName = DEFAULT_CAPTURES;
  /** Whoever adds to it takes that off again, unless a failure passes; then whoever catches the failure does. */
  protected readonly held: Held[];
  /** The frames that wait for the current one, the page first. */
  protected readonly callers: Frame[] = [];
  protected readonly soleLists = new SoleLists();

  constructor(
    public edge: Edge,
    readonly functions: Map<string, ir.FunctionDefinition>,
    variables?: Map<string, Value>,
  ) {
    this.page = createFrame(variables);
    this.frame = this.page;
    this.held = edge.memory?.held ?? [];
  }

  protected abstract invoke(definition: ir.FunctionDefinition, args: Value[], call: ir.Call): Value;

  unknown<Point extends Unknown>(point: Point): Answer<Point> {
    return this.edge.unknown(point, this.at);
  }

  fail(message: string, hint: string): never {
    throw new RunFailure(runError(this.at, message, hint));
  }

  overLimit(what: string, limit: string): never {
    throw new RunFailure(runLimit(this.at, what, limit), true);
  }

  spend(size: number, of: "bytes" | "items", steps = 0): void {
    if (size > RUN_LIMITS[of]) {
      this.overLimit(
        of === "bytes" ? "the size of a string or of the output" : "the size of a range or a list",
        plural(RUN_LIMITS[of], of.slice(0, -1)),
      );
    }
    this.step(steps + Math.floor(size / SIZE_PER_STEP[of]));
    this.allocate(of === "bytes" ? size : size * ITEM_BYTES);
  }

  allocate(bytes: number): void {
    if (this.edge.memory?.allows(bytes) === false) this.overLimit("memory", plural(RUN_LIMITS.memory, "byte"));
  }

  /** Evaluates `node` while `value` waits for the result, and so still takes up memory. */
  protected evaluateBeside(value: Value, node: ir.Expression): Value {
    this.held.push(value);
    const result = this.evaluate(node);
    this.held.pop();
    return result;
  }

  protected step(count = 1): void {
    const { budget } = this.edge;
    budget.steps += count;
    if (budget.steps > budget.limit && !budget.extend?.()) this.overLimit("steps", plural(budget.limit, "step"));
  }

  protected lookUp(name: string): Value {
    const parts = this.frame.loops.length + this.page.loops.length > 0 && splitLoopVariable(name);
    const loop = parts && [...this.page.loops, ...this.frame.loops].findLast(({ item }) => item === parts.item);
    if (loop && this.unknown("loop-variables") === "counted") return loopVariable(loop, parts.suffix);
    const frame = this.frame.variables.has(name) ? this.frame : this.page;
    const doubt = frame.doubtful.get(name);
    if (doubt) this.unknown(doubt);
    return frame.variables.has(name) ? frame.variables.get(name) : this.read(name, undefined);
  }

  /** A name that the code has not set, or a key of a request variable. */
  protected read(name: string, key: string | undefined): Value {
    return this.edge.read(name, key, this);
  }

  /** The variables in which an assignment lands. */
  protected get scope(): Frame {
    return this.edge.answers?.["function-scope"] === "shared" ? this.page : this.frame;
  }

  /** `isFresh` is for a loop's item, which has no old value to keep. */
  protected set(name: string, value: Value, isFresh = false): void {
    const frame = name === ARGUMENTS ? this.frame : this.scope;
    if (value === undefined && !isFresh) {
      const old = frame.variables.has(name)
        ? frame.variables.get(name)
        : (this.page.variables.get(name) ?? this.leaked(name));
      if (old !== undefined && this.unknown("assign-undefined") === "keeps") return;
    }
    frame.variables.set(name, value);
    frame.doubtful.delete(name);
    if (frame === this.page || name === ARGUMENTS) return;
    // Were the variables shared, the page and every caller would now see this value.
    for (const outer of this.callers) outer.doubtful.set(name, "function-scope");
  }

  /** Notes that the name would hold an earlier call's value if variables were shared. */
  private leaked(name: string): undefined {
    if (this.page.doubtful.get(name) === "function-scope") this.unknown("function-scope");
  }

  evaluate(node: ir.Expression): Value {
    switch (node.type) {
      case "Integer":
      case "Text":
        return node.value;
      case "Variable": {
        const value = this.variable(node);
        if (isCollection(value)) this.soleLists.share(value);
        return value;
      }
      case "Binary":
        return this.binary(node);
      case "Call":
        return this.call(node);
      case "Unary": {
        const inner = node.operand;
        this.at = node;
        if (inner.type === "Binary" && inner.bare && this.unknown("negation") === "operand")
          return this.binary({ ...inner, operands: inner.operands.with(0, { ...node, operand: inner.operands[0] }) });
        const operand = node.operator === "!" ? this.test(inner) : this.evaluate(inner);
        this.at = node;
        return node.operator === "!" ? !isTrue(operand, this) : ~toInteger(operand, this);
      }
      case "Range":
        return this.range(node);
      case "List": {
        const items: Value[] = [];
        for (const item of node.items) {
          if (item.type !== "Range") items.push(this.evaluateBeside(items, this.inList(item)));
          else for (const number of this.range(item, items.length)) items.push(number);
        }
        this.allocate((items.length + 1) * ITEM_BYTES);
        return items;
      }
      case "Dictionary": {
        const dictionary: Dictionary = new Map();
        for (const { key, value } of node.entries)
          writeKey(dictionary, this.evaluateBeside(dictionary, key), this.evaluateBeside(dictionary, value), this);
        this.allocate((dictionary.size + 1) * ENTRY_BYTES);
        return dictionary;
      }
    }
  }

  protected template(parts: ir.Template): string {
    let text = "";
    for (const part of parts) {
      text += toText(this.evaluateBeside(text, part), this);
      if (text.length > RUN_LIMITS.bytes) this.spend(text.length, "bytes");
    }
    return text;
  }

  /** An item of a list, or an end of a range. */
  private inList(node: ir.Expression): ir.Expression {
    if (node.type !== "Binary" || !node.bare) return node;
    this.at = node;
    if (this.unknown("bare-operation") === "fails")
      this.fail("This operation needs brackets here", "Put it in brackets.");
    return node;
  }

  private range(node: ir.Range, itemsBefore = 0): number[] {
    const [from, to] = [this.evaluate(this.inList(node.from)), this.evaluate(this.inList(node.to))].map((end) =>
      toInteger(end, this),
    );
    const size = Math.abs(to - from) + 1;
    this.at = node;
    if (from > to && this.unknown("descending-range") === "empty") return [];
    this.spend(itemsBefore + size, "items");
    const numbers = new Array<number>(size);
    for (let at = 0; at < size; at++) numbers[at] = from <= to ? from + at : from - at;
    return numbers;
  }

  protected variable(node: ir.Variable): Value {
    const { name } = node;
    const key = node.key ? this.evaluate(node.key) : undefined;
    this.at = node;
    if (node.quoted !== undefined)
      return this.unknown("string-substitution") === "literal"
        ? encode(node.quoted)
        : toText(this.variable({ ...node, quoted: undefined }), this);
    let value: Value;
    if (!node.key) value = this.lookUp(name);
    else if (isRequestVariable(name) && typeof key !== "number" && !this.page.variables.has(name))
      value = this.read(name, toText(key, this));
    else value = readKey(this.lookUp(name), key, this);
    if (!node.fallback || (value !== undefined && value !== "")) return value;
    const changesNothing = node.fallback.type === "Text" && node.fallback.value === "";
    if (value === "" && (changesNothing || this.unknown("default-on-empty") === "keeps")) return value;
    return this.evaluate(node.fallback);
  }

  private isLogical({ operator }: ir.Binary): boolean {
    return isLogical(operator) || (this.edge.singleLogical === true && (operator === "&" || operator === "|"));
  }

  /** Whether an expression is true. Here it does not matter what value a logical operator gives. */
  protected test(node: ir.Expression): boolean {
    return isTrue(
      node.type === "Binary" && this.isLogical(node) ? this.decider(node, true) : this.evaluate(node),
      this,
    );
  }

  /** The operand that decides `&&` or `||`. */
  private decider(node: ir.Binary, isTest: boolean): Value {
    const { operator, operands } = node;
    const evaluate = (operand: ir.Expression): Value => (isTest ? this.test(operand) : this.evaluate(operand));
    let result = evaluate(operands[0]);
    for (let at = 1; at < operands.length; at++) {
      this.at = node;
      if (isTrue(result, this) === operator.startsWith("|")) {
        const skipped = operands.slice(at);
        if (skipped.some((each) => hasEffects(each)) && this.unknown("short-circuit") === "evaluates")
          skipped.forEach(evaluate);
        break;
      }
      result = evaluate(operands[at]);
      this.step();
    }
    this.at = node;
    return result;
  }

  private binary(written: ir.Binary): Value {
    if (this.isLogical(written)) return logicalResult(this.decider(written, false), this);
    this.at = written;
    const node =
      restsOnPrecedence(written) && this.unknown("precedence") === "left-to-right" ? leftToRight(written) : written;
    const { operator, operands } = node;
    let result = this.evaluate(operands[0]);
    for (let at = 1; at < operands.length; at++) {
      const right = this.evaluateBeside(result, operands[at]);
      this.at = node;
      this.step();
      if (operator === "matches" || operator === "matches_i")
        result = this.match(result, right, operator === "matches_i");
      else result = this.operate(operator as EagerOperator, result, right);
    }
    return result;
  }

  protected operate(operator: EagerOperator, left: Value, right: Value): Value {
    return applyOperator(operator, left, right, this.edge.legacyOperators, this);
  }

  protected match(subject: Value, pattern: Value, ignoresCase: boolean): boolean {
    if (emptyOutcome(subject, pattern, this)) return false;
    const captures = this.edge.match(toText(subject, this), toText(pattern, this), ignoresCase, this);
    if (captures) this.set(this.matchName, captures);
    else if (this.frame.variables.has(this.matchName)) this.frame.doubtful.set(this.matchName, "regex-dialect");
    return captures !== undefined;
  }

  protected call(node: ir.Call): Value {
    const { name } = node;
    const definition = this.functions.get(name);
    const args: Value[] = [];
    for (const argument of node.args) {
      // Taking the length of a list gives it no other holder.
      const onlyMeasures = name === "len" && !definition && argument.type === "Variable";
      args.push(onlyMeasures ? this.variable(argument) : this.evaluateBeside(args, argument));
    }
    const builtin = BUILTINS.get(name);
    this.at = node;
    this.step();
    if (definition && builtin) this.unknown("shadowed-builtin");
    if (definition) return this.invoke(definition, args, node);
    if (!builtin) {
      const suggestion = closest(name, [...this.functions.keys(), ...BUILTINS.keys()]);
      return this.fail(
        `There is no function \`${name}\``,
        didYouMean(suggestion, "A function must be defined before the call runs."),
      );
    }
    if (!acceptsCount(builtin, args.length)) {
      this.fail(
        `\`${name}\` takes ${countPhrase(builtin.minimum, builtin.parameters.length)}, but gets ${args.length}`,
        `Call it as \`${name}(${builtin.parameters.join(", ")})\`.`,
      );
    }
    if (args.slice(builtin.minimum).includes(undefined)) this.unknown("undefined-argument");
    return this.callBuiltin(name, args);
  }

  protected callBuiltin(name: string, args: Value[]): Value {
    const implementation = IMPLEMENTATIONS.get(name);
    return implementation ? implementation(this, ...args) : this.edge.call(name as EdgeBuiltin, args, this);
  }
}
