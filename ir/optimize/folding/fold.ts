/** Folds expressions, given what is known about their variables. */
import { isCollection } from "../../evaluate/values.js";
import type * as ir from "../../tree/nodes.js";
import { isLiteral } from "../../tree/queries.js";
import { mapOperands } from "../../tree/rewrite.js";
import { symbolOf } from "../../tree/symbols.js";
import { walkExpression } from "../../tree/walk.js";
import { expressionSize, READ_SIZE, TAG_SIZE } from "../size.js";
import { type Constants, literalOf } from "./constants.js";
import { simplify, simplifyTest } from "./simplify.js";

/** A result may be this much longer than the code that it replaces, since the edge then has nothing to compute. */
const SLACK = 16;

export class Folder {
  constructor(
    private readonly constants: Constants,
    /** Replaces a variable by the one that it is a copy of. */
    private readonly resolveCopy: (read: ir.Variable) => ir.Variable,
  ) {}

  /** The bytes that go with the last use of a variable or a function, shared out over its uses. */
  private credit(node: ir.Expression): number {
    const { facts } = this.constants;
    let credit = 0;
    walkExpression(node, (inner) => {
      const value =
        inner.type === "Variable" && !facts.isKept(symbolOf(inner))
          ? this.constants.lookUp(symbolOf(inner))
          : undefined;
      if (inner.type === "Call" && !facts.isBuiltin(symbolOf(inner)))
        credit += (4 * TAG_SIZE.Function) / (facts.functions.get(symbolOf(inner))?.calls.length ?? 1);
      if (inner.type !== "Variable" || value === undefined) return;
      const size = isCollection(value) ? READ_SIZE * 8 : String(value).length;
      credit += (TAG_SIZE.Assign + size) / (facts.variables.get(symbolOf(inner))?.reads.length ?? 1);
    });
    return credit;
  }

  private evaluated(node: ir.Expression): ir.Expression | undefined {
    if (node.type === "List" || node.type === "Dictionary") return undefined;
    // A variable's list has an identity, which a literal in its place would not have.
    const literal = literalOf(node, this.constants.valueOf(node), node.type !== "Variable");
    const slack = node.type === "Variable" ? 2 : SLACK;
    return literal && expressionSize(literal) <= expressionSize(node) + slack + this.credit(node) ? literal : undefined;
  }

  /** How many variables of unknown value have been met. An expression with one inside is not worth evaluating. */
  private unknowns = 0;

  readonly value = (original: ir.Expression): ir.Expression => {
    if (isLiteral(original)) return original;
    const before = this.unknowns;
    let node = mapOperands(original, this.value);
    if (node.type === "Variable") {
      node = this.resolveCopy(node);
      if (this.constants.lookUp(symbolOf(node)) === undefined) this.unknowns++;
    }
    return (this.unknowns === before && this.evaluated(node)) || simplify(node, this.constants.facts);
  };

  private readonly truthOf = (node: ir.Expression): boolean | undefined => {
    const value = this.constants.valueOf(node);
    // Whether an empty collection is true is unknown.
    return value === undefined || isCollection(value) ? undefined : Boolean(value);
  };

  test(node: ir.Expression): ir.Expression {
    return simplifyTest(this.value(node), this.constants.facts, this.truthOf);
  }
}
