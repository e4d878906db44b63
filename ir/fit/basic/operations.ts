/** Operators, built-ins and keys. Where all is constant, the interpreter's own do the work. */
import { acceptsCount, BUILTINS } from "../../../grammar/esi/builtins.js";
import { floatIn } from "../../../grammar/esi/targets/basic-quirks.js";
import { isComparison } from "../../../grammar/operators.js";
import { isAscii } from "../../../grammar/source/ascii.js";
import { IMPLEMENTATIONS } from "../../evaluate/builtins.js";
import { applyOperator, type EagerOperator } from "../../evaluate/operators.js";
import { expectIndex, expectText, isCollection, isTrue, readKey, toText, type Value } from "../../evaluate/values.js";
import type { Guard } from "./guards.js";
import type { Paths } from "./paths.js";
import { compare, isFilled, isTruthy } from "./tests.js";
import {
  type Box,
  box,
  type Cases,
  type Contents,
  type Dynamic,
  isBox,
  isDynamic,
  isList,
  isScalar,
  joined,
  type Known,
  type Scalar,
} from "./values.js";

/** The built-ins that treat every character outside ASCII alike. */
const CHARSET_BLIND = ["html_encode", "lower", "upper", "strip", "lstrip", "rstrip"];

/** The value as the interpreter has it. `action` says what cannot be done if it is from the request. */
export function constant(paths: Paths, value: Known, action: string): Cases<Value> {
  if (isScalar(value)) return paths.just(value);
  if (isDynamic(value)) return paths.cannot(action);
  const all = (items: readonly Known[]): Cases<Value[]> =>
    paths.combinations(items.map((item) => constant(paths, item, action)));
  return paths.each<Contents, Value>(value.contents, (contents) => {
    if (isList(contents)) return all(contents);
    const entries = [...contents];
    return paths.map(
      all(entries.map(([, [, item]]) => item)),
      (items) => new Map(entries.map(([name, [key]], at) => [name, [key, items[at]]])),
    );
  });
}

/** A result of the interpreter, which is a scalar or a new list. */
function known(paths: Paths, value: Value): Known {
  if (typeof value === "string") paths.spend(value.length, "bytes");
  if (!isCollection(value)) return value;
  const isFlat = Array.isArray(value) && value.every(isScalar);
  return isFlat
    ? box(value)
    : paths.refuse("has no lists, and a repeated list of lists is not worked out while building");
}

export function textOf(paths: Paths, value: Known): Cases<string | Dynamic> {
  return isDynamic(value)
    ? paths.just(value)
    : paths.map(constant(paths, value, "print a list that holds"), (each) => toText(each, paths));
}

export function truthOf(paths: Paths, value: Known): Guard {
  if (isScalar(value)) return Boolean(value);
  return isDynamic(value)
    ? isTruthy(paths, value)
    : paths.where(value.contents, (contents) => sizeOf(contents) > 0 || isTrue([], paths));
}

const sizeOf = (contents: Contents): number => (isList(contents) ? contents.length : contents.size);

export function joinAll(paths: Paths, values: readonly Known[]): Cases<string | Dynamic> {
  return paths.map(paths.combinations(values.map((value) => textOf(paths, value))), (texts) => {
    const result = joined(texts);
    paths.spend(typeof result === "string" ? result.length : result.parts.length * 256, "bytes");
    return result;
  });
}

function onConstants(paths: Paths, values: readonly Known[], action: string, work: (values: Value[]) => Value): Cases {
  return paths.map(paths.combinations(values.map((value) => constant(paths, value, action))), (each) =>
    known(paths, work(each)),
  );
}

export function operate(paths: Paths, operator: EagerOperator, left: Known, right: Known): Cases {
  if (isScalar(left) && isScalar(right))
    return paths.just(known(paths, applyOperator(operator, left, right, false, paths)));
  const sides = [left, right];
  if (sides.some(isDynamic)) {
    if (isComparison(operator) && !operator.startsWith("has"))
      return paths.booleans(compare(paths, operator, left, right));
    // Beside a number, an unset lookup would make a sum.
    const isString = (side: Known): boolean => typeof side === "string" || (isDynamic(side) && side.isString);
    if (operator === "+" && (sides.some(isString) || sides.every(isDynamic))) return joinAll(paths, sides);
    // This is how the helpers tell text from a number.
    if (operator === "*" && right === 0 && isString(left)) return paths.just("");
  }
  const inGeneral = (): Cases =>
    onConstants(paths, sides, `apply \`${operator}\` to`, ([first, second]) =>
      applyOperator(operator, first, second, false, paths),
    );
  if (operator !== "+" || !isBox(left) || !isBox(right)) return inGeneral();
  return paths.each(paths.combinations([left.contents, right.contents]), ([first, second]) => {
    if (!isList(first) || !isList(second)) return inGeneral();
    paths.spend(first.length + second.length, "items");
    return paths.just(box([...first, ...second]));
  });
}

function scalarKey(paths: Paths, key: Known): Scalar {
  return isScalar(key)
    ? key
    : isDynamic(key)
      ? paths.cannot("take as this key")
      : paths.refuse("has no lists, and takes none as a key");
}

function removeItem(paths: Paths, list: Box, key: Known): Cases {
  const results = paths.map(list.contents, (contents) => {
    if (!isList(contents)) return paths.fail("`list_delitem` needs a list", "Give it a list.");
    paths.spend(contents.length, "items");
    const at = expectIndex(new Array(contents.length), scalarKey(paths, key), paths);
    return { item: contents[at], rest: contents.toSpliced(at, 1) };
  });
  list.contents = paths.replaced(
    list.contents,
    paths.map(results, ({ rest }) => rest),
  );
  return paths.map(results, ({ item }) => item);
}

export function callBuiltin(paths: Paths, name: string, args: Known[]): Cases {
  const builtin = BUILTINS.get(name);
  if (builtin && !acceptsCount(builtin, args.length))
    paths.fail(`Wrong number of arguments for ${name}`, `Call it as \`${name}(${builtin.parameters.join(", ")})\`.`);
  const [first, second] = args;
  if (isDynamic(first)) {
    if (name === "str") return joinAll(paths, args);
    if (name === "exists") return paths.booleans(isFilled(paths, first));
    if (name === "is_empty") return paths.booleans(paths.guards.not(isFilled(paths, first)));
  } else if (isBox(first)) {
    if (name === "len") return paths.map(first.contents, sizeOf);
    if (name === "list_delitem") return removeItem(paths, first, second);
    if (name === "join" && typeof second === "string" && first.contents.every(({ value }) => isList(value)))
      return paths.each(first.contents, (items) =>
        joinAll(
          paths,
          (items as Known[]).flatMap((item, at) => (at > 0 ? [second, item] : [item])),
        ),
      );
  }
  const implementation = IMPLEMENTATIONS.get(name) ?? paths.refuse(`has no function \`${name}\``);
  return onConstants(paths, args, `apply \`${name}\` to`, (values) => {
    if (values.slice(builtin?.minimum).includes(undefined)) paths.unknown("undefined-argument");
    paths.ignoresCharset = CHARSET_BLIND.includes(name);
    try {
      const result = implementation(paths, ...values);
      // Bytes that it has made up are not characters of the source.
      if (typeof result === "string" && !isAscii(result) && values.flat().every((value) => isAscii(String(value))))
        paths.unknown("non-ascii");
      return result;
    } finally {
      paths.ignoresCharset = false;
    }
  });
}

/** A table that is read by a value from the request becomes a test for each of its keys. */
function readByRequest(paths: Paths, contents: Contents, key: Dynamic): Cases {
  if (isList(contents)) return paths.cannot("index a list by");
  const entries = [...contents];
  if (entries.some(([name]) => name === "" || floatIn(name) !== undefined))
    paths.cannot("match an empty or numeric key with");
  const from = (at: number): Cases =>
    at === entries.length
      ? paths.just(undefined)
      : paths.either(
          compare(paths, "==", key, entries[at][0]),
          () => paths.just(entries[at][1][1]),
          () => from(at + 1),
        );
  return from(0);
}

export function readItem(paths: Paths, owner: Known, key: Known): Cases {
  if (isDynamic(owner)) return paths.cannot("take a part of");
  if (isScalar(owner)) return paths.just(known(paths, readKey(owner, scalarKey(paths, key), paths)));
  return paths.each(owner.contents, (contents) => {
    if (isDynamic(key)) return readByRequest(paths, contents, key);
    const plain = scalarKey(paths, key);
    if (!isList(contents)) return paths.just(contents.get(expectText(plain, paths))?.[1]);
    return paths.just(typeof plain === "number" || /^\d+$/.test(String(plain)) ? contents[Number(plain)] : undefined);
  });
}

export function writeItem(paths: Paths, owner: Box, key: Known, value: Known): void {
  const plain = scalarKey(paths, key);
  const changed = paths.map(owner.contents, (contents): Contents => {
    paths.spend(sizeOf(contents), "items");
    return isList(contents)
      ? contents.with(expectIndex(new Array(contents.length), plain, paths), value)
      : new Map(contents).set(expectText(plain, paths), [plain, value]);
  });
  owner.contents = paths.replaced(owner.contents, changed);
}
