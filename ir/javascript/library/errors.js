// `Error` and its kinds.
import { branded, hasBrand } from "./edge.js";

export function create(name, message, options) {
  "inline";
  const text = message === undefined ? "" : `${message}`;
  if (options?.cause === undefined) return branded("Error", { name, message: text, "#kind": name });
  return branded("Error", { name, message: text, "#kind": name, cause: options.cause });
}

export function isKind(value, name) {
  "inline";
  return hasBrand(value, "Error") && value["#kind"] === name;
}
