import type * as ast from "../../../grammar/js/ast.js";
import { isAnonymous, isConstructor, isStatic, targetNames } from "../../../grammar/js/ast-queries.js";
import { createBinding, createRoutine, ifElse, literal, negation, truthy, use } from "../core/build.js";
import type * as core from "../core/nodes.js";
import type * as source from "../core/source.js";
import { NOTHING } from "./builder.js";
import { FunctionBuilder } from "./functions.js";

/** The names that a constructor has as parameters and as properties. */
const propertiesOf = ({ parameters }: ast.FunctionNode): ast.Identifier[] =>
  parameters.flatMap((each) => {
    const target = each.type === "Assignment" ? each.target : each;
    return target.type === "Typed" && target.modifiers ? targetNames(target) : [];
  });

/** Classes and `enum`. */
export abstract class ClassBuilder extends FunctionBuilder {
  /** By the constructor that has them. */
  private readonly properties = new Map<core.Owner, ast.Identifier[]>();

  protected setParameterProperties(self: core.Binding): void {
    for (const name of this.properties.get(self.owner) ?? [])
      this.perform({ name: "set" }, [use(self), literal(name.name), this.identifier(name)]);
  }

  private writtenConstructor(node: ast.FunctionNode, form: "base" | "derived"): source.Routine {
    return this.routineOf(node, form, () => {
      this.properties.set(this.routine, propertiesOf(node));
      if (form === "base") this.setParameterProperties(this.routine.implicit.this as core.Binding);
    });
  }

  private defaultConstructor(form: "base" | "derived"): source.Routine {
    const routine = { ...createRoutine("", this.at, this.routine, false), form, hasRest: form === "derived" };
    return this.withBody(routine, () => {
      if (form === "base") return;
      const [self, callee, target, rest] = ["this", "super", "new", ""].map((name) =>
        createBinding(routine, this.at, name),
      );
      self.isCaptured = true;
      routine.implicit = { this: self, super: callee, new: target };
      routine.parameters = [rest];
      this.compute({ name: "superCall", spreads: [0], self }, [use(callee), use(target), use(rest)]);
    });
  }

  /** The method that gives a field its value, or runs a block. */
  private initializer(node: ast.ClassMember, value: ast.Expression | ast.Block): core.Operand {
    const routine: source.Routine = { ...createRoutine("", node, this.routine, false), form: "method" };
    this.withBody(routine, () => {
      this.declareImplicit(node);
      if (value.type === "Block") this.statement(value);
      else this.leaveWith(this.value(value));
    });
    return this.compute({ name: "closure", routine }, []);
  }

  private member(made: core.Operand, node: ast.ClassMember): void {
    const { role, value } = node;
    const key = role === "block" ? NOTHING : this.key(node.key);
    const isMethod = role !== "field" && role !== "block";
    const given = !value ? NOTHING : isMethod ? this.value(value as ast.Expression) : this.initializer(node, value);
    const isNamed = role === "field" && value && isAnonymous(value as ast.Expression);
    this.perform({ name: "member", role: isNamed ? "named" : role, isStatic: isStatic(node) }, [made, key, given]);
  }

  protected class(node: ast.ClassNode): core.Operand {
    const { heritage, members, name } = node;
    const own = this.declareNames(node);
    const parent = heritage ? [this.stable(this.value(heritage))] : [];
    for (const binding of own)
      if (binding.name.startsWith("#"))
        this.initialize(binding, this.compute({ name: "privateName", description: binding.name }, []));
    const [written, form] = [members.find(isConstructor)?.value, heritage ? ("derived" as const) : ("base" as const)];
    const routine = written ? this.writtenConstructor(written, form) : this.defaultConstructor(form);
    routine.ownName = name?.name ?? this.names.givenNames.get(node) ?? "";
    const made = this.keep(this.compute({ name: "class", routine }, parent));
    for (const each of written ? propertiesOf(written) : [])
      this.perform({ name: "member", role: "field", isStatic: false }, [made, literal(each.name), NOTHING]);
    for (const member of members)
      if (member.type === "ClassMember" && !isConstructor(member)) this.on(member, () => this.member(made, member));
    if (name) this.initialize(this.bindingOf(name) as core.Binding, made);
    this.perform({ name: "runStatics" }, [made]);
    return made;
  }

  /** An object with each member's value under its name and, unless that is text, its name under its value. */
  protected enum(node: ast.Enum): void {
    const object = this.keep(this.record([]));
    this.initialize(this.bindingOf(node.name) as core.Binding, object);
    this.declareNames(node);
    let previous = literal(-1);
    for (const { name, value: written } of node.members) {
      const key = literal(name.type === "Identifier" ? name.name : name.value);
      const value = this.keep(
        written ? this.value(written) : this.compute({ name: "binary", operator: "+" }, [previous, literal(1)]),
      );
      this.perform({ name: "set" }, [object, key, value]);
      const isText = this.tried(() => truthy(this.compute({ name: "isType", type: "string" }, [value])));
      this.emit(
        ifElse(
          name,
          negation(isText),
          this.collect(() => this.perform({ name: "set" }, [object, value, key])),
        ),
      );
      if (name.type === "Identifier") this.initialize(this.bindingOf(name) as core.Binding, value);
      previous = value;
    }
  }
}
