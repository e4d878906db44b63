import { decode } from "./bytes.js";
import type { Value } from "./values.js";

const MOST_ITEMS = 8;
const MOST_CHARACTERS = 80;

/** A short form of a value, for traces. */
export function describeValue(value: Value, depth = 0): string {
  if (typeof value === "string")
    return JSON.stringify(decode(value.slice(0, MOST_CHARACTERS))) + (value.length > MOST_CHARACTERS ? "…" : "");
  if (typeof value !== "object") return String(typeof value === "boolean" ? Number(value) : value);
  const all = Array.isArray(value) ? value : [...value.values()];
  const shown = all
    .slice(0, depth > 1 ? 0 : MOST_ITEMS)
    .map((item) =>
      Array.isArray(value)
        ? describeValue(item, depth + 1)
        : (item as Value[]).map((part) => describeValue(part, depth + 1)).join(": "),
    );
  const text = [...shown, ...(shown.length < all.length ? ["…"] : [])].join(", ");
  return Array.isArray(value) ? `[${text}]` : `{${text}}`;
}
