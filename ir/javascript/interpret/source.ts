/** Runs the source core with the JavaScript engine's own values and built-ins. It reaches neither fragments nor other ESI. */

import { use } from "../core/build.js";
import type * as core from "../core/nodes.js";
import { ARITHMETIC, ORDERS } from "../core/operators.js";
import type * as source from "../core/source.js";
import type { Completion } from "./machine.js";
import { Machine, Stopped } from "./machine.js";
import { asAttribute, asAttributes, asChild, asContent, inPlace, inStyle, Markup } from "./markup.js";

type Fields = Record<string, unknown>;
type Callable = (...values: unknown[]) => unknown;
type Cells = Map<core.Binding, { value: unknown }>;

type StepListener = (node: source.Compute, operands: unknown[], result: unknown) => void;

const UNSET = Symbol("unset");

function binaryValue(
  operator: Extract<source.Operation, { name: "binary" }>["operator"],
  a: unknown,
  b: unknown,
): unknown {
  if (operator === "===") return a === b;
  // biome-ignore lint/suspicious/noDoubleEquals: this is that operator
  if (operator === "==") return a == b;
  if (operator === "in") return (a as string) in (b as object);
  if (operator === "instanceof") return a instanceof (b as Callable);
  return { ...ARITHMETIC, ...ORDERS }[operator](a as number, b as number);
}

const spreading = (values: unknown[], spreads: number[]): unknown[] =>
  values.flatMap((value, at) => (spreads.includes(at) ? [...(value as unknown[])] : [value]));

function listOf(values: unknown[], spreads: number[], holes: number[]): unknown[] {
  const list: unknown[] = [];
  for (const [at, value] of values.entries()) {
    if (holes.includes(at)) list.length++;
    else list.push(...(spreads.includes(at) ? (value as unknown[]) : [value]));
  }
  return list;
}

function objectOf(values: unknown[], spreads: number[]): Fields {
  let object: Fields = {};
  for (let at = 0; at < values.length; at += 2)
    object = spreads.includes(at / 2)
      ? { ...object, ...(values[at + 1] as Fields) }
      : { ...object, [values[at] as string]: values[at + 1] };
  return object;
}

/** What the functions of the library mean that `evaluate` calls. */
const LIBRARY: Fields = {
  hexNumber: (digits: string) => Number.parseInt(digits, 16),
  decimalOf: Number,
  decimalOrZero: (text: string) => Number.parseInt(text, 10) || 0,
  expanded: (by: string, found: string, before: string, after: string) =>
    by.replace(/\$([$&`'])/g, (_, sign) => ({ "&": found, "`": before, "'": after })[sign as "&"] ?? "$"),
};

class SourceMachine extends Machine<source.Operation> {
  private cells: Cells = new Map();

  constructor(
    private readonly globals: Fields,
    private readonly onStep?: StepListener,
  ) {
    super();
  }

  protected read({ binding, value }: core.Operand): unknown {
    const found = binding ? this.cells.get(binding)?.value : value;
    if (found === UNSET) throw new ReferenceError(`Cannot access '${binding?.name}' before initialization`);
    return found;
  }

  protected assign(binding: core.Binding, value: unknown): void {
    const cell = (binding.isMutable || binding.isCaptured) && this.cells.get(binding);
    if (cell) cell.value = value;
    else this.cells.set(binding, { value });
  }

  protected override nextRound({ renewed }: core.Loop<source.Operation>): void {
    for (const binding of renewed) this.cells.set(binding, { value: this.cells.get(binding)?.value });
  }

  protected *itemsOf({ over, collection }: core.Each<source.Operation>): Iterable<unknown> {
    const subject = this.read(collection);
    if (over === "values") yield* subject as unknown[];
    else for (const key in subject as Fields) yield key;
  }

  private closure({ parameters, hasRest, free, body }: source.Routine): Callable {
    const captured = [...this.cells].filter(([binding]) => free.has(binding));
    return (...values) => {
      const outer = this.cells;
      this.cells = new Map(captured);
      for (const [at, each] of parameters.entries())
        this.assign(each, hasRest && at === parameters.length - 1 ? values.slice(at) : values[at]);
      try {
        return (this.run(body) as { result: unknown }).result;
      } finally {
        this.cells = outer;
      }
    };
  }

  private resultOf(operation: source.Operation, values: unknown[]): unknown {
    const [value, second, third] = values;
    const [object, key] = [value as Fields, second as string];
    switch (operation.name) {
      case "initialize":
      case "copy":
      case "tested":
      case "annotate":
      case "piece":
      case "asKey":
        return value;
      case "print":
        return (this.globals.print as Callable)(value);
      case "expectIterable":
        return (value as unknown[])[Symbol.iterator]() && value;
      case "table":
        return new Map(operation.keys.map((name, at) => [name, values[at]]));
      case "lookUp":
        return operation.only && typeof second !== operation.only
          ? undefined
          : (value as Map<string, unknown>).get(String(second));
      case "column":
        return operation.index === undefined ? value : object?.[operation.index];
      case "library":
        return LIBRARY[operation.member];
      case "start":
      case "mark":
      case "publish":
        return undefined;
      case "unary": {
        const { operator } = operation;
        return operator === "typeof"
          ? typeof value
          : operator === "-"
            ? -Number(value)
            : operator === "~"
              ? ~Number(value)
              : Number(value);
      }
      case "binary":
        return binaryValue(operation.operator, value, second);
      case "isType":
        return String(typeof value) === operation.type;
      case "isNullish":
        return value === undefined || value === null;
      case "toPrimitive":
        return Object(value) === value && !(value instanceof Markup) ? `${value}` : value;
      case "template":
        return values.map(String).join("");
      case "get":
      case "method":
        return object[key];
      case "set":
        object[key] = third;
        return undefined;
      case "delete":
        return delete object[key];
      case "call":
        return Reflect.apply(value as Callable, second, spreading(values.slice(2), operation.spreads));
      case "construct":
        return Reflect.construct(value as Callable, spreading(values.slice(1), operation.spreads));
      case "list":
        return listOf(values, operation.spreads, operation.holes);
      case "object":
        return objectOf(values, operation.spreads);
      case "closure":
        return this.closure(operation.routine);
      case "regex":
        return new RegExp(operation.pattern, operation.flags);
      case "expectObject":
        if (value === undefined || value === null) throw new TypeError("Cannot destructure a missing value");
        return value;
      case "omit":
        return Object.fromEntries(
          Object.entries(object).filter(([name]) => !values.slice(1).map(String).includes(name)),
        );
      case "take":
        return (value as Iterator<unknown>).next().value;
      case "takeRest":
        return [...(value as unknown[])];
      case "global":
        return (operation.global in this.globals ? this.globals : (globalThis as Fields))[operation.global];
      case "namespace":
        return Object.defineProperties(
          {},
          Object.fromEntries(
            operation.keys.map((name, at) => [name, { get: values[at] as Callable, enumerable: true }]),
          ),
        );
      case "markup":
        return new Markup(String(value));
      case "placed":
        return operation.written === "raw"
          ? String(value)
          : inPlace(operation.isStringified ? String(value) : value, operation.slot.place);
      case "attribute":
        return asAttribute(operation.tag, operation.attribute, value);
      case "style":
        return inStyle(operation.property, value);
      case "attributes":
        return asAttributes(operation.element, object);
      case "content":
        return asContent(operation.element, operation.hasChildren, object);
      case "child":
        return asChild(value);
      default:
        throw new Stopped(`it comes to \`${operation.name}\``);
    }
  }

  protected compute(node: source.Compute): void {
    const { operation, operands, target } = node;
    if (operation.name === "declare") return void this.cells.set(target as core.Binding, { value: UNSET });
    const values = operands.map((each) => this.read(each));
    const result = this.resultOf(operation, values);
    if (operation.name === "copy" && target?.isMutable) this.read(use(target));
    this.onStep?.(node, values, result);
    if (target) this.assign(target, result);
  }

  private attempt({ body, error, handler }: core.Try<source.Operation>): Completion {
    try {
      return this.run(body);
    } catch (thrown) {
      if (thrown instanceof Stopped) throw thrown;
      this.assign(error, thrown);
      return this.run(handler);
    }
  }

  private component({ target, callee, props, children }: core.Component<source.Operation>): void {
    const made = children.map(({ body, value }) => this.run(body) ?? this.read(value));
    const given = {
      ...(this.read(props) as Fields),
      ...(made.length > 0 && { children: made.length > 1 ? made : made[0] }),
    };
    this.assign(target, asChild((this.read(callee) as Callable)(given)));
  }

  protected special(node: source.Statement): Completion {
    if (node.kind === "throw") throw this.read(node.value);
    if (node.kind === "try") return this.attempt(node);
    if (node.kind === "component") return void this.component(node);
    if (node.kind === "unpack")
      this.assign(node.iterator, (this.read(node.collection) as unknown[])[Symbol.iterator]());
    const completion = this.run("body" in node ? node.body : []);
    if (node.kind !== "compose" || completion) return completion;
    const markup = new Markup(node.pieces.map((each) => this.read(each)).join(""));
    if (node.use === "print") (this.globals.print as Callable)(markup);
    return void this.assign(node.target, markup);
  }
}

/** `globals` has `print` and the request variables. What the program throws comes out as it is. */
export function interpretSource({ page }: source.Program, globals: Fields, onStep?: StepListener): void {
  new SourceMachine(globals, onStep).run(page.body);
}
