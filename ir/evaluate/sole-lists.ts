/** ESI appends by making a new list. Where nothing else can hold the old one, adding to that saves the copy. */

import { type Dictionary, isCollection, type Value } from "./values.js";

export class SoleLists {
  /** Lists that an append has made, and that have been read since only for an item or for their length. */
  private readonly lists = new WeakSet<Value[]>();
  private readonly byOwner = new WeakMap<Value[] | Dictionary, Value[][]>();

  has(list: Value[]): boolean {
    return this.lists.has(list);
  }

  /** `owner` is the collection that holds it, if a variable does not. */
  add(list: Value[], owner: Value): void {
    this.lists.add(list);
    if (isCollection(owner) && !this.byOwner.get(owner)?.push(list)) this.byOwner.set(owner, [list]);
  }

  /** The value has been read as a whole, so it and its items may get other holders. */
  share(value: Value[] | Dictionary): void {
    if (Array.isArray(value)) this.lists.delete(value);
    for (const list of this.byOwner.get(value) ?? []) this.lists.delete(list);
    this.byOwner.delete(value);
  }
}
