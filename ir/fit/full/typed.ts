/** Rewriting with the types of the whole program at hand. */
import type { ValueType } from "../../../grammar/types.js";
import { analyze } from "../../analyze/analyze.js";
import type * as ir from "../../tree/nodes.js";
import { type NameTypes, NO_NAME_TYPES, typeOf } from "../../tree/queries.js";
import { mapNames } from "../../tree/rename.js";
import type { Fitting } from "./fitting.js";

export type TypeOf = (node: ir.Expression) => ValueType;

const spelling = (name: string | { name: string }): string => (typeof name === "string" ? name : name.name);

/** `rewrite` gets a body with symbols. It may ask about nodes of its own making too, which have none. */
export function withTypes(
  body: ir.Statement[],
  { boundary }: Fitting,
  rewrite: (body: ir.Statement[], typeOf: TypeOf) => ir.Statement[],
): ir.Statement[] {
  const facts = analyze(body, boundary);
  const typesFor = ({ symbol }: ir.Variable | ir.Call): NameTypes =>
    symbol && !boundary.opaque ? facts.types : NO_NAME_TYPES;
  const types: NameTypes = {
    variable: (node) => typesFor(node).variable(node),
    call: (node) => typesFor(node).call(node),
  };
  const rewritten = rewrite(facts.body, (node) => typeOf(node, types));
  return mapNames(rewritten, { variable: spelling, function: spelling });
}
