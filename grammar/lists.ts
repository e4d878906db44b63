/** Lists that mostly hold no item or one. In a large program, the spare room of ordinary arrays adds up. */

/** Never changed: `withItem` replaces it. */
export const NONE: never[] = [];

export function withItem<Item>(list: Item[], item: Item): Item[] {
  if (list.length === 0) return [item];
  list.push(item);
  return list;
}

/** The same items, without the room that pushing has left. */
export const trimmed = <Item>(list: Item[]): Item[] => list.slice();
