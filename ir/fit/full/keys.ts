/** Works out computed keys in statements of their own. */
import type * as ir from "../../tree/nodes.js";
import { isLiteral } from "../../tree/queries.js";
import { operandsOf } from "../../tree/walk.js";
import type { Fitting } from "./fitting.js";
import { type Storing, withStored } from "./storing.js";

/** In an attribute, text with a double quote is written as a sum. */
const isOperation = (node: ir.Expression): boolean =>
  node.type === "Binary" || node.type === "Unary" || (node.type === "Text" && node.value.includes('"'));

/** Nothing shows that such an engine reads an operation in a dictionary's entry, so it gets none there either. */
const COMPUTED_KEYS: Storing = {
  what: "computed key",
  key: (key) => isOperation(key) || !(isLiteral(key) || key.type === "Variable"),
  within: (node) => node.type === "Dictionary" && operandsOf(node).some(isOperation),
  operand: (node, operand) => node.type === "Dictionary" && isOperation(operand),
};

export const withPlainKeys = (body: ir.Statement[], fitting: Fitting): ir.Statement[] =>
  withStored(body, fitting, COMPUTED_KEYS);
