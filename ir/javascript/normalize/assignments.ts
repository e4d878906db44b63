import type * as ast from "../../../grammar/js/ast.js";
import { isPattern, unwrap } from "../../../grammar/js/ast-queries.js";
import { operatorOfCompound } from "../../../grammar/operators.js";
import { ifElse, literal, truthy, use } from "../core/build.js";
import type * as core from "../core/nodes.js";
import type { Arithmetic } from "../core/source.js";
import { NOTHING } from "./builder.js";
import { ChainBuilder, isLookup } from "./chains.js";
import type { Logical } from "./operators.js";

/** A place that is read and then set, whose own parts have been evaluated. */
interface Reference {
  get(): core.Operand;
  set(value: core.Operand): void;
}

/** Assignments and patterns. */
export abstract class AssignmentBuilder extends ChainBuilder {
  /** The holder and the key of a target come before its value. With `declares`, its names get their first values. */
  protected bind(source: ast.Expression, value: () => core.Operand, declares: boolean): void {
    const target = unwrap(source);
    if (target.type === "Assignment") this.bind(target.target, () => this.defaulted(value(), target.value), declares);
    else if (isLookup(target)) this.perform({ name: "set" }, this.inOrder([...this.lookupParts(target), value]));
    else if (target.type === "ListLiteral") this.bindList(target, value(), declares);
    else if (target.type === "DictionaryLiteral") this.bindObject(target, value(), declares);
    else if (target.type === "Identifier" && declares) this.initialize(this.bindingOf(target) as core.Binding, value());
    else if (target.type === "Identifier") this.assign(target, value());
  }

  private defaulted(value: core.Operand, fallback: ast.Expression): core.Operand {
    return this.joined((deliver) => {
      const test = this.tried(() => truthy(this.compute({ name: "binary", operator: "===" }, [value, NOTHING])));
      const taken = this.collect(() => deliver(this.value(fallback)));
      const kept = this.collect(() => deliver(value));
      this.emit(ifElse(this.at, test, taken, kept));
    });
  }

  private bindList(pattern: ast.ListLiteral, collection: core.Operand, declares: boolean): void {
    const iterator = this.temporary();
    const taking = (name: "take" | "takeRest", index: number) => (): core.Operand =>
      this.compute({ name, index }, [use(iterator)]);
    const body = this.collect(() =>
      this.on(pattern, () => {
        for (const [at, item] of pattern.items.entries()) {
          if (item.type === "Hole") this.perform({ name: "take", index: at }, [use(iterator)]);
          else if (item.type === "Spread") this.bind(item.operand, taking("takeRest", at), declares);
          else this.bind(item, taking("take", at), declares);
        }
      }),
    );
    this.emit({ kind: "unpack", at: pattern, iterator, collection, body });
  }

  private bindObject(pattern: ast.DictionaryLiteral, source: core.Operand, declares: boolean): void {
    this.on(pattern, () => {
      const object = this.compute({ name: "expectObject" }, [source]);
      const taken: core.Operand[] = [];
      for (const { key, value: target } of pattern.entries) {
        if (target.type === "Spread")
          this.bind(target.operand, () => this.compute({ name: "omit" }, [object, ...taken]), declares);
        else {
          const name = this.key(key);
          taken.push(name);
          this.bind(target, () => this.compute({ name: "get" }, [object, name]), declares);
        }
      }
    });
  }

  private referenceTo(source: ast.Expression): Reference {
    const target = unwrap(source);
    if (!isLookup(target))
      return { get: () => this.value(target), set: (value) => this.assign(target as ast.Identifier, value) };
    const parts = this.lookupParts(target).map((step) => this.stable(step()));
    return {
      get: () => this.compute({ name: "get" }, parts),
      set: (value) => this.perform({ name: "set" }, [...parts, value]),
    };
  }

  private assignIfNeeded(node: ast.Assignment, operator: Logical, deliver: (value: core.Operand) => void): void {
    const { get, set } = this.referenceTo(node.target);
    const old = get();
    const test = this.tried(() => this.decides(old, operator));
    const kept = this.collect(() => deliver(old));
    const assigned = this.collect(() => {
      const value = this.value(node.value);
      set(value);
      deliver(value);
    });
    this.emit(ifElse(this.at, test, kept, assigned));
  }

  protected assignment(node: ast.Assignment, isUsed: boolean): core.Operand {
    const { target } = node;
    let result = NOTHING;
    if (node.operator === "=") {
      const value = (): core.Operand => {
        result = isUsed && isPattern(unwrap(target)) ? this.keep(this.value(node.value)) : this.value(node.value);
        return result;
      };
      this.bind(target, value, false);
      return result;
    }
    const operator = operatorOfCompound(node.operator);
    if (operator === "??" || operator === "||" || operator === "&&") {
      if (isUsed) return this.joined((deliver) => this.assignIfNeeded(node, operator, deliver));
      this.assignIfNeeded(node, operator, () => undefined);
      return result;
    }
    const { get, set } = this.referenceTo(target);
    const operands = this.inOrder([get, () => this.value(node.value)]);
    result = this.compute({ name: "binary", operator: operator as Arithmetic }, operands);
    set(result);
    return result;
  }

  protected update({ target, operator, prefix }: ast.Update): core.Operand {
    const { get, set } = this.referenceTo(target);
    const old = this.compute({ name: "unary", operator: "toNumeric" }, [get()]);
    const result = this.compute({ name: "binary", operator: operator === "++" ? "+" : "-", isStep: true }, [
      old,
      literal(1),
    ]);
    set(result);
    return prefix ? result : old;
  }
}
