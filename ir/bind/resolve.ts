/** Walks a program once, tying each name to its variable or function. */

import { featureOfGlobal, unsupported } from "../../grammar/diagnostics/unsupported.js";
import { NAMESPACES } from "../../grammar/esi/builtins.js";
import {
  ARGUMENTS,
  DEFAULT_CAPTURES,
  DEFAULT_ITEM,
  KEYED_VARIABLES,
  splitLoopVariable,
  wordsOf,
} from "../../grammar/esi/variables.js";
import type * as ast from "../../grammar/js/ast.js";
import { calleeName, lookupRoot, stringValue, targetNames, ungroup } from "../../grammar/js/ast-queries.js";
import { unquoteName } from "../../grammar/js/keywords.js";
import { forEachPart } from "../../grammar/js/walk.js";
import { withItem } from "../../grammar/lists.js";
import { isPaste, type LinkedProgram } from "./link.js";
import {
  type Binding,
  type FunctionInfo,
  flatScope,
  isWritten,
  lookUpFunctions,
  lookUpVariable,
  type Scope,
  type Scopes,
} from "./model.js";
import { addBinding, addFunction, createScope } from "./table.js";

interface PendingCall {
  call: ast.Call;
  callee: ast.Identifier;
  scope: Scope;
  /** The definition that stood before the call, if any did. */
  earlier: FunctionInfo | undefined;
}

export class NameResolver {
  /** Block variables that hide another variable, and so need a name of their own. */
  readonly shadowing: Set<Binding> = new Set();
  private scope: Scope;
  /** How many branches and loops enclose the current statement. */
  private conditional = 0;
  private inCallback = false;
  private readonly pendingBodies: FunctionInfo[] = [];
  private readonly pendingCalls: PendingCall[] = [];

  constructor(
    private readonly scopes: Scopes,
    private readonly program: LinkedProgram,
  ) {
    this.scope = scopes.global;
  }

  topLevel(scope: Scope, body: ast.Statement[]): void {
    this.scope = scope;
    body.forEach(this.visit);
  }

  /** Function bodies and calls come last, since they may use names that are declared further down. */
  finish(): void {
    for (const info of this.pendingBodies) {
      this.scope = createScope("function", info.scope, info);
      this.callable(info.node);
    }
    for (const { call, callee, scope, earlier } of this.pendingCalls) {
      const name = unquoteName(callee.name);
      const info = earlier ?? lookUpFunctions(scope, name)?.at(-1);
      if (!info) {
        this.scopes.otherCalls.push({ call, name: callee.name, scope, from: scope.owner });
        this.scopes.functionNames.note(name);
        continue;
      }
      this.scopes.functionOf.set(callee, info);
      info.calls = withItem(info.calls, call);
      scope.owner?.callees.add(info);
    }
  }

  private enter(kind: Scope["kind"], isLoop: boolean): void {
    this.scope = createScope(kind, this.scope);
    this.scope.inLoop ||= isLoop;
  }

  private leave(): void {
    this.scope = this.scope.parent as Scope;
  }

  private branches(node: ast.Node): void {
    this.conditional++;
    forEachPart(node, this.visit);
    this.conditional--;
  }

  private readonly visit = (node: ast.Node): void => {
    switch (node.type) {
      case "Identifier":
        this.scopes.copiesRequest ||= KEYED_VARIABLES.has(node.name);
        return this.read(node);
      case "Member":
      case "Index":
        if (node.object.type === "Identifier") this.read(node.object);
        else this.visit(node.object);
        return node.type === "Index" ? this.visit(node.index) : undefined;
      case "StringLiteral":
      case "IntegerLiteral":
        return;
      case "Declaration":
        for (const declarator of node.declarators) this.declarator(declarator, node.kind);
        return;
      case "Assignment":
        if (node.operator !== "=" && node.target.type === "Identifier") this.visit(node.target);
        this.visit(node.value);
        return this.target(node.target, node, null);
      case "Update":
        if (node.target.type === "Identifier") this.visit(node.target);
        return this.target(node.target, node, null);
      case "Capture":
        this.scopes.readsCaptures = true;
        this.visit(node.match);
        return this.target(node.name, node, null);
      case "DictionaryLiteral":
        this.scopes.stores.push(node);
        this.scopes.hasLengthKey ||= node.entries.some(({ key }) => stringValue(key) === "length");
        return forEachPart(node, this.visit);
      case "Call":
        return this.call(node);
      case "ExpressionStatement":
        if (this.scope.owner && node.expression.type !== "Assignment") this.scope.owner.mayPrint = true;
        return this.visit(node.expression);
      case "Return":
        if (node.value && !this.inCallback) this.scope.owner?.results.push(node.value);
        return forEachPart(node, this.visit);
      case "FunctionDeclaration":
        return this.define(flatScope(this.scope), node.name, node);
      case "FunctionExpression":
        return this.callback(node);
      case "Block":
      case "Switch":
      case "While":
        this.enter("block", node.type === "While");
        if (node.type === "Block") for (const statement of node.body) this.visit(statement);
        else this.branches(node);
        return this.leave();
      case "For":
        return this.countedLoop(node);
      case "ForEach":
        return this.itemLoop(node);
      case "If":
      case "Try":
      case "Labeled":
      case "Conditional":
      case "Binary":
        return this.branches(node);
      case "Import":
        if (isPaste(node)) this.program.targets.get(node)?.program.body.forEach(this.visit);
        return;
      case "Export":
        if (node.declaration) this.visit(node.declaration);
        return;
      default:
        forEachPart(node, this.visit);
    }
  };

  private read(node: ast.Identifier): void {
    const binding = this.reference(node);
    binding.reads = withItem(binding.reads, node);
  }

  private define(home: Scope, name: ast.Identifier, node: ast.FunctionNode): void {
    this.pendingBodies.push(addFunction(this.scopes, home, this.scope, name, node));
  }

  private declarator(node: ast.Declarator, kind: ast.DeclarationKind): void {
    const value = node.value && ungroup(node.value);
    if (value?.type === "FunctionExpression" && node.target.type === "Identifier") {
      this.define(kind === "var" ? flatScope(this.scope) : this.scope, node.target, value);
      return;
    }
    if (value) this.visit(value);
    this.target(node.target, node, kind);
  }

  private callable(node: ast.FunctionNode): void {
    for (const parameter of node.parameters) this.target(parameter, node, "parameter");
    const { body } = node;
    if (body.type === "Block") body.body.forEach(this.visit);
    else {
      if (node.type === "FunctionExpression" && !this.inCallback && this.scope.owner) {
        this.scope.owner.results.push(body as ast.Expression);
      }
      this.visit(body);
    }
  }

  private callback(node: ast.FunctionExpression): void {
    const outer = this.inCallback;
    this.inCallback = true;
    this.conditional++;
    this.enter("callback", true);
    this.callable(node);
    this.leave();
    this.conditional--;
    this.inCallback = outer;
  }

  private countedLoop({ init, test, step, body }: ast.For): void {
    this.enter("block", false);
    if (init) this.visit(init);
    for (const binding of this.scope.variables?.values() ?? []) binding.isItem = true;
    this.loopBody([test, body, step]);
    this.leave();
  }

  private itemLoop(node: ast.ForEach): void {
    const target = node.target ?? { type: "Identifier", start: node.start, end: node.start, name: DEFAULT_ITEM };
    this.visit(node.collection);
    this.enter("block", false);
    this.conditional++;
    this.target(target, node, node.kind);
    this.conditional--;
    for (const name of targetNames(target)) (this.scopes.variableOf.get(name) as Binding).isItem = true;
    this.loopBody([node.body]);
    this.leave();
  }

  private loopBody(parts: (ast.Node | null)[]): void {
    this.conditional++;
    this.enter("block", true);
    for (const part of parts) if (part) this.visit(part);
    this.leave();
    this.conditional--;
  }

  private call(node: ast.Call): void {
    const { callee, args } = node;
    const name = calleeName(node);
    if (callee.type === "Identifier") {
      const earlier = this.scope.owner ? undefined : this.scope.functions?.get(unquoteName(callee.name))?.at(-1);
      this.pendingCalls.push({ call: node, callee, scope: this.scope, earlier });
      if (name === "eval") this.scopes.hasEval = true;
      if (name === "printraw") this.noteRawText(node);
      if (this.scope.owner && /^print(v|raw)?$/.test(callee.name)) this.scope.owner.prints = true;
    } else if (callee.type !== "Member" || !this.isNamespace(callee)) this.visit(callee);
    // The arrow in `esi.hidden(() => { … })` is only a way to write a block.
    for (const argument of args)
      if (argument.type === "FunctionExpression" && name?.startsWith("esi.")) {
        this.conditional++;
        for (const part of [...argument.parameters, argument.body]) this.visit(part);
        this.conditional--;
      } else this.visit(argument);
    if (callee.type === "Member" && args[0]?.type === "FunctionExpression")
      this.scopes.receiverOf.set(args[0], callee.object);
    if (callee.type === "Member" && callee.property === "push") {
      this.scopes.hasPush = true;
      const root = lookupRoot(ungroup(callee.object));
      // A namespace such as `esi` is no variable.
      const binding = root && this.scopes.variableOf.get(root);
      if (binding) this.recordWrite(binding, root, node, root !== ungroup(callee.object));
    }
  }

  private isNamespace({ object, property }: ast.Member): boolean {
    if (object.type !== "Identifier" || !(NAMESPACES.has(object.name) || featureOfGlobal(object.name, property)))
      return false;
    // A variable may well be called `html`.
    return object.name === "html" ? property === "raw" : !lookUpVariable(this.scope, object.name)?.writes.length;
  }

  private noteRawText({ args }: ast.Call): void {
    const text = args.map((argument) => stringValue(argument) ?? "").join("");
    if (text.includes("<esi:eval")) this.scopes.hasEval = true;
    if (text.includes(DEFAULT_CAPTURES)) this.scopes.readsCaptures = true;
    for (const word of wordsOf(text)) this.scopes.rawWords.add(word);
  }

  /** `kind` is null for a plain assignment. */
  private target(node: ast.Expression, by: ast.Node, kind: Binding["kind"] | null): void {
    switch (node.type) {
      case "Identifier":
        return this.recordWrite(kind ? this.declare(node, kind) : this.reference(node), node, by, false);
      case "Assignment":
        this.visit(node.value);
        return this.target(node.target, by, kind);
      case "Spread":
        return this.target(node.operand, by, kind);
      case "Group":
        return this.target(node.expression, by, kind);
      case "ListLiteral":
        for (const item of node.items) this.target(item, by, kind);
        return;
      case "DictionaryLiteral":
        for (const { key, value } of node.entries) {
          this.visit(key);
          this.target(value, by, kind);
        }
        return;
      default: {
        this.visit(node);
        if ((node.type === "Member" || node.type === "Index") && by.type !== "Update")
          this.scopes.stores.push({ target: node, value: by.type === "Assignment" && by.target === node ? by : null });
        const root = lookupRoot(node);
        const binding = root && this.scopes.variableOf.get(root);
        if (root && binding) this.recordWrite(binding, root, by, true);
      }
    }
  }

  private recordWrite(binding: Binding, target: ast.Identifier, by: ast.Node, keyed: boolean): void {
    const from = this.scope.owner;
    const write = { target, by, from };
    if (keyed) {
      binding.keyedWrites = withItem(binding.keyedWrites, write);
      return;
    }
    const isFirstUse = binding.reads.length === 0 && !isWritten(binding);
    const runsFirst =
      binding.kind === "var" || binding.kind === "implicit"
        ? this.conditional === 0 && from === binding.scope.owner
        : true;
    if (isFirstUse) binding.certain = runsFirst;
    binding.writes = withItem(binding.writes, write);
    if (!from || binding.scope.owner === from) return;
    from.writesOutside = true;
    const isOuterVariable = binding.writes[0].from !== from && binding.writes[0].from === binding.scope.owner;
    if (from.node.type === "FunctionExpression" && isOuterVariable && by.type !== "Call")
      this.scopes.problems.push(unsupported(target, "closure-write"));
  }

  private declare(node: ast.Identifier, kind: Binding["kind"]): Binding {
    const name = unquoteName(node.name);
    const home = kind === "var" ? flatScope(this.scope) : this.scope;
    let binding = home.variables?.get(name);
    if (!binding) {
      const hidden = home.kind === "block" && lookUpVariable(home, name);
      binding = addBinding(this.scopes, home, node.name);
      if (hidden && isWritten(hidden) && hidden.scope.owner === home.owner) this.shadowing.add(binding);
    }
    if (!binding.declaration) {
      binding.kind = kind;
      binding.declaration = node;
    }
    this.scopes.variableOf.set(node, binding);
    return binding;
  }

  private reference(node: ast.Identifier): Binding {
    const { scopes, scope } = this;
    const name = unquoteName(node.name);
    const known = lookUpVariable(scope, name);
    const binding =
      (!known?.writes.length && this.companion(name)) || known || addBinding(scopes, scopes.global, node.name);
    scopes.variableOf.set(node, binding);
    if (name === DEFAULT_CAPTURES) scopes.readsCaptures = true;
    const { owner } = scope;
    binding.usedAtTopLevel ||= !owner;
    if (!owner || binding.scope.owner === owner) return binding;
    owner.free.add(binding);
    owner.readsArguments ||= name === ARGUMENTS;
    binding.usedInFunction = true;
    for (
      let inner: FunctionInfo | null = owner;
      binding.scope.owner && inner && inner !== binding.scope.owner;
      inner = inner.scope.owner
    ) {
      if (!inner.inline) scopes.problems.push(unsupported(node, "closure"));
    }
    return binding;
  }

  private companion(name: string): Binding | undefined {
    const parts = splitLoopVariable(name);
    const item = parts && lookUpVariable(this.scope, parts.item);
    if (!parts || !item?.isItem || item.kind === "implicit") return undefined;
    const binding = item.scope.variables?.get(name) ?? addBinding(this.scopes, item.scope, name);
    binding.companion = { item, suffix: parts.suffix };
    return binding;
  }
}
