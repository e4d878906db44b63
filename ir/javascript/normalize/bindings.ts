import { invalidTarget } from "../../../grammar/diagnostics/compile.js";
import type { Problem } from "../../../grammar/diagnostics/diagnostic.js";
import { badDeclaration, notSupported, undeclaredName } from "../../../grammar/diagnostics/javascript.js";
import type * as ast from "../../../grammar/js/ast.js";
import { unwrap } from "../../../grammar/js/ast-queries.js";
import type { Implicit, LexicalNames, Name } from "../../bind/lexical.js";
import { createBinding, use } from "../core/build.js";
import type * as core from "../core/nodes.js";
import type { Routine } from "../core/source.js";
import { Builder, NOTHING } from "./builder.js";

const isDeclared = ({ isMutable, isCaptured }: core.Binding): boolean => isMutable || isCaptured;

export const isKeyword = ({ name }: ast.Identifier): boolean =>
  /^(?:this|arguments|super|new|import|debugger)$/.test(name);

/** From the names of the source to bindings. */
export abstract class BindingBuilder extends Builder {
  /** Those of the file in hand. */
  protected abstract names: LexicalNames;
  protected readonly bindings: Map<Name, core.Binding> = new Map();

  /** Those that only their own function uses, and whose declaration is still to come. */
  protected readonly pending: Set<core.Binding> = new Set();

  /** What a name means that is not one of this file's variables. */
  protected abstract outerName(node: ast.Identifier, name: Name | undefined): core.Operand;
  /** The error for a name that nothing declares or defines. */
  protected abstract undeclared(node: ast.Identifier): Problem | undefined;
  protected abstract isGlobal(node: ast.Identifier): boolean;
  protected abstract closure(node: ast.FunctionNode): core.Operand;
  protected abstract class(node: ast.ClassNode): core.Operand;

  protected bindingOf(node: ast.Identifier): core.Binding | undefined {
    const name = this.names.nameOf.get(node);
    return name && this.bindings.get(name);
  }

  private tooEarly(node: ast.Identifier, { name, at }: core.Binding): core.Operand {
    return this.refuse(badDeclaration(node, name, "perhapsEarly", at));
  }

  /** What a node uses by this word. Outside any function there is no `this`. */
  protected hidden(node: ast.Node, word: Implicit | "#"): core.Operand {
    const name = this.names.hiddenOf.get(node)?.[word];
    return name ? use(this.reaching(this.bindings.get(name) as core.Binding)) : NOTHING;
  }

  private keyword(node: ast.Identifier): core.Operand {
    const { name } = node;
    if (name === "super") return this.compute({ name }, [this.hidden(node, name), this.hidden(node, "this")]);
    if (name === "import") return this.refuse(notSupported(node, "dynamic-import"));
    const value = name === "debugger" ? NOTHING : this.hidden(node, name as Implicit);
    if (name === "arguments" && !value.binding) return this.refuse(undeclaredName(node, name, undefined));
    // Before `super(…)`, it is an error to get at `this` at all.
    return (value.binding?.owner as Routine | undefined)?.form === "derived"
      ? this.compute({ name: "copy" }, [value])
      : value;
  }

  protected identifier(node: ast.Identifier): core.Operand {
    if (isKeyword(node)) return this.keyword(node);
    const binding = this.bindingOf(node);
    if (binding && this.pending.has(binding)) return this.tooEarly(node, binding);
    return binding ? use(this.reaching(binding)) : this.outerName(node, this.names.nameOf.get(node));
  }

  /** Whether it calls a global such as `print`, or a function of one such as `html.raw`. */
  protected isCallOf(source: ast.Expression, global: string, member?: string): source is ast.Call {
    const node = unwrap(source);
    if (node.type !== "Call") return false;
    const { callee } = node;
    const root =
      member === undefined ? callee : callee.type === "Member" && callee.property === member && callee.object;
    return root !== false && root.type === "Identifier" && root.name === global && this.isGlobal(root);
  }

  protected declare(name: Name): core.Binding {
    const binding = createBinding(this.routine, name.declaration, name.name);
    binding.isMutable = name.assignments.length > 0 || name.kind === "var";
    binding.isCaptured = name.isCaptured;
    this.bindings.set(name, binding);
    if (isDeclared(binding)) this.perform({ name: "declare" }, [], binding);
    if (name.kind === "var") this.perform({ name: "start", mayBeRead: true }, [], binding);
    else if (!name.isCaptured) this.pending.add(binding);
    return binding;
  }

  /** Brings into being the names of a block, a loop, a handler or a function. */
  protected declareNames(holder: ast.Node): core.Binding[] {
    return this.names.namesOf(holder).map((name) => this.declare(name));
  }

  /** A declared function has its value from the start of its block. */
  protected hoistFunctions(statements: readonly ast.Statement[]): void {
    for (const statement of statements) {
      const node = (statement.type === "Export" && statement.declaration) || statement;
      if (node.type !== "FunctionDeclaration") continue;
      const { at } = this;
      this.at = node;
      this.initialize(this.bindingOf(node.name) as core.Binding, this.closure(node));
      this.at = at;
    }
  }

  protected initialize(binding: core.Binding, value: core.Operand): void {
    this.pending.delete(binding);
    const last = this.out.at(-1);
    const isJustMade = last?.kind === "compute" && last.target === value.binding && last.target?.name === "";
    if (isDeclared(binding)) this.perform({ name: "initialize" }, [value], binding);
    // The operation that made the value can give it straight to the name.
    else if (isJustMade && last.target && !last.target.isMutable && this.isOnlyUse(value)) last.target = binding;
    else this.perform({ name: "copy" }, [value], binding);
  }

  /** Operands that are used again once they have been given to a name. */
  private readonly kept = new WeakSet<core.Operand>();

  private isOnlyUse(value: core.Operand): boolean {
    return !this.kept.has(value);
  }

  /** The value, for several uses. */
  protected keep(value: core.Operand): core.Operand {
    const kept = this.stable(value);
    this.kept.add(kept);
    return kept;
  }

  protected assign(node: ast.Identifier, value: core.Operand): void {
    const binding = this.bindingOf(node);
    if (binding && this.pending.has(binding)) this.tooEarly(node, binding);
    else if (binding) this.perform({ name: "copy" }, [value], binding);
    else this.refuse(this.undeclared(node) ?? invalidTarget(node, "it is not a variable of the program"));
  }
}
