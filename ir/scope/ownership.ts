/**
 * ESI appends only by making a new list, so `push` keeps its meaning only while nothing else holds the old one.
 * This follows each function from top to bottom, noting which lists may be shared, and refuses a `push` to one.
 */

import type * as ast from "../../grammar/ast.js";
import {
  calleeName,
  integerValue,
  isRestOf,
  lookupObject,
  lookupRoot,
  stringValue,
  targetNames,
  ungroup,
} from "../../grammar/ast-queries.js";
import { isBuiltinName } from "../../grammar/builtins.js";
import { sharedList } from "../../grammar/diagnostics/compile.js";
import type { Problem } from "../../grammar/diagnostics/diagnostic.js";
import { CALLBACK_METHODS } from "../../grammar/methods.js";
import { mayGiveDefault } from "../../grammar/operators.js";
import type { Span } from "../../grammar/span.js";
import { forEachChild } from "../../grammar/walk.js";
import type { LinkedProgram } from "../link.js";
import { type Binding, type FunctionInfo, reachableFunctions, type Scopes } from "./model.js";
import { overlaps, type Path, type Share, Sharing } from "./sharing.js";

const literalKey = (node: ast.Expression): string | null => stringValue(node) ?? integerValue(node)?.toString() ?? null;

function pathOf(node: ast.Expression): Path {
  const path: Path = [];
  for (let inner = node, object = lookupObject(inner); object; inner = object, object = lookupObject(inner)) {
    path.unshift(inner.type === "Member" ? inner.property : inner.type === "Index" ? literalKey(inner.index) : null);
  }
  return path;
}

const NEW_LIST_METHODS = ["map", "filter", "slice", "split"];

class OwnershipCheck {
  problems = new Map<ast.Call, Problem>();
  private state = new Sharing();
  private readonly pushed = new Set<Binding>();
  private readonly escaping = new Map<FunctionInfo, Map<Binding, boolean>>();
  private readonly returnsNew = new Map<FunctionInfo, boolean>();
  private readonly expanding = new Set<FunctionInfo>();
  private current: FunctionInfo | null = null;
  private iterating: Map<Binding, Share>[] = [];
  private inSecondPass = false;
  private inlineDepth = 0;
  /** The variables that `escapes` is asking about. */
  private readonly watched = new Set<Binding>();

  constructor(
    private readonly scopes: Scopes,
    private readonly program: LinkedProgram,
  ) {
    for (const binding of scopes.bindings)
      if ([...binding.writes, ...binding.keyedWrites].some(({ by }) => by.type === "Call")) this.pushed.add(binding);
  }

  run(): void {
    for (const module of this.program.modules) module.program.body.forEach(this.visit);
    for (const info of this.scopes.functions) {
      if (info.inline) continue;
      this.state = new Sharing();
      this.current = info;
      const outer = [...info.free].filter((binding) => binding.usedAtTopLevel || binding.declaration);
      for (const binding of [...outer, ...info.locals.filter(({ kind }) => kind === "parameter")]) {
        this.reset(binding, [{ path: [], at: binding.declaration ?? info.identifier, isFromOutside: true }]);
      }
      this.visit(info.node.body);
    }
  }

  private bindingOf(node: ast.Expression): Binding | undefined {
    const root = lookupRoot(node);
    return root && this.scopes.variableOf.get(root);
  }

  /** A second pass sees what the first one shared. Inner loops then take one, or the work would double at each level. */
  private repeatedly(work: () => void): void {
    const outer = this.inSecondPass;
    for (const second of outer ? [true] : [false, true]) {
      this.inSecondPass = second;
      this.state.catchingJumps(() => this.state.maybe(work));
    }
    this.inSecondPass = outer;
  }

  /** The parts of a value that something else may hold. */
  private sharedParts(value: ast.Expression, path: Path = []): Share[] {
    const node = ungroup(value);
    const items = { path: [...path, null], at: node };
    switch (node.type) {
      case "ListLiteral": {
        const hasRange = node.items.some(({ type }) => type === "Range");
        return node.items.flatMap((item, at) => this.sharedParts(item, [...path, hasRange ? null : String(at)]));
      }
      case "DictionaryLiteral":
        return node.entries.flatMap((entry) => this.sharedParts(entry.value, [...path, literalKey(entry.key)]));
      case "Conditional":
        return [...this.sharedParts(node.consequent, path), ...this.sharedParts(node.alternate, path)];
      case "Binary":
        return mayGiveDefault(node.operator)
          ? node.operands.flatMap((operand) => this.sharedParts(operand, path))
          : [items];
      case "Call":
        return this.makesNewList(node) ? [items] : [{ path, at: node }];
      case "Identifier":
      case "Member":
      case "Index":
      case "Assignment":
      case "Sequence":
        return [{ path, at: node }];
      default:
        return [];
    }
  }

  private makesNewList(node: ast.Call): boolean {
    const { callee } = node;
    const info = callee.type === "Identifier" && this.scopes.functionOf.get(callee);
    if (!info)
      return (
        /^(string_split|digest_md5|Object\..*)$/.test(calleeName(node) ?? "") ||
        (callee.type === "Member" && NEW_LIST_METHODS.includes(callee.property))
      );
    if (!this.returnsNew.has(info)) {
      this.returnsNew.set(info, true);
      this.returnsNew.set(
        info,
        info.results.every((result) => this.isOwnResult(info, ungroup(result))),
      );
    }
    return this.returnsNew.get(info) === true;
  }

  /** A result is new if it is made on the spot, or is a local that is only ever given new values and never handed on. */
  private isOwnResult(info: FunctionInfo, result: ast.Expression): boolean {
    const isNew = (value: ast.Expression | null): boolean =>
      value !== null && this.sharedParts(value).every(({ path }) => path.length > 0);
    if (result.type !== "Identifier") return isNew(result);
    const binding = this.scopes.variableOf.get(result);
    if (binding?.scope.owner !== info || this.escapes(binding, info)) return false;
    return binding.writes.every(
      ({ by, target }) =>
        by.type === "Call" ||
        ((by.type === "Declarator" || by.type === "Assignment") &&
          by.target === target &&
          (isNew(by.value) || (by.type === "Assignment" && by.operator === "+="))),
    );
  }

  /** Whether a function's own code may store its variable, or part of it, somewhere that outlives the call. */
  private escapes(binding: Binding, info: FunctionInfo): boolean {
    if (this.expanding.has(info)) return false;
    const known = this.escaping.get(info) ?? new Map<Binding, boolean>();
    if (!known.has(binding)) {
      const saved = [this.state, this.current, this.problems] as const;
      [this.state, this.current, this.problems] = [new Sharing(), info, new Map()];
      this.state.reset(binding, []);
      this.expanding.add(info);
      this.watched.add(binding);
      this.visit(info.node.body);
      this.escaping.set(
        info,
        known.set(binding, this.state.of(binding)?.some(({ path }) => path.length === 0) === true),
      );
      this.watched.delete(binding);
      this.expanding.delete(info);
      [this.state, this.current, this.problems] = saved;
    }
    return known.get(binding) === true;
  }

  /** The value goes somewhere that may keep it. */
  private handOver(value: ast.Expression): void {
    const node = ungroup(value);
    if (node.type === "Binary" && mayGiveDefault(node.operator))
      for (const operand of node.operands) this.handOver(operand);
    else if (node.type === "Conditional") {
      this.visit(node.test);
      this.handOver(node.consequent);
      this.handOver(node.alternate);
    } else {
      this.visit(node);
      const source =
        node.type === "Assignment"
          ? node.target
          : node.type === "Sequence"
            ? (node.expressions.at(-1) as ast.Expression)
            : node;
      this.state.add(this.bindingOf(source), { path: pathOf(source), at: node });
    }
  }

  /** The items of the value go somewhere that may keep them. */
  private handOverItems(value: ast.Expression): void {
    const node = ungroup(value);
    this.visit(node);
    this.state.add(this.bindingOf(node), { path: [...pathOf(node), null], at: node });
  }

  private store(target: ast.Expression, value: ast.Expression | null): void {
    const shares = value ? this.sharedParts(value, pathOf(target)) : [];
    const binding = this.bindingOf(target);
    if (target.type === "Identifier") this.reset(binding, shares);
    else if (binding) {
      this.visit(target);
      if (!this.state.tracks(binding) && binding.writes.length === 0 && !this.current) this.reset(binding, []);
      for (const share of shares) this.state.add(binding, share);
    } else
      for (const name of targetNames(target))
        this.reset(this.bindingOf(name), [{ path: isRestOf(target, name) ? [null] : [], at: name }]);
  }

  private reset(binding: Binding | undefined, shares: Share[]): void {
    if (binding && this.pushed.has(binding) && !this.watched.has(binding)) this.state.reset(binding, shares);
  }

  private readonly visit = (node: ast.Node): void => {
    switch (node.type) {
      case "Declarator":
      case "Assignment": {
        const { target, value } = node;
        if (value && ungroup(value).type === "FunctionExpression") return;
        const isPlain = node.type === "Declarator" || node.operator === "=";
        if (value && (target.type === "ListLiteral" || (!isPlain && node.operator === "+="))) this.handOverItems(value);
        else if (value) this.handOver(value);
        if (isPlain || node.operator === "+=")
          return this.store(target, isPlain ? value : { ...node, type: "Binary", operator: "+", operands: [] });
        return this.state.maybe(() => this.store(target, value));
      }
      case "ListLiteral":
        for (const item of node.items) this.handOver(item);
        return;
      case "Entry":
        this.visit(node.key);
        return this.handOver(node.value);
      case "Binary":
        for (const operand of node.operands)
          if (node.operator === "+" || node.operator === "*") this.handOverItems(operand);
          else this.state.maybe(() => this.visit(operand));
        return;
      case "Call":
        return this.call(node);
      case "ForEach":
        this.handOverItems(node.collection);
        return this.iterate(node.collection, () => {
          for (const name of node.target ? targetNames(node.target) : [])
            this.reset(this.bindingOf(name), [{ path: [], at: node.collection }]);
          this.visit(node.body);
        });
      case "For":
        if (node.init) this.visit(node.init);
        return this.repeatedly(() => forEachChild({ ...node, init: null }, this.visit));
      case "While":
      case "Labeled":
      case "Switch":
        return this.repeatedly(() =>
          forEachChild(node, (child) =>
            child.type === "Case" ? this.state.maybe(() => this.visit(child)) : this.visit(child),
          ),
        );
      case "If":
      case "Try":
      case "Conditional":
        return forEachChild(node, (child) => this.state.maybe(() => this.visit(child)));
      case "Return":
        // Nothing runs after a real return, but an expanded one hands its value to code that goes on.
        if (node.value && (this.inlineDepth > 0 || this.watched.size > 0)) this.returned(node.value);
        else if (node.value) this.visit(node.value);
        this.state.noteJump();
        return;
      case "Jump":
        this.state.noteJump();
        return;
      case "Import":
        if (!node.specifiers) this.program.targets.get(node)?.program.body.forEach(this.visit);
        return;
      case "FunctionDeclaration":
        return;
      default:
        forEachChild(node, this.visit);
    }
  };

  private returned(value: ast.Expression): void {
    const binding = this.bindingOf(ungroup(value));
    if (binding?.scope.owner && this.watched.has(binding) && binding.kind !== "parameter") this.visit(value);
    else this.handOver(value);
  }

  private iterate(collection: ast.Expression, work: () => void): void {
    const node = ungroup(collection);
    const binding = this.bindingOf(node);
    this.iterating.push(new Map(binding && [[binding, { path: pathOf(node), at: node }]]));
    this.repeatedly(work);
    this.iterating.pop();
  }

  private expand({ parameters, body, type }: ast.FunctionNode): void {
    for (const name of parameters.flatMap(targetNames)) this.reset(this.bindingOf(name), [{ path: [], at: name }]);
    this.inlineDepth++;
    if (type === "FunctionExpression" && body.type !== "Block") this.handOver(body as ast.Expression);
    else this.visit(body);
    this.inlineDepth--;
  }

  private call(node: ast.Call): void {
    const { callee, args } = node;
    if (callee.type === "Member") return this.method(node, callee);
    const info = callee.type === "Identifier" && this.scopes.functionOf.get(callee);
    if (!info) {
      const isKnown = isBuiltinName(calleeName(node) ?? "");
      for (const argument of args)
        if (!isKnown) this.handOver(argument);
        else if (calleeName(node) === "list_delitem") this.handOverItems(argument);
        else this.visit(argument);
      return;
    }
    for (const [at, argument] of args.entries()) {
      const parameter = info.node.parameters[at];
      const binding = parameter?.type === "Identifier" && !info.readsArguments && this.bindingOf(parameter);
      const isTracked = this.state.tracks(this.bindingOf(ungroup(argument)));
      if (binding && isTracked && !this.escapes(binding, info)) this.handOverItems(argument);
      else this.handOver(argument);
    }
    if (!info.inline) return this.shareGlobalsUsedBy(info, node);
    if (this.expanding.has(info)) return;
    this.expanding.add(info);
    this.state.catchingJumps(() => this.expand(info.node));
    this.expanding.delete(info);
  }

  private shareGlobalsUsedBy(called: FunctionInfo, at: Span): void {
    if (this.state.isEmpty) return;
    for (const info of reachableFunctions(called, () => true)) {
      for (const binding of info.free)
        if (this.state.tracks(binding) && this.escapes(binding, info)) this.state.add(binding, { path: [], at });
    }
  }

  private method(node: ast.Call, { object, property }: ast.Member): void {
    const callback = node.args[0] && ungroup(node.args[0]);
    if (property === "push") return this.push(node, ungroup(object));
    if (callback?.type === "FunctionExpression" && CALLBACK_METHODS.has(property)) {
      this.handOverItems(object);
      for (const argument of node.args.slice(1)) this.handOver(argument);
      if (callback.parameters.length > (property === "reduce" ? 3 : 2)) this.handOver(object);
      return this.iterate(object, () => this.expand(callback));
    }
    if (property === "slice") this.handOverItems(object);
    else this.visit(object);
    for (const argument of node.args)
      if (calleeName(node)?.startsWith("Object.") && property !== "keys") this.handOverItems(argument);
      else this.visit(argument);
  }

  private push(node: ast.Call, list: ast.Expression): void {
    this.visit(list);
    for (const argument of node.args) this.handOver(argument);
    const binding = this.bindingOf(list);
    const path = pathOf(list);
    const shares = this.state.of(binding);
    const looped = this.iterating
      .map((each) => binding && each.get(binding))
      .find((share) => share?.path.length === path.length && overlaps(share.path, path));
    const shared = looped ?? shares?.find((share) => overlaps(share.path, path));
    if (shared && !shared.isFromOutside)
      this.problems.set(
        node,
        sharedList(node, looped ? "a loop is going through this list" : "something else may hold this list", shared.at),
      );
    else if (shared || !shares)
      this.problems.set(
        node,
        sharedList(
          node,
          this.current
            ? "this list comes from outside the function"
            : "this is not a variable that was given a list here",
          undefined,
        ),
      );
    for (const argument of node.args)
      for (const share of this.sharedParts(argument, [...path, null])) this.state.add(binding, share);
  }
}

export function checkOwnership(scopes: Scopes, program: LinkedProgram): Problem[] {
  const check = new OwnershipCheck(scopes, program);
  check.run();
  return [...check.problems.values()];
}
