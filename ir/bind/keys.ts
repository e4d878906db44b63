/** What a program stores under each key, so that a list under one key of a dictionary says nothing about the others. */
import type * as ast from "../../grammar/js/ast.js";
import { keyOfLookup, literalKey, ungroup } from "../../grammar/js/ast-queries.js";
import type { Scopes } from "./model.js";

/** Values that may end up in the same place. Null is one that no expression spells. */
export interface Slot {
  values: (ast.Expression | null)[];
}

/** By key. Null is any key that is computed. */
type Slots = Map<string | null, Slot>;

function add(slots: Slots, key: string | null, value: ast.Expression | null): void {
  if (!slots.get(key)?.values.push(value)) slots.set(key, { values: [value] });
}

export class KeyedStores {
  /** Any holder of a collection may assign to it, so assignments go by key alone. */
  private readonly assigned: Slots = new Map();
  private readonly inAnyLiteral: Slots = new Map();
  private readonly inLiteral = new Map<ast.Expression, Slots>();

  constructor(private readonly scopes: Scopes) {
    for (const store of scopes.stores) {
      if ("target" in store) add(this.assigned, keyOfLookup(store.target), store.value);
      else for (const { key, value } of store.entries) add(this.inAnyLiteral, literalKey(key), value);
    }
  }

  /** The slots of the one literal that a variable is ever given, if its items stay where they are. */
  private ownSlots(holder: ast.Expression): Slots | undefined {
    const { variableOf, functionNames } = this.scopes;
    const binding = holder.type === "Identifier" ? variableOf.get(holder) : undefined;
    if (binding?.writes.length !== 1) return undefined;
    const [{ by, target }] = binding.writes;
    const isPlain = by.type === "Declarator" || (by.type === "Assignment" && by.operator === "=");
    const literal = isPlain && by.target === target && by.value && ungroup(by.value);
    if (!literal) return undefined;
    const slots: Slots = this.inLiteral.get(literal) ?? new Map();
    if (!this.inLiteral.has(literal)) {
      this.inLiteral.set(literal, slots);
      if (literal.type === "DictionaryLiteral")
        for (const { key, value } of literal.entries) add(slots, literalKey(key), value);
      else if (literal.type === "ListLiteral" && functionNames.count("list_delitem") === 0)
        if (literal.items.every(({ type }) => type !== "Range"))
          for (const [at, item] of literal.items.entries()) add(slots, String(at), item);
    }
    return slots.size > 0 ? slots : undefined;
  }

  /** Where the value of `holder[key]` may come from: stores under that key, and under computed ones. Undefined if anywhere. */
  sourcesOf(holder: ast.Expression, key: string): { exact: Slot[]; computed: Slot[] } | undefined {
    // A fragment may store anything, and `push`, `+` and `slice` move the items of lists about.
    const literals = this.ownSlots(ungroup(holder)) ?? (/^\d+$/.test(key) ? undefined : this.inAnyLiteral);
    if (!literals || this.scopes.hasEval) return undefined;
    const under = (each: string | null): Slot[] => [literals, this.assigned].flatMap((slots) => slots.get(each) ?? []);
    return { exact: under(key), computed: under(null) };
  }
}
