/** Runs the typed core. As at the edge, a string is bytes. It reaches neither fragments nor other ESI. */

import { IMPLEMENTATIONS, UNOBSERVED } from "../../evaluate/builtins.js";
import { encode } from "../../evaluate/bytes.js";
import type { Primitive } from "../core/constants.js";
import { constantOf, typeOfConstant } from "../core/constants.js";
import type * as core from "../core/nodes.js";
import { ARITHMETIC, ORDERS } from "../core/operators.js";
import { DETAILS } from "../core/shape.js";
import type * as typed from "../core/typed.js";
import * as t from "../core/types.js";
import type { Completion } from "./machine.js";
import { Machine, Stopped } from "./machine.js";
import { isTruthy, Markup } from "./markup.js";

export interface Host {
  print(bytes: string): void;
  /** The text of a request variable, or of one of its keys. */
  request(variable: string, key: string | undefined): string | undefined;
}

const GAP = Symbol("gap");

type List = unknown[] & { details?: unknown[] };

class Dictionary extends Map<string, unknown> {
  family = "";
}

/** The member of a union that it belongs to, as `t.familyOf` names it. */
function familyOf(value: unknown): string {
  if (Array.isArray(value)) return "list";
  if (value instanceof Markup || value === GAP) return t.familyOf(t.ofKinds(value === GAP ? t.HOLE : t.MARKUP));
  return typeof value === "object" && value
    ? (value as t.Thing).family
    : t.familyOf(typeOfConstant(value as Primitive));
}

const joined = (values: unknown[], segments: boolean[]): unknown[] =>
  values.flatMap((value, at) => (segments[at] ? value : [value]));

class TypedMachine extends Machine<typed.Operation> {
  /** The latest call of each function has the variables that others see. */
  private readonly frames = new Map<core.Owner, Map<core.Binding, unknown>>();
  private match: RegExpExecArray | null = null;

  constructor(private readonly host: Host) {
    super();
  }

  private frameOf({ owner }: core.Binding): Map<core.Binding, unknown> {
    if (!this.frames.has(owner)) this.frames.set(owner, new Map());
    return this.frames.get(owner) as Map<core.Binding, unknown>;
  }

  protected read({ binding, value, type }: core.Operand): unknown {
    if (!binding) return typeof value === "string" ? encode(value) : constantOf(type) ? value : (type.things[0] ?? GAP);
    const found = this.frameOf(binding).get(binding);
    return found === GAP && !(type.kinds & t.HOLE) ? undefined : found;
  }

  protected assign(binding: core.Binding, value: unknown): void {
    this.frameOf(binding).set(binding, value);
  }

  protected itemsOf({ collection }: core.Each<typed.Operation>): Iterable<unknown> {
    return [...(this.read(collection) as List)];
  }

  private invoke(routine: typed.Routine, values: unknown[]): unknown {
    const outer = this.frames.get(routine);
    this.frames.set(routine, new Map(routine.parameters.map((each, at) => [each, values[at]])));
    const { result } = this.run(routine.body) as { result: unknown };
    if (outer) this.frames.set(routine, outer);
    return result;
  }

  private search({ pattern, flags }: typed.Search, text: string, from: number): boolean {
    const regex = new RegExp(encode(pattern), `${flags.replace(/[gu]/g, "")}g`);
    regex.lastIndex = from;
    this.match = regex.exec(text);
    return this.match !== null;
  }

  private resultOf({ operation, target }: typed.Compute, values: unknown[]): unknown {
    const [value, second, third] = values;
    const [list, record, text] = [value as List, value as Dictionary, value as string];
    const [a, b] = values as number[];
    switch (operation.name) {
      case "copy":
      case "assume":
        return value;
      case "start":
      case "probe":
        return undefined;
      case "is":
        return t.membersOf(operation.members).some((member) => t.familyOf(member) === familyOf(value));
      case "equal":
        return value === second;
      case "order":
        return ORDERS[operation.operator](a, b);
      case "orElse":
        return (
          operation.when === "falsy"
            ? isTruthy(value)
            : value !== undefined && (value !== null || operation.when === "undefined")
        )
          ? value
          : second;
      case "arithmetic":
        return Math.trunc(ARITHMETIC[operation.operator](a, b)) + 0;
      case "complement":
        return ~a;
      case "text":
        return String(value);
      case "concat":
        return values.join("");
      case "markup":
        return new Markup(text);
      case "has":
        return text.includes(second as string);
      case "times":
        return text.repeat(Math.max(b, 0));
      case "builtin":
        if (operation.builtin === "join") return list.map((each) => (each === GAP ? "" : each)).join(second as string);
        return IMPLEMENTATIONS.get(operation.builtin)?.(UNOBSERVED, ...(values as string[]));
      case "length":
        return list.length;
      case "item":
        return list[b];
      case "list":
        return Object.assign(values.slice(0, values.length - operation.details), {
          details: values.slice(values.length - operation.details),
        });
      case "joinLists":
        return joined(values, operation.segments);
      case "repeatItem":
        return Array.from({ length: b }, () => value);
      case "detail":
        return list.details?.[DETAILS.indexOf(operation.detail)];
      case "append":
        return list.splice(
          operation.replaces ? 0 : list.length,
          list.length,
          ...joined(values.slice(1), operation.segments),
        );
      case "setItem":
        return list.splice(b, 1, third);
      case "removeItem":
        return list.splice(b, 1)[0];
      case "record":
        return Object.assign(new Dictionary(operation.keys.map((key, at) => [encode(key), values[at]])), {
          family: target?.type.things[0].family,
        });
      case "field":
        return record.get(second as string);
      case "hasField":
        return record.has(second as string);
      case "setField":
        return record.set(second as string, third);
      case "deleteField":
        return record.delete(second as string);
      case "keys":
        return [...record.keys()];
      case "matches":
        return this.search(operation.search, text, b);
      case "captured":
        return this.match?.[a] ?? (operation.search ? undefined : "");
      case "matchStart":
        return this.match?.index;
      case "request":
        return this.host.request(operation.variable, text) || undefined;
      case "invoke":
        return this.invoke(operation.routine, values);
      case "print":
        return this.host.print(values.join(""));
      default:
        throw new Stopped(`it comes to \`${operation.name}\``);
    }
  }

  protected compute(node: typed.Compute): void {
    const result = this.resultOf(
      node,
      node.operands.map((each) => this.read(each)),
    );
    if (node.target) this.assign(node.target, result);
  }

  protected special(node: typed.Statement): Completion {
    if (node.kind !== "count") throw new Stopped(`it comes to \`${node.kind}\``);
    const [from, to] = [this.read(node.from), this.read(node.to)] as number[];
    const items = function* (): Iterable<number> {
      for (let item = from; item <= to; item++) yield item;
    };
    return this.over(items(), node);
  }
}

export function interpretTyped({ page }: typed.Program, host: Host): void {
  new TypedMachine(host).run(page.body);
}
