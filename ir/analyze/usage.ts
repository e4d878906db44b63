/** Adds up the summaries into how the whole program uses each variable and function. `facts.ts` draws the conclusions. */
import { NONE, withItem } from "../../grammar/lists.js";
import type * as ir from "../tree/nodes.js";
import { type FunctionSymbol, symbolOf, type VariableSymbol } from "../tree/symbols.js";
import { type InnerDefinition, NEVER, type Summary, type VariableUsage } from "./summary.js";

export interface FunctionUsage
  extends Pick<Summary, "argumentReads" | "usesArgumentList" | "returns" | "hasOwnEffects"> {
  symbol: FunctionSymbol;
  definitions: ir.FunctionDefinition[];
  /** It is defined once, and unconditionally. */
  definedOnce: boolean;
  calls: ir.Call[];
  callees: FunctionUsage[];
  variables: VariableSymbol[];
  /** The earliest time at which it can run, on the clock of `VariableUsage.setAt`. */
  firstCall: number;
}

/** For lists that a summary may own, and that so must not grow in place. */
const joined = <Item>(first: Item[], second: Item[]): Item[] => (first.length === 0 ? second : first.concat(second));
const united = <Item>(first: Item[], second: Item[]): Item[] =>
  first.length === 0 ? second : [...new Set([...first, ...second])];

const copyOf = (usage: VariableUsage): VariableUsage => ({
  ...usage,
  reads: [...usage.reads],
  assigns: [...usage.assigns],
  keyedAssigns: [...usage.keyedAssigns],
  loops: [...usage.loops],
  users: [...usage.users],
});

function addTo(total: VariableUsage, part: VariableUsage): void {
  for (const node of part.reads) total.reads.push(node);
  for (const node of part.assigns) total.assigns.push(node);
  for (const node of part.keyedAssigns) total.keyedAssigns.push(node);
  for (const node of part.loops) total.loops.push(node);
  for (const user of part.users) if (total.users.at(-1) !== user) total.users.push(user);
  total.selfReads += part.selfReads;
  total.isCapture ||= part.isCapture;
  total.escapes ||= part.escapes;
  total.exposedInFunction ||= part.exposedInFunction;
  total.exposedAtTop ||= part.exposedAtTop;
  total.isOverrun ||= part.isOverrun;
  total.atTop ||= part.atTop;
  total.setInFunction ||= part.setInFunction;
  total.keyedInFunction ||= part.keyedInFunction;
  total.setAt = Math.min(total.setAt, part.setAt);
}

/** Both maps are in the order in which the program first names things, which settles ties between them. */
export class Usage {
  readonly variables: Map<VariableSymbol, VariableUsage> = new Map();
  readonly functions: Map<FunctionSymbol, FunctionUsage> = new Map();
  readonly summaries: Map<ir.FunctionDefinition, Summary> = new Map();
  /** The records made here. That of a variable which only one summary names is the summary's own. */
  private readonly totals = new Set<VariableUsage>();

  constructor(topLevel: Summary) {
    this.add(topLevel);
  }

  private function(symbol: FunctionSymbol): FunctionUsage {
    let usage = this.functions.get(symbol);
    if (!usage) {
      usage = {
        symbol,
        definitions: NONE,
        definedOnce: false,
        calls: NONE,
        callees: NONE,
        variables: NONE,
        argumentReads: NONE,
        usesArgumentList: false,
        returns: NONE,
        hasOwnEffects: false,
        firstCall: NEVER,
      };
      this.functions.set(symbol, usage);
    }
    return usage;
  }

  private addVariable(part: VariableUsage): void {
    const known = this.variables.get(part.symbol);
    if (known && this.totals.has(known)) return addTo(known, part);
    const total = known && copyOf(known);
    this.variables.set(part.symbol, total ?? part);
    if (!total) return;
    this.totals.add(total);
    addTo(total, part);
  }

  private addCall(node: ir.Call): void {
    const callee = this.function(symbolOf(node));
    callee.calls = withItem(callee.calls, node);
  }

  private add({ variables, calls, definitions }: Summary): void {
    let variableAt = 0;
    let callAt = 0;
    for (const definition of definitions) {
      const { variablesBefore, callsBefore } = definition;
      while (variableAt < variablesBefore) this.addVariable(variables[variableAt++]);
      while (callAt < callsBefore) this.addCall(calls[callAt++]);
      this.define(definition);
    }
    while (variableAt < variables.length) this.addVariable(variables[variableAt++]);
    while (callAt < calls.length) this.addCall(calls[callAt++]);
  }

  private define({ node, summary, isUnconditional }: InnerDefinition): void {
    const usage = this.function(symbolOf(node));
    this.summaries.set(node, summary);
    this.add(summary);
    const callees: FunctionUsage[] = [];
    for (const symbol of summary.firstCalls.keys()) callees.push(this.function(symbol));
    usage.definitions = withItem(usage.definitions, node);
    usage.definedOnce = usage.definitions.length === 1 && isUnconditional;
    usage.callees = united(usage.callees, callees);
    usage.variables = united(usage.variables, summary.symbols);
    usage.argumentReads = joined(usage.argumentReads, summary.argumentReads);
    usage.returns = joined(usage.returns, summary.returns);
    usage.usesArgumentList ||= summary.usesArgumentList;
    usage.hasOwnEffects ||= summary.hasOwnEffects;
  }
}
