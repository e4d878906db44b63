import { BOOLEAN, INTEGER, LIST, OPAQUE, STRING, type ValueType } from "../types.js";

export interface Method {
  /** The least and the most arguments. */
  count: [number, number];
  /** `"receiver"` is the type of the object on which it is called. */
  result: ValueType | "receiver";
}

const method = (least: number, most: number, result: Method["result"]): Method => ({ count: [least, most], result });
const MANY = Number.POSITIVE_INFINITY;

const methods = {
  charAt: method(1, 1, OPAQUE),
  toUpperCase: method(0, 0, STRING),
  toLowerCase: method(0, 0, STRING),
  toString: method(0, 0, STRING),
  trim: method(0, 0, STRING),
  trimStart: method(0, 0, STRING),
  trimEnd: method(0, 0, STRING),
  slice: method(0, 2, "receiver"),
  substring: method(0, 2, STRING),
  split: method(0, 2, LIST),
  replace: method(2, 2, STRING),
  replaceAll: method(2, 2, STRING),
  includes: method(1, 2, BOOLEAN),
  startsWith: method(1, 2, BOOLEAN),
  endsWith: method(1, 2, BOOLEAN),
  indexOf: method(1, 2, INTEGER),
  lastIndexOf: method(1, 2, INTEGER),
  repeat: method(1, 1, STRING),
  test: method(1, 1, BOOLEAN),
  match: method(1, 1, OPAQUE),
  push: method(1, MANY, INTEGER),
  join: method(0, 1, STRING),
  map: method(1, 1, LIST),
  filter: method(1, 1, LIST),
  some: method(1, 1, INTEGER),
  every: method(1, 1, INTEGER),
  find: method(1, 1, OPAQUE),
  forEach: method(1, 1, OPAQUE),
  reduce: method(1, 2, OPAQUE),
};

const functions = {
  "Math.min": method(1, MANY, INTEGER),
  "Math.max": method(1, MANY, INTEGER),
  "Math.abs": method(1, 1, INTEGER),
  "Math.trunc": method(1, 1, INTEGER),
  "Object.keys": method(1, 1, LIST),
  "Object.values": method(1, 1, LIST),
  "Object.entries": method(1, 1, LIST),
  "html.raw": method(1, 1, STRING),
  parseInt: method(1, 2, INTEGER),
  String: method(1, 1, STRING),
  encodeURIComponent: method(1, 1, STRING),
  decodeURIComponent: method(1, 1, STRING),
};

export type MethodName = keyof typeof methods;
export type StandardFunctionName = keyof typeof functions;

export const METHODS: ReadonlyMap<string, Method> = new Map(Object.entries(methods));

/** The part of JavaScript's standard library that is called by a fixed name. */
export const STANDARD_FUNCTIONS: ReadonlyMap<string, Method> = new Map(Object.entries(functions));

/** Methods that take an arrow function, which is expanded in place. */
export const CALLBACK_METHODS: ReadonlySet<string> = new Set<MethodName>([
  "map",
  "filter",
  "some",
  "every",
  "find",
  "forEach",
  "reduce",
]);
