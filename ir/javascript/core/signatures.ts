/** The types of operand that each typed operation takes, for the verifier. */
import { isNumeric, isWide } from "./constants.js";
import type { Operand } from "./nodes.js";
import { brandOf, isList, shapeOf } from "./shape.js";
import type { Compute, Operation } from "./typed.js";
import * as t from "./types.js";

type Accepts = (type: t.Type) => boolean;

const only =
  (kinds: number): Accepts =>
  (type) =>
    t.isOnly(type, kinds);
const anything: Accepts = () => true;
const integer = only(t.INTEGER);
const text = only(t.STRING);
const foreign = only(t.FOREIGN);
const record: Accepts = (type) => brandOf(type) !== undefined;
const index: Accepts = (type) => isNumeric(type, t.NULLISH);
const sequence: Accepts = (type) => isList(type) || text(type);
const ordered: Accepts = (type) => isNumeric(type, t.UNDEFINED) || t.isOnly(type, t.STRING | t.UNDEFINED);

/** The last entry stands for any further operands. */
const SIGNATURES: Partial<Record<Operation["name"], Accepts[]>> = {
  order: [ordered],
  arithmetic: [integer],
  complement: [integer],
  text: [({ things }) => things.every(isWide)],
  concat: [text],
  markup: [text],
  has: [text],
  times: [text, integer],
  length: [(type) => sequence(type) || foreign(type)],
  item: [sequence, index],
  repeatItem: [anything, integer],
  detail: [isList],
  append: [isList, anything],
  setItem: [isList, integer, anything],
  removeItem: [isList, integer],
  field: [record, text],
  hasField: [record, text],
  setField: [record, text, anything],
  deleteField: [record, text],
  keys: [record],
  matches: [text, integer],
  captured: [integer],
  outsideKey: [foreign, only(t.STRING | t.INTEGER)],
  outsideCall: [foreign],
  setOutside: [foreign],
  print: [text],
  fetch: [text],
};

/** The type of each place that the operation puts an operand in. */
function placesOf({ operation, operands, target }: Compute): [Operand, t.Type][] {
  const into = (holder: { type: t.Type } | undefined, key?: string): t.Type | undefined =>
    holder && shapeOf(holder.type).typeAt(key);
  const pairs = (places: (t.Type | undefined)[]): [Operand, t.Type][] =>
    places.flatMap((place, at): [Operand, t.Type][] => (place ? [[operands[at], place]] : []));
  switch (operation.name) {
    case "copy":
      return pairs([target?.type]);
    case "invoke":
      return pairs(operation.routine.parameters.map(({ type }) => type));
    case "record":
      return pairs(
        operation.keys.map((key) => (target && brandOf(target.type) !== undefined ? into(target, key) : undefined)),
      );
    case "append":
      return pairs([undefined, ...operation.segments.map((isMany) => (isMany ? undefined : into(operands[0])))]);
    default:
      return [];
  }
}

export function signatureFault(node: Compute, fits: (type: t.Type, whole: t.Type) => boolean): string | undefined {
  const { operation, operands } = node;
  const signature = SIGNATURES[operation.name] ?? [anything];
  const misfit = operands.findIndex(({ type }, at) => !signature[Math.min(at, signature.length - 1)](type));
  if (misfit >= 0) return `cannot take the type of operand ${misfit + 1}`;
  if (operation.name === "invoke" && operands.length !== operation.routine.parameters.length)
    return "has the wrong number of arguments";
  return placesOf(node).every(([{ type }, place]) => fits(type, place))
    ? undefined
    : "puts a value where it has no room";
}
