/** The state of one lowering. The files beside this one each lower a kind of syntax, and reach each other through it. */

import type { Problem } from "../../grammar/diagnostics/diagnostic.js";
import type * as ast from "../../grammar/js/ast.js";
import type { CounterTable } from "../../grammar/js/counted.js";
import type { Sources } from "../../grammar/source/sources.js";
import type { Span } from "../../grammar/source/span.js";
import { isDefined } from "../../grammar/types.js";
import type { LinkedProgram } from "../bind/link.js";
import type { Binding, FunctionInfo, Scopes } from "../bind/model.js";
import { TypeInference } from "../bind/types.js";
import type { Exit } from "../lowering/jumps.js";
import { StatementList } from "../lowering/statement-list.js";
import { assign, call, integer, list, text, variable } from "../tree/build.js";
import { countStatement } from "../tree/counter.js";
import type * as ir from "../tree/nodes.js";
import { isLiteral, isNeverUndefined, isPlainVariable, isPureBuiltinCall } from "../tree/queries.js";
import type { HelperName } from "./helpers/sources.js";
import { KeyOrders } from "./holders/key-order.js";

export interface LowerOptions {
  level: number;
  maxIterations: number;
  sources: Sources;
  globals: readonly string[];
  /** An engine without functions cannot run the longer forms that hold under every answer to an open point. */
  hasFunctions: boolean;
  /** For a build that counts for coverage. */
  counters?: CounterTable;
  /** Parses the source of a generated helper. */
  parseHelper(source: string): LinkedProgram;
}

/** A condition, with the name under which it wants its captures. */
export interface Test {
  expression: ir.Expression;
  matchName: string | null;
}

/** A statement that `break` or `continue` can name. */
export interface Breakable {
  labels: string[];
  kind: "loop" | "switch" | "block";
  end: Exit;
  next: Exit | null;
}

/** What `return` does in the body being lowered. */
export type ReturnHandler = (value: ast.Expression | null, at: Span) => void;

export interface Lowerers {
  value(cx: Lowering, node: ast.Expression): ir.Expression;
  operation(cx: Lowering, node: ast.Binary | ast.Call): ir.Expression;
  test(cx: Lowering, node: ast.Expression): Test;
  run(cx: Lowering, node: ast.Expression): void;
  statement(cx: Lowering, node: ast.Statement): void;
}

export class Lowering extends StatementList {
  readonly types: TypeInference;
  readonly problems: Problem[] = [];
  /** The real function being lowered, and the inline ones being expanded in it. */
  function: FunctionInfo | null = null;
  readonly expanding: FunctionInfo[] = [];
  onReturn: ReturnHandler | null = null;
  breakables: Breakable[] = [];
  loopDepth = 0;
  /** What the variables of the expanded functions stand for. */
  readonly substitutions: Map<Binding, ir.Expression> = new Map();
  /** For the variable of a `for … in`, the key before it was made a string. */
  readonly rawKeys: Map<Binding, ir.Expression> = new Map();
  /** Each `break` that has yet to meet its loop. */
  readonly exitOf: Map<ir.Statement, Exit> = new Map();
  /** The assignments that stand for a `push`. In JavaScript the variable would still hold the same list. */
  readonly pushes: Set<ir.Statement> = new Set();
  readonly helpers: Map<HelperName, { name: string; at: Span }> = new Map();
  readonly hoisted: ir.Statement[] = [];
  /** The functions that are defined by now, or will be hoisted. */
  readonly available: Set<FunctionInfo> = new Set();
  readonly ensured: Set<FunctionInfo> = new Set();
  /** The names made up for the function being lowered. */
  generated: string[] = [];
  /** The dictionary in which a failure is kept until the end of the page, once one is needed. */
  failures: string | undefined;
  expandedNodes = 0;
  /** Whether some search of a list compares values on which `==` differs between engines. */
  searchesLoosely = false;
  /** Variables that may hold `''` in place of an unset value. */
  readonly cleared: Set<string> = new Set();
  readonly keyOrders: KeyOrders;
  /** For a dictionary's variable, the one that records the order of its keys. */
  readonly keyLists: Map<string, string> = new Map();
  /** The reads of which only the truth matters, once that has been asked. */
  tested: Set<ast.Node> | undefined;
  /** Each with the number of those made before it. */
  readonly temporaries: Map<string, number> = new Map();
  /** The source of the reads and calls, whose types the IR does not show. */
  private readonly origins = new Map<ir.Expression, ast.Expression>();
  private readonly pureHelpers = new Set<string>();
  private lastCount: { file: string; counter: number; statement: ir.Statement } | undefined;

  constructor(
    readonly program: LinkedProgram,
    readonly scopes: Scopes,
    readonly options: LowerOptions,
    private readonly lowerers: Lowerers,
  ) {
    super();

    this.types = new TypeInference(scopes);
    this.keyOrders = new KeyOrders(scopes, this.types);
  }

  readonly value = (node: ast.Expression): ir.Expression => {
    if (this.expanding.length > 0) this.expandedNodes++;
    this.count(node);
    const value = this.lowerers.value(this, node);
    if (value.type === "Variable" || value.type === "Call") this.origins.set(value, node);
    return value;
  };

  /** Like `value`, but a truth value stays as the edge gives it. */
  operation(node: ast.Binary | ast.Call): ir.Expression {
    return this.lowerers.operation(this, node);
  }

  test(node: ast.Expression): Test {
    this.count(node);
    return this.lowerers.test(this, node);
  }

  /** Lowers an expression that stands as a statement. */
  run(node: ast.Expression): void {
    this.count(node);
    this.lowerers.run(this, node);
  }

  readonly statement = (node: ast.Statement): void => {
    if (this.expanding.length > 0) this.expandedNodes++;
    this.count(node);
    this.lowerers.statement(this, node);
  };

  /** One node may be entered in several ways at once, or inside its brackets, and then its counter is the last statement. */
  count(node: ast.Node): void {
    const own = this.options.counters?.get(node);
    const last = this.lastCount;
    if (!own || (last?.counter === own.counter && last.file === own.file && last.statement === this.out.at(-1))) return;
    this.lastCount = { ...own, statement: countStatement(node, own.file, own.counter) };
    this.emit(this.lastCount.statement);
  }

  /** The result of `work`, and the statements that must run before it. */
  withPrelude<Result>(work: () => Result): [Result, ir.Statement[]] {
    const from = this.out.length;
    return [work(), this.out.splice(from)];
  }

  /** Reports a problem, and gives a stand-in so that lowering can go on and find more. */
  fail(problem: Problem): ir.Expression {
    this.problems.push(problem);
    return text(problem.span, "");
  }

  freshVariable(base: string): string {
    const name = this.scopes.names.fresh(base);
    this.generated.push(name);
    return name;
  }

  /** A variable that only generated code sets. */
  temporary(): string {
    const name = this.freshVariable("jsl");
    this.temporaries.set(name, this.temporaries.size);
    return name;
  }

  isTemporary(name: string): boolean {
    return this.temporaries.has(name);
  }

  /** Assigning undefined may keep the old value at the edge, so that of the last round or the last call goes first. */
  clear(at: Span, name: string): void {
    if (this.loopDepth === 0 && !this.function) return;
    this.cleared.add(name);
    this.emit(assign(at, name, text(at, "")));
  }

  isSet(value: ir.Expression): boolean {
    const origin = this.origins.get(value);
    return (
      isNeverUndefined(value) ||
      this.pureHelpers.has(value.type === "Call" ? value.name : "") ||
      (origin !== undefined && isDefined(this.types.certain(origin)))
    );
  }

  initialize(at: Span, name: string, value: ir.Expression): void {
    if (!this.isSet(value)) this.clear(at, name);
    if (value.type === "Variable" && this.cleared.has(value.name)) this.cleared.add(name);
    this.emit(assign(at, name, value));
  }

  store(value: ir.Expression): ir.Variable {
    const name = this.temporary();
    this.initialize(value, name, value);
    return variable(value, name);
  }

  /** Whether the expression has the same value wherever it is evaluated. */
  isSettled(value: ir.Expression): boolean {
    return isLiteral(value) || (isPlainVariable(value) && this.isTemporary(value.name));
  }

  settle(value: ir.Expression): ir.Expression {
    return this.isSettled(value) ? value : this.store(value);
  }

  /** Something that can be read twice, as long as nothing is assigned in between. */
  reusable(value: ir.Expression): ir.Expression {
    return isLiteral(value) || isPlainVariable(value) ? value : this.store(value);
  }

  /** Like `reusable`, for a value that is compared with `''`. Where a variable would have to be cleared, a list holds it. */
  comparable(value: ir.Expression, mayChange = false): ir.Expression {
    const needsNoClearing = this.isSet(value) || (this.loopDepth === 0 && !this.function);
    if (needsNoClearing || (isPlainVariable(value) && !mayChange))
      return mayChange ? this.settle(value) : this.reusable(value);
    const { name } = this.store(list(value, [value]));
    if (value.type === "Variable" && this.cleared.has(value.name)) this.cleared.add(name);
    return variable(value, name, integer(value, 0));
  }

  helperName(at: Span, helper: HelperName): string {
    const known = this.helpers.get(helper);
    if (known) return known.name;
    const name = this.scopes.functionNames.fresh(`jsl_${helper}`);
    this.helpers.set(helper, { name, at });
    this.pureHelpers.add(name);
    return name;
  }

  helper(at: Span, helper: HelperName, ...args: ir.Expression[]): ir.Call {
    return call(at, this.helperName(at, helper), args);
  }

  readonly isPureCall = (node: ir.Call): boolean => this.pureHelpers.has(node.name) || isPureBuiltinCall(node);
}
