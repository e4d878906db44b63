/** The built-ins that only move the values that they are given, so that those need not be known. */

import { isResident, load } from "../control/moving.js";
import { dataUnder, heldIn } from "../realm/costs.js";
import { hasGaps, isPlainList } from "../rules/lists.js";
import { defineKey } from "../rules/properties.js";
import { brandName, isCollection } from "../state/images.js";
import type { Machine } from "../state/machine.js";
import type { Value } from "../state/values.js";
import { Dynamic, isObject } from "../state/values.js";

/**
 * A letter for the receiver and for each argument, of which the last stands for any further ones:
 * `v` any value; `k` one that is known, or an object whatever it holds; `c` one that is all known; `o` an object whose
 * keys are known; `g` such a list, which may have gaps; `l` a list of `k`; `p` pairs of `k` and `v`.
 */
const DEMANDS: [RegExp, string][] = [
  [/^Array\.prototype\.(?:push|unshift)$/, "gv"],
  [/^Array\.prototype\.reverse$/, "g"],
  [/^Array\.prototype\.(?:at|slice|pop|shift|toReversed|copyWithin|keys|values|entries)$/, "oc"],
  [/^Array\.prototype\.(?:splice|toSpliced)$/, "occv"],
  [/^Array\.prototype\.with$/, "ocv"],
  [/^Array\.prototype\.fill$/, "ovc"],
  [/^Array\.prototype\.(?:includes|indexOf|lastIndexOf)$/, "lkc"],
  [/^Array\.of$/, "cv"],
  [
    /^(?:Object\.(?:keys|values|entries|assign|getOwnProperty(?:Names|Symbols|Descriptors)|freeze|seal|preventExtensions|is(?:Frozen|Sealed|Extensible))|Reflect\.ownKeys)$/,
    "vo",
  ],
  [/^Object\.(?:getOwnPropertyDescriptor)$/, "voc"],
  [/^Object\.defineProperty$/, "vocd"],
  [/^(?:(?:Object|Reflect)\.(?:get|set)PrototypeOf|Object\.is|Array\.isArray|Object|Boolean)$/, "vk"],
  [/^Object\.create$/, "vkc"],
  [/^Object\.prototype\.(?:toString|valueOf|isPrototypeOf|get __proto__)$/, "k"],
  [/^Object\.prototype\.propertyIsEnumerable$/, "oc"],
  [/^(?:Object\.fromEntries|(?:Weak)?Map)$/, "vp"],
  [/^(?:Weak)?Set$/, "vl"],
  [/^(?:Weak)?Map\.prototype\.set$/, "kkv"],
  [/^(?:Weak)?(?:Map|Set)\.prototype\.(?:get|has|add|delete|clear|get size|keys|values|entries)$/, "k"],
  [/^(?:Array|Map|Set) Iterator\.next$/, "i"],
];

/** A built-in would copy the home of a key, and not its value. */
function withoutHomes(m: Machine, object: object): boolean {
  const homes = [...(m.heap.of(object).rare?.homes ?? [])].filter(([key, home]) => dataUnder(object, key) === home);
  return homes.every(
    ([key, home]) =>
      !isResident(home) && Object.hasOwn(object, key) && defineKey(m, object, key, { value: load(m, home) }),
  );
}

function meets(m: Machine, demand: string, given: Value): boolean {
  const value = m.current(given);
  if (demand === "v" || demand === "c") return demand === "v" || m.heap.isClean(value);
  if (value instanceof Dynamic || demand === "k" || !isObject(value)) return !(value instanceof Dynamic);
  const { source } = m.heap.of(value).rare ?? {};
  switch (demand) {
    case "i":
      return meets(m, isCollection(source) ? "k" : "o", source);
    case "l":
      return (
        m.heap.isClean(value) ||
        (isCollection(value) && brandName(value) === "Set") ||
        (isPlainList(m, value) && heldIn(value).every((item) => !(item instanceof Dynamic) && m.current(item) === item))
      );
    case "p":
      return (
        brandName(value) === "Map" ||
        (isPlainList(m, value) &&
          meets(m, "o", value) &&
          heldIn(value).every(
            (pair) => m.current(pair) === pair && meets(m, "o", pair) && m.heap.isClean(dataUnder(pair, 0)),
          ))
      );
    case "d":
      return (
        ["enumerable", "writable", "configurable", "get", "set"].every(
          (key) => !(dataUnder(value, key) instanceof Dynamic),
        ) && withoutHomes(m, value)
      );
    default:
      return (
        (demand === "g" || !hasGaps(m, value)) &&
        (demand === "g" || withoutHomes(m, value)) &&
        (demand !== "g" || !m.heap.of(value).rare?.homes || withoutHomes(m, value))
      );
  }
}

export function isShallowCall(m: Machine, path: string, receiver: Value, args: Value[]): boolean {
  const demands = m.known.intern(["demands", path], () => DEMANDS.find(([paths]) => paths.test(path))?.[1]);
  return (
    demands !== undefined &&
    [receiver, ...args].every((value, at) => meets(m, demands[Math.min(at, demands.length - 1)], value))
  );
}
