/** The answers to the fragment requests of one page. A request that is made twice gets two of them. */
import type { Diagnostic } from "../../grammar/diagnostics/diagnostic.js";
import { fragmentFailed } from "../../grammar/diagnostics/esi.js";
import { FILE_START } from "../../grammar/source/span.js";
import { RunFailure } from "./edge.js";
import { type Attributes, attributeOf, type FetchSettings, type Fragment, fetchFragment } from "./fragments.js";
import type { HeaderRecord } from "./http.js";
import type { Request } from "./request.js";

/** How often one run has made each request. */
export type Tally = Map<string, number>;

/** An answer that a run has taken, whether or not it was a success. `source` is the `src` that asked for it. */
export interface Used {
  source: string;
  headers: HeaderRecord;
}

/** Ends the page, whatever `alt`, `onerror` or `try` it has. */
export class UncompiledFragment extends RunFailure {
  constructor(
    readonly source: string,
    readonly errors: Diagnostic[],
  ) {
    super(fragmentFailed(FILE_START, "A fragment does not compile", undefined), true);
  }
}

const keyOf = ({ method, url, headers }: Request, attributes: Attributes): string =>
  JSON.stringify([
    method,
    url.href,
    [...headers],
    attributeOf(attributes, "entity"),
    attributeOf(attributes, "maxwait"),
  ]);

export class Replies {
  private readonly byRequest = new Map<string, Promise<Fragment>>();
  private readonly open = new Set<AbortController>();
  private isClosed = false;
  readonly used: Used[] = [];

  /** With `isKept`, later runs of the page get the same answers. */
  constructor(
    private readonly settings: FetchSettings,
    private readonly isKept: boolean,
  ) {}

  private slot(request: Request, attributes: Attributes, tally: Tally): string {
    const key = keyOf(request, attributes);
    const count = (tally.get(key) ?? 0) + 1;
    tally.set(key, count);
    return count + key;
  }

  private start(slot: string, request: Request, attributes: Attributes): Promise<Fragment> {
    const controller = new AbortController();
    const settings = this.isClosed ? { ...this.settings, fetch: undefined } : this.settings;
    this.open.add(controller);
    const reply = fetchFragment(settings, request, attributes, controller);
    const forget = (): boolean => this.open.delete(controller);
    // Nobody may ever ask for one that was requested ahead, so its failure counts as handled.
    reply.then(forget, forget);
    this.byRequest.set(slot, reply);
    return reply;
  }

  /** Sends a request that the run has not reached yet. */
  requestAhead(request: Request, attributes: Attributes, tally: Tally): void {
    const slot = this.slot(request, attributes, tally);
    if (!this.byRequest.has(slot)) this.start(slot, request, attributes);
  }

  take(request: Request, attributes: Attributes, tally: Tally): { reply: Promise<Fragment>; isNew: boolean } {
    const slot = this.slot(request, attributes, tally);
    const known = this.byRequest.get(slot);
    const reply = known ?? this.start(slot, request, attributes);
    if (!this.isKept) this.byRequest.delete(slot);
    return { reply: reply.then((fragment) => this.use(fragment, attributes)), isNew: !known };
  }

  private use(fragment: Fragment, attributes: Attributes): Fragment {
    const source = attributeOf(attributes, "src") ?? "";
    if (fragment.errors) throw new UncompiledFragment(source, fragment.errors);
    this.used.push({ source, headers: fragment.headers ?? {} });
    if (attributeOf(attributes, "no-store") === "on")
      this.used.push({ source, headers: { "cache-control": "no-store" } });
    return fragment;
  }

  /** Aborts what is under way. From now on only the answers at hand are given. */
  close(reason?: unknown): void {
    this.isClosed = true;
    for (const controller of this.open) controller.abort(reason);
  }
}
