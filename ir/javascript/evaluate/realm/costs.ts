/** What a call of a built-in may take, which is spent before it runs, since nothing can stop it then. */

import { BUILD_LIMITS } from "../../../../grammar/limits.js";
import type { Budget } from "../state/budget.js";
import { hostCall } from "../state/images.js";
import type { Value } from "../state/values.js";
import { Dynamic, isObject } from "../state/values.js";

/** Whatever they are given, these do about one step. */
const QUICK =
  /^(?:Math\.|Symbol|Reflect\.(?!ownKeys|apply|construct)|(?:Weak)?(?:Map|Set)\.prototype\.(?!forEach|clear)|DataView|[\w ]+ Iterator\.|Array\.isArray|Object\.(?:is$|hasOwn|getPrototypeOf|defineProperty$|prototype\.)|\w+\.prototype\.(?:get |push|pop|at|keys|values|entries|char(?:Code)?At|codePointAt|valueOf|subarray|exec|test)|String\.prototype\.(?:slice|substr|startsWith|endsWith|toString))/;
/** These make something of each character of a text. */
const BY_CHARACTER =
  /^(?:Object\.|Reflect\.|Array\.|Set$|JSON\.parse|RegExp$|Segmenter|String\.(?:raw|prototype\.(?:split|normalize)))/;
/** These go through anything that has a `length`. */
const BY_LENGTH =
  /^(?:Array\.(?:prototype\.|from)|TypedArray\.(?:from|prototype\.set)|\w+\dArray$|Uint8ClampedArray$|Reflect\.(?:apply|construct)|String\.raw|\w+Format|\w+\.supportedLocalesOf|Collator|PluralRules|Segmenter|DisplayNames|Intl\.|\w+\.prototype\.(?:toL|l)ocale)/;
const OF_INTL = /^(?:Collator|\w+Format|DisplayNames|PluralRules|Segmenter|Locale)$|\.prototype\.toLocale/;

/** The value under a key, unless only code can tell. */
export function dataUnder(object: Value, key: PropertyKey): Value {
  for (let holder = isObject(object) ? object : null; holder; holder = Reflect.getPrototypeOf(holder)) {
    const descriptor = Reflect.getOwnPropertyDescriptor(holder, key);
    if (descriptor) return descriptor.value;
  }
  return undefined;
}

/** How large it is as a count. An object is counted once its `valueOf` has spoken. */
export const amountOf = (value: Value): number =>
  typeof value === "number" || typeof value === "string"
    ? Math.max(Number(value) || 0, 0)
    : isObject(value)
      ? boxedAmount(value)
      : 0;

function boxedAmount(object: object): number {
  const inner = [Number, String].map(({ prototype }) => {
    try {
      return hostCall(prototype, "valueOf", object);
    } catch {
      return 0;
    }
  });
  return Math.max(...inner.map(amountOf));
}

function sizeOf(value: Value, path: string): number {
  if (typeof value === "string") return BY_CHARACTER.test(path) ? value.length : value.length / 32;
  if (!isObject(value)) return 0;
  if (ArrayBuffer.isView(value))
    return Number(
      hostCall(
        Object.getPrototypeOf(Int8Array.prototype),
        "length",
        Reflect.has(value, "BYTES_PER_ELEMENT") ? value : new Int8Array(),
      ),
    );
  if (Array.isArray(value)) return value.length / (/(?:ndexOf|includes|shift|splice)$/.test(path) ? 8 : 1);
  return BY_LENGTH.test(path)
    ? amountOf(dataUnder(value, "length")) + amountOf(dataUnder(dataUnder(value, "raw"), "length"))
    : 0;
}

/** Goes through a value as a tree, so that what it holds twice counts twice. */
function spendOnTree(budget: Budget, value: Value, indent: number, open = new Set<Value>()): void {
  budget.spend(
    1 +
      ((typeof value === "string" ? value.length : 0) + indent * open.size) / 16 +
      (Array.isArray(value) ? value.length / 4 : 0),
  );
  if (typeof value !== "object" || value === null || open.has(value) || value instanceof Dynamic) return;
  open.add(value);
  for (const key of Object.keys(value)) spendOnTree(budget, dataUnder(value, key), indent, open);
  open.delete(value);
}

/** How long its result may be, where that can be far more than it is given. */
function growthOf(name: string, receiver: Value, [first, second]: Value[]): number {
  const length = typeof receiver === "string" ? receiver.length : amountOf(dataUnder(receiver, "length"));
  if (name === "repeat") return amountOf(first) === Number.POSITIVE_INFINITY ? 0 : length * amountOf(first);
  if (name === "padStart" || name === "padEnd") return second === "" ? 0 : amountOf(first);
  if (name === "join") return typeof first === "string" ? length * first.length : 0;
  if (name !== "replaceAll" || typeof receiver !== "string" || isObject(first)) return 0;
  return receiver.split(String(first)).length * replacementSize(receiver, second);
}

/** The most that one match can be replaced by. */
export const replacementSize = (text: Value, by: Value): number =>
  typeof by !== "string"
    ? 0
    : by.length +
      (typeof text === "string" && /\$[`'&\d<]/.test(by)
        ? (by.split("$").length - 1) * (/\$[`']/.test(by) ? text.length : 16)
        : 0);

export function spendOnCall(budget: Budget, path: string, receiver: Value, args: Value[]): void {
  budget.spend((/^(?:RegExp|(?:Weak)?(?:Map|Set)\.prototype\.(?:set|add))/.test(path) ? 16 : 4) + args.length);
  if (typeof receiver === "string") budget.inspect(receiver);
  if (QUICK.test(path)) return;
  const name = path.slice(path.lastIndexOf(".") + 1);
  const size = [receiver, ...args].reduce((sum: number, each) => sum + sizeOf(each, path), 0);
  const growth = growthOf(name, receiver, args);
  budget.expectLength(growth);
  budget.spend((/^(?:sort|toSorted)$/.test(name) ? size * Math.log2(size + 1) : size) + growth / 16);
  if (OF_INTL.test(path) || (name === "localeCompare" && args.length > 1)) budget.spend(200);
  else if (/^(?:bound\.|URL|structuredClone|\w*Error$|\w+Format\.)/.test(path)) budget.spend(20);
  if (/^(?:\w+\dArray|Uint8ClampedArray|ArrayBuffer)$/.test(path) && amountOf(args[0]) < 2 ** 53)
    budget.spend(amountOf(args[0]) / 2);
  if (path.startsWith("BigInt.as")) budget.spend(Math.min(amountOf(args[0]), 2 ** 53) / 64);
  if (path === "BigInt" && typeof args[0] === "string") budget.spend(args[0].length ** 2 / 10_000);
  if (name === "lastIndexOf" && typeof args[0] === "string") budget.spend((size * args[0].length) / 8);
  if (/^(?:join|flat|toLocaleString)$/.test(name)) spendOnTree(budget, receiver, 0);
  if (path === "JSON.stringify" || path === "structuredClone")
    spendOnTree(budget, args[0], args[2] === undefined ? 0 : 10);
}

/** For what a built-in gets back from the program. A number may be taken for a length. */
export function spendOnAnswer(budget: Budget, path: string, answer: Value, isCallback: boolean): void {
  if (typeof answer === "string") budget.spend(answer.length / 16);
  if (path === "JSON.stringify" && isObject(answer)) spendOnTree(budget, answer, 0, new Set());
  const counts = BY_LENGTH.test(path) || /(?:repeat|pad\w+|ArrayBuffer|BigInt\.as\w+)$/.test(path);
  if (
    counts &&
    !isCallback &&
    !/(?:join|sort|toString|toLocaleString)$/.test(path) &&
    !isObject(answer) &&
    amountOf(answer) > BUILD_LIMITS.steps
  )
    budget.exceed("takes too much time or memory");
}

/** What a list holds, as a list of the compiler's. The methods of the program's own would run as the program. */
export const heldIn = (list: ArrayLike<Value>, length = list.length): Value[] =>
  Array.from({ length }, (_, at) => dataUnder(list, at));
