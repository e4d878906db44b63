/** Values as `console.log` shows them. The code is made from their types, so it changes no type or shape. */

import type { Span } from "../../../grammar/source/span.js";
import { after, compute, createBinding, ifElse, operandOf, truthy, typedLiteral, use } from "../core/build.js";
import { isWide } from "../core/constants.js";
import type * as core from "../core/nodes.js";
import { inListingOrder, isShape, Shape, shapeOf } from "../core/shape.js";
import type * as typed from "../core/typed.js";
import * as t from "../core/types.js";

const MOST_LEVELS = 2;

const STRING = /* @__PURE__ */ t.ofKinds(t.STRING);

type Work = () => void;

class Message {
  out: typed.Statement[] = [];
  readonly text: core.Binding;

  constructor(
    private readonly owner: core.Owner,
    private readonly at: Span,
  ) {
    this.text = this.variable("");
  }

  private step(operation: typed.Operation, operands: core.Operand[], type: t.Type): core.Operand {
    const binding = createBinding(this.owner, this.at, "", type);
    this.out.push(compute(this.at, binding, operation, operands.map(operandOf)));
    return use(binding);
  }

  private set(binding: core.Binding, value: core.Operand): void {
    this.out.push(compute<typed.Operation>(this.at, binding, { name: "copy" }, [value]));
  }

  private variable(text: string): core.Binding {
    const binding = { ...createBinding(this.owner, this.at, "", STRING), isMutable: true };
    this.set(binding, typedLiteral(text));
    return binding;
  }

  private collect(work: Work): typed.Statement[] {
    const from = this.out.length;
    work();
    return this.out.splice(from);
  }

  add(piece: string | core.Operand): void {
    this.set(
      this.text,
      this.step({ name: "concat" }, [use(this.text), typeof piece === "string" ? typedLiteral(piece) : piece], STRING),
    );
  }

  private when(test: core.Operand, work: Work): void {
    this.out.push(ifElse(this.at, truthy(test), this.collect(work)));
  }

  private each(list: core.Operand, visit: (item: core.Operand) => void): void {
    const stored = shapeOf(list.type).typeAt(undefined);
    const item = createBinding(this.owner, this.at, "", stored);
    if (t.isNever(stored)) return;
    const body = this.collect(() => visit(use(item)));
    this.out.push({
      kind: "each",
      at: this.at,
      label: { name: "" },
      item,
      over: "values",
      collection: operandOf(list),
      body,
    });
  }

  private field(record: core.Operand, key: string | core.Operand): core.Operand {
    const [name, operand] = typeof key === "string" ? [key, typedLiteral(key)] : [undefined, key];
    return this.step({ name: "field", isThere: true }, [record, operand], shapeOf(record.type).typeAt(name));
  }

  /** `parts` calls `next` before each of them. */
  private enclosed(open: string, close: string, parts: (next: Work) => void): void {
    const [gap, end] = [this.variable(" "), this.variable("")];
    this.add(open);
    parts(() => {
      this.add(use(gap));
      this.set(gap, typedLiteral(", "));
      this.set(end, typedLiteral(" "));
    });
    this.add(use(end));
    this.add(close);
  }

  private list(list: core.Operand, { keys, fields }: Shape, depth: number): void {
    this.enclosed("[", "]", (next) => {
      const show = (item: core.Operand): void => {
        next();
        this.show(item, depth + 1);
      };
      if (!keys || !fields) return this.each(list, show);
      for (const key of keys)
        show(this.step({ name: "item", isThere: true }, [list, typedLiteral(Number(key))], fields.get(key) as t.Type));
    });
  }

  private record(record: core.Operand, shape: Shape, depth: number): void {
    this.enclosed("{", "}", (next) => {
      const show = (key: string | core.Operand): void => {
        next();
        this.add(key);
        this.add(": ");
        this.show(this.field(record, key), depth + 1);
      };
      const { keys, fields } = shape;
      const has = (key: string): core.Operand =>
        this.step({ name: "hasField" }, [record, typedLiteral(key)], t.ofKinds(t.BOOLEAN));
      if (keys) for (const key of inListingOrder(keys)) show(key);
      else if (fields) for (const key of inListingOrder([...fields.keys()])) this.when(has(key), () => show(key));
      else if (!t.isNever(shape.typeAt(undefined))) {
        const names = new Shape("list", "", -shape.id, this.at, undefined);
        names.admit(undefined, STRING);
        this.each(this.step({ name: "keys" }, [record], t.ofThing(names)), show);
      }
    });
  }

  private collection(collection: core.Operand, brand: string, depth: number): void {
    this.enclosed(`${brand} {`, "}", (next) =>
      this.each(this.field(collection, "entries"), (entry) =>
        this.when(this.field(entry, "isLive"), () => {
          next();
          this.show(this.field(entry, "key"), depth + 1);
          if (brand === "Set") return;
          this.add(" => ");
          this.show(this.field(entry, "value"), depth + 1);
        }),
      ),
    );
  }

  private object(value: core.Operand, shape: Shape, depth: number): void {
    const { kind, brand } = shape;
    if (brand === "Error") {
      this.show(this.field(value, "name"), 0);
      this.add(": ");
      this.show(this.field(value, "message"), 0);
    } else if (brand === "Iterator" || depth > MOST_LEVELS)
      this.add(`[${kind === "list" ? "Array" : brand === "Iterator" ? brand : "Object"}]`);
    else if (brand) this.collection(value, brand, depth);
    else if (kind === "list") this.list(value, shape, depth);
    else this.record(value, shape, depth);
  }

  private member(value: core.Operand, depth: number): void {
    const { kinds, things } = value.type;
    const [thing] = things;
    if (isShape(thing)) return this.object(value, thing.current, depth);
    if (thing && !isWide(thing)) {
      const { pattern, flags } = thing as Partial<typed.Search>;
      return this.add(
        thing.kind === "regex" ? `/${pattern}/${flags}` : thing.kind === "function" ? "[Function]" : "[Object]",
      );
    }
    const quote = kinds & t.STRING && depth > 0 ? "'" : "";
    this.add(quote);
    this.add(kinds === t.HOLE ? "undefined" : this.step({ name: "text" }, [value], STRING));
    this.add(quote);
  }

  show(value: core.Operand, depth: number): void {
    const bodyFor = (type: t.Type): typed.Statement[] => this.collect(() => this.member({ ...value, type }, depth));
    const members = t.membersOf(value.type);
    const arms = members.slice(0, -1).map((member) => {
      let test!: core.Operand;
      const prelude = this.collect(() => {
        test = this.step({ name: "is", members: member }, [value], t.ofKinds(t.BOOLEAN));
      });
      return { test: after(prelude, truthy(test)), body: bodyFor(member) };
    });
    const otherwise = bodyFor(members[members.length - 1]);
    this.out.push(...(arms.length > 0 ? [{ kind: "if", at: this.at, arms, otherwise } as const] : otherwise));
  }
}

/** A probe with the text of its operands in their place. */
export function withMessage(probe: typed.Compute, owner: core.Owner, separator: string): typed.Statement[] {
  const message = new Message(owner, probe.at);
  for (const [at, operand] of probe.operands.entries()) {
    if (at > 0) message.add(separator);
    message.show(operand, 0);
  }
  return [...message.out, { ...probe, operands: [use(message.text)] }];
}
