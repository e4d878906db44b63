/** Evaluates expressions for all requests at once, and holds the variables. `statements.ts` adds statements. */
import { quoted } from "../../../grammar/diagnostics/diagnostic.js";
import { hasVariable } from "../../../grammar/esi/targets/engine.js";
import { isRequestVariable } from "../../../grammar/esi/variables.js";
import { isLogical, isMatch } from "../../../grammar/operators.js";
import { type EagerOperator, logicalResult } from "../../evaluate/operators.js";
import { toInteger } from "../../evaluate/values.js";
import { text } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import type { Guard } from "./guards.js";
import { callBuiltin, constant, joinAll, operate, readItem, truthOf, writeItem } from "./operations.js";
import { Paths } from "./paths.js";
import { isFilled } from "./tests.js";
import {
  box,
  type Cases,
  type Dynamic,
  isDynamic,
  isFlag,
  isScalar,
  type Known,
  type Lookup,
  soleLookup,
  type Unworkable,
} from "./values.js";

/** A variable has no case for the requests for which it has not been set. */
export type Variables = Map<string, Cases<Known | Unworkable>>;

/** Text that every engine reads alike as a default, in a page, a test or a `src`. */
const PLAIN_DEFAULT = /^[\w.,:;@/-]+$/;

export abstract class Expressions extends Paths {
  protected readonly page: Variables = new Map();
  protected frame: Variables = this.page;
  protected readonly functions: Map<string, ir.FunctionDefinition> = new Map();
  /** The names that the program sets somewhere. Any other could only come from another page. */
  protected readonly ownNames: Set<string> = new Set(["undefined"]);

  protected abstract invoke(definition: ir.FunctionDefinition, args: Cases<Known[]>): Cases;

  protected set(name: string, value: Cases<Known | Unworkable>): void {
    this.frame.set(name, this.replaced(this.frame.get(name) ?? [], value));
  }

  protected read(name: string, from = this.frame): Cases {
    const cases = from.get(name) ?? [];
    const isSet = cases.reduce<Guard>((any, { guard }) => this.guards.or(any, guard), false);
    const own = (): Cases =>
      this.map(cases, (value) => {
        if (!isScalar(value) && value.kind === "unworkable") throw value.refusal;
        return value;
      });
    return this.either(isSet, own, () => (from === this.page ? this.just(undefined) : this.read(name, this.page)));
  }

  /** Evaluates the operands in order, and then goes back to their owner as the place of a refusal. */
  protected operands(owner: { start: number; end: number }, nodes: readonly ir.Expression[]): Cases<Known[]> {
    const values = nodes.map((node) => this.evaluate(node));
    this.at = owner;
    return this.combinations(values);
  }

  protected evaluate(node: ir.Expression): Cases {
    this.at = node;
    switch (node.type) {
      case "Integer":
      case "Text":
        return this.just(node.value);
      case "Variable":
        return this.variable(node);
      case "Binary":
        return isLogical(node.operator) ? this.logical(node, 0) : this.binary(node);
      case "Unary":
        if (node.operator === "!") return this.booleans(this.test(node));
        return this.each(this.operands(node, [node.operand]), ([value]) => operate(this, "^", value, -1));
      case "Call": {
        const args = this.operands(node, node.args);
        const definition = this.functions.get(node.name);
        return definition
          ? this.invoke(definition, args)
          : this.each(args, (each) => callBuiltin(this, node.name, each));
      }
      case "Range":
        return this.map(this.range(node), box);
      case "List": {
        const pieces = node.items.map((item) =>
          item.type === "Range" ? this.range(item) : this.map(this.evaluate(item), (value) => [value]),
        );
        return this.map(this.combinations(pieces), (each) => box(each.flat()));
      }
      case "Dictionary":
        return this.map(
          this.operands(
            node,
            node.entries.flatMap(({ key, value }) => [key, value]),
          ),
          (flat) => {
            const dictionary = box(new Map());
            for (let at = 0; at < flat.length; at += 2) writeItem(this, dictionary, flat[at], flat[at + 1]);
            return dictionary;
          },
        );
    }
  }

  private range(node: ir.Range): Cases<Known[]> {
    return this.each(this.operands(node, [node.from, node.to]), (ends) =>
      this.map(this.combinations(ends.map((end) => constant(this, end, "count up to"))), (values) => {
        const [from, to] = values.map((value) => toInteger(value, this));
        if (from > to && this.unknown("descending-range") === "empty") return [];
        const length = Math.abs(to - from) + 1;
        this.spend(length, "items");
        return Array.from({ length }, (_, at) => (from <= to ? from + at : from - at));
      }),
    );
  }

  /** The current requests for which the expression is true. */
  protected test(node: ir.Expression): Guard {
    const { guards } = this;
    if (node.type === "Unary" && node.operator === "!") return guards.without(this.guard, this.test(node.operand));
    if (node.type !== "Binary" || !isLogical(node.operator)) {
      const cases = this.evaluate(node);
      this.at = node;
      return this.where(cases, (value) => truthOf(this, value));
    }
    let undecided = this.guard;
    for (const operand of node.operands) {
      const holds = this.under(undecided, () => this.just(this.test(operand))).at(0)?.value ?? false;
      undecided = node.operator === "&&" ? holds : guards.without(undecided, holds);
    }
    return node.operator === "&&" ? undecided : guards.without(this.guard, undecided);
  }

  private logical(node: ir.Binary, from: number): Cases {
    return this.each(this.operands(node, [node.operands[from]]), ([value]) => {
      const result = (): Cases =>
        isScalar(value)
          ? this.just(logicalResult(value, this) as Known)
          : this.unknown("logical-value") === "operand"
            ? this.just(value)
            : this.booleans(truthOf(this, value));
      if (from === node.operands.length - 1) return result();
      const rest = (): Cases => this.logical(node, from + 1);
      return node.operator === "||"
        ? this.either(truthOf(this, value), result, rest)
        : this.either(truthOf(this, value), rest, result);
    });
  }

  private binary(node: ir.Binary): Cases {
    const { operator, operands } = node;
    if (isMatch(operator)) this.refuse("has no regular expressions");
    let result = this.evaluate(operands[0]);
    for (const operand of operands.slice(1)) {
      const right = this.evaluate(operand);
      this.at = node;
      result = this.each(result, (first) =>
        this.each(right, (second) => operate(this, operator as EagerOperator, first, second)),
      );
    }
    return result;
  }

  private lookUp(node: ir.Variable, key: Known): Dynamic {
    const { name } = node;
    if (!hasVariable(this.engine, name)) this.refuse(`has no variable \`${name}\``);
    if (node.key && typeof key !== "string") this.refuse(`takes only constant text as a key of \`${name}\``);
    if (typeof key === "string" && /^$|[^!-~]|['"\\$(){}|<>]/.test(key))
      this.refuse(`has no way to write the key ${quoted(key)}`);
    const lookup: Lookup = { ...node, key: typeof key === "string" ? text(node, key) : null, fallback: null };
    return { kind: "dynamic", parts: [lookup], isString: false };
  }

  private variable(node: ir.Variable): Cases {
    const { name, fallback } = node;
    const values = this.each(this.operands(node, node.key ? [node.key] : []), ([key]) => {
      if (isRequestVariable(name)) return this.just(this.lookUp(node, key));
      if (!this.ownNames.has(name)) this.refuse(`has no variable \`${name}\`, and this program does not set it`);
      return node.key ? this.each(this.read(name), (owner) => readItem(this, owner, key)) : this.read(name);
    });
    const result = fallback ? this.each(values, (value) => this.withDefault(node, value, fallback)) : values;
    return node.quoted === undefined ? result : this.each(result, (value) => joinAll(this, [value]));
  }

  private withDefault(node: ir.Variable, value: Known, fallback: ir.Expression): Cases {
    this.at = node;
    if (value === undefined) return this.evaluate(fallback);
    if (value !== "" && !isDynamic(value)) return this.just(value);
    if (fallback.type === "Text" && fallback.value === "") return joinAll(this, [value]);
    const lookup = isDynamic(value) && !value.isString ? soleLookup(value) : undefined;
    if (!isDynamic(value)) return this.evaluate(fallback);
    if (lookup && isFlag(lookup)) return this.just(value);
    const isPlain = (other: Known): other is string => typeof other === "string" && PLAIN_DEFAULT.test(other);
    const canWrite = this.engine.answers["default-on-empty"] === "replaces";
    // The default is evaluated first only where that can have no effect.
    const isSimple = fallback.type === "Text" || (fallback.type === "Variable" && !fallback.key && !fallback.fallback);
    const [only, another] = canWrite && isSimple ? this.evaluate(fallback) : [];
    if (lookup && only && !another && isPlain(only.value))
      return this.just({ ...value, parts: [{ ...lookup, fallback: text(fallback, only.value) }], isString: true });
    this.at = node;
    return this.either(
      isFilled(this, value),
      () => joinAll(this, [value]),
      () => this.evaluate(fallback),
    );
  }
}
