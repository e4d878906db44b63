/** The response, and the built-ins that change it or depend on the moment. */

import { quoted } from "../../grammar/diagnostics/diagnostic.js";
import { CACHE_BUSTING } from "../../grammar/esi/builtins.js";
import type { EdgeBuiltin, Implementation } from "./builtins.js";
import { decode } from "./bytes.js";
import { strftime } from "./strftime.js";
import { expectText, type Observer, toInteger, toText, type Value } from "./values.js";

const DEFAULT_RANDOM_LIMIT = 100_000_000;

/** Mulberry32: the same seed gives the same page on every machine. */
function randomSource(seed: number): () => number {
  let state = seed | 0;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

export function checkHeader(name: string, value: string, observer: Pick<Observer, "fail">): void {
  if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name))
    observer.fail(`${quoted(decode(name))} is not a header name`, "Use letters, digits and hyphens.");
  if (/[^\t -~\x80-\xff]/.test(value))
    observer.fail(
      `The value of the header ${quoted(name)} holds a line break or a control character`,
      "Pass the value through `url_encode`.",
    );
}

export class Response {
  headers: [name: string, value: string][] = [];
  /** A body that replaces the page. */
  replacement: string | undefined;
  private lastRandom: Value;
  private readonly random: () => number;

  constructor(
    private readonly now: number,
    seed: number,
    public status = 200,
  ) {
    this.random = randomSource(seed);
  }

  dropHeader(dropped: string): void {
    this.headers = this.headers.filter(([name]) => name.toLowerCase() !== dropped.toLowerCase());
  }

  private addHeader(observer: Observer, name: Value, value: Value): string {
    const header: [string, string] = [expectText(name, observer), toText(value, observer)];
    checkHeader(...header, observer);
    observer.spend(this.headers.push(header) * header[1].length, "bytes");
    return "";
  }

  readonly builtins: Readonly<Record<EdgeBuiltin, Implementation>> = {
    time: () => Math.floor(this.now),
    last_rand: () => this.lastRandom,
    add_header: (observer, name, value) => this.addHeader(observer, name, value),
    rand: (observer, limit = DEFAULT_RANDOM_LIMIT) => {
      this.lastRandom = Math.floor(this.random() * Math.max(toInteger(limit, observer), 0));
      return this.lastRandom;
    },
    strftime: (observer, seconds, format) => {
      observer.unknown("time-format");
      const pattern = expectText(format, observer);
      // A conversion may be padded to a width of a thousand or so.
      observer.spend(pattern.length + (pattern.match(/%[-_^#]*\d/g)?.length ?? 0) * 1024, "bytes");
      return strftime(pattern, new Date(toInteger(seconds, observer) * 1000));
    },
    add_cachebusting_header: (observer) => {
      observer.unknown("cachebusting");
      return this.addHeader(observer, ...CACHE_BUSTING);
    },
    set_redirect: (observer, url) => {
      this.dropHeader("location");
      this.addHeader(observer, "Location", url);
      this.status = 302;
      return "";
    },
    set_response_code: (observer, code, body) => {
      const status = toInteger(code, observer);
      if (status < 200 || status > 599)
        observer.fail(`${status} is not the status of a response`, "Use a code from 200 to 599.");
      this.status = status;
      if (body !== undefined) this.replacement = toText(body, observer);
      return "";
    },
  };
}
