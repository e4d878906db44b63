/** Fetches fragments as an engine does that has those quirks which are imitated. */
import { fragmentFailed } from "../../../grammar/diagnostics/esi.js";
import { SRC_ENTITIES } from "../../../grammar/esi/targets/basic-quirks.js";
import { ABSOLUTE_SRC, FAILURE_COMMENT } from "../../../grammar/esi/targets/full-quirks.js";
import type * as ir from "../../tree/nodes.js";
import { encode } from "../bytes.js";
import { RunFailure } from "../edge.js";
import { type Attributes, attributeOf } from "../fragments.js";
import type { FetchPause, Pause } from "../machine.js";
import { QuirkyExpressions } from "./expressions.js";

export type Fetching<Result> = Generator<Pause, Result, string | ir.Statement[]>;

/** HTML's many other names are left as they are. */
const withoutEntities = (url: string): string =>
  url.replace(/&(?:#(\d{1,6})|#x([\da-f]{1,5})|(amp|lt|gt|quot|apos));/gi, (entity, decimal, hexadecimal, name) =>
    name
      ? (SRC_ENTITIES[name] ?? entity)
      : encode(String.fromCodePoint(decimal ? Number(decimal) : Number.parseInt(hexadecimal, 16))),
  );

export class QuirkyFetches extends QuirkyExpressions {
  private urlOf(written: string, params: Attributes): string {
    const pairs = params.map((pair) => pair.join("=")).join("&");
    const whole = pairs ? written + (written.includes("?") ? "&" : "?") + pairs : written;
    const url = this.has("url-entities") ? withoutEntities(whole) : whole;
    if (params.some(([, value]) => /[&#]/.test(value))) this.warn("raw-params");
    // A dot keeps what follows from being read as a host.
    return url.startsWith("//") && this.has("absolute-src") ? `/.${url}` : url;
  }

  private expectAbsolute({ node, attributes }: FetchPause): void {
    this.at = node;
    if (this.has("absolute-src") && !ABSOLUTE_SRC.test(attributeOf(attributes, "src") ?? ""))
      this.failBy("absolute-src");
  }

  protected override pauseFor(node: ir.Fetch): FetchPause {
    const written = super.pauseFor(node);
    const [raw, params] = this.has("raw-params") ? [written.params, []] : [[], written.params];
    this.at = node;
    const attributes = written.attributes.map(([name, value]): Attributes[number] => [
      name,
      name === "src" || name === "alt" ? this.urlOf(value, name === "src" ? raw : []) : value,
    ]);
    const pause = { ...written, attributes, params };
    this.expectAbsolute(pause);
    return pause;
  }

  /** The text of an include. Throws a `RunFailure` if it fails. */
  protected *included(pause: FetchPause): Fetching<string> {
    const { node, attributes } = pause;
    const alt = this.has("unchecked-alt") ? attributeOf(attributes, "alt") : undefined;
    const leavesComment = this.has("failure-comment") && attributeOf(attributes, "onerror") === "continue";
    if (alt === undefined && !leavesComment) return (yield pause) as string;
    const plain = attributes.filter(([name]) => name !== "onerror" && (name !== "alt" || alt === undefined));
    try {
      return (yield { ...pause, attributes: plain }) as string;
    } catch (error) {
      // A failure inside the fragment is not one that `alt` or `onerror` handles.
      const problem = error instanceof RunFailure ? error.problem : undefined;
      if (problem?.code !== fragmentFailed.code || problem.span.start !== node.start) throw error;
    }
    if (alt === undefined) return FAILURE_COMMENT;
    const others = plain.filter(([name]) => name !== "src");
    const second: FetchPause = { ...pause, attributes: [["src", alt], ...others], takesAnyStatus: true };
    this.expectAbsolute(second);
    return (yield second) as string;
  }
}
