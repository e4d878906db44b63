/** Holds printed text to the tree that it came from, so that nothing in a node can turn into other code. */
import { isError, quoted } from "../../../grammar/diagnostics/diagnostic.js";
import type * as ast from "../../../grammar/js/ast.js";
import type { ParsedFile } from "../../../grammar/js/parsed-file.js";
import { type Fields, isRecord, type Place, refuse } from "../place.js";
import type { Copy } from "../shape.js";

/** Fields that are layout, or that follow from another. */
const UNCOMPARED = new Set(["start", "end", "raw", "comments", "dialect", "meaning", "declares"]);

interface Pair {
  wanted: Fields;
  read: unknown;
  /** Of the nearest node that the caller made. */
  place: Place;
}

/** TypeScript is indented afresh. */
const withoutLayout = (text: unknown): string =>
  String(text)
    .replace(/\s+/g, " ")
    .replace(/ ?;? ?$/, "");

const isEmpty = (value: unknown): boolean => value === null || (Array.isArray(value) && value.length === 0);

function isSettled(field: string, wanted: Fields, read: Fields): boolean {
  if (UNCOMPARED.has(field) || wanted[field] === read[field]) return true;
  if (field === "text") return withoutLayout(wanted.text) === withoutLayout(read.text);
  if (field === "specifiers") return isEmpty(wanted.specifiers) && isEmpty(read.specifiers);
  return field === "parameter" && wanted.binding !== undefined;
}

export function checkReadBack({ tree, places }: Copy<ast.Program>, { program, problems, file }: ParsedFile): void {
  const error = problems.find(isError);
  const fail = (place: Place, otherwise: string): never => {
    if (!error) return refuse(place, `cannot be written as it is: ${otherwise}`);
    const near = file.text.slice(file.text.lastIndexOf("\n", error.span.start) + 1).split("\n", 1)[0];
    return refuse(place, `would be written as ${quoted(near.trim())}, which is not valid. ${error.message}`);
  };
  const errorAt = error?.span.start ?? Number.POSITIVE_INFINITY;
  const root = places.get(tree) as Place;
  let aroundError = root;
  // Reported last, since an item that differs is the likelier cause.
  let surplus: { place: Place; field: string } | undefined;
  const pending: Pair[] = [{ wanted: tree as unknown as Fields, read: program, place: root }];
  for (let pair = pending.pop(); pair; pair = pending.pop()) {
    const { wanted, read } = pair;
    const place = places.get(wanted) ?? pair.place;
    if (!isRecord(read) || read.type !== wanted.type)
      return fail(place, isRecord(read) ? `it would be read as \`${read.type}\`` : "it would be lost");
    if (Number(read.start) <= errorAt && errorAt < Number(read.end)) aroundError = place;
    const children: Pair[] = [];
    for (const field in { ...wanted, ...read }) {
      if (isSettled(field, wanted, read)) continue;
      const [ours, theirs] = [[wanted[field]].flat(), [read[field]].flat()];
      if (theirs.length > ours.length) surplus = { place, field };
      // The parser leaves out a statement that has an error, so those after it no longer pair up.
      const found =
        theirs.length < ours.length
          ? theirs.filter((each) => !isRecord(each) || Number(each.start) <= errorAt)
          : theirs;
      for (const [at, each] of ours.entries()) {
        if (isRecord(each)) children.push({ wanted: each, read: found[at], place });
        else if (each !== found[at]) fail(place, `it would be read with another \`${field}\``);
      }
    }
    for (const child of children.reverse()) pending.push(child);
  }
  if (surplus) fail(surplus.place, `it would be read with more in \`${surplus.field}\``);
  if (error) fail(aroundError, "");
}
