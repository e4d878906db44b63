/** The whole state of an object, so that it can be compared and put back. */

import type { Entry } from "./places.js";
import type { Value } from "./values.js";
import { Choice } from "./values.js";

export interface Image {
  prototype: object | null;
  isExtensible: boolean;
  keys: PropertyKey[];
  descriptors: PropertyDescriptor[];
  /** Those of a collection. */
  entries: [key: Value, value: Value][];
  /** What else a built-in object holds, such as the time of a `Date`. */
  inner: Value;
  isMoved: boolean;
  becomes: Value;
  turns: number;
}

type Method = (...values: Value[]) => Value;

interface Brand {
  name: string;
  /** It throws for an object of another kind. */
  read(object: object): Value;
  write?(object: object, inner: Value): void;
}

/** The objects have prototypes of the program's own, so the engine's methods are called by name. */
export const hostCall = (prototype: object, name: string, object: Value, ...args: Value[]): Value => {
  const { value, get, set } = Reflect.getOwnPropertyDescriptor(prototype, name) as PropertyDescriptor;
  return Reflect.apply((value ?? (args.length > 0 ? set : get)) as Method, object, args);
};

const bytesOf = (buffer: object): Uint8Array => new Uint8Array(buffer as ArrayBuffer);

const BRANDS: Brand[] = [
  { name: "Map", read: (map) => void hostCall(Map.prototype, "size", map) },
  { name: "Set", read: (set) => void hostCall(Set.prototype, "size", set) },
  { name: "RegExp", read: (regex) => `${hostCall(RegExp.prototype, "source", regex)}` },
  {
    name: "Date",
    read: (date) => hostCall(Date.prototype, "getTime", date),
    write: (date, time) => hostCall(Date.prototype, "setTime", date, time),
  },
  {
    name: "ArrayBuffer",
    read: (buffer) => (hostCall(ArrayBuffer.prototype, "byteLength", buffer) ? bytesOf(buffer).join() : ""),
    write: (buffer, bytes) => bytesOf(buffer).set(String(bytes).split(",").map(Number)),
  },
  {
    name: "URL",
    read: (url) => hostCall(URL.prototype, "href", url),
    write: (url, href) => hostCall(URL.prototype, "href", url, href),
  },
  {
    name: "URLSearchParams",
    read: (params) => hostCall(URLSearchParams.prototype, "toString", params),
    write(params, text) {
      const call = (name: string, ...args: Value[]): Value =>
        hostCall(URLSearchParams.prototype, name, params, ...args);
      for (const key of [...(call("keys") as Iterable<string>)]) call("delete", key);
      for (const pair of new URLSearchParams(String(text))) call("append", ...pair);
    },
  },
];

const brands = new WeakMap<object, Brand>();

/** Notes which of the built-in classes with a state an object is of. `name` is that of the class that has made it. */
export function noteBrand(object: object, name: string): void {
  const brand = BRANDS.find((each) => each.name === name);
  if (!brand) return;
  try {
    brand.read(object);
    brands.set(object, brand);
  } catch {
    // It only has that prototype.
  }
}

export const brandName = (object: Value): string | undefined => brands.get(object as object)?.name;

/** It sees changes to the collection as they come. A set's value is its key. */
export const liveEntries = (collection: object): Iterable<[Value, Value]> =>
  hostCall((brandName(collection) === "Map" ? Map : Set).prototype, "entries", collection) as Iterable<[Value, Value]>;

export const isCollection = (object: Value): boolean => /^(?:Map|Set)$/.test(brandName(object) ?? "");

export function imageOf({ object, isMoved, becomes, turns, rare }: Entry): Image {
  // The items of a typed array are its buffer's.
  const keys = ArrayBuffer.isView(object) ? [] : Reflect.ownKeys(object);
  return {
    ...{
      prototype: Reflect.getPrototypeOf(object),
      isExtensible: Reflect.isExtensible(object),
      keys,
      isMoved,
      becomes,
      turns,
    },
    descriptors: keys.map((key) => Reflect.getOwnPropertyDescriptor(object, key) as PropertyDescriptor),
    entries: [...(isCollection(object) ? liveEntries(object) : (rare?.shadow ?? []))],
    inner: brands.get(object)?.read(object),
  };
}

const areAlike = <Item>(a: readonly Item[], b: readonly Item[], same: (x: Item, y: Item) => boolean): boolean =>
  a.length === b.length && a.every((each, at) => same(each, b[at]));

const haveSameFlags = (a: PropertyDescriptor, b: PropertyDescriptor): boolean =>
  a.writable === b.writable &&
  a.enumerable === b.enumerable &&
  a.configurable === b.configurable &&
  a.get === b.get &&
  a.set === b.set;

const haveSameKeys = (a: Image, b: Image): boolean =>
  a.prototype === b.prototype &&
  a.isExtensible === b.isExtensible &&
  areAlike(a.keys, b.keys, Object.is) &&
  areAlike(a.descriptors, b.descriptors, haveSameFlags);

/** Whether they differ at most in the values under their keys. */
export const haveSameLayout = (a: Image, b: Image): boolean =>
  a.isMoved === b.isMoved &&
  a.becomes === b.becomes &&
  a.turns === b.turns &&
  Object.is(a.inner, b.inner) &&
  haveSameKeys(a, b) &&
  areAlike(a.entries, b.entries, (x, y) => Object.is(x[0], y[0]));

/** Those under its keys, and then those of its entries. */
export const valuesIn = ({ descriptors, entries }: Image): Value[] => [
  ...descriptors.map(({ value }) => value),
  ...entries.map(([, value]) => value),
];

export const withValues = (image: Image, values: readonly Value[]): Image => ({
  ...image,
  descriptors: image.descriptors.map((each, at) => ("value" in each ? { ...each, value: values[at] } : each)),
  entries: image.entries.map(([key], at) => [key, values[image.keys.length + at]]),
});

export const areSameImages = (a: Image, b: Image): boolean =>
  haveSameLayout(a, b) && areAlike(valuesIn(a), valuesIn(b), Object.is);

/** The items of a list that has nothing else, and no holes. */
export function plainItemsIn({ keys, descriptors, isExtensible }: Image): Value[] | undefined {
  const [items, length] = [descriptors.slice(0, -1), descriptors.at(-1)];
  const isPlain = isExtensible && keys.at(-1) === "length" && length?.value === items.length && length.writable;
  return isPlain && items.every((each) => each.writable && each.enumerable && each.configurable)
    ? items.map(({ value }) => value)
    : undefined;
}

export const withItems = (image: Image, items: readonly Value[]): Image => ({
  ...image,
  keys: [...items.map((_, at) => String(at)), "length"],
  descriptors: [
    ...items.map(dataProperty),
    { value: items.length, writable: true, enumerable: false, configurable: false },
  ],
});

export const dataProperty = (value: Value): PropertyDescriptor => ({
  value,
  writable: true,
  enumerable: true,
  configurable: true,
});

function restoreEntries({ object, rare }: Entry, now: Image, { entries }: Image): void {
  const name =
    brandName(object) ??
    (entries.every(([key, value]) => key === value) && Reflect.has(object, "add") ? "WeakSet" : "WeakMap");
  const { prototype } = { Map, Set, WeakMap, WeakSet }[name as "Map"];
  for (const [key] of now.entries) hostCall(prototype, "delete", object, key);
  for (const entry of entries) hostCall(prototype, name.endsWith("Map") ? "set" : "add", object, ...entry);
  if (rare?.shadow) rare.shadow = new Map(entries);
}

/** An object that cannot go back, such as one that has been frozen, is spoiled. */
export function restoreImage(entry: Entry, image: Image, now = imageOf(entry)): void {
  const { object } = entry;
  if (!haveSameKeys(now, image)) for (const key of now.keys) Reflect.deleteProperty(object, key);
  for (const [at, key] of image.keys.entries()) Reflect.defineProperty(object, key, image.descriptors[at]);
  Reflect.setPrototypeOf(object, image.prototype);
  if (!image.isExtensible) Reflect.preventExtensions(object);
  if (!areAlike(now.entries.flat(), image.entries.flat(), Object.is)) restoreEntries(entry, now, image);
  if (!Object.is(now.inner, image.inner)) brands.get(object)?.write?.(object, image.inner);
  entry.isMoved = image.isMoved;
  entry.becomes = image.becomes;
  entry.hasGaps ||= image.descriptors.some(({ value }) => value instanceof Choice && value.hasGap);
  entry.restores++;
  entry.isSpoiled ||= !areSameImages(imageOf(entry), image);
}
