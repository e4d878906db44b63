// Values as `console.log` shows them. Only a watched run has this code.
import { foreignText, hasBrand, isForeign, own, ownKeys } from "./edge.js";

function show(value, depth) {
  if (isForeign(value)) return foreignText(value);
  if (typeof value === "string") return depth > 0 ? `'${value}'` : value;
  if (hasBrand(value, "Markup")) return `${value}`;
  if (typeof value === "function") return "[Function]";
  if (hasBrand(value, "Error")) return `${value.name}: ${value.message}`;
  if (hasBrand(value, "native")) return "[Object]";
  if (hasBrand(value, "Iterator")) return "[Iterator]";
  if (typeof value !== "object" || value === null || value instanceof RegExp || hasBrand(value, "request"))
    return `${value}`;
  if (depth > 2) return Array.isArray(value) ? "[Array]" : "[Object]";
  const parts = [];
  if (Array.isArray(value) || hasBrand(value, "Set")) for (const each of value) parts.push(show(each, depth + 1));
  else if (hasBrand(value, ""))
    for (const key of ownKeys(value, true)) parts.push(`${key}: ${show(own(value, key), depth + 1)}`);
  else
    for (const entry of value.entries)
      if (entry.isLive) parts.push(`${show(entry.key, depth + 1)} => ${show(entry.value, depth + 1)}`);
  const inner = parts.length > 0 ? ` ${parts.join(", ")} ` : "";
  if (Array.isArray(value)) return `[${inner}]`;
  return `${hasBrand(value, "Set") ? "Set " : hasBrand(value, "Map") ? "Map " : hasBrand(value, "") ? "" : "URLSearchParams "}{${inner}}`;
}

export function inspect(value) {
  "inline";
  return show(value, 0);
}
