/** What is known of a value while building. */
import type { Refusal } from "../../../grammar/diagnostics/diagnostic.js";
import type * as ir from "../../tree/nodes.js";
import type { Guard } from "./guards.js";

export type Scalar = undefined | boolean | number | string;

/** A request variable. Its key and its default, if it has them, are text. */
export type Lookup = ir.Variable & { key: ir.Text | null; fallback: ir.Text | null };

/** Text with at least one lookup in it. */
export interface Dynamic {
  kind: "dynamic";
  parts: (string | Lookup)[];
  /** False for a bare lookup, which may be unset. */
  isString: boolean;
}

export type Contents = readonly Known[] | ReadonlyMap<string, [key: Scalar, value: Known]>;

/** A list or a dictionary. All who hold it share the box, and a change replaces its contents. */
export interface Box {
  kind: "box";
  contents: Cases<Contents>;
}

export type Known = Scalar | Dynamic | Box;

/** A value that could not be worked out, which matters only if it is read. */
export interface Unworkable {
  kind: "unworkable";
  refusal: Refusal;
}

/** The value for each kind of request. The guards exclude each other. */
export type Cases<Item = Known> = readonly { guard: Guard; value: Item }[];

export const isScalar = (value: unknown): value is Scalar => typeof value !== "object";
export const isDynamic = (value: Known): value is Dynamic => !isScalar(value) && value.kind === "dynamic";
export const isBox = (value: Known): value is Box => !isScalar(value) && value.kind === "box";
export const isList = (contents: Contents): contents is readonly Known[] => Array.isArray(contents);

export const box = (contents: Contents): Box => ({ kind: "box", contents: [{ guard: true, value: contents }] });

export const spell = ({ name, key, fallback }: Lookup): string => JSON.stringify([name, key?.value, fallback?.value]);

export const soleLookup = ({ parts: [first, second] }: Dynamic): Lookup | undefined =>
  typeof first === "object" && second === undefined ? first : undefined;

/** Whether it gives true or false, and not text. */
export const isFlag = ({ name, key }: Lookup): boolean => name === "HTTP_ACCEPT_LANGUAGE" && key !== null;

export const partsOf = (text: string | Dynamic): Dynamic["parts"] => (typeof text === "string" ? [text] : text.parts);

export function joined(texts: readonly (string | Dynamic)[]): string | Dynamic {
  const parts: Dynamic["parts"] = [];
  for (const part of texts.flatMap(partsOf)) {
    const last = parts.at(-1);
    if (typeof part === "string" && typeof last === "string") parts[parts.length - 1] = last + part;
    else if (part !== "") parts.push(part);
  }
  const [first = ""] = parts;
  return typeof first === "string" && parts.length < 2 ? first : { kind: "dynamic", parts, isString: true };
}
