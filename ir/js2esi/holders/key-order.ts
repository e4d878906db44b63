/** The order in which a dictionary gets its keys, where the source shows it. An engine may not keep that order itself. */
import type * as ast from "../../../grammar/js/ast.js";
import { keyOfLookup, literalKey, outcomesOf, ungroup } from "../../../grammar/js/ast-queries.js";
import { DICTIONARY, OPAQUE, STRING, UNDEFINED } from "../../../grammar/types.js";
import { type Binding, type Scopes, soleValue, type Write } from "../../bind/model.js";
import type { TypeInference } from "../../bind/types.js";

/** Where a dictionary may have been made: at a literal, or by setting a key of a variable that had no value. */
type Origin = ast.DictionaryLiteral | Binding;

interface Origins {
  known: Set<Origin>;
  /** It may be any dictionary of the program, or one from outside it. */
  isAny: boolean;
  isForeign: boolean;
}

/** One order that agrees with each of the lists. */
function merged(lists: string[][]): string[] | undefined {
  const followers = new Map<string, string[]>();
  const waiting = new Map<string, number>();
  for (const keys of lists) {
    for (const [at, key] of keys.entries()) {
      if (!followers.has(key)) followers.set(key, []);
      waiting.set(key, (waiting.get(key) ?? 0) + Number(at > 0));
      if (at > 0) followers.get(keys[at - 1])?.push(key);
    }
  }
  const order = [...waiting.keys()].filter((key) => waiting.get(key) === 0);
  for (const key of order) {
    for (const next of followers.get(key) ?? []) {
      waiting.set(next, (waiting.get(next) ?? 0) - 1);
      if (waiting.get(next) === 0) order.push(next);
    }
  }
  return order.length === waiting.size ? order : undefined;
}

/** What `target` may get from `[a, b = fallback] = [x, y]`. */
function itemsFor(
  target: ast.Expression,
  pattern: ast.ListLiteral,
  list: ast.ListLiteral,
): ast.Expression[] | undefined {
  const item = pattern.items.find((each) => (each.type === "Assignment" ? each.target : each) === target);
  return item && [...list.items, ...(item.type === "Assignment" ? [item.value] : [])];
}

const keysWritten = ({ entries }: ast.DictionaryLiteral): (string | null)[] =>
  entries.map(({ key }) => literalKey(key));

export class KeyOrders {
  private readonly origins = new Map<ast.Expression, Origins>();
  private readonly keys = new Map<Origin, string[] | undefined>();

  constructor(
    private readonly scopes: Scopes,
    private readonly types: TypeInference,
  ) {}

  private mayBecomeDictionary({ keyedWrites, certain }: Binding): boolean {
    return (
      keyedWrites.length > 0 && (!certain || (this.types.likely(keyedWrites[0].target) & (STRING | UNDEFINED)) !== 0)
    );
  }

  private valuesOf({ by, target, from }: Write): ast.Expression[] | undefined {
    if (by.type === "Declarator" || by.type === "Assignment") {
      if (by.target === target) return by.value ? [by.value] : [];
      if (by.target.type === "ListLiteral" && by.value?.type === "ListLiteral")
        return itemsFor(target, by.target, by.value);
      const entry = by.target.type === "DictionaryLiteral" && by.target.entries.find(({ value }) => value === target);
      if (entry && by.value?.type === "DictionaryLiteral") return by.value.entries.map(({ value }) => value);
      return entry ? this.storedUnder(literalKey(entry.key)) : undefined;
    }
    const at = from?.node === by ? from.node.parameters.indexOf(target) : -1;
    return at < 0 ? undefined : from?.calls.flatMap(({ args }) => args[at] ?? []);
  }

  /** The values that are ever stored under a key, if it is a literal. Those under computed keys count too. */
  private storedUnder(key: string | null): ast.Expression[] | undefined {
    if (key === null || /^\d+$/.test(key)) return undefined;
    const values = this.scopes.stores.flatMap((store) =>
      "entries" in store
        ? store.entries.filter((entry) => (literalKey(entry.key) ?? key) === key).map(({ value }) => value)
        : (keyOfLookup(store.target) ?? key) === key
          ? [store.value]
          : [],
    );
    return values.every((value) => value !== null) ? values : undefined;
  }

  private originsOf(start: ast.Expression): Origins {
    const origins = this.origins.get(start) ?? { known: new Set(), isAny: false, isForeign: this.scopes.hasEval };
    if (this.origins.has(start)) return origins;
    this.origins.set(start, origins);
    const pending = new Set([start]);
    const follow = (values: readonly ast.Expression[] | undefined): void => {
      origins.isAny ||= !values;
      for (const value of values ?? []) pending.add(value);
    };
    for (const source of pending) {
      const node = ungroup(source);
      const binding = node.type === "Identifier" && this.scopes.variableOf.get(node);
      if (!(this.types.likely(node) & (DICTIONARY | OPAQUE))) continue;
      if (node.type === "DictionaryLiteral") origins.known.add(node);
      else if (binding) {
        if (this.mayBecomeDictionary(binding)) origins.known.add(binding);
        origins.isForeign ||= binding.writes.length === 0 && binding.keyedWrites.length === 0;
        for (const write of binding.writes) {
          origins.isForeign ||= write.from?.node === write.by && write.from.exported;
          follow(this.valuesOf(write));
        }
      } else if (node.type === "Conditional") follow(outcomesOf(node));
      else if (node.type === "Assignment") follow(node.operator === "=" ? [node.value] : [node.value, node.target]);
      else if (node.type === "Member" || node.type === "Index") follow(this.storedUnder(keyOfLookup(node)));
      else if (node.type === "Call" && node.callee.type === "Identifier") {
        const info = this.scopes.functionOf.get(node.callee);
        origins.isForeign ||= !info;
        follow(info?.definitions.flatMap(({ results }) => results));
      } else follow(undefined);
    }
    return origins;
  }

  /** The keys that it starts with, and then one that an assignment adds. With two of those, the order is a matter of the run. */
  private keysOf(origin: Origin): string[] | undefined {
    const keys = new Set("entries" in origin ? keysWritten(origin) : []);
    const { size } = keys;
    for (const store of this.scopes.stores) {
      if ("entries" in store || keys.has(keyOfLookup(store.target))) continue;
      const { known, isAny } = this.originsOf(store.target.object);
      if (isAny || known.has(origin)) keys.add(keyOfLookup(store.target));
    }
    const all = [...keys];
    return keys.size <= size + 1 && all.every((key) => key !== null) ? all : undefined;
  }

  /** The variable that `source` reads, if it only ever holds one literal, whose keys are all set through it. */
  soleHolder(source: ast.Expression): Binding | undefined {
    const { variableOf, names, stores, hasEval } = this.scopes;
    const node = ungroup(source);
    const binding = node.type === "Identifier" ? variableOf.get(node) : undefined;
    const literal = soleValue(binding);
    if (!binding || literal?.type !== "DictionaryLiteral" || keysWritten(literal).includes(null)) return undefined;
    if (hasEval || binding.scope.owner?.inline || names.count(binding.esiName) > 1) return undefined;
    const isSetOtherwise = stores.some((store) => {
      if ("entries" in store) return false;
      const { object } = store.target;
      if (object.type === "Identifier" && variableOf.get(object) === binding) return false;
      const { known, isAny } = this.originsOf(object);
      return (isAny || known.has(literal)) && !keysWritten(literal).includes(keyOfLookup(store.target));
    });
    return isSetOtherwise ? undefined : binding;
  }

  /** Every key that it may have, in an order that holds for those that it does have. */
  of(node: ast.Expression): string[] | undefined {
    const written = ungroup(node);
    // Nothing else has had the chance to set a key.
    if (written.type === "DictionaryLiteral") {
      const keys = [...new Set(keysWritten(written))];
      return keys.every((key) => key !== null) ? keys : undefined;
    }
    const { known, isAny, isForeign } = this.originsOf(node);
    if (isForeign) return undefined;
    const { stores, bindings } = this.scopes;
    const origins = isAny
      ? [
          ...stores.filter((store) => "entries" in store),
          ...bindings.filter((binding) => this.mayBecomeDictionary(binding)),
        ]
      : [...known];
    for (const origin of origins) if (!this.keys.has(origin)) this.keys.set(origin, this.keysOf(origin));
    const lists = origins.map((origin) => this.keys.get(origin));
    return lists.every((keys) => keys !== undefined) ? merged(lists) : undefined;
  }
}
