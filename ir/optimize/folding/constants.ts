/** Compile-time evaluation. It runs the interpreter, and gives up at the first effect, failure or unknown. */
import { RUN_LIMITS } from "../../../grammar/limits.js";
import type { Span } from "../../../grammar/source/span.js";
import type { Facts } from "../../analyze/facts.js";
import type { FunctionUsage } from "../../analyze/usage.js";
import { type Edge, RunFailure } from "../../evaluate/edge.js";
import { Machine } from "../../evaluate/machine.js";
import { isCollection, type Value } from "../../evaluate/values.js";
import { dictionary, integer, list, text } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { alwaysLeaves, isPureBuiltinCall } from "../../tree/queries.js";
import { isLocal, symbolOf, type VariableSymbol } from "../../tree/symbols.js";
import { someExpression, someStatement } from "../../tree/walk.js";
import type { PassContext } from "../pass.js";

const GIVE_UP = Symbol("give up");
/** The most steps that one call or loop may take. */
const MOST_STEPS = 20_000;
/** Giving up inside nested calls costs about this many steps for each of them. */
const UNWINDING_COST = 16;
const MOST_ITEMS = 256;

/** Reading a value of more bytes than this uses fuel, or a string that grows by a line at a time would take quadratic time. */
const SMALL_VALUE = 512;
const BYTES_PER_ITEM = 8;

const weightOf = (value: Value): number =>
  isCollection(value)
    ? (Array.isArray(value) ? value.length : value.size) * BYTES_PER_ITEM
    : typeof value === "string"
      ? value.length
      : 0;

const giveUp = (): never => {
  throw GIVE_UP;
};

/** Undefined for a value that no literal spells: a boolean, a nested collection, or bytes that are not plain text. */
export function literalOf(at: Span, value: Value, allowsCollection = true): ir.Expression | undefined {
  if (typeof value === "number") return integer(at, value);
  if (typeof value === "string") return /(?![\t\n\r])\p{Cc}/u.test(value) ? undefined : text(at, value);
  if (!allowsCollection || !isCollection(value)) return undefined;
  const parts = (Array.isArray(value) ? value : [...value.values()].flat())
    .slice(0, MOST_ITEMS + 1)
    .map((part) => literalOf(at, part, false));
  if (parts.length > MOST_ITEMS || !parts.every((part) => part !== undefined)) return undefined;
  return Array.isArray(value)
    ? list(at, parts)
    : dictionary(
        at,
        [...value.keys()].map((_, index) => ({ key: parts[2 * index], value: parts[2 * index + 1] })),
      );
}

export class Constants {
  readonly facts: Facts;
  private runnable: Map<string, ir.FunctionDefinition> | undefined;

  /** `known` gives the value of a variable at the point being folded, if that is known. */
  constructor(
    private readonly context: PassContext,
    private readonly known: (symbol: VariableSymbol) => Value,
  ) {
    this.facts = context.facts();
  }

  /** The value of a variable, if it is known and not too large to work with. */
  lookUp(symbol: VariableSymbol): Value {
    const value = this.known(symbol);
    return weightOf(value) > Math.max(SMALL_VALUE, this.context.fuel.bytes) ? undefined : value;
  }

  private read(symbol: VariableSymbol): Value {
    const value = this.lookUp(symbol);
    const weight = weightOf(value);
    if (weight > SMALL_VALUE) this.context.fuel.bytes -= weight;
    return value;
  }

  /** The functions that may be run at compile time, by name, as the interpreter wants them. */
  private get functions(): Map<string, ir.FunctionDefinition> {
    if (this.runnable) return this.runnable;
    this.runnable = new Map();
    for (const usage of this.context.level < 9 ? [] : this.facts.functions.values()) {
      const definition = this.facts.definitionOf(usage.symbol);
      const isSelfContained =
        definition && usage.variables.every((symbol) => isLocal(symbol) || !this.facts.usageOf(symbol).setInFunction);
      if (
        isSelfContained &&
        alwaysLeaves(definition.body, "Return") &&
        isPlainCode(definition.body, false) &&
        !this.callsShadowed(usage.callees)
      )
        this.runnable.set(definition.name, definition);
    }
    return this.runnable;
  }

  private callsShadowed(callees: FunctionUsage[]): boolean {
    return callees.some(({ symbol, definitions }) => definitions.length > 0 && !this.facts.definitionOf(symbol));
  }

  private readonly isUnknown = (node: ir.Expression): boolean =>
    node.type === "Variable"
      ? this.lookUp(symbolOf(node)) === undefined
      : node.type === "Call" && !this.isCallable(node);

  isCallable(node: ir.Call): boolean {
    return this.facts.isBuiltin(symbolOf(node))
      ? isPureBuiltinCall(node)
      : this.context.fuel.steps > 0 && this.functions.has(node.name);
  }

  /** Runs `work` on a machine that knows only constants. Undefined if that is not enough. */
  attempt<Result>(work: (machine: Machine) => Result): Result | undefined {
    const { fuel } = this.context;
    const budget = { steps: 0, limit: Math.max(Math.min(MOST_STEPS, fuel.steps), 64) };
    const edge: Edge = {
      legacyOperators: false,
      budget,
      read: (name) => this.read(this.facts.symbols.variable(name)) ?? giveUp(),
      call: giveUp,
      match: giveUp,
      unknown: giveUp,
    };
    try {
      return work(new Machine(edge, this.functions));
    } catch (error) {
      if (error !== GIVE_UP && !(error instanceof RunFailure)) throw error;
      fuel.steps -= Math.min(budget.steps, RUN_LIMITS.callDepth) * UNWINDING_COST;
      return undefined;
    } finally {
      fuel.steps -= budget.steps;
    }
  }

  valueOf(node: ir.Expression): Value {
    if (node.type === "Integer" || node.type === "Text") return node.value;
    if (node.type === "Variable" && !node.key && !node.fallback) return this.read(symbolOf(node));
    return node.type === "Range" || someExpression(node, this.isUnknown)
      ? undefined
      : this.attempt((machine) => machine.evaluate(node));
  }
}

/** Whether the statements only compute, and perhaps print. */
export const isPlainCode = (body: ir.Statement[], mayPrint: boolean): boolean =>
  !someStatement(
    body,
    ({ type }) => !["Assign", "Choose", "Foreach", "Break", "Comment", mayPrint ? "Print" : "Return"].includes(type),
  );
