/** What the code of one function, or of the top level, does with names. It rests on nothing outside that code. */
import { NONE, withItem } from "../../grammar/lists.js";
import type * as ir from "../tree/nodes.js";
import { alwaysCaptures, alwaysLeaves, argumentIndex, isEffect, isPureBuiltinCall } from "../tree/queries.js";
import { type FunctionSymbol, isLocal, symbolOf, type VariableSymbol } from "../tree/symbols.js";
import { forEachOperand, forEachOwnExpression } from "../tree/walk.js";

export interface VariableUsage {
  symbol: VariableSymbol;
  reads: ir.Variable[];
  /** How many of the reads only feed its own next value. */
  selfReads: number;
  assigns: ir.Assign[];
  keyedAssigns: ir.Assign[];
  /** The loops whose item it is. */
  loops: ir.Foreach[];
  isCapture: boolean;
  /** A list or dictionary in it may get another holder, even if no function of the page has a built-in's name. */
  escapes: boolean;
  /** It may be read where nothing in the same function, or on the top level, has set it. */
  exposedInFunction: boolean;
  exposedAtTop: boolean;
  /** A loop makes it its item where it already has a value, which code after the loop may go on to read. */
  isOverrun: boolean;
  atTop: boolean;
  /** The functions that mention it and, of those, whether any sets it. */
  users: FunctionSymbol[];
  setInFunction: boolean;
  keyedInFunction: boolean;
  /** When the top level is first sure to have set it, on the clock of `Summary.firstCalls`. */
  setAt: number;
  /** For the walk alone: it is sure to be set at the point that has been reached. */
  isDefinite: boolean;
}

/** A definition inside the code. */
export interface InnerDefinition {
  node: ir.FunctionDefinition;
  summary: Summary;
  isUnconditional: boolean;
  /** Its place among the variables and the calls. */
  variablesBefore: number;
  callsBefore: number;
}

/** Later analyses share it, so nothing in it changes once it is made. Its lists are in the order of the code. */
export interface Summary {
  variables: VariableUsage[];
  symbols: VariableSymbol[];
  calls: ir.Call[];
  /** When each function is first called. */
  firstCalls: Map<FunctionSymbol, number>;
  definitions: InnerDefinition[];
  argumentReads: ir.Variable[];
  /** `ARGS` is used other than by a literal index. */
  usesArgumentList: boolean;
  returns: ir.Return[];
  /** Calls aside, it changes something or may fail. */
  hasOwnEffects: boolean;
}

export type Summaries = ReadonlyMap<ir.FunctionDefinition, Summary>;

export const NEVER: number = Number.POSITIVE_INFINITY;

class Summarizer {
  readonly summary: Summary = {
    variables: [],
    symbols: [],
    calls: [],
    firstCalls: new Map(),
    definitions: [],
    argumentReads: [],
    usesArgumentList: false,
    returns: [],
    hasOwnEffects: false,
  };
  private readonly variables = new Map<VariableSymbol, VariableUsage>();
  /** The variables that are sure to be set here, in the order in which they became so. */
  private readonly trail: VariableUsage[] = [];
  private readonly activeItems: VariableSymbol[] = [];
  private readonly users: FunctionSymbol[];
  private readonly inFunction: boolean;
  private depth = 0;
  private clock = 0;
  private assigning: VariableSymbol | undefined;

  constructor(
    owner: FunctionSymbol | undefined,
    private readonly earlier: Summaries | undefined,
  ) {
    this.users = owner ? [owner] : NONE;
    this.inFunction = owner !== undefined;
  }

  private variable(symbol: VariableSymbol): VariableUsage {
    let usage = this.variables.get(symbol);
    if (!usage) {
      usage = {
        symbol,
        reads: NONE,
        selfReads: 0,
        assigns: NONE,
        keyedAssigns: NONE,
        loops: NONE,
        isCapture: false,
        escapes: false,
        exposedInFunction: false,
        exposedAtTop: false,
        isOverrun: false,
        atTop: !this.inFunction,
        users: this.users,
        setInFunction: false,
        keyedInFunction: false,
        setAt: NEVER,
        isDefinite: false,
      };
      this.variables.set(symbol, usage);
      this.summary.variables.push(usage);
      this.summary.symbols.push(symbol);
    }
    return usage;
  }

  private markSet(usage: VariableUsage): void {
    if (this.inFunction) usage.setInFunction = true;
    else if (this.depth === 0) usage.setAt = Math.min(usage.setAt, this.clock);
    if (usage.isDefinite) return;
    usage.isDefinite = true;
    this.trail.push(usage);
  }

  private markRead(usage: VariableUsage): void {
    const item = usage.symbol.companionOf;
    if (usage.isDefinite || (item && this.activeItems.includes(item))) return;
    if (this.inFunction) usage.exposedInFunction = true;
    else usage.exposedAtTop = true;
  }

  private readonly held = (node: ir.Expression): void => this.expression(node, true);
  private readonly consumed = (node: ir.Expression): void => this.expression(node, false);

  /** `isHeld` says whether the value itself, and not just something worked out from it, may be stored. */
  private expression(node: ir.Expression, isHeld: boolean): void {
    const { summary } = this;
    if (node.type === "Integer" || node.type === "Text") return;
    if (node.type === "Variable") {
      if (node.key) this.consumed(node.key);
      if (node.fallback) this.expression(node.fallback, isHeld);
      const symbol = symbolOf(node);
      if (symbol.kind === "arguments" && this.inFunction) {
        if (argumentIndex(node) === undefined) summary.usesArgumentList = true;
        else summary.argumentReads.push(node);
        return;
      }
      const usage = this.variable(symbol);
      usage.reads = withItem(usage.reads, node);
      usage.escapes ||= isHeld && !node.key;
      if (symbol === this.assigning) usage.selfReads++;
      return this.markRead(usage);
    }
    if (node.type !== "Call") {
      forEachOperand(node, node.type === "List" || node.type === "Dictionary" ? this.held : this.consumed);
      summary.hasOwnEffects ||= isEffect(node);
      return;
    }
    forEachOperand(node, isPureBuiltinCall(node) && !node.name.startsWith("convert_") ? this.consumed : this.held);
    summary.calls.push(node);
    if (!summary.firstCalls.has(symbolOf(node))) summary.firstCalls.set(symbolOf(node), this.clock);
  }

  /** Walks code that may not run, and returns what it is sure to have set if it does. */
  private branch(body: ir.Statement[], first?: VariableUsage): VariableUsage[] {
    const mark = this.trail.length;
    this.depth++;
    if (first) this.markSet(first);
    this.body(body);
    this.depth--;
    const set = this.trail.splice(mark);
    for (const usage of set) usage.isDefinite = false;
    return set;
  }

  private choose({ whens, otherwise }: ir.Choose): void {
    let common: VariableUsage[] | undefined;
    const join = (body: ir.Statement[], set: VariableUsage[]): void => {
      if (!otherwise || alwaysLeaves(body)) return;
      const here = common && common.length > 0 ? new Set(set) : undefined;
      common = common ? common.filter((usage) => here?.has(usage)) : set;
    };
    for (const { test, symbol, body } of whens) {
      this.consumed(test);
      const captures = symbol && this.variable(symbol);
      if (captures) {
        captures.isCapture = true;
        captures.setInFunction ||= this.inFunction;
      }
      join(body, this.branch(body, alwaysCaptures(test) ? captures : undefined));
    }
    if (otherwise) join(otherwise, this.branch(otherwise));
    this.clock++;
    for (const usage of common ?? []) this.markSet(usage);
  }

  private assign(node: ir.Assign): void {
    const symbol = symbolOf(node);
    if (node.key) this.consumed(node.key);
    this.assigning = node.key ? undefined : symbol;
    this.held(node.value);
    this.assigning = undefined;
    this.clock++;
    const usage = this.variable(symbol);
    this.summary.usesArgumentList ||= symbol.kind === "arguments";
    if (!node.key) {
      usage.assigns = withItem(usage.assigns, node);
      return this.markSet(usage);
    }
    usage.keyedAssigns = withItem(usage.keyedAssigns, node);
    usage.keyedInFunction = this.inFunction;
    this.markRead(usage);
    this.summary.hasOwnEffects = true;
  }

  private define(node: ir.FunctionDefinition): void {
    const { definitions, variables, calls } = this.summary;
    const summary = this.earlier?.get(node) ?? summarize(node.body, this.earlier, symbolOf(node));
    const isUnconditional = this.depth === 0 && !this.inFunction;
    definitions.push({ node, summary, isUnconditional, variablesBefore: variables.length, callsBefore: calls.length });
    // From here on, a call may have set these.
    for (const { symbol, setInFunction } of summary.variables) {
      const usage = setInFunction && !isLocal(symbol) && this.variables.get(symbol);
      if (usage) usage.isDefinite = false;
    }
  }

  body(body: ir.Statement[]): void {
    const { summary } = this;
    for (const node of body) {
      switch (node.type) {
        case "Assign":
          this.assign(node);
          break;
        case "Choose":
          this.choose(node);
          break;
        case "Foreach": {
          this.consumed(node.collection);
          const item = this.variable(symbolOf(node));
          item.loops = withItem(item.loops, node);
          item.isOverrun ||= item.isDefinite;
          this.activeItems.push(item.symbol);
          this.branch(node.body, item);
          this.activeItems.pop();
          break;
        }
        case "Try":
          // Whether what is set inside `try` is visible after it is unknown.
          for (const part of [...node.attempts, node.except ?? []]) this.branch(part);
          break;
        case "Function":
          this.define(node);
          break;
        case "Section":
          this.body(node.body);
          break;
        case "Return":
          this.held(node.value);
          summary.returns.push(node);
          break;
        default:
          forEachOwnExpression(node, this.consumed);
          summary.hasOwnEffects ||= node.type !== "Break" && node.type !== "Comment";
      }
    }
  }
}

/** A definition that is in `earlier` is not walked again. `owner` is the function whose body this is. */
export function summarize(body: ir.Statement[], earlier: Summaries | undefined, owner?: FunctionSymbol): Summary {
  const summarizer = new Summarizer(owner, earlier);
  summarizer.body(body);
  return summarizer.summary;
}
