/** The request as an engine with the quirks `last-cookie` and `sorted-query` takes it apart. */
import type { Dictionary } from "../values.js";

/** The values of each name in a query or a cookie header. */
export function pairsOf(text: string, separator: "&" | ";"): Map<string, string[]> {
  const pairs = new Map<string, string[]>();
  const clean = (piece: string): string => (separator === ";" ? piece.trim() : piece);
  for (const pair of text.split(separator)) {
    const at = pair.indexOf("=");
    if (at < 0 && (pair === "" || separator === ";")) continue;
    const [name, value] = (at < 0 ? [pair, ""] : [pair.slice(0, at), pair.slice(at + 1)]).map(clean);
    if (!pairs.get(name)?.push(value)) pairs.set(name, [value]);
  }
  return pairs;
}

/** The query as a dictionary, in the order in which the engine prints that. */
export function sortedQuery(query: string): Dictionary | undefined {
  const pairs = [...pairsOf(query, "&")].sort(([a], [b]) => (`${a}=` < `${b}=` ? -1 : 1));
  if (pairs.length === 0) return undefined;
  return new Map(pairs.map(([name, values]) => [name, [name, values.length > 1 ? values : values[0]]]));
}
