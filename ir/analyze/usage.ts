/** One walk that records how every variable and function is used. `facts.ts` draws the conclusions. */

import { ARGUMENTS, splitLoopVariable } from "../../grammar/esi/variables.js";
import { NONE, withItem } from "../../grammar/lists.js";
import { isMatch } from "../../grammar/operators.js";
import type * as ir from "../tree/nodes.js";
import { alwaysLeaves, argumentIndex, isEffect, isPureBuiltinCall } from "../tree/queries.js";
import { forEachOperand, forEachOwnExpression } from "../tree/walk.js";

export interface VariableUsage {
  name: string;
  reads: ir.Variable[];
  /** How many of the reads only feed its own next value. */
  selfReads: number;
  assigns: ir.Assign[];
  keyedAssigns: ir.Assign[];
  /** The loops whose item it is. */
  loops: ir.Foreach[];
  isCapture: boolean;
  /** A list or dictionary in it may get another holder. */
  escapes: boolean;
  /** It may be read where nothing in the same function, or on the top level, has set it. */
  exposedInFunction: boolean;
  exposedAtTop: boolean;
  /** It is a loop's item, and `x_index` or the like is named somewhere. A function sees the loops that it is called from. */
  hasCompanions: boolean;
  /** A loop makes it its item where it already has a value, which code after the loop may go on to read. */
  isOverrun: boolean;
  atTop: boolean;
  /** The functions that mention it and, of those, whether any sets it. */
  users: FunctionUsage[];
  setInFunction: boolean;
  keyedInFunction: boolean;
  /** When the top level is first sure to have set it, on the clock of `FunctionUsage.firstCall`. */
  setAt: number;
  /** While the walk is at a point where it is sure to be set, the scope in which that is so. */
  definiteIn: object | undefined;
}

export interface FunctionUsage {
  name: string;
  definitions: ir.FunctionDefinition[];
  /** It is defined once, and unconditionally. */
  definedOnce: boolean;
  calls: ir.Call[];
  callees: Set<FunctionUsage>;
  variables: VariableUsage[];
  argumentReads: ir.Variable[];
  /** `ARGS` is used other than by a literal index. */
  usesArgumentList: boolean;
  returns: ir.Return[];
  /** Its own code, calls of other functions aside, changes something or may fail. */
  hasOwnEffects: boolean;
  firstCall: number;
}

export interface Usage {
  variables: Map<string, VariableUsage>;
  functions: Map<string, FunctionUsage>;
  /** The functions that the top level calls, in order. */
  entryPoints: FunctionUsage[];
}

const NEVER = Number.POSITIVE_INFINITY;

/** Whether a true test is sure to have set its captures. */
const alwaysCaptures = (test: ir.Expression): boolean =>
  test.type === "Binary" && (isMatch(test.operator) || (test.operator === "&&" && test.operands.some(alwaysCaptures)));

class UsageCollector implements Usage {
  readonly variables = new Map<string, VariableUsage>();
  readonly functions = new Map<string, FunctionUsage>();
  readonly entryPoints: FunctionUsage[] = [];
  private current: FunctionUsage | undefined;
  /** The variables of the current scope that are sure to be set here, in the order in which they became so. */
  private trail: VariableUsage[] = [];
  private activeItems: string[] = [];
  private depth = 0;
  private clock = 0;
  private assigning: string | undefined;

  private variable(name: string): VariableUsage {
    let usage = this.variables.get(name);
    if (!usage) {
      usage = {
        name,
        reads: NONE,
        selfReads: 0,
        assigns: NONE,
        keyedAssigns: NONE,
        loops: NONE,
        isCapture: false,
        escapes: false,
        exposedInFunction: false,
        exposedAtTop: false,
        hasCompanions: false,
        isOverrun: false,
        atTop: false,
        users: NONE,
        setInFunction: false,
        keyedInFunction: false,
        setAt: NEVER,
        definiteIn: undefined,
      };
      this.variables.set(name, usage);
    }
    const { current } = this;
    if (!current) usage.atTop = true;
    else if (usage.users.at(-1) !== current) {
      usage.users = withItem(usage.users, current);
      current.variables.push(usage);
    }
    return usage;
  }

  private function(name: string): FunctionUsage {
    let usage = this.functions.get(name);
    if (!usage) {
      usage = {
        name,
        definitions: [],
        definedOnce: false,
        calls: [],
        callees: new Set(),
        variables: [],
        argumentReads: [],
        usesArgumentList: false,
        returns: [],
        hasOwnEffects: false,
        firstCall: NEVER,
      };
      this.functions.set(name, usage);
    }
    return usage;
  }

  private markSet(usage: VariableUsage): void {
    if (this.current) usage.setInFunction = true;
    else if (this.depth === 0) usage.setAt = Math.min(usage.setAt, this.clock);
    if (usage.definiteIn === this.trail) return;
    usage.definiteIn = this.trail;
    this.trail.push(usage);
  }

  private markRead(usage: VariableUsage): void {
    if (usage.definiteIn === this.trail) return;
    const item = this.activeItems.length > 0 && splitLoopVariable(usage.name)?.item;
    if (item && this.activeItems.includes(item)) return;
    if (this.current) usage.exposedInFunction = true;
    else usage.exposedAtTop = true;
  }

  private readonly held = (node: ir.Expression): void => this.expression(node, true);
  private readonly consumed = (node: ir.Expression): void => this.expression(node, false);

  /** `isHeld` says whether the value itself, and not just something worked out from it, may be stored. */
  private expression(node: ir.Expression, isHeld: boolean): void {
    const { current } = this;
    if (node.type === "Integer" || node.type === "Text") return;
    if (node.type === "Variable") {
      if (node.key) this.consumed(node.key);
      if (node.fallback) this.expression(node.fallback, isHeld);
      if (node.name === ARGUMENTS && current) {
        if (argumentIndex(node) === undefined) current.usesArgumentList = true;
        else current.argumentReads.push(node);
        return;
      }
      const usage = this.variable(node.name);
      usage.reads = withItem(usage.reads, node);
      usage.escapes ||= isHeld && !node.key;
      if (node.name === this.assigning) usage.selfReads++;
      return this.markRead(usage);
    }
    if (node.type !== "Call") {
      forEachOperand(node, node.type === "List" || node.type === "Dictionary" ? this.held : this.consumed);
      if (current && isEffect(node)) current.hasOwnEffects = true;
      return;
    }
    forEachOperand(
      node,
      isPureBuiltinCall(node) && !node.name.startsWith("convert_") && !this.functions.get(node.name)?.definitions.length
        ? this.consumed
        : this.held,
    );
    const callee = this.function(node.name);
    callee.calls.push(node);
    if (current) current.callees.add(callee);
    else if (callee.firstCall === NEVER) {
      callee.firstCall = this.clock;
      this.entryPoints.push(callee);
    }
  }

  /** Walks code that may not run, and returns what it is sure to have set if it does. */
  private branch(body: ir.Statement[], first?: VariableUsage): VariableUsage[] {
    const mark = this.trail.length;
    this.depth++;
    if (first) this.markSet(first);
    this.body(body);
    this.depth--;
    const set = this.trail.splice(mark);
    for (const usage of set) usage.definiteIn = undefined;
    return set;
  }

  private choose({ whens, otherwise }: ir.Choose): void {
    let common: VariableUsage[] | undefined;
    const join = (body: ir.Statement[], set: VariableUsage[]): void => {
      if (!otherwise || alwaysLeaves(body)) return;
      const here = common && common.length > 0 ? new Set(set) : undefined;
      common = common ? common.filter((usage) => here?.has(usage)) : set;
    };
    for (const { test, matchName, body } of whens) {
      this.consumed(test);
      const captures = matchName ? this.variable(matchName) : undefined;
      if (captures) {
        captures.isCapture = true;
        captures.setInFunction ||= this.current !== undefined;
      }
      join(body, this.branch(body, alwaysCaptures(test) ? captures : undefined));
    }
    if (otherwise) join(otherwise, this.branch(otherwise));
    this.clock++;
    for (const usage of common ?? []) this.markSet(usage);
  }

  private assign(node: ir.Assign): void {
    if (node.key) this.consumed(node.key);
    this.assigning = node.key ? undefined : node.name;
    this.held(node.value);
    this.assigning = undefined;
    this.clock++;
    const usage = this.variable(node.name);
    if (this.current && node.name === ARGUMENTS) this.current.usesArgumentList = true;
    if (!node.key) {
      usage.assigns = withItem(usage.assigns, node);
      return this.markSet(usage);
    }
    usage.keyedAssigns = withItem(usage.keyedAssigns, node);
    this.markRead(usage);
    if (!this.current) return;
    this.current.hasOwnEffects = true;
    usage.keyedInFunction = true;
  }

  private define(node: ir.FunctionDefinition): void {
    const usage = this.function(node.name);
    const outer = [this.current, this.trail, this.activeItems] as const;
    usage.definedOnce = usage.definitions.push(node) === 1 && this.depth === 0;
    [this.current, this.trail, this.activeItems] = [usage, [], []];
    this.body(node.body);
    [this.current, this.trail, this.activeItems] = outer;
  }

  body(body: ir.Statement[]): void {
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
          const item = this.variable(node.item);
          item.loops = withItem(item.loops, node);
          item.isOverrun ||= item.definiteIn === this.trail;
          this.activeItems.push(node.item);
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
          this.current?.returns.push(node);
          break;
        default:
          forEachOwnExpression(node, this.consumed);
          if (this.current && node.type !== "Break" && node.type !== "Comment") this.current.hasOwnEffects = true;
      }
    }
  }
}

/** For `row_index`, the item `row` of some loop. */
export function itemOf(name: string, variables: ReadonlyMap<string, VariableUsage>): VariableUsage | undefined {
  const parts = splitLoopVariable(name);
  const item = parts && variables.get(parts.item);
  return item?.loops.length ? item : undefined;
}

export function collectUsage(body: ir.Statement[]): Usage {
  const collector = new UsageCollector();
  collector.body(body);
  for (const name of collector.variables.keys()) {
    const item = itemOf(name, collector.variables);
    if (item) item.hasCompanions = true;
  }
  return collector;
}
