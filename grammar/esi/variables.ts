/** Variables that the edge defines. Any other `HTTP_NAME` is that request header. */
export const REQUEST_VARIABLES: ReadonlyMap<string, string> = new Map([
  [
    "QUERY_STRING",
    "The query string, or one parameter by key. In the js2esi dialect, a repeated parameter gives a list.",
  ],
  ["REQUEST_METHOD", "The request's method."],
  ["REQUEST_PATH", "The request's path, without the query string."],
  ["REMOTE_ADDR", "The client's IP address."],
  ["GEO", "The client's location, by key: `country_code`, `region_code`, `city` and more."],
  ["HTTP_HOST", "The Host header."],
  ["HTTP_COOKIE", "The Cookie header, or one cookie by key."],
  ["HTTP_REFERER", "The Referer header."],
  ["HTTP_USER_AGENT", "The User-Agent header, or by key its `browser`, `version` or `os`."],
  [
    "HTTP_ACCEPT_LANGUAGE",
    "The Accept-Language header, or by key whether it lists that language. In `run`, `fr` also finds `fr-CA`.",
  ],
]);

export const KEYED_VARIABLES: ReadonlySet<string> = new Set([
  "QUERY_STRING",
  "HTTP_COOKIE",
  "GEO",
  "HTTP_USER_AGENT",
  "HTTP_ACCEPT_LANGUAGE",
]);

/** The request variables whose keys the edge chooses. */
export const FIXED_KEYS: ReadonlyMap<string, readonly string[]> = new Map([
  [
    "GEO",
    [
      ...["country_code", "region_code", "city", "continent", "georegion", "county", "zip", "areacode", "dma", "msa"],
      ...["pmsa", "fips", "lat", "long", "timezone", "network", "network_type", "asnum", "throughput", "bw"],
    ],
  ],
  ["HTTP_USER_AGENT", ["browser", "version", "os"]],
]);

export const isRequestVariable = (name: string): boolean => name.startsWith("HTTP_") || REQUEST_VARIABLES.has(name);

/** Every request has these, as strings. */
export const ALWAYS_SET: ReadonlySet<string> = new Set(["REQUEST_METHOD", "REQUEST_PATH", "REMOTE_ADDR", "HTTP_HOST"]);

export const ARGUMENTS = "ARGS";
export const DEFAULT_CAPTURES = "MATCHES";
export const DEFAULT_ITEM = "item";

/** A loop over `x` also sets `x_index` and so on. */
const LOOP_SUFFIXES = ["_index", "_number", "_start", "_end", "_odd", "_even", "_sequence_size"] as const;

/** For `row_index`, the item `row` and the suffix `_index`. */
export function splitLoopVariable(name: string): { item: string; suffix: string } | undefined {
  if (!name.includes("_")) return undefined;
  const suffix = LOOP_SUFFIXES.find((candidate) => name.length > candidate.length && name.endsWith(candidate));
  return suffix && { item: name.slice(0, -suffix.length), suffix };
}

export const isEsiName = (name: string): boolean => /^[A-Za-z_]\w*$/.test(name);

/** Every word of raw text, since any of them may name a variable or a function. */
export const wordsOf = (text: string): string[] => text.match(/[A-Za-z_]\w*/g) ?? [];
