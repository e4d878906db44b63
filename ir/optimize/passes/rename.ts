/** Gives the shortest names to the variables and functions that are named most often. */
import { BUILTINS } from "../../../grammar/esi/builtins.js";
import { ARGUMENTS, DEFAULT_CAPTURES, isRequestVariable, splitLoopVariable } from "../../../grammar/esi/variables.js";
import type { Facts } from "../../analyze/facts.js";
import type { FunctionUsage, VariableUsage } from "../../analyze/usage.js";
import { renameAll } from "../../tree/rewrite.js";
import { isLocal } from "../localize.js";
import type { Pass } from "../pass.js";

/** Lower case only: whether Akamai tells `a` from `A` in a variable's name is not on record. */
const LETTERS = "abcdefghijklmnopqrstuvwxyz";
const CHARACTERS = `${LETTERS}0123456789`;

/** Names that will become one, and how often they are written. */
interface Slot {
  names: string[];
  uses: number;
  /** Other ESI shares its scope, and may well use a name such as `a`. */
  isShared: boolean;
}

function shortName(index: number): string {
  let name = LETTERS[index % LETTERS.length];
  for (let rest = Math.floor(index / LETTERS.length); rest > 0; rest = Math.floor((rest - 1) / CHARACTERS.length))
    name += CHARACTERS[(rest - 1) % CHARACTERS.length];
  return name;
}

function assignNames(slots: Slot[], taken: Iterable<string>): Map<string, string> {
  const reserved = new Set(
    [...taken].flatMap((name) => [name, splitLoopVariable(name)?.item ?? name]).map((name) => name.toLowerCase()),
  );
  const renamed = new Map<string, string>();
  let next = 0;
  for (const { names, isShared } of slots.sort((a, b) => b.uses - a.uses)) {
    let name: string;
    do name = (isShared ? "jsl_" : "") + shortName(next++);
    while (reserved.has(name));
    for (const old of names) renamed.set(old, name);
  }
  return renamed;
}

const usesOf = ({ reads, assigns, keyedAssigns, loops, isCapture }: VariableUsage): number =>
  reads.length + assigns.length + keyedAssigns.length + loops.length + Number(isCapture);

/** Functions share names for their locals unless one may call the other, so it does not matter whether assignments leak. */
function localSlots(facts: Facts): Slot[] {
  const slots: Slot[] = [];
  const ends = new Map<FunctionUsage, number>();
  const ordered = new Set(facts.calleesFirst());
  for (const usage of new Set([...ordered, ...facts.functions.values()])) {
    let at = ordered.has(usage)
      ? [...usage.callees].reduce((most, callee) => Math.max(most, ends.get(callee) ?? 0), 0)
      : slots.length;
    const locals = usage.variables.filter(({ name, atTop, users }) => isLocal(name) && !atTop && users.length === 1);
    for (const local of locals.sort((a, b) => usesOf(b) - usesOf(a))) {
      slots[at] ??= { names: [], uses: 0, isShared: false };
      slots[at].names.push(local.name);
      slots[at++].uses += usesOf(local);
    }
    ends.set(usage, at);
  }
  return slots;
}

function renameVariables(facts: Facts): (name: string) => string {
  const { boundary, variables } = facts;
  const slots = localSlots(facts);
  const placed = new Set(slots.flatMap(({ names }) => names));
  const keepsName = (usage: VariableUsage): boolean => {
    const { name } = usage;
    if (isLocal(name)) return false;
    const isFixed =
      boundary.kept.has(name) ||
      boundary.raw.has(name) ||
      name === ARGUMENTS ||
      name === DEFAULT_CAPTURES ||
      isRequestVariable(name);
    return isFixed || (!boundary.generated.has(name) && (boundary.readsAll || facts.isExposed(usage)));
  };
  const staying = new Set([...variables.values()].filter(keepsName).map(({ name }) => name));
  // A loop's variables follow its item, so they all change or all stay.
  for (const name of [...staying]) staying.add(facts.itemOf(name)?.name ?? name);
  for (const usage of variables.values()) {
    const { name } = usage;
    if (!placed.has(name) && !staying.has(name) && !facts.itemOf(name))
      slots.push({ names: [name], uses: usesOf(usage), isShared: boundary.readsAll });
  }
  const renamed = assignNames(slots, [...staying, ...boundary.raw, ...boundary.kept]);
  return (name) => {
    const item = renamed.has(name) ? undefined : facts.itemOf(name)?.name;
    return item ? (renamed.get(item) ?? item) + name.slice(item.length) : (renamed.get(name) ?? name);
  };
}

function renameFunctions(facts: Facts): (name: string) => string {
  const { boundary, functions } = facts;
  const canChange = ({ name, definitions }: FunctionUsage): boolean =>
    definitions.length > 0 && !facts.isFunctionKept(name);
  const all = [...functions.values()];
  const slots = all
    .filter(canChange)
    .map(({ name, calls }) => ({ names: [name], uses: calls.length, isShared: boundary.readsAll }));
  const renamed = assignNames(slots, [
    ...all.filter((usage) => !canChange(usage)).map(({ name }) => name),
    ...BUILTINS.keys(),
    ...boundary.raw,
  ]);
  return (name) => renamed.get(name) ?? name;
}

export const rename: Pass = {
  name: "rename",
  level: 8,
  run: (body, context) => renameAll(body, renameVariables(context.exactFacts()), renameFunctions(context.exactFacts())),
};
