/** An object whose keys differ between the ways becomes a choice of copies, one for each way, and so stays known. */

import type * as source from "../../core/source.js";
import type { Image } from "../state/images.js";
import { areSameImages, brandName, restoreImage, valuesIn } from "../state/images.js";
import type { Machine } from "../state/machine.js";
import type { Entry } from "../state/places.js";
import type { Value } from "../state/values.js";
import { Home, UNSEEN } from "../state/values.js";

/** Each doubles the copies. */
const MOST_GENERATIONS = 3;
const MOST_WAYS = 6;
const MOST_ENTRIES = 64;

const MAKERS: Readonly<Record<string, () => object>> = {
  Date: () => new Date(0),
  Map: () => new Map(),
  Set: () => new Set(),
  URLSearchParams: () => new URLSearchParams(),
};

/** Copies pay only while they are few and stay here. The next run does without them. */
export function neverCopy(m: Machine, { site }: Entry): void {
  m.mustRestart ||= !m.lessons.uncopied.has(site);
  m.lessons.uncopied.add(site);
}

export function canCopy(m: Machine, entry: Entry, images: Image[]): boolean {
  const { object, rare, site } = entry;
  const brand = brandName(object);
  const isOrdinary = brand
    ? brand in MAKERS
    : Reflect.getPrototypeOf(object) === m.realm.twin(Object.prototype) &&
      !Array.isArray(object) &&
      "at" in site &&
      (site as source.Compute).operation?.name === "object";
  const isPlain = (image: Image): boolean =>
    image.becomes !== undefined ||
    (!image.isMoved &&
      image.keys.length + image.entries.length <= MOST_ENTRIES &&
      !valuesIn(image).some((value) => value instanceof Home));
  if (
    !m.options.isCompact ||
    m.lessons.uncopied.has(site) ||
    !isOrdinary ||
    rare?.privates ||
    rare?.source ||
    rare?.clock ||
    entry.isPinned
  )
    return false;
  if (images.length > MOST_WAYS || !images.every(isPlain)) return false;
  if ((rare?.generation ?? 0) >= MOST_GENERATIONS) neverCopy(m, entry);
  return !m.lessons.uncopied.has(site);
}

function copyOf(m: Machine, { object, site, holder, rare }: Entry, image: Image): object {
  const brand = brandName(object);
  const made = brand ? (m.realm.adopt(MAKERS[brand](), brand) as object) : m.realm.createObject();
  const copy = Object.assign(m.heap.of(made), { site, holder });
  copy.more.generation = (rare?.generation ?? 0) + 1;
  restoreImage(copy, image);
  return made;
}

/** `images` has one for each way, unless nothing holds the object there. */
export function becomeChoice(
  m: Machine,
  entry: Entry,
  images: (Image | symbol)[],
  merge: (options: Value[]) => Value,
): void {
  const options: Value[] = [];
  for (const image of images) {
    const same =
      typeof image === "symbol"
        ? -1
        : images.findIndex((other) => typeof other !== "symbol" && areSameImages(other, image));
    options.push(typeof image === "symbol" ? UNSEEN : (image.becomes ?? options[same] ?? copyOf(m, entry, image)));
  }
  m.counts.compactions++;
  m.heap.hasMoved = true;
  m.heap.restore(entry, { ...m.heap.image(entry), isMoved: true, becomes: merge(options) });
}
