/** Splits into variables a list or an object that is only made, and read by known keys. */

import type { Timeline, Use } from "../analysis/timeline.js";
import { compute, createBinding, operandOf } from "../core/build.js";
import { integerOf, textOf } from "../core/constants.js";
import type * as typed from "../core/typed.js";
import * as t from "../core/types.js";

export function splitObject(node: typed.Statement, timeline: Timeline): typed.Statement[] | undefined {
  if (node.kind !== "compute" || !node.target) return undefined;
  const { operation, operands, target, at } = node;
  if (operation.name !== "record" && (operation.name !== "list" || operation.details > 0)) return undefined;
  const positionOf = ({ node: reader, operand }: Use): number => {
    if (reader.kind !== "compute" || reader.operands[0] !== operand || !/^(?:field|item)$/.test(reader.operation.name))
      return -1;
    const key = reader.operands[1];
    const position =
      operation.name === "record" ? operation.keys.indexOf(textOf(key) as string) : (integerOf(key) ?? -1);
    return operands[position] && !(operands[position].type.kinds & t.HOLE) ? position : -1;
  };
  const uses = timeline.usesOf(target);
  const positions = uses.map(positionOf);
  if (positions.includes(-1)) return undefined;
  const parts = operands.map(({ type }) => createBinding(target.owner, at, "", type));
  for (const [index, { node: reader }] of uses.entries()) {
    const { type } = parts[positions[index]];
    Object.assign(reader, {
      operation: { name: "copy" },
      operands: [operandOf({ binding: parts[positions[index]], type })],
    });
  }
  return operands.map((operand, index) => compute<typed.Operation>(at, parts[index], { name: "copy" }, [operand]));
}
