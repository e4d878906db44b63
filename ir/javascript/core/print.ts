/** The core as text, for `--explain` and for tests. */
import { constantOf, type Primitive } from "./constants.js";
import { describe } from "./describe.js";
import type * as core from "./nodes.js";
import type * as source from "./source.js";
import type * as typed from "./typed.js";
import * as t from "./types.js";

type Operation = source.Operation | typed.Operation;
type Statement = core.Statement<Operation>;

/** What the details of an operation hold besides its meaning. */
const UNSHOWN = /^(?:name|keyPlaces|problem|node|body|written|publications|meaning|tag|at|isOwn|isReliedOn|items)$/;

const primitive = (value: Primitive): string => (typeof value === "string" ? JSON.stringify(value) : String(value));

function typeText(type: t.Type): string {
  const known = constantOf(type);
  if (known) return primitive(known[0]);
  const bound = (value: number): string => (Math.abs(value) >= 2 ** 31 - 1 ? "" : String(value));
  const range = `${bound(type.low)}..${bound(type.high)}`;
  const rest = t.without(type, t.INTEGER);
  const names = [
    ...(type.kinds & t.INTEGER ? [range === ".." ? "integer" : `integer ${range}`] : []),
    ...(t.isNever(rest) ? [] : [describe(rest, 1)]),
  ];
  return names.join(" | ") || "never";
}

class Printer {
  readonly lines: string[] = [];
  readonly waiting = new Set<core.Routine<Operation>>();
  private readonly names = new Map<object, string>();
  private readonly counts = new Map<string, number>();
  private indent = "";

  /** Things of one name get numbers in the order in which they first appear. */
  nameOf(named: { name: string }, unnamed: string): string {
    let name = this.names.get(named);
    if (name !== undefined) return name;
    const base = named.name || unnamed;
    const count = (this.counts.get(base) ?? 0) + 1;
    name = !named.name ? `${base}${count}` : count > 1 ? `${base}.${count}` : base;
    this.counts.set(base, count);
    this.names.set(named, name);
    return name;
  }

  private readonly operand = ({ binding, value, type }: core.Operand): string => {
    if (binding) return this.nameOf(binding, "%");
    return t.isNever(type) || constantOf(type) ? primitive(value) : type.kinds === t.HOLE ? "gap" : describe(type);
  };

  private readonly target = (binding: core.Binding): string =>
    this.nameOf(binding, "%") + (t.isNever(binding.type) ? "" : `: ${typeText(binding.type)}`);

  private line(text: string): void {
    this.lines.push(this.indent + text);
  }

  private braced(head: string, body: Statement[], tail?: () => void): void {
    const { indent } = this;
    this.line(`${head} {`);
    this.indent += "  ";
    for (const node of body) this.statement(node);
    tail?.();
    this.indent = indent;
    this.line("}");
  }

  private details(details: object): string[] {
    return Object.entries(details).flatMap(([key, value]: [string, unknown]): string[] => {
      if (UNSHOWN.test(key) || value === undefined || value === false) return [];
      if (key === "routine") {
        this.waiting.add(value as core.Routine<Operation>);
        return [this.nameOf(value as core.Owner, "function")];
      }
      if (key === "members") return [typeText(value as t.Type)];
      if (Array.isArray(value)) return value.length > 0 ? [`${key}=${JSON.stringify(value)}`] : [];
      if (typeof value === "object" && value) return this.details(value);
      return typeof value === "function" ? [] : [value === true ? key : String(value)];
    });
  }

  /** One without statements fits on the line of its head. Otherwise each part has a line, and this gives `…`. */
  private test(test: core.Test<Operation>, head: string, tail: string): string {
    const inline = (each: core.Test<Operation>): string | undefined => {
      if (each.kind === "truthy") return this.operand(each.value);
      if (each.kind === "after") return undefined;
      const parts = each.kind === "not" ? [inline(each.test)] : each.tests.map(inline);
      return parts.includes(undefined) ? undefined : `${each.kind}(${parts.join(", ")})`;
    };
    const spread = (each: core.Test<Operation>): void => {
      const short = inline(each);
      if (short !== undefined || each.kind === "truthy") return this.line(`test ${short}`);
      if (each.kind !== "after")
        return this.braced(each.kind, [], () => (each.kind === "not" ? [each.test] : each.tests).forEach(spread));
      for (const node of each.body) this.statement(node);
      spread(each.test);
    };
    const short = inline(test);
    if (short !== undefined) return `${head} ${short}`;
    this.braced(head, [], () => spread(test));
    return tail;
  }

  private statement(node: Statement): void {
    const label = "label" in node ? this.nameOf(node.label, "L") : "";
    switch (node.kind) {
      case "compute": {
        const details = this.details(node.operation);
        const head = `${node.operation.name}${details.length > 0 ? `[${details.join(" ")}]` : ""}`;
        const operands = node.operands.map(this.operand).join(", ");
        return this.line(`${node.target ? `${this.target(node.target)} = ` : ""}${head} ${operands}`.trimEnd());
      }
      case "decide": {
        const whole = this.test(node.test, `${this.target(node.target)} = decide`, "");
        return whole ? this.line(whole) : undefined;
      }
      case "if":
        for (const [at, { test, body }] of node.arms.entries())
          this.braced(this.test(test, at === 0 ? "if" : "else if", "then"), body);
        return node.otherwise.length > 0 ? this.braced("else", node.otherwise) : undefined;
      case "block":
        return this.braced(`${label}:${node.isHidden ? " hidden" : ""}`, node.body);
      case "loop":
        this.braced(this.test(node.test, `${label}: while`, "do"), node.body);
        return node.step.length > 0 ? this.braced("step", node.step) : undefined;
      case "each":
        return this.braced(
          `${label}: each ${this.target(node.item)} of the ${node.over} of ${this.operand(node.collection)}`,
          node.body,
        );
      case "count":
        return this.braced(
          `${label}: count ${this.target(node.item)} from ${this.operand(node.from)} to ${this.operand(node.to)}`,
          node.body,
        );
      case "break":
        return this.line(`break ${label}`);
      case "return":
      case "throw":
        return this.line(node.value ? `${node.kind} ${this.operand(node.value)}` : node.kind);
      case "halt":
        return this.line("halt");
      case "try":
        this.braced("try", node.body);
        return this.braced(`${node.isPassedOn ? "on the way out" : "catch"} ${this.target(node.error)}`, node.handler);
      case "unpack":
        return this.braced(`${this.target(node.iterator)} = unpack ${this.operand(node.collection)}`, node.body);
      case "compose":
        return this.braced(`${this.target(node.target)} = compose${node.use ? `[${node.use}]` : ""}`, node.body, () =>
          this.line(`join ${node.pieces.map(this.operand).join(", ")}`),
        );
      case "component":
        this.line(`${this.target(node.target)} = component ${[node.callee, node.props].map(this.operand).join(", ")}`);
        for (const { body, value } of node.children) this.braced("child", body, () => this.line(this.operand(value)));
    }
  }

  routine(routine: core.Routine<Operation>, isPage: boolean): void {
    const head = `function ${this.nameOf(routine, "function")}(${routine.parameters.map(this.target).join(", ")})`;
    this.braced(isPage ? "page" : head, routine.body);
  }
}

export function printCore(program: source.Program | typed.Program): string {
  const printer = new Printer();
  for (const routine of "functions" in program ? program.functions : []) printer.waiting.add(routine);
  const page: core.Routine<Operation> = { ...program.page, name: "page" };
  printer.routine(page, true);
  for (const routine of printer.waiting) printer.routine(routine, false);
  return `${printer.lines.join("\n")}\n`;
}
