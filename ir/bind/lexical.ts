/** The names of one file of the javascript dialect, by JavaScript's own rules for a module. */

import { invalidTarget, misplaced } from "../../grammar/diagnostics/compile.js";
import type { Problem } from "../../grammar/diagnostics/diagnostic.js";
import { badDeclaration, earlyError, escapingClosure } from "../../grammar/diagnostics/javascript.js";
import type * as ast from "../../grammar/js/ast.js";
import { calleeName, isAnonymous, isConstructor, targetNames, unwrap } from "../../grammar/js/ast-queries.js";
import { forEachPart, someNode } from "../../grammar/js/walk.js";
import { contains } from "../../grammar/source/span.js";

export interface Name {
  name: string;
  kind: ast.DeclarationKind | "function" | "parameter" | "import";
  declaration: ast.Identifier;
  owner: Routine;
  /** The assignments to it other than its declaration's. */
  assignments: ast.Identifier[];
  reads: number;
  /** Whether a function inside its owner uses it. */
  isCaptured: boolean;
  isExported?: boolean;
  /** Whether a `for … of` or `for … in` declares it. */
  isItem?: boolean;
  function?: ast.FunctionDeclaration;
  /** Whether its declaration shows that it could be the tag of a template. */
  mayBeTag?: boolean;
}

/** A function, or the top level of a file. */
export interface Routine {
  /** The value of a field and a static block are functions too. */
  node: ast.FunctionNode | ast.ClassMember | ast.Program;
  parent: Routine | undefined;
  /** The name by which it is called, if it has one. */
  name: Name | undefined;
  /** The names from outside that it, or a function inside it, uses. */
  free: Set<Name>;
  prints: boolean;
  /** Those that it has without declaring them, as far as they are used. */
  implicit: Map<Implicit, Name>;
}

/** `new` is `new.target`. */
export type Implicit = "this" | "arguments" | "new" | "super";

interface Scope {
  parent: Scope | undefined;
  names: Map<string, Name>;
  isOfFunction?: true;
  isOfCatch?: true;
  /** The function whose implicit names it has. */
  receiver?: Routine;
}

const NO_NAMES: readonly Name[] = [];
/** Functions aside, whose variables are their own. */
const HOLDS_STATEMENTS: ReadonlySet<ast.Node["type"]> = new Set([
  ...(["Block", "If", "Branch", "Switch", "Case", "Try"] as const),
  ...(["For", "ForEach", "While", "Labeled", "Export"] as const),
]);
const IMPLICIT = /^(?:this|arguments|new|super)$/;
const PRINTS = /^(?:print|printv)$/;

const declarationOf = (node: ast.Statement): ast.Statement => (node.type === "Export" && node.declaration) || node;

function variablesIn(node: ast.Node, found: ast.Identifier[]): ast.Identifier[] {
  const visit = (inner: ast.Node): void => {
    if (inner.type === "Declaration" && inner.kind === "var")
      for (const { target } of inner.declarators) found.push(...targetNames(target));
    if (inner.type === "ForEach" && inner.kind === "var" && inner.target) found.push(...targetNames(inner.target));
    if (HOLDS_STATEMENTS.has(inner.type)) forEachPart(inner, visit);
  };
  visit(node);
  return found;
}

const identifierAt = ({ start, end }: ast.Node, name: string): ast.Identifier => ({
  type: "Identifier",
  start,
  end,
  name,
});

const createName = (declaration: ast.Identifier, kind: Name["kind"], owner: Routine): Name => ({
  ...{ name: declaration.name, kind, declaration, owner },
  ...{ assignments: [], reads: 0, isCaptured: false },
});

export class LexicalNames {
  readonly nameOf: Map<ast.Identifier, Name> = new Map();
  /** What a node uses that has no declaration to go to: `this` and its like, a `#name` (as `#`), or the tag `html`. */
  readonly hiddenOf: Map<ast.Node, Partial<Record<Implicit | "#" | "html", Name>>> = new Map();
  /** The name that a function or a class gets from the place where it stands. */
  readonly givenNames: Map<ast.Node, string> = new Map();
  readonly routineOf: Map<ast.Node, Routine> = new Map();
  /** The names that the file does not declare, each with the scope in which it is used. */
  readonly unresolved: { node: ast.Identifier; isAssigned: boolean; visible: () => string[] }[] = [];
  readonly problems: Problem[] = [];
  readonly topLevel: ReadonlyMap<string, Name>;
  /** The variable behind `export default` with an expression. */
  readonly unnamed: Name[] = [];
  private readonly catchParameters: Name[] = [];
  private readonly declaredBy = new Map<ast.Node, Name[]>();
  /** The expressions whose value is not used. */
  private readonly discarded = new Set<ast.Node>();
  private scope: Scope = { parent: undefined, names: new Map() };
  private routine: Routine;

  constructor(program: ast.Program) {
    this.routine = {
      node: program,
      parent: undefined,
      name: undefined,
      free: new Set(),
      prints: false,
      implicit: new Map(),
    };
    this.topLevel = this.scope.names;
    for (const node of program.body) {
      if (node.type !== "Import") continue;
      const locals = [
        node.defaultName,
        node.namespace,
        ...(node.specifiers ?? []).map(({ name, alias }) => alias ?? name),
      ];
      for (const local of locals) if (local) this.declare(undefined, local, "import");
    }
    this.body(program, program.body);
  }

  /** The names that come to be when a block, a loop, a handler or a function is entered. */
  namesOf(node: ast.Node): readonly Name[] {
    return this.declaredBy.get(node) ?? NO_NAMES;
  }

  /** Whether any `catch` looks at its error. */
  get readsErrors(): boolean {
    return this.catchParameters.some(({ reads }) => reads > 0);
  }

  defaultExport({ start }: ast.Export): Name {
    const declaration: ast.Identifier = { type: "Identifier", start, end: start, name: "default" };
    this.unnamed[0] ??= {
      name: "default",
      kind: "const",
      declaration,
      owner: this.routine,
      assignments: [],
      reads: 1,
      isCaptured: true,
    };
    return this.unnamed[0];
  }

  private declare(holder: ast.Node | undefined, node: ast.Identifier, kind: Name["kind"]): Name {
    const known = this.scope.names.get(node.name);
    const isHoisted = (each: Name["kind"]): boolean => each === "var" || each === "function" || each === "parameter";
    if (known) {
      // A function in a default would keep the parameter, and not see the body's variable of that name.
      // Only at the top of a function do functions behave as `var` does.
      const isLexical = (each: Name["kind"]): boolean => each === "function" && !this.scope.isOfFunction;
      if (
        isLexical(known.kind) ||
        isLexical(kind) ||
        !isHoisted(known.kind) ||
        !isHoisted(kind) ||
        kind === "parameter" ||
        known.isCaptured
      )
        this.problems.push(badDeclaration(node, node.name, "twice", known.declaration));
      known.assignments.push(node);
      this.nameOf.set(node, known);
      return known;
    }
    const name = createName(node, kind, this.routine);
    this.scope.names.set(node.name, name);
    this.nameOf.set(node, name);
    if (holder && !this.declaredBy.get(holder)?.push(name)) this.declaredBy.set(holder, [name]);
    return name;
  }

  private scoped(work: () => void): void {
    const outer = this.scope;
    this.scope = { parent: outer, names: new Map() };
    work();
    this.scope = outer;
  }

  private declareLexical(holder: ast.Node, statements: readonly ast.Statement[]): void {
    for (const node of statements.map(declarationOf)) {
      if (node.type === "FunctionDeclaration") this.declare(holder, node.name, "function").function = node;
      else if (node.type === "ClassDeclaration" || node.type === "Enum") this.declare(holder, node.name, "const");
      else if (node.type === "Declaration" && node.kind !== "var")
        for (const { target, value } of node.declarators)
          for (const name of targetNames(target))
            this.declare(holder, name, node.kind).mayBeTag = /^(?:FunctionExpression|Member)$/.test(value?.type ?? "");
    }
  }

  private body(holder: ast.Node, statements: readonly ast.Statement[]): void {
    for (const statement of statements)
      for (const name of variablesIn(statement, [])) this.declare(holder, name, "var");
    this.declareLexical(holder, statements);
    for (const statement of statements) this.visit(statement);
  }

  private inRoutine(node: Routine["node"], name: Name | undefined, work: () => void): void {
    const outer = this.routine;
    this.routine = { node, parent: outer, name, free: new Set(), prints: false, implicit: new Map() };
    this.routineOf.set(node, this.routine);
    this.scoped(() => {
      if (node.type === "FunctionExpression" && node.name) this.declare(node, node.name, "const");
      this.scoped(() => {
        this.scope.isOfFunction = true;
        if (node.type !== "FunctionExpression" || !node.arrow) this.scope.receiver = this.routine;
        work();
      });
    });
    this.routine = outer;
  }

  private function(node: ast.FunctionNode, name: Name | undefined, isConstructor = false): void {
    this.inRoutine(node, name, () => {
      for (const parameter of node.parameters)
        for (const each of targetNames(parameter)) this.declare(node, each, "parameter");
      if (isConstructor) this.useHidden(node, "this");
      for (const parameter of node.parameters) this.pattern(parameter, false);
      if (node.body.type === "Block") this.body(node.body, node.body.body);
      else this.visit(node.body);
    });
  }

  private class(node: ast.ClassNode): void {
    const members = node.members.filter((member) => member.type === "ClassMember");
    if (node.type === "ClassExpression" && node.name) this.declare(node, node.name, "const");
    if (node.heritage) this.visit(node.heritage);
    for (const { key } of members)
      if (key.type === "PrivateName" && !this.scope.names.has(`#${key.name}`)) {
        const declaration = identifierAt(key, `#${key.name}`);
        this.declare(node, declaration, "const");
        this.nameOf.delete(declaration);
      }
    for (const member of members) {
      const { key, value, role } = member;
      this.visit(key);
      if (value?.type === "FunctionExpression" && role !== "field")
        this.function(value, undefined, isConstructor(member));
      else if (value)
        this.inRoutine(member, undefined, () =>
          value.type === "Block" ? this.body(value, value.body) : this.visit(value),
        );
    }
  }

  /** A member can be named by itself in the values after it. */
  private enum(node: ast.Enum): void {
    for (const { name, value } of node.members) {
      if (value) this.visit(value);
      // The enum itself reads it.
      if (name.type === "Identifier") this.declare(node, name, "const").reads++;
    }
  }

  private find(text: string): Name | undefined {
    for (let scope: Scope | undefined = this.scope; scope; scope = scope.parent) {
      const { names, receiver } = scope;
      if (names.has(text)) return names.get(text);
      if (!receiver || !IMPLICIT.test(text)) continue;
      const name =
        receiver.implicit.get(text as Implicit) ?? createName(identifierAt(receiver.node, text), "const", receiver);
      receiver.implicit.set(text as Implicit, name);
      return name;
    }
    return undefined;
  }

  private reach(name: Name): void {
    for (let routine = this.routine; routine !== name.owner; routine = routine.parent as Routine) {
      routine.free.add(name);
      name.isCaptured = true;
    }
  }

  private useHidden(node: ast.Node, text: Implicit | "html" | `#${string}`): void {
    const name = this.find(text);
    if (!name && text.startsWith("#"))
      this.problems.push(earlyError(node, `No class around this declares \`${text}\``, "Declare it as a field."));
    if (!name) return;
    this.reach(name);
    name.reads++;
    this.hiddenOf.set(node, { ...this.hiddenOf.get(node), [text.startsWith("#") ? "#" : text]: name });
  }

  private identifier(node: ast.Identifier): void {
    const { name } = node;
    if (name === "super") for (const each of ["this", "new"] as const) this.useHidden(node, each);
    if (IMPLICIT.test(name)) this.useHidden(node, name as Implicit);
    else if (name !== "import" && name !== "debugger") this.use(node, false);
  }

  private use(node: ast.Identifier, isAssigned: boolean): void {
    const [start, name] = [this.scope, this.find(node.name)];
    if (!name) {
      const visible = (scope: Scope | undefined = start): string[] => [
        ...scope.names.keys(),
        ...(scope.parent ? visible(scope.parent) : []),
      ];
      return void this.unresolved.push({ node, isAssigned, visible });
    }
    this.nameOf.set(node, name);
    this.reach(name);
    if (
      name.owner === this.routine &&
      (name.kind === "let" || name.kind === "const") &&
      node.start < name.declaration.start
    )
      this.problems.push(badDeclaration(node, node.name, "early", name.declaration));
    if (!isAssigned) name.reads++;
    else if (name.kind === "const" || name.kind === "import")
      this.problems.push(badDeclaration(node, node.name, "constant", name.declaration));
    else name.assignments.push(node);
  }

  private giveName(target: ast.Expression, value: ast.Expression): void {
    const name = target.type === "Typed" ? target.target : target;
    if (name.type === "Identifier" && isAnonymous(value)) this.givenNames.set(unwrap(value), name.name);
  }

  /** Without `assigns`, its names are being declared. */
  private pattern(source: ast.Expression, assigns: boolean): void {
    const node = unwrap(source);
    if (node.type === "Identifier") {
      if (assigns) this.use(node, true);
    } else if (node.type === "Assignment" && node.operator === "=") {
      this.pattern(node.target, assigns);
      this.giveName(node.target, node.value);
      this.visit(node.value);
    } else if (node.type === "Spread") this.pattern(node.operand, assigns);
    else if (node.type === "ListLiteral") for (const item of node.items) this.pattern(item, assigns);
    else if (node.type === "DictionaryLiteral")
      for (const { key, value } of node.entries) {
        this.visit(key);
        this.pattern(value, assigns);
      }
    else if (assigns && (node.type === "Member" || node.type === "Index") && !node.optional) this.visit(node);
    else if (node.type !== "Hole") this.problems.push(invalidTarget(node, "it is not a variable or a key"));
  }

  private discard(source: ast.Expression): void {
    const node = unwrap(source);
    if (node.type === "Sequence") for (const each of node.expressions) this.discard(each);
    else this.discarded.add(node);
  }

  private assignment(node: ast.Assignment | ast.Update): void {
    const target = unwrap(node.target);
    const isPattern = target.type === "ListLiteral" || target.type === "DictionaryLiteral";
    const isPlace = target.type === "Identifier" || target.type === "Member" || target.type === "Index";
    if (isPlace || (isPattern && node.operator === "=" && target === node.target)) this.pattern(target, true);
    else this.problems.push(invalidTarget(target, "it is not a variable or a key"));
    const name = target.type === "Identifier" && this.nameOf.get(target);
    // The old value matters if the new one is used, or if it decides whether the right side runs.
    if (name && node.operator !== "=" && (!this.discarded.has(node) || /^(?:&&|\|\||\?\?)=/.test(node.operator)))
      name.reads++;
    if (node.type !== "Assignment") return;
    if (/^(?:|&&|\|\||\?\?)=$/.test(node.operator)) this.giveName(node.target, node.value);
    this.visit(node.value);
  }

  /** A `var` may stand in a loop, or share its name with the parameter of a `catch`, so it counts as an assignment. */
  private declarator({ target, value }: ast.Declarator, kind: ast.DeclarationKind): void {
    if (kind === "var") this.checkHoisting(target);
    if (value || kind !== "var") this.pattern(target, kind === "var");
    if (value) this.giveName(target, value);
    const [name, given] = [unwrap(target), value && unwrap(value)];
    if (given?.type === "FunctionExpression" && name.type === "Identifier") this.function(given, this.nameOf.get(name));
    else if (value) this.visit(value);
    else if (kind === "const" || name.type !== "Identifier")
      this.problems.push(invalidTarget(target, "it needs a value"));
  }

  /** A `var` cannot be lifted past a block that has a name of its own like it. */
  private checkHoisting(target: ast.Expression): void {
    for (const node of targetNames(target))
      for (let { scope } = this; scope.parent && !scope.isOfFunction; scope = scope.parent) {
        const other = !scope.isOfCatch && scope.names.get(node.name);
        if (other) this.problems.push(badDeclaration(node, node.name, "twice", other.declaration));
      }
  }

  private for(node: ast.For): void {
    const { init, step } = node;
    if (step) this.discard(step);
    if (init?.type === "Declaration") this.declareLexical(node, [init]);
    // Each round has a copy of these variables, and such a function would keep the first.
    const [first] = this.namesOf(node);
    if (first && init && someNode(init, ({ type }) => type === "FunctionExpression"))
      for (const name of this.namesOf(node))
        if (
          name.kind === "let" &&
          someNode(
            init,
            (inner) =>
              inner.type === "FunctionExpression" &&
              someNode(inner, (each) => each.type === "Identifier" && each.name === name.name),
          )
        )
          this.problems.push(escapingClosure(init, name.name, name.declaration));
    forEachPart(node, this.visit);
  }

  private forEach(node: ast.ForEach): void {
    const { kind, target, collection, body } = node;
    const declares = kind === "let" || kind === "const";
    if (declares && target) for (const name of targetNames(target)) this.declare(node, name, kind).isItem = true;
    if (kind === "var" && target) this.checkHoisting(target);
    if (target) this.pattern(target, !declares);
    this.visit(collection);
    const items = this.namesOf(node);
    someNode(collection, (inner) => {
      const name = inner.type === "Identifier" && this.nameOf.get(inner);
      if (name && items.includes(name)) this.problems.push(badDeclaration(inner, name.name, "early", name.declaration));
      return false;
    });
    this.visit(body);
  }

  /** A `switch` may jump over a declaration, and the edge could not tell. */
  private checkCases(node: ast.Switch): void {
    const names = new Set(this.namesOf(node));
    const functionsAreSafe = [...names].every(({ kind, isCaptured }) => kind === "function" || !isCaptured);
    for (const clause of names.size > 0 ? node.cases : [])
      someNode(clause, (inner) => {
        const name = inner.type === "Identifier" && this.nameOf.get(inner);
        if (!name || !names.has(name) || contains(clause, name.declaration)) return false;
        if (name.kind === "function" && functionsAreSafe) return false;
        this.problems.push(badDeclaration(inner, name.name, "skipped", name.declaration));
        return true;
      });
  }

  private try(node: ast.Try): void {
    const { body, binding, handler, finalizer } = node;
    this.visit(body);
    this.scoped(() => {
      if (binding)
        for (const name of targetNames(binding)) this.catchParameters.push(this.declare(node, name, "parameter"));
      if (binding) this.pattern(binding, false);
      if (binding && unwrap(binding).type === "Identifier") this.scope.isOfCatch = true;
      if (handler) this.visit(handler);
      for (const { name, declaration } of handler ? this.namesOf(handler) : []) {
        const parameter = this.scope.names.get(name);
        if (parameter) this.problems.push(badDeclaration(declaration, name, "twice", parameter.declaration));
      }
    });
    if (finalizer) this.visit(finalizer);
  }

  private readonly visit = (node: ast.Node): void => {
    switch (node.type) {
      case "Identifier":
        return this.identifier(node);
      case "PrivateName":
        return this.useHidden(node, `#${node.name}`);
      case "Member":
        if (node.isPrivate) this.useHidden(node, `#${node.property}`);
        break;
      case "TemplateLiteral": {
        const own = node.html ? this.find("html") : undefined;
        if (own?.mayBeTag || own?.kind === "function" || own?.kind === "import") this.useHidden(node, "html");
        break;
      }
      case "Unary": {
        // `typeof` may be asked of a name that is not declared.
        const operand = unwrap(node.operand);
        if (node.operator === "typeof" && operand.type === "Identifier" && !this.find(operand.name)) return;
        break;
      }
      case "ClassDeclaration":
      case "Enum":
        if (!this.nameOf.has(node.name)) this.needsBlock(node);
        return this.scoped(() => (node.type === "Enum" ? this.enum(node) : this.class(node)));
      case "ClassExpression":
        return this.scoped(() => this.class(node));
      case "Assignment":
      case "Update":
        return this.assignment(node);
      case "ExpressionStatement":
        this.discard(node.expression);
        break;
      case "Declaration":
        for (const declarator of node.declarators) this.declarator(declarator, node.kind);
        if (node.kind !== "var" && !targetNames(node.declarators[0].target).every((name) => this.nameOf.has(name)))
          this.needsBlock(node);
        return;
      case "FunctionDeclaration":
        if (!this.nameOf.has(node.name)) this.needsBlock(node);
        return this.function(node, this.nameOf.get(node.name));
      case "FunctionExpression":
        return this.function(node, undefined);
      case "Block":
        return this.scoped(() => {
          this.declareLexical(node, node.body);
          node.body.forEach(this.visit);
        });
      case "Switch":
        this.visit(node.subject);
        return this.scoped(() => {
          this.declareLexical(
            node,
            node.cases.flatMap(({ body }) => body),
          );
          node.cases.forEach(this.visit);
          this.checkCases(node);
        });
      case "For":
        return this.scoped(() => this.for(node));
      case "ForEach":
        return this.scoped(() => this.forEach(node));
      case "Try":
        return this.try(node);
      case "Import":
      case "Export":
        if (this.scope.parent)
          this.problems.push(misplaced(node, "An import or export", "at the top level", "Move it out of the block."));
        if (node.type === "Export" && node.declaration) this.visit(node.declaration);
        return;
      case "Call":
        this.routine.prints ||= PRINTS.test(calleeName(node) ?? "");
    }
    forEachPart(node, this.visit);
  };

  private needsBlock(node: ast.Statement): void {
    this.problems.push(misplaced(node, "A declaration", "in a block or at the top level", "Put braces round it."));
  }
}
