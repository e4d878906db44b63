import type { SideFile } from "./files.js";
import { BLANK, type State } from "./state.js";

/** Put here by the build. */
declare const EXAMPLE_FILES: Record<string, string>;

/** The files of `examples/` by path. */
export const FILES: Record<string, string> = EXAMPLE_FILES;

const sideFile = (path: string): SideFile => ({ path: `/${path}`, text: FILES[path] });

const FRAGMENTS = ["fragments/header.html", "fragments/bestsellers.html", "fragments/footer.html"].map(sideFile);
const WITH_ASCII = [sideFile("lib/ascii.ts"), ...FRAGMENTS];
const RECOMMENDATIONS = { path: "/api/recommendations", text: "<p>You may also like <i>Persuasion</i>.</p>\n" };

const example = (path: string, rest: Partial<State>): State => ({
  ...BLANK,
  language: path.endsWith(".esi") ? "esi" : "js",
  source: FILES[path],
  files: FRAGMENTS,
  ...rest,
});

export const EXAMPLES: ReadonlyMap<string, State> = new Map([
  ["A/B test", example("ab-test.js", { headers: "Cookie: variant=b" })],
  ["Geo redirect", example("geo-redirect.js", { url: "/shop", geo: "country_code=DE" })],
  ["Page assembly", example("page-assembly.js", { headers: "Cookie: name=Ada" })],
  ["Shop in TSX", example("shop.tsx", { headers: "Cookie: name=Ada", files: [RECOMMENDATIONS] })],
  ["Hex codec", example("hex.ts", { url: "/?text=Hello", files: WITH_ASCII })],
  ["Base64 codec", example("base64.ts", { url: "/?text=Hello", files: WITH_ASCII })],
  ["Token check", example("token.ts", { url: "/video?token=42.2000000000.0" })],
  ["The js2esi dialect", example("js2esi/token.js", { url: "/video?token=42.2000000000.0" })],
  ["Hand-written ESI", example("greeting.esi", { headers: "Accept-Language: de" })],
]);
