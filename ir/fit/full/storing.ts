/** Works out parts of expressions in statements of their own, and keeps what is evaluated, and in which order. */
import { isLogical, isMatch } from "../../../grammar/operators.js";
import {
  assign,
  binary,
  chain,
  choose,
  ifThen,
  integer,
  print,
  range,
  text,
  unary,
  variable,
  when,
} from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { hasEffects, isLiteral, isNeverUndefined } from "../../tree/queries.js";
import { mapOperands, mapOwnExpressions, rewriteStatements, withWhen } from "../../tree/rewrite.js";
import { forEachOwnExpression, operandsOf, someExpression, someOwnExpression } from "../../tree/walk.js";
import { box, type Fitting, unbox } from "./fitting.js";

/** What has to be worked out in a statement of its own. */
export interface Storing {
  /** Names it in a refusal. */
  what: string;
  key(key: ir.Expression): boolean;
  /** Whether some operand of this node is stored, and which. */
  within(node: ir.Expression): boolean;
  operand(node: ir.Expression, operand: ir.Expression): boolean;
  replacing?: Replacing;
}

/** Operations that become statements. */
interface Replacing {
  applies(node: ir.Expression): boolean;
  /** Adds to `statements`, and gives the value. `operands` are ready to be evaluated there. */
  replace(node: ir.Expression, operands: ir.Expression[], statements: ir.Statement[]): ir.Expression;
}

const storesKey = (key: ir.Expression | null, storing: Storing): key is ir.Expression =>
  key !== null && storing.key(key);

const holdsStored = (node: ir.Expression, storing: Storing): boolean =>
  node.type === "Variable"
    ? storesKey(node.key, storing)
    : storing.within(node) || storing.replacing?.applies(node) === true;

const isMatching = (node: ir.Expression): boolean => node.type === "Binary" && isMatch(node.operator);

/** Collects the statements that have to run before an expression. */
class Prelude {
  readonly statements: ir.Statement[] = [];

  constructor(
    private readonly fitting: Fitting,
    private readonly storing: Storing,
    /** Where a match leaves its captures. */
    private readonly matchName: string | null = null,
  ) {}

  private inner(): Prelude {
    return new Prelude(this.fitting, this.storing, this.matchName);
  }

  private needsStatements(node: ir.Expression): boolean {
    return someExpression(node, (inner) => holdsStored(inner, this.storing));
  }

  /** Only a test can name its captures. */
  private checkCaptures(node: ir.Expression): void {
    if (this.matchName && someExpression(node, isMatching))
      this.fitting.refuse(
        node,
        `needs a statement for the ${this.storing.what} beside this match`,
        `Put the ${this.storing.what} in a variable first.`,
      );
  }

  store(node: ir.Expression): ir.Expression {
    if (node.type === "Range") return range(node, this.store(node.from), this.store(node.to));
    this.checkCaptures(node);
    const name = this.fitting.temporary("value");
    const isSet = node.type === "Binary" || isNeverUndefined(node);
    this.statements.push(isSet ? assign(node, name, node) : box(node, name, node));
    return isSet ? variable(node, name) : unbox(node, name);
  }

  key(node: ir.Expression): ir.Expression {
    const key = this.value(node);
    return this.storing.key(key) ? this.store(key) : key;
  }

  /** An operand is stored if the statements of a later one must not overtake it. */
  inOrder(operands: ir.Expression[], mustStore: (node: ir.Expression) => boolean = () => false): ir.Expression[] {
    const last = operands.findLastIndex((operand) => this.needsStatements(operand) || mustStore(operand));
    const lastEffect = operands.findLastIndex((operand, at) => at <= last && hasEffects(operand));
    return operands.map((operand, at) => {
      const value = this.value(operand);
      return mustStore(value) || (at < last && at <= lastEffect && !isLiteral(value)) ? this.store(value) : value;
    });
  }

  value(node: ir.Expression): ir.Expression {
    if (!this.needsStatements(node)) return node;
    if (node.type === "Variable") return this.variable(node);
    const { replacing } = this.storing;
    if (replacing?.applies(node)) {
      this.checkCaptures(node);
      return replacing.replace(node, this.inOrder(operandsOf(node)), this.statements);
    }
    if (node.type === "Binary" && isLogical(node.operator)) return this.logical(node);
    const mustStore = (operand: ir.Expression): boolean => this.storing.operand(node, operand);
    if (node.type === "Binary" && (hasEffects(node) || this.storing.within(node)))
      return node.operands.reduce((left, right) => chain(node, node.operator, this.inOrder([left, right], mustStore)));
    const operands = this.inOrder(operandsOf(node), mustStore).values();
    return mapOperands(node, () => operands.next().value as ir.Expression);
  }

  private variable(node: ir.Variable): ir.Expression {
    const { name, fallback } = node;
    const key = node.key && this.key(node.key);
    if (!fallback || !this.needsStatements(fallback)) return variable(node, name, key, fallback);
    const settled = key && hasEffects(key) ? this.store(key) : key;
    const read = (otherwise: string): ir.Expression => variable(node, name, settled, text(node, otherwise));
    const result = this.fitting.temporary("value");
    const inner = this.inner();
    const value = inner.value(fallback);
    this.checkCaptures(value);
    // Two defaults differ exactly when the engine uses them.
    this.statements.push(
      ifThen(
        binary(read("a"), "!=", read("b")),
        [...inner.statements, box(node, result, value)],
        [box(node, result, read(""))],
      ),
    );
    return unbox(node, result);
  }

  private logical(node: ir.Binary): ir.Expression {
    const { operator, operands } = node;
    const runs: ir.Expression[][] = [];
    for (const operand of operands)
      if (runs.length === 0 || this.needsStatements(operand)) runs.push([operand]);
      else runs[runs.length - 1].push(operand);
    const testOf = (prelude: Prelude, [first, ...rest]: ir.Expression[]): ir.Expression =>
      chain(node, operator, [prelude.value(first), ...rest]);
    if (runs.length === 1) return testOf(this, operands);

    const decided = this.fitting.temporary("decided");
    const isDecided = binary(variable(node, decided), "==", integer(node, 1));
    const isOpen = binary(variable(node, decided), "==", integer(node, 0));
    this.statements.push(assign(node, decided, integer(node, 0)));
    for (const run of runs) {
      const inner = this.inner();
      const test = testOf(inner, run);
      const decides = operator === "&&" ? unary(node, "!", test) : test;
      inner.statements.push(
        choose(node, [when(node, decides, [assign(node, decided, integer(node, 1))], this.matchName)]),
      );
      this.statements.push(...(run === runs[0] ? inner.statements : [ifThen(isOpen, inner.statements)]));
    }
    return operator === "&&" ? isOpen : isDecided;
  }
}

/** A test after the first gets its statements inside the `otherwise` of those before it. */
function fitChoose(node: ir.Choose, fitting: Fitting, storing: Storing): ir.Statement[] {
  let whens: ir.When[] = [];
  let { otherwise } = node;
  for (const branch of node.whens.toReversed()) {
    const prelude = new Prelude(fitting, storing, branch.matchName);
    whens.unshift(withWhen(branch, prelude.value(branch.test), branch.body));
    if (prelude.statements.length === 0) continue;
    otherwise = [...prelude.statements, choose(node, whens, otherwise)];
    whens = [];
  }
  return whens.length > 0 || !otherwise ? [choose(node, whens, otherwise)] : otherwise;
}

/** Text that is printed first needs no storing. */
function fitPrint(node: ir.Print, fitting: Fitting, storing: Storing): ir.Statement[] {
  const statements: ir.Statement[] = [];
  let parts: ir.Template = [];
  for (const part of node.parts) {
    const prelude = new Prelude(fitting, storing);
    const value = prelude.value(part);
    if (prelude.statements.length > 0 && [...parts, part].some((each) => hasEffects(each))) {
      statements.push(print(node, parts));
      parts = [];
    }
    statements.push(...prelude.statements);
    parts.push(value);
  }
  return [...statements, print(node, parts)];
}

function fitStatement(node: ir.Statement, fitting: Fitting, storing: Storing): ir.Statement | ir.Statement[] {
  const setsComputedKey = node.type === "Assign" && storesKey(node.key, storing);
  if (!setsComputedKey && !someOwnExpression(node, (inner) => holdsStored(inner, storing))) return node;
  if (node.type === "Choose") return fitChoose(node, fitting, storing);
  if (node.type === "Print") return fitPrint(node, fitting, storing);
  const prelude = new Prelude(fitting, storing);
  const own: ir.Expression[] = [];
  forEachOwnExpression(node, (expression) => own.push(expression));
  if (setsComputedKey) own[0] = prelude.key(own[0]);
  const values = prelude.inOrder(own).values();
  return [...prelude.statements, mapOwnExpressions(node, () => values.next().value as ir.Expression)];
}

export const withStored = (body: ir.Statement[], fitting: Fitting, storing: Storing): ir.Statement[] =>
  rewriteStatements(body, (node) => fitStatement(node, fitting, storing));

/** `what` names such an operation in a refusal. */
export const withReplaced = (
  body: ir.Statement[],
  fitting: Fitting,
  what: string,
  replacing: Replacing,
): ir.Statement[] =>
  withStored(body, fitting, { what, key: () => false, within: () => false, operand: () => false, replacing });
