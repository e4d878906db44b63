import type { State } from "./state.js";

/** The files of `examples/` by path, put here by the build. */
declare const EXAMPLE_FILES: Record<string, string>;

export const FILES: ReadonlyMap<string, string> = new Map(Object.entries(EXAMPLE_FILES));

function example(path: string, request: Partial<State> = {}): State {
  return {
    language: path.endsWith(".esi") ? "esi" : "js",
    source: FILES.get(path) ?? "",
    level: 7,
    pretty: true,
    url: "/",
    headers: "",
    geo: "",
    ...request,
  };
}

export const EXAMPLES: ReadonlyMap<string, State> = new Map([
  ["A/B test", example("ab-test.js", { headers: "Cookie: variant=b" })],
  ["Geo redirect", example("geo-redirect.js", { url: "/shop", geo: "country_code=DE" })],
  ["Page assembly", example("page-assembly.js", { headers: "Cookie: name=Ada" })],
  ["Hex codec", example("hex.ts", { url: "/?text=Hello" })],
  ["Base64 codec", example("base64.ts", { url: "/?text=Hello" })],
  ["Token check", example("token.ts", { url: "/video?token=42.2000000000.0" })],
  ["The js2esi dialect", example("js2esi/token.js", { url: "/video?token=42.2000000000.0" })],
  ["Hand-written ESI", example("greeting.esi", { headers: "Accept-Language: de" })],
]);
