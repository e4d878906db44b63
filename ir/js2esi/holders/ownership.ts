/**
 * ESI appends only by making a new list, so `push` keeps its meaning only while nothing else holds the old one.
 * This follows each function from top to bottom, noting which lists may be shared, and refuses a `push` to one.
 */

import { sharedList } from "../../../grammar/diagnostics/compile.js";
import type { Problem } from "../../../grammar/diagnostics/diagnostic.js";
import { isBuiltinName } from "../../../grammar/esi/builtins.js";
import type * as ast from "../../../grammar/js/ast.js";
import { calleeName, isPattern, isRestOf, lookupRoot, targetNames, ungroup } from "../../../grammar/js/ast-queries.js";
import { CALLBACK_METHODS } from "../../../grammar/js/methods.js";
import { forEachPart, someNode } from "../../../grammar/js/walk.js";
import { isLogical, mayGiveDefault } from "../../../grammar/operators.js";
import type { Span } from "../../../grammar/source/span.js";
import type { LinkedProgram } from "../../bind/link.js";
import type { Binding, FunctionInfo, Scopes } from "../../bind/model.js";
import { originsOf } from "../../bind/origins.js";
import { isWhole, type Path, type Share, Sharing } from "../../bind/sharing.js";
import { NewValues } from "./new-values.js";
import { type Event, obstacleTo, type Use } from "./push-obstacles.js";
import { SharedGlobals } from "./shared-globals.js";
import { type Question, Summaries } from "./summaries.js";

/** Follows the program, or else one function, to answer a question about one of its variables. */
class OwnershipCheck {
  readonly problems = new Map<ast.Call, Problem>();
  private state = new Sharing();
  private readonly expanding = new Set<FunctionInfo>();
  private current: FunctionInfo | null = null;
  private readonly inUse: Use[] = [];
  /** Kept only while the arguments of a `push` are followed. */
  private events: Event[] | undefined;
  private inSecondPass = false;
  private inlineDepth = 0;
  /** Expressions whose value only becomes text, before anything else can run. */
  private readonly printed = new Set<ast.Node>();
  private readonly summaries: Summaries;
  private readonly newValues: NewValues;
  private readonly sharedGlobals: SharedGlobals;

  constructor(
    private readonly scopes: Scopes,
    private readonly program: LinkedProgram,
    /** The variables to follow from one assignment to the next. */
    private readonly pushed: ReadonlySet<Binding>,
    private readonly question?: Question,
    summaries?: Summaries,
  ) {
    this.summaries =
      summaries ??
      new Summaries((asked) => new OwnershipCheck(scopes, program, new Set(), asked, this.summaries).answer(asked));
    this.newValues = new NewValues(scopes, this.summaries);
    this.sharedGlobals = new SharedGlobals(pushed, this.summaries);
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
      this.functionBody(info.node);
    }
  }

  /** The parts of the variable that the function's own code may give another holder. */
  private answer({ binding, info }: Question): Path[] {
    this.current = info;
    this.state.reset(binding, []);
    this.functionBody(info.node);
    return (this.state.of(binding) ?? []).map(({ path }) => path);
  }

  private sharedBy(info: FunctionInfo, binding: Binding): Path[] {
    return this.summaries.of({ info, binding, countsResult: true });
  }

  private functionBody({ parameters, body, type }: ast.FunctionNode): void {
    for (const parameter of parameters) this.patternParts(parameter);
    if (type === "FunctionExpression" && body.type !== "Block") this.returned(body as ast.Expression);
    else this.visit(body);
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

  /** The value, or the part of it at `below`, goes somewhere that may keep it. */
  private handOver(value: ast.Expression, below: Path = []): void {
    this.visit(value);
    this.share(value, below);
  }

  private share(value: ast.Expression, below: Path): void {
    for (const { binding, path } of originsOf(this.scopes, value, below))
      this.state.add(binding, { path, at: ungroup(value) });
  }

  /** The items of the value go somewhere that may keep them. */
  private handOverItems(value: ast.Expression): void {
    this.handOver(value, [null]);
  }

  /** What the function does with a local that goes with the call is all that can come of putting a value in it. */
  private sharedThrough(target: ast.Expression | null, value: ast.Expression): Path[] | undefined {
    const { question } = this;
    const local = question && target?.type === "Identifier" && this.scopes.variableOf.get(target);
    if (!local || local.scope.owner !== question.info || local === question.binding) return undefined;
    const isAsked = originsOf(this.scopes, value).some(({ binding }) => binding === question.binding);
    return isAsked ? this.sharedBy(question.info, local) : undefined;
  }

  /** The defaults and computed keys of a pattern. */
  private patternParts(node: ast.Expression): void {
    if (node.type === "Assignment") {
      this.state.maybe(() => this.handOver(node.value));
      this.patternParts(node.target);
    } else if (node.type === "Spread") this.patternParts(node.operand);
    else if (node.type === "ListLiteral") for (const item of node.items) this.patternParts(item);
    else if (node.type === "DictionaryLiteral") {
      for (const { key, value } of node.entries) {
        this.visit(key);
        this.patternParts(value);
      }
    } else if (node.type !== "Identifier") {
      this.visit(node);
      this.share(node, []);
    }
  }

  /** The names of a pattern, or a loop's item, get values that are also somewhere else. */
  private bind(target: ast.Expression, at?: Span): void {
    this.patternParts(target);
    for (const name of targetNames(target))
      this.reset(this.bindingOf(name), [{ path: isRestOf(target, name) ? [null] : [], at: at ?? name }]);
  }

  private store(target: ast.Expression, value: ast.Expression | null): void {
    if (isPattern(target)) return this.bind(target);
    for (const { binding, path } of originsOf(this.scopes, target)) {
      if (!this.pushed.has(binding) && !this.state.tracks(binding)) continue;
      const shares = value ? this.newValues.sharedParts(value, path) : [];
      this.events?.push({ binding, path });
      if (target.type === "Identifier") this.reset(binding, shares);
      else {
        if (!this.state.tracks(binding) && binding.writes.length === 0 && !this.current) this.reset(binding, []);
        for (const share of shares) this.state.add(binding, share);
      }
    }
  }

  private reset(binding: Binding | undefined, shares: Share[]): void {
    if (binding && this.pushed.has(binding)) this.state.reset(binding, shares);
  }

  private assignment(node: ast.Declarator | ast.Assignment): void {
    const { value } = node;
    const target = ungroup(node.target);
    if (value && ungroup(value).type === "FunctionExpression") return;
    const operator = node.type === "Declarator" ? "=" : node.operator;
    const from = this.inUse.length;
    if (!isPattern(target)) this.visit(target);
    // `l[0] = l.push(1)` names `l` when it assigns, but any other holder has been copied by then.
    if ("object" in target && target.object.type !== "Identifier") this.use(target.object);
    if (operator === "+=") this.use(target);
    const through = value && operator === "=" ? this.sharedThrough(target, value) : undefined;
    if (value && through) {
      this.visit(value);
      for (const path of through) this.share(value, path);
    } else if (value && (target.type === "ListLiteral" || operator === "+=")) this.handOverItems(value);
    else if (value) this.handOver(value);
    this.inUse.length = from;
    if (operator === "=") this.store(target, value);
    else if (operator === "+=") this.store(target, { ...node, type: "Binary", operator: "+", operands: [] });
    else this.state.maybe(() => this.store(target, value));
  }

  /** The caller ends the use, by cutting `inUse` back. */
  private use(value: ast.Expression, reason = "the same expression has already taken this list"): void {
    for (const origin of originsOf(this.scopes, value))
      if (this.pushed.has(origin.binding)) this.inUse.push({ ...origin, at: ungroup(value), reason });
  }

  /** Follows operands that are used only once all of them have been evaluated. */
  private operands(nodes: ast.Expression[], follow: (node: ast.Expression, at: number) => void): void {
    const from = this.inUse.length;
    for (const [at, node] of nodes.entries()) {
      follow(node, at);
      if (at < nodes.length - 1) this.use(node);
    }
    this.inUse.length = from;
  }

  private binary({ operator, operands }: ast.Binary): void {
    if (isLogical(operator) || mayGiveDefault(operator)) {
      for (const operand of operands) this.state.maybe(() => this.visit(operand));
      return;
    }
    const follow = (operand: ast.Expression): void =>
      operator === "+" || operator === "*" ? this.handOverItems(operand) : this.visit(operand);
    this.operands(operands.slice(0, 2), follow);
    operands.slice(2).forEach(follow);
  }

  private readonly visit = (node: ast.Node): void => {
    switch (node.type) {
      case "Declarator":
      case "Assignment":
        return this.assignment(node);
      case "ListLiteral":
        for (const item of node.items) this.handOver(item);
        return;
      case "Entry":
        this.visit(node.key);
        return this.handOver(node.value);
      case "Binary":
        return this.binary(node);
      case "TemplateLiteral":
        for (const each of node.substitutions) this.printed.add(each);
        return node.substitutions.forEach(this.visit);
      case "Index":
        return this.operands([node.object, node.index], this.visit);
      case "Call":
        return this.call(node);
      case "ForEach":
        return this.itemLoop(node);
      case "For":
        if (node.init) this.visit(node.init);
        return this.repeatedly(() => forEachPart({ ...node, init: null }, this.visit));
      case "While":
      case "Labeled":
      case "Switch":
        return this.repeatedly(() =>
          forEachPart(node, (child) =>
            child.type === "Case" ? this.state.maybe(() => this.visit(child)) : this.visit(child),
          ),
        );
      case "Try":
        return forEachPart(node, (child) => this.state.interruptible(() => this.visit(child)));
      case "If":
      case "Conditional":
        return forEachPart(node, (child) => this.state.maybe(() => this.visit(child)));
      case "Return":
        if (node.value) this.returned(node.value);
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
        forEachPart(node, this.visit);
    }
  };

  /** Nothing runs after a real return, but an expanded one hands its value to code that goes on, and so does the caller. */
  private returned(value: ast.Expression): void {
    if (this.inlineDepth > 0 || this.question?.countsResult) this.handOver(value);
    else this.visit(value);
  }

  private itemLoop({ target, collection, body, over }: ast.ForEach): void {
    const through = over === "in" ? [] : this.sharedThrough(target, collection);
    this.visit(collection);
    for (const path of through ?? [[]]) {
      this.share(collection, [null, ...path]);
      // A dictionary's items come as pairs.
      if (path[0] === "1" || path[0] === null) this.share(collection, [null, ...path.slice(1)]);
    }
    this.iterate(collection, () => {
      if (target) this.bind(target, collection);
      this.visit(body);
    });
  }

  private iterate(collection: ast.Expression, work: () => void): void {
    const from = this.inUse.length;
    this.use(collection, "a loop is going through this list");
    this.repeatedly(work);
    this.inUse.length = from;
  }

  private expand(node: ast.FunctionNode): void {
    for (const name of node.parameters.flatMap(targetNames)) this.reset(this.bindingOf(name), [{ path: [], at: name }]);
    this.inlineDepth++;
    this.functionBody(node);
    this.inlineDepth--;
  }

  /** Whether a call may keep the argument itself, and not just its items. */
  private keeps({ definitions }: FunctionInfo, argument: ast.Expression, at: number): boolean {
    if (!originsOf(this.scopes, argument).some(({ binding }) => this.state.tracks(binding))) return true;
    return definitions.some((info) => {
      const parameter = info.node.parameters[at];
      const binding = parameter?.type === "Identifier" && !info.readsArguments && this.bindingOf(parameter);
      return !binding || this.sharedBy(info, binding).some(isWhole);
    });
  }

  private call(node: ast.Call): void {
    const { callee, args } = node;
    if (callee.type === "Member") return this.method(node, callee);
    const info = callee.type === "Identifier" && this.scopes.functionOf.get(callee);
    const name = calleeName(node) ?? "";
    const lastCall =
      !info && /^printv?$/.test(name) && args.findLast((each) => someNode(each, ({ type }) => type === "Call"));
    if (lastCall) this.printed.add(lastCall);
    this.operands(args, (argument, at) => {
      if (info ? this.keeps(info, argument, at) : !isBuiltinName(name)) this.handOver(argument);
      else if (info || name === "list_delitem") this.handOverItems(argument);
      else this.visit(argument);
    });
    if (!info) return;
    this.events?.push(info);
    if (!info.inline) return this.shareGlobalsUsedBy(info, node);
    if (this.expanding.has(info)) return;
    this.expanding.add(info);
    this.state.catchingJumps(() => this.expand(info.node));
    this.expanding.delete(info);
  }

  /** An answer leaves out what its function's callees do to globals, since they are each asked here. */
  private shareGlobalsUsedBy(called: FunctionInfo, at: ast.Call): void {
    if (this.question || this.state.isEmpty) return;
    for (const { binding, path } of this.sharedGlobals.of(called, this.printed.has(at)))
      this.state.add(binding, { path, at });
  }

  private method(node: ast.Call, { object, property }: ast.Member): void {
    const callback = node.args[0] && ungroup(node.args[0]);
    if (property === "push") return this.push(node, ungroup(object));
    if (callback?.type === "FunctionExpression" && CALLBACK_METHODS.has(property)) {
      this.operands([object, ...node.args.slice(1)], (operand, at) => this.handOver(operand, at === 0 ? [null] : []));
      if (callback.parameters.length > (property === "reduce" ? 3 : 2)) this.share(object, []);
      return this.iterate(object, () => this.expand(callback));
    }
    const takesItems = (at: number): boolean =>
      at === 0 ? property === "slice" : calleeName(node)?.startsWith("Object.") === true && property !== "keys";
    this.operands([object, ...node.args], (operand, at) =>
      takesItems(at) ? this.handOverItems(operand) : this.visit(operand),
    );
  }

  private push(node: ast.Call, list: ast.Expression): void {
    this.visit(list);
    const [origin] = lookupRoot(list) ? originsOf(this.scopes, list) : [];
    const outer = this.events;
    const events: Event[] = [];
    this.events = events;
    for (const argument of node.args) this.handOver(argument);
    this.events = outer;
    outer?.push(...events);
    const { scopes, state, inUse } = this;
    const obstacle = obstacleTo(origin, { scopes, state, inUse, events, inFunction: this.current !== null });
    if (obstacle) this.problems.set(node, sharedList(node, obstacle.reason, obstacle.at));
    for (const argument of origin ? node.args : [])
      for (const share of this.newValues.sharedParts(argument, [...origin.path, null]))
        this.state.add(origin.binding, share);
  }
}

export function checkOwnership(scopes: Scopes, program: LinkedProgram): Problem[] {
  const pushed = scopes.bindings.filter(({ writes, keyedWrites }) =>
    [...writes, ...keyedWrites].some(({ by }) => by.type === "Call"),
  );
  const check = new OwnershipCheck(scopes, program, new Set(pushed));
  check.run();
  return [...check.problems.values()];
}
