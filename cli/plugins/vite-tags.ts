/** Finds the scripts and stylesheets that Vite would take out of a page. An HTML parser misses those in `<!--esi`. */
import type { Span } from "../../grammar/source/span.js";

export interface AssetTag extends Span {
  kind: "script" | "stylesheet" | "importmap";
  /** Absent for a script that is written in the page. */
  url?: string;
  body: string;
  /** As they are written: the attributes that Vite neither reads nor writes. */
  others: string;
  /** The one round its URL, since inside an ESI string another may not do. */
  quote: string;
}

const ATTRIBUTES = `((?:"[^"<]*"|'[^'<]*'|[^"'<>])*)`;
const TAG = new RegExp(
  [
    String.raw`<!--(?!esi)[\s\S]*?-->`,
    String.raw`<(textarea|title|style)[\s>][\s\S]*?</\1\s*>`,
    String.raw`<script(?=[\s>])${ATTRIBUTES}>([\s\S]*?)</script\s*>`,
    String.raw`<link(?=\s)${ATTRIBUTES}>`,
  ].join("|"),
  "gi",
);
const ATTRIBUTE = /([^\s=/]+)(?:\s*=\s*(?:(["'])([\s\S]*?)\2|(\S*)))?/g;
const OF_VITE = /^(?:type|src|href|rel|async|crossorigin|integrity)$/;
const STYLES = /\.(?:css|less|sass|scss|styl|stylus|pcss|postcss|sss)(?:$|\?)/;

export function assetTagsIn(page: string): AssetTag[] {
  return [...page.matchAll(TAG)].flatMap(({ 0: whole, 2: ofScript, 3: body = "", 4: ofLink, index: start }) => {
    const attributes = new Map(
      Array.from((ofScript ?? ofLink ?? "").matchAll(ATTRIBUTE), ([written, name, quote = "", quoted, bare]) => [
        name.toLowerCase(),
        { written, quote, value: quoted ?? bare ?? "" },
      ]),
    );
    const { value: url, quote = '"' } = attributes.get(ofLink ? "href" : "src") ?? {};
    const type = ofScript && attributes.get("type")?.value;
    const isStylesheet = ofLink && STYLES.test(url ?? "");
    const kind = type === "module" ? "script" : type === "importmap" ? type : isStylesheet && "stylesheet";
    if (!kind || attributes.has("vite-ignore")) return [];
    const others = [...attributes].map(([name, { written }]) => (OF_VITE.test(name) ? "" : ` ${written}`)).join("");
    return { kind, url, body, others, quote, start, end: start + whole.length };
  });
}
