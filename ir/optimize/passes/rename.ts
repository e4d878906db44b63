/** Gives the shortest names to the variables and functions that are named most often. */
import { BUILTINS } from "../../../grammar/esi/builtins.js";
import { splitLoopVariable } from "../../../grammar/esi/variables.js";
import type { Facts } from "../../analyze/facts.js";
import type { VariableUsage } from "../../analyze/summary.js";
import type { FunctionUsage } from "../../analyze/usage.js";
import { isNeverUndefined } from "../../tree/queries.js";
import { mapNames } from "../../tree/rename.js";
import { type FunctionSymbol, isLocal, type VariableSymbol } from "../../tree/symbols.js";
import { groupByLifetime } from "../lifetimes.js";
import type { Pass } from "../pass.js";

/** Lower case only: whether Akamai tells `a` from `A` in a variable's name is not on record. */
const LETTERS = "abcdefghijklmnopqrstuvwxyz";
const CHARACTERS = `${LETTERS}0123456789`;

/** Symbols that will get one name, and how often they are written. */
interface Slot<Named> {
  symbols: Named[];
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

function assignNames<Named>(slots: Slot<Named>[], taken: Iterable<string>): Map<Named, string> {
  const reserved = new Set(
    [...taken].flatMap((name) => [name, splitLoopVariable(name)?.item ?? name]).map((name) => name.toLowerCase()),
  );
  const renamed = new Map<Named, string>();
  let next = 0;
  for (const { symbols, isShared } of slots.sort((a, b) => b.uses - a.uses)) {
    let name: string;
    do name = (isShared ? "jsl_" : "") + shortName(next++);
    while (reserved.has(name));
    for (const symbol of symbols) renamed.set(symbol, name);
  }
  return renamed;
}

const usesOf = ({ reads, assigns, keyedAssigns, loops, isCapture }: VariableUsage): number =>
  reads.length + assigns.length + keyedAssigns.length + loops.length + Number(isCapture);

/** Assigning an unset value may keep the old one, which must then not be another function's. */
const isAlwaysOverwritten = ({ assigns, loops }: VariableUsage, { types }: Facts): boolean =>
  assigns.every(({ value }) => isNeverUndefined(value, types)) &&
  loops.every(
    ({ collection }) => collection.type === "List" && collection.items.every((item) => isNeverUndefined(item, types)),
  );

const usesOfAll = (symbols: VariableSymbol[], facts: Facts): number =>
  symbols.reduce((sum, symbol) => sum + usesOf(facts.usageOf(symbol)), 0);

/** Nothing can see what the name held before the variable is set, nor what it is given after the last read. */
const mayShareName = (usage: VariableUsage, facts: Facts): boolean =>
  !facts.isKept(usage.symbol) &&
  !facts.isExposed(usage) &&
  !facts.hasCompanions(usage.symbol) &&
  !usage.isCapture &&
  isAlwaysOverwritten(usage, facts);

/** Sharing within one body makes the output harder to read, so it is done only where it shortens names. */
const isCrowded = (facts: Facts): boolean => facts.variables.size > LETTERS.length;

function groupsOfLocals(usage: FunctionUsage, mayRecurse: boolean, facts: Facts): VariableSymbol[][] {
  const locals = usage.variables.filter((symbol) => {
    const local = facts.usageOf(symbol);
    return isLocal(symbol) && !local.atTop && local.users.length === 1 && isAlwaysOverwritten(local, facts);
  });
  const sharing = new Set(
    isCrowded(facts) && !mayRecurse && usage.definitions.length === 1 && locals.length > 1
      ? locals.filter((symbol) => mayShareName(facts.usageOf(symbol), facts))
      : [],
  );
  return [
    ...(sharing.size > 0 ? groupByLifetime(usage.definitions[0].body, (symbol) => sharing.has(symbol)) : []),
    ...locals.filter((symbol) => !sharing.has(symbol)).map((symbol) => [symbol]),
  ];
}

/** Functions share names for their locals unless one may call the other, so it does not matter whether assignments leak. */
function localSlots(facts: Facts): Slot<VariableSymbol>[] {
  const slots: Slot<VariableSymbol>[] = [];
  const ends = new Map<FunctionUsage, number>();
  const ordered = new Set(facts.calleesFirst());
  for (const usage of new Set([...ordered, ...facts.functions.values()])) {
    let at = ordered.has(usage)
      ? usage.callees.reduce((most, callee) => Math.max(most, ends.get(callee) ?? 0), 0)
      : slots.length;
    const groups = groupsOfLocals(usage, !ordered.has(usage), facts).map((symbols) => ({
      symbols,
      uses: usesOfAll(symbols, facts),
    }));
    for (const { symbols, uses } of groups.sort((a, b) => b.uses - a.uses)) {
      slots[at] ??= { symbols: [], uses: 0, isShared: facts.boundary.writesAll };
      for (const symbol of symbols) slots[at].symbols.push(symbol);
      slots[at++].uses += uses;
    }
    ends.set(usage, at);
  }
  return slots;
}

function topLevelSlots(facts: Facts): Slot<VariableSymbol>[] {
  const isCandidate = (symbol: VariableSymbol): boolean => {
    const usage = facts.usageOf(symbol);
    return usage.users.length === 0 && !keepsName(usage, facts) && mayShareName(usage, facts);
  };
  const groups = isCrowded(facts) && !facts.boundary.readsAll ? groupByLifetime(facts.body, isCandidate) : [];
  return groups.map((symbols) => ({ symbols, uses: usesOfAll(symbols, facts), isShared: false }));
}

function keepsName(usage: VariableUsage, facts: Facts): boolean {
  const { kind, isPinned, isInRawText, isGenerated } = usage.symbol;
  if (kind !== "global") return kind !== "local";
  return isPinned || isInRawText || (!isGenerated && (facts.boundary.readsAll || facts.isExposed(usage)));
}

function renameVariables(facts: Facts): (symbol: VariableSymbol) => string {
  const { boundary, variables } = facts;
  const slots = [...localSlots(facts), ...topLevelSlots(facts)];
  const placed = new Set(slots.flatMap(({ symbols }) => symbols));
  const staying = new Set(
    [...variables.values()].filter((usage) => keepsName(usage, facts)).map(({ symbol }) => symbol),
  );
  // A loop's variables follow its item, so they all change or all stay.
  for (const symbol of [...staying]) staying.add(facts.itemOf(symbol) ?? symbol);
  for (const [symbol, usage] of variables) {
    if (!placed.has(symbol) && !staying.has(symbol) && !facts.itemOf(symbol))
      slots.push({
        symbols: [symbol],
        uses: usesOf(usage),
        isShared: isLocal(symbol) && !usage.atTop ? boundary.writesAll : boundary.readsAll,
      });
  }
  const renamed = assignNames(slots, [...[...staying].map(({ name }) => name), ...boundary.raw, ...boundary.pinned]);
  return (symbol) => {
    const item = facts.itemOf(symbol);
    if (!item) return renamed.get(symbol) ?? symbol.name;
    return (renamed.get(item) ?? item.name) + symbol.name.slice(item.name.length);
  };
}

function renameFunctions(facts: Facts): (symbol: FunctionSymbol) => string {
  const { boundary, functions } = facts;
  const canChange = ({ symbol, definitions }: FunctionUsage): boolean =>
    definitions.length > 0 && !facts.isFunctionKept(symbol);
  const all = [...functions.values()];
  const slots = all
    .filter(canChange)
    .map(({ symbol, calls }) => ({ symbols: [symbol], uses: calls.length, isShared: boundary.readsAll }));
  const renamed = assignNames(slots, [
    ...all.filter((usage) => !canChange(usage)).map(({ symbol }) => symbol.name),
    ...BUILTINS.keys(),
    ...boundary.raw,
  ]);
  return (symbol) => renamed.get(symbol) ?? symbol.name;
}

/** Its result has names and no symbols, so no pass after it can ask for facts. */
export const rename: Pass = {
  name: "rename",
  level: 8,
  run(body, context) {
    const facts = context.exactFacts();
    return mapNames(body, { variable: renameVariables(facts), function: renameFunctions(facts) });
  },
};
