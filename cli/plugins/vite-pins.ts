/**
 * Bundles a script or a stylesheet and keeps it in its place. Vite moves all of a page's to its head, so each of these
 * gets a page of its own, and the tags that Vite writes there replace it afterwards.
 */
import { createHash } from "node:crypto";
import { posix } from "node:path";
import type { Rollup } from "vite";
import type { AssetTag } from "./vite-tags.js";

const STAND_IN = /<link data-jslite="?(\w+)"?\s*\/?>/g;
const WRITTEN_BY_VITE = /<script\b[^>]*\bsrc="([^"]*)"[^>]*><\/script>|<link\b[^>]*\bhref="([^"]*)"[^>]*>/g;

interface Pin {
  tag: AssetTag;
  written: string;
  /** The id of its page, if it is bundled. */
  id?: string;
}

export class Pins {
  private readonly pins = new Map<string, Pin>();
  private readonly pages = new Map<string, string>();

  constructor(
    private readonly context: Pick<Rollup.PluginContext, "emitFile">,
    private readonly root: string,
  ) {}

  pageAt(id: string): string | undefined {
    return this.pages.get(id);
  }

  private standIn(page: string, pin: Pin): { key: string; text: string } {
    const place = posix.relative(this.root, posix.dirname(page));
    const key = createHash("sha256").update(`${place} ${pin.written}`).digest("hex").slice(0, 16);
    this.pins.set(key, pin);
    return { key, text: `<link data-jslite="${key}">` };
  }

  /** Hides a tag from Vite. Gives the text that stands for it until `fill`. */
  keep(page: string, tag: AssetTag, written: string): string {
    return this.standIn(page, { tag, written }).text;
  }

  /** The same, and has Vite bundle it. `page` is the path that its URLs start from, and `url` its own as Vite knows it. */
  bundle(page: string, tag: AssetTag, written: string, url = tag.url): string {
    const pin: Pin = { tag, written };
    const { key, text } = this.standIn(page, pin);
    const id = posix.join(posix.dirname(page), `jslite-${key}.html`);
    const own =
      tag.kind === "stylesheet"
        ? `<link rel="stylesheet" href="${url}">`
        : written.replace(tag.url ?? "", () => url ?? "");
    pin.id = id;
    if (!this.pages.has(id)) {
      this.pages.set(id, `<!doctype html><html><head>${own}</head><body></body></html>`);
      this.context.emitFile({ type: "chunk", id, name: posix.parse((url ?? page).split("?")[0]).name });
    }
    return text;
  }

  /** Takes the pages out of the bundle. Gives a function that puts the tags in place of their stand-ins. */
  collect(bundle: Rollup.OutputBundle): (page: string) => string {
    const names = Object.keys(bundle).map((name) => encodeURI(posix.basename(name)));
    const filled = new Map<string, string>();
    for (const [key, { tag, written, id }] of this.pins) {
      const fileName = id ? posix.relative(this.root, id) : "";
      const page = bundle[fileName];
      // Other plug-ins may have added tags of their own.
      const tags = [...(page?.type === "asset" ? String(page.source) : "").matchAll(WRITTEN_BY_VITE)]
        .filter(([, src, href = src]) => names.includes(posix.basename(href.split("?")[0])))
        .map(([each]) => each.replaceAll('"', tag.quote))
        .map((each) => {
          const isOwn = tag.kind === "script" ? each.startsWith("<script") : /\brel=.?stylesheet/.test(each);
          return isOwn ? each.replace(/^<\w+/, (start) => start + tag.others) : each;
        });
      filled.set(key, tags.length > 0 ? tags.join("") : written);
      if (page) delete bundle[fileName];
    }
    return (page) => page.replace(STAND_IN, (standIn, key: string) => filled.get(key) ?? standIn);
  }
}
