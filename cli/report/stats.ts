import { plural } from "../../grammar/diagnostics/diagnostic.js";

/** One line: the size of some ESI, and how often each tag opens in it. */
export function describeSize(name: string, code: string, bytes: number): string {
  const counts = new Map<string, number>();
  for (const [, tag] of code.replace(/\\[\s\S]|="[^"]*"/g, "").matchAll(/<esi:([\w-]+)/g))
    counts.set(tag, (counts.get(tag) ?? 0) + 1);
  const total = [...counts.values()].reduce((sum, count) => sum + count, 0);
  const tags = [...counts].sort((a, b) => b[1] - a[1]).map(([tag, count]) => `${tag} ${count}`);
  return `${name}: ${plural(bytes, "byte")}, ${plural(total, "tag")}${total > 0 ? ` (${tags.join(", ")})` : ""}\n`;
}
