/** The one analysis of bindings, types and effects of a whole program, on which the optimizer and the lint rules rest. */
import { DICTIONARY, isOnly, LIST } from "../../grammar/types.js";
import type * as ir from "../tree/nodes.js";
import { hasEffects, isPureBuiltinCall, type NameTypes, typeOf } from "../tree/queries.js";
import { type FunctionSymbol, isLocal, type SymbolTable, symbolOf, type VariableSymbol } from "../tree/symbols.js";
import type { Boundary } from "./boundary.js";
import { inferTypes } from "./infer-types.js";
import { type Summaries, summarize, type VariableUsage } from "./summary.js";
import { type FunctionUsage, Usage } from "./usage.js";

export class Facts {
  readonly variables: ReadonlyMap<VariableSymbol, VariableUsage>;
  readonly functions: ReadonlyMap<FunctionSymbol, FunctionUsage>;
  readonly summaries: Summaries;
  /** The functions that can run. */
  readonly reachable: Set<FunctionUsage> = new Set();
  private order: FunctionUsage[] | undefined;
  private pure: Set<FunctionUsage> | undefined;
  private readonly pureBuiltins = new Map<FunctionUsage, boolean>();
  private readonly usedEarly = new Map<VariableUsage, boolean>();
  /** Names that setting a key may turn into a new dictionary inside a function, which is to set them there. */
  private readonly remade = new Set<VariableSymbol>();
  private readonly itemsWithCompanions = new Set<VariableSymbol>();
  /** A function of the page has a built-in's name, so a call that seemed only to read its arguments may keep them. */
  private readonly shadowsBuiltin: boolean;
  private hasKeyedAssigns: boolean | undefined;
  private inferred: NameTypes | undefined;

  /** `body` has been resolved against `symbols`. */
  constructor(
    readonly body: ir.Statement[],
    readonly symbols: SymbolTable,
    readonly boundary: Boundary,
    earlier?: Summaries,
  ) {
    const topLevel = summarize(body, earlier);
    const whole = new Usage(topLevel);
    this.variables = whole.variables;
    this.functions = whole.functions;
    this.summaries = whole.summaries;
    const defined = [...this.functions.values()].filter(({ definitions }) => definitions.length > 0);
    for (const usage of defined) if (this.isFunctionKept(usage.symbol)) this.reach(usage, 0);
    for (const [symbol, time] of topLevel.firstCalls) this.reach(this.functions.get(symbol) as FunctionUsage, time);
    for (const usage of this.variables.values()) {
      const item = this.itemOf(usage.symbol);
      if (item) this.itemsWithCompanions.add(item);
      if (usage.keyedInFunction && !this.holdsCollection(usage)) this.remade.add(usage.symbol);
    }
    this.shadowsBuiltin = defined.some(({ symbol }) => symbol.namesBuiltin);
  }

  /** The facts of a rewrite of this program. Only the top level and the functions that changed are walked again. */
  after(body: ir.Statement[]): Facts {
    return body === this.body ? this : new Facts(body, this.symbols, this.boundary, this.summaries);
  }

  /** For a variable that the program names. */
  usageOf(symbol: VariableSymbol): VariableUsage {
    return this.variables.get(symbol) as VariableUsage;
  }

  private holdsCollection(usage: VariableUsage): boolean {
    const isOnlyAssigned = usage.loops.length === 0 && !usage.isCapture && !this.isExposed(usage);
    return isOnlyAssigned && usage.assigns.every(({ value }) => isOnly(typeOf(value), LIST | DICTIONARY));
  }

  /** Entry points come in order, so the first visit to a function is the earliest at which it can run. */
  private reach(start: FunctionUsage, time: number): void {
    const pending = [start];
    for (let usage = pending.pop(); usage; usage = pending.pop()) {
      if (this.reachable.has(usage)) continue;
      this.reachable.add(usage);
      usage.firstCall = time;
      for (const callee of usage.callees) pending.push(callee);
    }
  }

  private isSeenOutside(symbol: VariableSymbol, byAll: boolean): boolean {
    return symbol.isInRawText || (byAll && !isLocal(symbol) && !symbol.isGenerated);
  }

  /** Its name and all its stores must stay. */
  isKept(symbol: VariableSymbol): boolean {
    return symbol.isPinned || this.isSeenOutside(symbol, this.boundary.readsAll) || this.isVolatile(symbol);
  }

  /** It may change in ways that the passes cannot follow. That includes whatever a function sets without owning it. */
  isVolatile(symbol: VariableSymbol): boolean {
    const { kind } = symbol;
    if (kind === "local") return false;
    const usage = this.variables.get(symbol);
    if (kind === "captures" || kind === "arguments" || usage?.setInFunction || this.remade.has(symbol)) return true;
    if (kind === "request") return Boolean(usage?.assigns.length);
    return this.isSeenOutside(symbol, this.boundary.writesAll) || this.itemOf(symbol) !== undefined;
  }

  /** For `row_index`, the item `row` of some loop. */
  itemOf({ companionOf }: VariableSymbol): VariableSymbol | undefined {
    return companionOf && this.variables.get(companionOf)?.loops.length ? companionOf : undefined;
  }

  /** It is a loop's item, and `x_index` or the like is named somewhere. A function sees the loops that it is called from. */
  hasCompanions(symbol: VariableSymbol): boolean {
    return this.itemsWithCompanions.has(symbol);
  }

  /** Nothing can see what a loop leaves in this item. */
  endsWithItsLoop(usage: VariableUsage): boolean {
    return usage.assigns.length === 0 && !usage.isOverrun && !this.isExposed(usage) && !this.isKept(usage.symbol);
  }

  /** It may be read before this program sets it, and so may hold a value from the edge or from a parent page. */
  isExposed(usage: VariableUsage): boolean {
    return (
      usage.exposedAtTop ||
      (usage.exposedInFunction && (!usage.atTop || isLocal(usage.symbol) || this.isUsedEarly(usage)))
    );
  }

  private isUsedEarly(usage: VariableUsage): boolean {
    const isEarly =
      this.usedEarly.get(usage) ??
      usage.users.some((user) => (this.functions.get(user) as FunctionUsage).firstCall < usage.setAt);
    this.usedEarly.set(usage, isEarly);
    return isEarly;
  }

  /** The one assignment that every read of the variable sees. */
  soleAssign(symbol: VariableSymbol): ir.Assign | undefined {
    const usage = this.variables.get(symbol);
    const isSole = usage?.assigns.length === 1 && usage.loops.length === 0 && !usage.isCapture;
    return isSole && !this.isVolatile(symbol) && !this.isExposed(usage) ? usage.assigns[0] : undefined;
  }

  /** Nothing can change a list or dictionary that it holds, provided that the value was new. */
  isFrozen(symbol: VariableSymbol): boolean {
    const usage = this.variables.get(symbol);
    if (this.shadowsBuiltin || this.isSeenOutside(symbol, this.boundary.mutatesAll)) return false;
    return usage !== undefined && !usage.escapes && usage.keyedAssigns.length === 0 && !this.isVolatile(symbol);
  }

  /** No list or dictionary ever changes once it is made. */
  get changesNoValues(): boolean {
    const { mutatesAll, writesAll, raw } = this.boundary;
    this.hasKeyedAssigns ??= [...this.variables.values()].some(({ keyedAssigns }) => keyedAssigns.length > 0);
    const deletes = this.functions.has(this.symbols.function("list_delitem"));
    return !(this.hasKeyedAssigns || deletes || mutatesAll || writesAll || raw.size > 0);
  }

  isFunctionKept(symbol: FunctionSymbol): boolean {
    return (
      symbol.isPinned || symbol.namesBuiltin || symbol.isInRawText || (this.boundary.readsAll && !symbol.isGenerated)
    );
  }

  /** The definition that every call of this name runs. */
  definitionOf(symbol: FunctionSymbol): ir.FunctionDefinition | undefined {
    const usage = this.functions.get(symbol);
    const mayBeReplaced = symbol.namesBuiltin || (this.boundary.writesAll && !symbol.isGenerated);
    return usage?.definedOnce && !mayBeReplaced ? usage.definitions[0] : undefined;
  }

  /** All its calls are in view, so it may be reshaped or removed. */
  isClosed(usage: FunctionUsage): boolean {
    return this.definitionOf(usage.symbol) !== undefined && !this.isFunctionKept(usage.symbol);
  }

  isBuiltin(symbol: FunctionSymbol): boolean {
    return symbol.namesBuiltin && !this.functions.get(symbol)?.definitions.length;
  }

  /** The defined functions, each after all that it calls. Those that may recurse are left out. */
  calleesFirst(): FunctionUsage[] {
    if (this.order) return this.order;
    const waiting = new Map<FunctionUsage, number>();
    const callers = new Map<FunctionUsage, FunctionUsage[]>();
    const order: FunctionUsage[] = [];
    for (const usage of this.functions.values()) if (usage.definitions.length > 0) callers.set(usage, []);
    for (const usage of callers.keys()) {
      const callees = usage.callees.filter((callee) => callers.get(callee)?.push(usage));
      waiting.set(usage, callees.length);
      if (callees.length === 0) order.push(usage);
    }
    for (const usage of order) {
      for (const caller of callers.get(usage) ?? []) {
        const left = (waiting.get(caller) ?? 0) - 1;
        waiting.set(caller, left);
        if (left === 0) order.push(caller);
      }
    }
    this.order = order;
    return order;
  }

  /** A pure function cannot fail, changes nothing, and reads no variable that can change, so a call may be moved or dropped. */
  private findPure(): Set<FunctionUsage> {
    const pure = new Set<FunctionUsage>();
    const isSteady = (symbol: VariableSymbol): boolean =>
      isLocal(symbol) || symbol.kind === "request" || this.soleAssign(symbol) !== undefined;
    const isPureCallee = (callee: FunctionUsage): boolean =>
      pure.has(callee) || (this.isBuiltin(callee.symbol) && this.isPureBuiltin(callee));
    for (const usage of this.calleesFirst()) {
      if (
        this.definitionOf(usage.symbol) &&
        !usage.hasOwnEffects &&
        usage.variables.every(isSteady) &&
        usage.callees.every(isPureCallee)
      )
        pure.add(usage);
    }
    return pure;
  }

  private isPureBuiltin(usage: FunctionUsage): boolean {
    if (!this.pureBuiltins.has(usage)) this.pureBuiltins.set(usage, usage.calls.every(isPureBuiltinCall));
    return this.pureBuiltins.get(usage) === true;
  }

  readonly isPureCall = (call: ir.Call): boolean => {
    if (this.isBuiltin(symbolOf(call))) return isPureBuiltinCall(call);
    this.pure ??= this.findPure();
    return this.pure.has(this.functions.get(symbolOf(call)) as FunctionUsage);
  };

  isPure(node: ir.Expression): boolean {
    return !hasEffects(node, this.isPureCall);
  }

  get types(): NameTypes {
    this.inferred ??= inferTypes(this);
    return this.inferred;
  }
}
