/** Runs one request: the page, and every fragment that it brings in. */
import { type Problem, plural, quoted } from "../../grammar/diagnostics/diagnostic.js";
import { fragmentFailed, hiddenFailure, hostRefused, runLimit } from "../../grammar/diagnostics/esi.js";
import { rawFragment } from "../../grammar/diagnostics/lint.js";
import { dcaSteps } from "../../grammar/esi/tags.js";
import { type Engine, hasQuirk } from "../../grammar/esi/targets/engine.js";
import { hasBitwise } from "../../grammar/esi/targets/traits.js";
import type { Unknown } from "../../grammar/esi/unknowns.js";
import { type Answer, type Answers, usualAnswer } from "../../grammar/esi/unknowns.js";
import { RUN_LIMITS } from "../../grammar/limits.js";
import type { Span } from "../../grammar/source/span.js";
import type * as ir from "../tree/nodes.js";
import { forEachBody } from "../tree/walk.js";
import { decode, fromByteArray } from "./bytes.js";
import { type Edge, RunFailure } from "./edge.js";
import { FloatTestMachine } from "./float-tests.js";
import {
  type Attributes,
  attributeOf,
  FetchError,
  type FetchFragment,
  type Fragment,
  fetchFragment,
  fragmentRequest,
} from "./fragments.js";
import { claim } from "./limits.js";
import type { PageLoader } from "./loader.js";
import { Machine, type Pause } from "./machine.js";
import { Memory } from "./memory.js";
import type { RegexBudget } from "./regex-budget.js";
import { type Request, readRequest } from "./request.js";
import type { Response } from "./response.js";
import type { Rival } from "./rivals.js";
import { deepCopy, type Value } from "./values.js";
import { WatchingMachine } from "./watching.js";

export interface PageSettings {
  fetch: FetchFragment | undefined;
  loader: PageLoader;
  engine: Engine;
  rival?: Rival;
  /** What each request has given, where the runs of one page must all get the same. */
  replies?: Map<string, Promise<Fragment>>;
  defaultDca: string | undefined;
  legacyOperators: boolean;
  regexes: RegexBudget;
  trace: ((kind: "assign" | "branch" | "fetch", message: string, at: Span) => void) | undefined;
}

type Fetched = { request: Request; fragment: Fragment; bytes: string };
type FetchPause = Extract<Pause, { node: ir.Fetch }>;

/** The machine counts the `except` of a `try` as part of its attempt. */
const standsOutsideAttempts = (wanted: ir.Fetch, body: ir.Statement[]): boolean =>
  body.some((node) => {
    if (node.type === "Try") return standsOutsideAttempts(wanted, node.except ?? []);
    let found = node === wanted;
    forEachBody(node, (inner) => {
      found ||= standsOutsideAttempts(wanted, inner);
    });
    return found;
  });

export class PageRun {
  readonly budget: Edge["budget"] = { steps: 0, limit: RUN_LIMITS.steps };
  /** Where each open point was met, in order, without repeats. */
  readonly unknowns: Map<Unknown, Map<number, Span>> = new Map();
  private readonly answers: Answers;
  /** What the page's author should know of its fragments, though the page went on. */
  readonly findings: Problem[] = [];
  private readonly memory = new Memory();
  private readonly places = new WeakMap<Edge, { request: Request; depth: number }>();
  private readonly inlined = new Map<string, string>();
  private fetches = 0;

  constructor(
    private readonly response: Response,
    private readonly settings: PageSettings,
  ) {
    const { engine, rival } = settings;
    this.answers = rival ? { ...engine.answers, [rival.point]: rival.answer } : engine.answers;
  }

  /** Resolves to the output, or rejects with a `RunFailure`. A watched build adds what it sees to `watched`. */
  run(body: ir.Statement[], request: Request, variables: Map<string, Value>, watched?: Problem[]): Promise<string> {
    const machine = watched
      ? new WatchingMachine(this.edgeFor(request, 0), variables, watched)
      : this.machineFor(request, 0, new Map(), variables);
    return this.drive(machine, body);
  }

  private readonly unknown = <Point extends Unknown>(point: Point, at: Span): Answer<Point> => {
    const { engine, rival } = this.settings;
    if (!engine.answers[point]) this.unknowns.set(point, (this.unknowns.get(point) ?? new Map()).set(at.start, at));
    const isElsewhere = rival?.point === point && (rival.onlyAt ?? at.start) !== at.start;
    return ((!isElsewhere && this.answers[point]) || usualAnswer(point)) as Answer<Point>;
  };

  private machineFor(
    request: Request,
    depth: number,
    functions: Machine["functions"],
    variables: Map<string, Value>,
  ): Machine {
    const Kind = hasQuirk(this.settings.engine, "float-tests") ? FloatTestMachine : Machine;
    return new Kind(this.edgeFor(request, depth), functions, variables);
  }

  private edgeFor(request: Request, depth: number): Edge {
    const { legacyOperators, trace, regexes } = this.settings;
    const edge: Edge = {
      legacyOperators,
      singleLogical: !hasBitwise(this.settings.engine),
      trace,
      budget: this.budget,
      memory: this.memory,
      answers: this.answers,
      engine: this.settings.engine,
      unknown: this.unknown,
      read: (name, key, observer) => readRequest(request, name, key, observer, this.settings.engine),
      call: (name, args, observer) => this.response.builtins[name](observer, ...args),
      match: regexes.match,
    };
    this.places.set(edge, { request, depth });
    return edge;
  }

  private async drive(machine: Machine, body: ir.Statement[]): Promise<string> {
    const run = machine.run(body);
    const { held } = this.memory;
    const heldBefore = held.push(machine.page, () => machine.output) - 2;
    try {
      let state = run.next();
      while (!state.done) {
        const answer = await this.answer(machine, state.value, body).then(
          (reply) => ({ reply }),
          (error: unknown) => ({ error }),
        );
        state = "reply" in answer ? run.next(answer.reply) : run.throw(answer.error);
      }
      return machine.output;
    } finally {
      held.length = heldBefore;
    }
  }

  private async answer(machine: Machine, pause: Pause, body: ir.Statement[]): Promise<string | ir.Statement[]> {
    const { request, depth } = this.places.get(machine.edge) as { request: Request; depth: number };
    if ("output" in pause) {
      const name = pause.node.attributes.find((attribute) => attribute.name === "name")?.value ?? "";
      this.retain(machine, pause.output.length);
      if (URL.canParse(name, request.url.href)) this.inlined.set(new URL(name, request.url).href, pause.output);
      return "";
    }
    const { node, attributes } = pause;
    const reasons: string[] = [];
    let failure: RunFailure | undefined;
    let hint: string | undefined;
    for (const source of [attributeOf(attributes, "src"), attributeOf(attributes, "alt")]) {
      if (source === undefined) continue;
      try {
        claim("includeDepth", depth, this.settings.engine, node);
        return await this.process(machine, pause, await this.fetch(request, source, pause), depth + 1);
      } catch (error) {
        if (error instanceof RangeError || (error instanceof RunFailure && error.fatal)) throw error;
        failure = error instanceof RunFailure ? error : undefined;
        const reason = failure?.problem.message ?? (error instanceof Error ? error.message : String(error));
        if (failure && failure.problem.span.start !== node.start)
          failure.through(node, `${quoted(decode(source))} is included from here`);
        reasons.push(
          `${reasons.length > 0 ? "its `alt`" : "The fragment"} ${quoted(decode(source))} failed: ${reason}`,
        );
        const known = error instanceof FetchError ? error : undefined;
        const message = `The fragment ${quoted(decode(source))} failed: ${reason}`;
        hint ??= known?.hint;
        this.findings.push(
          known?.isRefusedHost ? hostRefused(node, message) : hiddenFailure(node, message, known?.hint),
        );
        this.settings.trace?.("fetch", `${decode(source)} failed: ${reason}`, node);
      }
    }
    if (attributeOf(attributes, "onerror") === "continue") return "";
    const isCaught = pause.isAttempt && !standsOutsideAttempts(node, body);
    if (!isCaught && this.unknown("include-failure", node) !== "fails") return "";
    throw failure ?? new RunFailure(fragmentFailed(node, reasons.join("; and "), hint));
  }

  private retain(machine: Machine, bytes: number): void {
    if (!this.memory.retain(bytes)) machine.overLimit("memory", plural(RUN_LIMITS.memory, "byte"));
  }

  private async fetch(parent: Request, source: string, { node, attributes, params }: FetchPause): Promise<Fetched> {
    claim("includes", this.fetches++, this.settings.engine, node);
    if (hasQuirk(this.settings.engine, "raw-src") && source.includes(" "))
      throw new FetchError("the space in it is sent as it stands", "Write it as `%20`.");
    if (params.length > 0) this.unknown("include-param", node);
    const request = fragmentRequest(parent, source, attributes, params);
    const inlined = this.inlined.get(request.url.href);
    if (inlined !== undefined) return { request, fragment: { body: "" }, bytes: inlined };
    const { fetch, replies } = this.settings;
    const key = replies
      ? JSON.stringify([request.method, request.url.href, [...request.headers], attributeOf(attributes, "entity")])
      : "";
    const reply =
      replies?.get(key) ??
      fetchFragment(fetch, request, attributes, () => this.unknown("include-failure", node) === "inserted");
    replies?.set(key, reply);
    const fragment = await reply;
    if (fragment.body.length > RUN_LIMITS.bytes)
      throw new RunFailure(runLimit(node, "the size of a fragment", plural(RUN_LIMITS.bytes, "byte")), true);
    const { loader } = this.settings;
    const bytes = typeof fragment.body === "string" ? loader.bytesOf(fragment.body) : fromByteArray(fragment.body);
    loader.checkCharset(decode(source), bytes, node);
    this.settings.trace?.("fetch", `${request.method} ${request.url.href} gave ${plural(bytes.length, "byte")}`, node);
    return { request, fragment, bytes };
  }

  /** The processors to apply. An evaluated fragment runs in any case, so only an explicit `dca` adds to that. */
  private stepsFor(node: ir.Fetch, attributes: Attributes, { request, fragment, bytes }: Fetched): string[] {
    const explicit = attributeOf(attributes, "dca");
    if (explicit !== undefined || node.tag === "eval") return dcaSteps(explicit ?? "none");
    const { defaultDca } = this.settings;
    const control = fragment.headers?.["edge-control"] ?? "";
    if (/\bdca=esi\b/.test(control)) return ["esi"];
    if (defaultDca !== undefined || !/<esi:|<!--esi/.test(bytes)) return [defaultDca ?? "none"];
    const answer = this.unknown("default-dca", node);
    if (answer === "none" && !/\bdca=/.test(control)) this.findings.push(rawFragment(node, request.url.pathname));
    return [answer];
  }

  private async process(
    machine: Machine,
    { node, attributes }: FetchPause,
    fetched: Fetched,
    depth: number,
  ): Promise<string | ir.Statement[]> {
    const { request, fragment } = fetched;
    const name = fragment.filename ?? request.url.pathname;
    let { bytes } = fetched;
    const load = (): ir.Statement[] => {
      // Diagnostics may point into it until the run ends.
      this.retain(machine, bytes.length);
      return this.settings.loader.fragment(name, bytes, node);
    };
    for (const step of this.stepsFor(node, attributes, fetched)) {
      if (step === "esi") {
        // A copy, so that not even a key that the fragment sets reaches its parent.
        const copies = new Map<Value, Value>();
        const inherits = machine.page.variables.size === 0 || this.unknown("include-scope", node) === "visible";
        const variables = new Map(
          (inherits ? [...machine.page.variables] : []).map(([each, value]) => [
            each,
            deepCopy(value, copies, machine),
          ]),
        );
        bytes = await this.drive(this.machineFor(request, depth, new Map(machine.functions), variables), load());
      } else if (step !== "none") this.unknown("other-dca", node);
    }
    if (node.tag === "include") return bytes;
    const statements = load();
    machine.edge = this.edgeFor((this.places.get(machine.edge) as { request: Request }).request, depth);
    return statements;
  }
}
