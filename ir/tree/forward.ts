/** Moving the value of a variable into the expression that reads it. The inliner and the optimizer share this. */

import { ARGUMENTS, DEFAULT_CAPTURES, isRequestVariable } from "../../grammar/esi/variables.js";
import { isLogical, isMatch } from "../../grammar/operators.js";
import { isScalar } from "../../grammar/types.js";
import { variable } from "./build.js";
import type { Expression, Variable } from "./nodes.js";
import {
  type CallTest,
  hasEffects,
  isEffect,
  isLiteral,
  isNeverUndefined,
  isPlainVariable,
  isPureBuiltinCall,
  mayMutate,
  type NameTypes,
  typeOf,
} from "./queries.js";
import { bottomUp, type Rewrite } from "./rewrite.js";
import { nameOf, type VariableName, type VariableSymbol } from "./symbols.js";
import { forEachOperand, someExpression, walkExpression } from "./walk.js";

/** What `read` becomes when its variable is `value`. ESI can put a key or a default only on a name. */
export function readThrough(read: Variable, value: Expression): Expression | undefined {
  if (!read.key && !read.fallback) return value;
  if (!read.key && (value.type === "Integer" || (value.type === "Text" && value.value !== ""))) return value;
  const onlyFillsIn = !read.key && read.fallback?.type === "Text" && read.fallback.value === "";
  if (onlyFillsIn && isNeverUndefined(value)) return value;
  if (value.type !== "Variable" || value.fallback || (read.key && value.key)) return undefined;
  // `$(HTTP_COOKIE{k})` is a cookie, but a key of a copy of that header is not.
  if (read.key && isRequestVariable(value.name)) return undefined;
  return variable(read, nameOf(value), read.key ?? value.key, read.fallback);
}

export const substitute = (values: ReadonlyMap<VariableName, Expression>): Rewrite =>
  bottomUp((node) => {
    const value = node.type === "Variable" && values.get(nameOf(node));
    return (value && readThrough(node, value)) || node;
  });

const makesCollection = (node: Expression): boolean =>
  node.type === "List" ||
  node.type === "Dictionary" ||
  (node.type === "Call" && /^(string_split|digest_md5)$/.test(node.name));

/** What is known of the program around the expressions. */
export interface Surroundings {
  isPureCall: CallTest;
  /** Whether a call might give the variable another value. */
  isVolatile?(symbol: VariableSymbol): boolean;
  readonly types?: NameTypes;
}

interface Read {
  node: Variable;
  /** How many reads are evaluated before it. */
  order: number;
  isConditional: boolean;
  /** The value itself is passed on, and not just something worked out from it. */
  isHeld: boolean;
}

const NEVER = Number.POSITIVE_INFINITY;

/**
 * Moves values, assigned just before `targets` are evaluated in order, to where those read them. The last one must be
 * offered first. The targets are walked once, however many values there are.
 */
export class Forwarding {
  /** What has been moved, for `substitute`. */
  readonly moved: Map<VariableName, Expression> = new Map();
  private readonly reads = new Map<VariableName, Read[]>();
  /** Names that a moved value reads. Where those reads fall among the others is not recorded. */
  private readonly buried = new Set<VariableName>();
  private order = 0;
  private conditional = 0;
  /** The order of the first read that comes after any work, after an effect, and after a match. */
  private readonly firstAfter = { work: NEVER, effect: NEVER, match: NEVER };
  /** Values that are used as they stand, and not by an operation, each with the order of the first read after it. */
  private readonly settled: [order: number, value: Expression][] = [];
  private firstAfterChangeable: number | undefined;

  constructor(
    targets: readonly Expression[],
    private readonly surroundings: Surroundings,
  ) {
    for (const target of targets) {
      this.visit(target, true);
      this.settled.push([this.order, target]);
    }
  }

  private note(event: keyof Forwarding["firstAfter"], order = this.order): void {
    this.firstAfter[event] = Math.min(this.firstAfter[event], order);
  }

  private isUnsteady({ name, symbol }: Variable): boolean {
    if (!symbol) return name === DEFAULT_CAPTURES;
    return (
      symbol.kind === "captures" || (symbol.kind !== "arguments" && this.surroundings.isVolatile?.(symbol) === true)
    );
  }

  private visitLazily(node: Expression, isHeld: boolean): void {
    this.conditional++;
    this.visit(node, isHeld);
    this.conditional--;
  }

  private visitVariable(node: Variable, isHeld: boolean): void {
    const { key, fallback } = node;
    const name = nameOf(node);
    if (key) this.visit(key, false);
    const read = { node, order: this.order++, isConditional: this.conditional > 0, isHeld: isHeld && !key };
    if (!this.reads.get(name)?.push(read)) this.reads.set(name, [read]);
    if (this.isUnsteady(node)) this.note("work");
    if (fallback) this.visitLazily(fallback, isHeld);
    if (key && node.name !== ARGUMENTS) this.note("work");
  }

  private visit(node: Expression, isHeld: boolean): void {
    if (isLiteral(node)) return;
    if (node.type === "Variable") return this.visitVariable(node, isHeld);
    const hasEffect = isEffect(node, this.surroundings.isPureCall);
    const complete = (): void => {
      this.note("work");
      if (hasEffect) this.note("effect");
    };
    if (node.type === "Binary") {
      for (const [at, operand] of node.operands.entries()) {
        if (at > 0 && isLogical(node.operator)) this.visitLazily(operand, false);
        else this.visit(operand, false);
        if (at > 0) complete();
        if (at > 0 && isMatch(node.operator)) this.note("match");
      }
      return;
    }
    if (node.type === "Dictionary") {
      for (const { key, value } of node.entries) {
        this.visit(key, false);
        this.visit(value, true);
        this.settled.push([this.order, key]);
      }
    } else {
      const holds = node.type === "List" || (node.type === "Call" && !isPureBuiltinCall(node));
      forEachOperand(node, (operand) => this.visit(operand, holds));
    }
    complete();
  }

  /** A list becomes text the moment that it is printed, so a change to it must not move to after that. */
  private followsChangeable({ order }: Read): boolean {
    this.firstAfterChangeable ??=
      this.settled.find(([, value]) => !isScalar(typeOf(value, this.surroundings.types)))?.[0] ?? NEVER;
    return order >= this.firstAfterChangeable;
  }

  /** How many times the targets read `name`; or undefined if evaluating `value` at those reads could be told apart. */
  count(name: VariableName, value: Expression): number | undefined {
    if (this.buried.has(name)) return undefined;
    const { isPureCall } = this.surroundings;
    const { work, effect, match } = this.firstAfter;
    const reads = this.reads.get(name) ?? [];
    // A steady variable changes in the middle of an expression only as the captures of a match.
    const isSteady = isPlainVariable(value) && !this.isUnsteady(value);
    const staleFrom = isLiteral(value) ? NEVER : isSteady ? match : effect;
    if (reads.some(({ node, order }) => order >= staleFrom || !readThrough(node, value))) return undefined;
    if (!hasEffects(value, isPureCall)) return reads.length > 1 && hasIdentity(value, reads) ? undefined : reads.length;
    const [read] = reads;
    const isFirst = reads.length === 1 && !read.isConditional && read.order < work;
    return isFirst && !(mayMutate(value, isPureCall) && this.followsChangeable(read)) ? 1 : undefined;
  }

  /** For a value that `count` has allowed. */
  move(name: VariableName, value: Expression): void {
    const [first] = this.reads.get(name) ?? [];
    if (!first) return;
    this.reads.delete(name);
    this.moved.set(name, value);
    if (!isLiteral(value) && !isPlainVariable(value)) this.note("work", first.order + 1);
    walkExpression(value, (node) => {
      if (node.type === "Variable") this.buried.add(nameOf(node));
      if (isEffect(node, this.surroundings.isPureCall)) this.note("effect", first.order + 1);
      if (node.type === "Binary" && isMatch(node.operator)) this.note("match", first.order + 1);
      if (node.type === "Variable" && this.isUnsteady(node)) this.note("work", first.order + 1);
    });
  }
}

/** Two evaluations of a list would be two lists, where the variable held one. */
function hasIdentity(value: Expression, reads: Read[]): boolean {
  if (someExpression(value, makesCollection)) return true;
  const isScalarSum = value.type === "Binary" && value.operator === "+" && value.operands.some(isLiteral);
  const mayBeNew = value.type !== "Variable" && !isScalarSum && !isScalar(typeOf(value));
  return mayBeNew && reads.filter(({ isHeld }) => isHeld).length > 1;
}
