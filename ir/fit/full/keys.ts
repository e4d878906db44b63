/** Works out computed keys in statements of their own, and keeps what is evaluated, and in which order. */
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

/** In an attribute, text with a double quote is written as a sum. */
const isOperation = (node: ir.Expression): boolean =>
  node.type === "Binary" || node.type === "Unary" || (node.type === "Text" && node.value.includes('"'));

const isComputed = (key: ir.Expression | null): key is ir.Expression =>
  key !== null && (isOperation(key) || !(isLiteral(key) || key.type === "Variable"));

/** Nothing shows that such an engine reads an operation in a dictionary's entry, so it gets none there either. */
const holdsComputed = (node: ir.Expression): boolean =>
  node.type === "Variable" ? isComputed(node.key) : node.type === "Dictionary" && operandsOf(node).some(isOperation);

const needsStatements = (node: ir.Expression): boolean => someExpression(node, holdsComputed);
const isMatching = (node: ir.Expression): boolean => node.type === "Binary" && isMatch(node.operator);

/** Collects the statements that have to run before an expression. */
class Prelude {
  readonly statements: ir.Statement[] = [];

  constructor(
    private readonly fitting: Fitting,
    /** Where a match leaves its captures. */
    private readonly matchName: string | null = null,
  ) {}

  private inner(): Prelude {
    return new Prelude(this.fitting, this.matchName);
  }

  /** Only a test can name its captures. */
  private checkCaptures(node: ir.Expression): void {
    if (this.matchName && someExpression(node, isMatching))
      this.fitting.refuse(
        node,
        "needs a statement for the computed key beside this match",
        "Put the key in a variable first.",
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
    return isComputed(key) ? this.store(key) : key;
  }

  /** An operand is stored if the statements of a later one must not overtake it. */
  inOrder(operands: ir.Expression[], mustStore: (node: ir.Expression) => boolean = () => false): ir.Expression[] {
    const last = operands.findLastIndex((operand) => needsStatements(operand) || mustStore(operand));
    const lastEffect = operands.findLastIndex((operand, at) => at <= last && hasEffects(operand));
    return operands.map((operand, at) => {
      const value = this.value(operand);
      return mustStore(value) || (at < last && at <= lastEffect && !isLiteral(value)) ? this.store(value) : value;
    });
  }

  value(node: ir.Expression): ir.Expression {
    if (!needsStatements(node)) return node;
    if (node.type === "Variable") return this.variable(node);
    if (node.type === "Binary" && isLogical(node.operator)) return this.logical(node);
    if (node.type === "Binary" && hasEffects(node))
      return node.operands.reduce((left, right) => chain(node, node.operator, this.inOrder([left, right])));
    const operands = this.inOrder(operandsOf(node), node.type === "Dictionary" ? isOperation : undefined).values();
    return mapOperands(node, () => operands.next().value as ir.Expression);
  }

  private variable(node: ir.Variable): ir.Expression {
    const { name, fallback } = node;
    const key = node.key && this.key(node.key);
    if (!fallback || !needsStatements(fallback)) return variable(node, name, key, fallback);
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
      if (runs.length === 0 || needsStatements(operand)) runs.push([operand]);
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
function fitChoose(node: ir.Choose, fitting: Fitting): ir.Statement[] {
  let whens: ir.When[] = [];
  let { otherwise } = node;
  for (const branch of node.whens.toReversed()) {
    const prelude = new Prelude(fitting, branch.matchName);
    whens.unshift(withWhen(branch, prelude.value(branch.test), branch.body));
    if (prelude.statements.length === 0) continue;
    otherwise = [...prelude.statements, choose(node, whens, otherwise)];
    whens = [];
  }
  return whens.length > 0 || !otherwise ? [choose(node, whens, otherwise)] : otherwise;
}

/** Text that is printed first needs no storing. */
function fitPrint(node: ir.Print, fitting: Fitting): ir.Statement[] {
  const statements: ir.Statement[] = [];
  let parts: ir.Template = [];
  for (const part of node.parts) {
    const prelude = new Prelude(fitting);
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

function fitStatement(node: ir.Statement, fitting: Fitting): ir.Statement | ir.Statement[] {
  const setsComputedKey = node.type === "Assign" && isComputed(node.key);
  if (!setsComputedKey && !someOwnExpression(node, holdsComputed)) return node;
  if (node.type === "Choose") return fitChoose(node, fitting);
  if (node.type === "Print") return fitPrint(node, fitting);
  const prelude = new Prelude(fitting);
  const own: ir.Expression[] = [];
  forEachOwnExpression(node, (expression) => own.push(expression));
  if (setsComputedKey) own[0] = prelude.key(own[0]);
  const values = prelude.inOrder(own).values();
  return [...prelude.statements, mapOwnExpressions(node, () => values.next().value as ir.Expression)];
}

export const withPlainKeys = (body: ir.Statement[], fitting: Fitting): ir.Statement[] =>
  rewriteStatements(body, (node) => fitStatement(node, fitting));
