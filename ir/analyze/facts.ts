/** The one analysis of bindings, types and effects on which the passes of levels 8 and 9 rest. */
import { BUILTINS } from "../../grammar/esi/builtins.js";
import { ARGUMENTS, DEFAULT_CAPTURES, isRequestVariable } from "../../grammar/esi/variables.js";
import { DICTIONARY, isOnly, LIST } from "../../grammar/types.js";
import { isLocal } from "../optimize/localize.js";
import type * as ir from "../tree/nodes.js";
import { hasEffects, isPureBuiltinCall, type NameTypes, typeOf } from "../tree/queries.js";
import type { Boundary } from "./boundary.js";
import { inferTypes } from "./infer-types.js";
import { collectUsage, type FunctionUsage, itemOf, type VariableUsage } from "./usage.js";

export class Facts {
  readonly variables: ReadonlyMap<string, VariableUsage>;
  readonly functions: ReadonlyMap<string, FunctionUsage>;
  /** The functions that can run. */
  readonly reachable: Set<FunctionUsage> = new Set();
  private order: FunctionUsage[] | undefined;
  private pure: Set<FunctionUsage> | undefined;
  private readonly pureBuiltins = new Map<FunctionUsage, boolean>();
  private readonly usedEarly = new Map<VariableUsage, boolean>();
  /** Names that setting a key may turn into a new dictionary inside a function, which is to set them there. */
  private readonly remade = new Set<string>();
  /** A function of the page has a built-in's name, so a call that seemed only to read its arguments may keep them. */
  private readonly shadowsBuiltin: boolean;
  private inferred: NameTypes | undefined;

  constructor(
    body: ir.Statement[],
    readonly boundary: Boundary,
  ) {
    const { variables, functions, entryPoints } = collectUsage(body);
    this.variables = variables;
    this.functions = functions;
    for (const usage of functions.values())
      if (usage.definitions.length > 0 && this.isFunctionKept(usage.name)) this.reach(usage, 0);
    for (const usage of entryPoints) this.reach(usage, usage.firstCall);
    for (const usage of variables.values())
      if (usage.keyedInFunction && !this.holdsCollection(usage)) this.remade.add(usage.name);
    this.shadowsBuiltin = [...BUILTINS.keys()].some((name) => !this.isBuiltin(name));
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

  private isSeenOutside(name: string, byAll: boolean): boolean {
    const { raw, generated } = this.boundary;
    return raw.has(name) || (byAll && !isLocal(name) && !generated.has(name));
  }

  /** Its name and all its stores must stay. */
  isKept(name: string): boolean {
    return this.boundary.kept.has(name) || this.isSeenOutside(name, this.boundary.readsAll) || this.isVolatile(name);
  }

  /** It may change in ways that the passes cannot follow. That includes whatever a function sets without owning it. */
  isVolatile(name: string): boolean {
    if (isLocal(name)) return false;
    const usage = this.variables.get(name);
    if (name === DEFAULT_CAPTURES || name === ARGUMENTS || usage?.setInFunction || this.remade.has(name)) return true;
    if (isRequestVariable(name)) return Boolean(usage?.assigns.length);
    return this.isSeenOutside(name, this.boundary.writesAll) || this.itemOf(name) !== undefined;
  }

  /** For `row_index`, the item `row` of some loop. */
  itemOf(name: string): VariableUsage | undefined {
    return itemOf(name, this.variables);
  }

  /** Nothing can see what a loop leaves in this item. */
  endsWithItsLoop(usage: VariableUsage): boolean {
    return usage.assigns.length === 0 && !usage.isOverrun && !this.isExposed(usage) && !this.isKept(usage.name);
  }

  /** It may be read before this program sets it, and so may hold a value from the edge or from a parent page. */
  isExposed(usage: VariableUsage): boolean {
    return (
      usage.exposedAtTop ||
      (usage.exposedInFunction && (!usage.atTop || isLocal(usage.name) || this.isUsedEarly(usage)))
    );
  }

  private isUsedEarly(usage: VariableUsage): boolean {
    const isEarly = this.usedEarly.get(usage) ?? usage.users.some(({ firstCall }) => firstCall < usage.setAt);
    this.usedEarly.set(usage, isEarly);
    return isEarly;
  }

  /** The one assignment that every read of the variable sees. */
  soleAssign(name: string): ir.Assign | undefined {
    const usage = this.variables.get(name);
    const isSole = usage?.assigns.length === 1 && usage.loops.length === 0 && !usage.isCapture;
    return isSole && !this.isVolatile(name) && !this.isExposed(usage) ? usage.assigns[0] : undefined;
  }

  /** Nothing can change a list or dictionary that it holds, provided that the value was new. */
  isFrozen(name: string): boolean {
    const usage = this.variables.get(name);
    if (this.shadowsBuiltin || this.isSeenOutside(name, this.boundary.mutatesAll)) return false;
    return usage !== undefined && !usage.escapes && usage.keyedAssigns.length === 0 && !this.isVolatile(name);
  }

  isFunctionKept(name: string): boolean {
    return this.boundary.kept.has(name) || BUILTINS.has(name) || this.isSeenOutside(name, this.boundary.readsAll);
  }

  /** The definition that every call of this name runs. */
  definitionOf(name: string): ir.FunctionDefinition | undefined {
    const usage = this.functions.get(name);
    const mayBeReplaced = BUILTINS.has(name) || (this.boundary.writesAll && !this.boundary.generated.has(name));
    return usage?.definedOnce && !mayBeReplaced ? usage.definitions[0] : undefined;
  }

  /** All its calls are in view, so it may be reshaped or removed. */
  isClosed(usage: FunctionUsage): boolean {
    return this.definitionOf(usage.name) !== undefined && !this.isFunctionKept(usage.name);
  }

  isBuiltin(name: string): boolean {
    return BUILTINS.has(name) && !this.functions.get(name)?.definitions.length;
  }

  /** The defined functions, each after all that it calls. Those that may recurse are left out. */
  calleesFirst(): FunctionUsage[] {
    if (this.order) return this.order;
    const waiting = new Map<FunctionUsage, number>();
    const callers = new Map<FunctionUsage, FunctionUsage[]>();
    const order: FunctionUsage[] = [];
    for (const usage of this.functions.values()) if (usage.definitions.length > 0) callers.set(usage, []);
    for (const usage of callers.keys()) {
      const callees = [...usage.callees].filter((callee) => callers.get(callee)?.push(usage));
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
    const isSteady = ({ name }: VariableUsage): boolean =>
      isLocal(name) || isRequestVariable(name) || this.soleAssign(name) !== undefined;
    const isPureCallee = (callee: FunctionUsage): boolean =>
      pure.has(callee) || (this.isBuiltin(callee.name) && this.isPureBuiltin(callee));
    for (const usage of this.calleesFirst()) {
      if (
        this.definitionOf(usage.name) &&
        !usage.hasOwnEffects &&
        usage.variables.every(isSteady) &&
        [...usage.callees].every(isPureCallee)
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
    if (this.isBuiltin(call.name)) return isPureBuiltinCall(call);
    this.pure ??= this.findPure();
    return this.pure.has(this.functions.get(call.name) as FunctionUsage);
  };

  isPure(node: ir.Expression): boolean {
    return !hasEffects(node, this.isPureCall);
  }

  get types(): NameTypes {
    this.inferred ??= inferTypes(this);
    return this.inferred;
  }
}
