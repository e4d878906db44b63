/** Runs one request: the page, and every fragment that it brings in. */
import { type Problem, plural, quoted } from "../../grammar/diagnostics/diagnostic.js";
import { fragmentFailed, hiddenFailure, hostRefused, runLimit } from "../../grammar/diagnostics/esi.js";
import { rawFragment } from "../../grammar/diagnostics/lint.js";
import { mayBeMisread, tooDeepToRun } from "../../grammar/diagnostics/quirks.js";
import { dcaSteps, MARKUP } from "../../grammar/esi/tags.js";
import { type Engine, hasQuirk } from "../../grammar/esi/targets/engine.js";
import { hasBitwise, hasImitatedQuirks } from "../../grammar/esi/targets/traits.js";
import type { Unknown } from "../../grammar/esi/unknowns.js";
import { type Answer, type Answers, usualAnswer } from "../../grammar/esi/unknowns.js";
import { RUN_LIMITS } from "../../grammar/limits.js";
import type { Span } from "../../grammar/source/span.js";
import { Access, findOvertaking } from "../tree/deferral.js";
import type * as ir from "../tree/nodes.js";
import { forEachBody } from "../tree/walk.js";
import { decode, fromByteArray } from "./bytes.js";
import { type Edge, RunFailure } from "./edge.js";
import { FloatTestMachine } from "./float-tests.js";
import { type Attributes, attributeOf, checkStatus, FetchError, type Fragment, fragmentRequest } from "./fragments.js";
import { processorOf } from "./http.js";
import { claim } from "./limits.js";
import type { PageLoader } from "./loader.js";
import { type FetchPause, Machine, type Pause } from "./machine.js";
import { Memory } from "./memory.js";
import type { Pace } from "./pace.js";
import { QueueingMachine } from "./quirks/queue.js";
import { asRead } from "./quirks/reading.js";
import type { RegexBudget } from "./regex-budget.js";
import type { Replies, Tally } from "./replies.js";
import { type Request, readRequest } from "./request.js";
import type { Response } from "./response.js";
import type { Rival } from "./rivals.js";
import { type History, type Resumption, scout } from "./scout.js";
import { deepCopy, type Observer, type Value } from "./values.js";
import { type Watcher, WatchingMachine } from "./watching.js";

export interface PageSettings {
  loader: PageLoader;
  engine: Engine;
  rival?: Rival;
  replies: Replies;
  pace: Pace;
  /** For a run whose builds report to it. */
  watcher?: Watcher;
  defaultDca: string | undefined;
  legacyOperators: boolean;
  regexes: RegexBudget;
  trace: ((kind: "assign" | "branch" | "fetch", message: string, at: Span) => void) | undefined;
}

type Fetched = { request: Request; fragment: Fragment; bytes: string };

/** What a machine starts with. It is made anew for each scout. */
type Start = (observer: Observer) => { functions?: Machine["functions"]; variables: Map<string, Value> };

/** One machine's work: the page, or a fragment that runs on its own. */
interface Task {
  machine: Machine;
  body: ir.Statement[];
  start: Start;
  request: Request;
  depth: number;
  /** That of the fragment which is being evaluated, while one is. */
  depths: WeakMap<Edge, number>;
  history: History;
}

/** The most includes that are requested ahead at one time, and the most steps spent on finding them. */
const MOST_AHEAD = 64;
const SCOUTING_STEPS = 500_000;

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
  readonly budget: Edge["budget"];
  private readonly scoutingBudget: Edge["budget"] = { steps: 0, limit: SCOUTING_STEPS };
  /** Where each open point was met, in order, without repeats. */
  readonly unknowns: Map<Unknown, Map<number, Span>> = new Map();
  private readonly answers: Answers;
  /** What the page's author should know of its fragments, though the page went on. */
  readonly findings: Problem[] = [];
  private readonly memory = new Memory();
  private readonly tally: Tally = new Map();
  private readonly inlined = new Map<string, string>();
  private fetches = 0;
  /** A build that reports to a watcher has not been fitted to the engine, and so runs as it is meant. */
  private readonly imitates: boolean;
  private readonly warned = new Set<string>();

  constructor(
    private readonly response: Response,
    private readonly settings: PageSettings,
  ) {
    const { engine, rival } = settings;
    this.budget = settings.pace.budget(RUN_LIMITS.steps);
    this.imitates = !settings.watcher && hasImitatedQuirks(engine);
    this.answers = rival ? { ...engine.answers, [rival.point]: rival.answer } : engine.answers;
  }

  /** Resolves to the output, or rejects with a `RunFailure`. */
  run(body: ir.Statement[], request: Request, variables: () => Map<string, Value>): Promise<string> {
    const { loader, engine } = this.settings;
    const read = this.imitates ? asRead(body, loader.sources, engine, false) : body;
    return this.drive(read, () => ({ variables: variables() }), request, 0);
  }

  private readonly unknown = <Point extends Unknown>(point: Point, at: Span): Answer<Point> => {
    const { engine, rival } = this.settings;
    if (!engine.answers[point]) this.unknowns.set(point, (this.unknowns.get(point) ?? new Map()).set(at.start, at));
    const isElsewhere = rival?.point === point && (rival.onlyAt ?? at.start) !== at.start;
    return ((!isElsewhere && this.answers[point]) || usualAnswer(point)) as Answer<Point>;
  };

  private readonly warn = (problem: Problem): void => {
    const key = `${problem.span.start} ${problem.message}`;
    if (!this.warned.has(key)) this.findings.push(problem);
    this.warned.add(key);
  };

  private machineOn(edge: Edge, start: Start, depth: number, observer?: Observer): Machine {
    const { engine, watcher } = this.settings;
    const Kind = hasQuirk(engine, "float-tests") ? FloatTestMachine : Machine;
    const machine = watcher
      ? new WatchingMachine(edge, watcher)
      : this.imitates
        ? new QueueingMachine(edge, engine, depth > 0)
        : new Kind(edge, new Map());
    const { functions = [], variables } = start(observer ?? machine);
    for (const [name, definition] of functions) machine.functions.set(name, definition);
    machine.page.variables = variables;
    return machine;
  }

  private edgeFor(request: Request, results: Value[]): Edge {
    const { legacyOperators, trace, regexes } = this.settings;
    return {
      legacyOperators,
      singleLogical: !hasBitwise(this.settings.engine),
      trace,
      budget: this.budget,
      memory: this.memory,
      answers: this.answers,
      engine: this.settings.engine,
      unknown: this.unknown,
      warn: this.warn,
      dropHeader: (name) => this.response.dropHeader(name),
      read: (name, key, observer) => readRequest(request, name, key, observer, this.settings.engine),
      call: (name, args, observer) => {
        const result = this.response.builtins[name](observer, ...args);
        results.push(result);
        return result;
      },
      match: regexes.match,
    };
  }

  private async drive(
    body: ir.Statement[],
    start: Start,
    request: Request,
    depth: number,
    parent?: Machine,
  ): Promise<string> {
    const history: History = { answers: [], results: [] };
    const machine = this.machineOn(this.edgeFor(request, history.results), start, depth, parent);
    const task: Task = { machine, body, start, request, depth, depths: new WeakMap([[machine.edge, depth]]), history };
    const run = machine.run(body);
    const { held } = this.memory;
    const heldBefore = held.push(machine.page, () => machine.output) - 2;
    try {
      let state = run.next();
      while (!state.done) {
        const answer: Resumption = await this.answer(task, state.value).then(
          (reply) => ({ reply }),
          (error: unknown) => ({ error }),
        );
        history.answers.push("reply" in answer && typeof answer.reply === "string" ? { reply: "" } : answer);
        state = "reply" in answer ? run.next(answer.reply) : run.throw(answer.error);
      }
      return machine.output;
    } finally {
      held.length = heldBefore;
    }
  }

  private requestAhead({ body, start, request, depth, history }: Task): void {
    const { engine, replies } = this.settings;
    const tally = new Map(this.tally);
    const edge: Edge = {
      ...this.edgeFor(request, []),
      trace: undefined,
      warn: undefined,
      dropHeader: undefined,
      budget: this.scoutingBudget,
      memory: new Memory(),
      unknown: (point) => (this.answers[point] ?? usualAnswer(point)) as Answer<typeof point>,
    };
    let count = 0;
    const onInclude = ({ node, attributes, params }: FetchPause): boolean => {
      claim("includes", this.fetches + count, engine, node);
      try {
        const ahead = this.requestFor(request, attributeOf(attributes, "src") ?? "", attributes, params);
        if (!this.inlined.has(ahead.url.href)) replies.requestAhead(ahead, attributes, tally);
      } catch {
        // The page reports it when it comes to this include.
      }
      return ++count < MOST_AHEAD;
    };
    scout(body, history, edge, (replaying) => this.machineOn(replaying, start, depth), onInclude);
  }

  private async answer(task: Task, pause: Pause): Promise<string | ir.Statement[]> {
    const { machine, request, body } = task;
    const depth = task.depths.get(machine.edge) as number;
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
        return await this.process(task, pause, await this.fetch(task, source, pause), depth + 1);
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

  /** Throws an `Error` that says why no request can be made. */
  private requestFor(parent: Request, source: string, attributes: Attributes, params: Attributes): Request {
    if (hasQuirk(this.settings.engine, "raw-src") && source.includes(" "))
      throw new FetchError("the space in it is sent as it stands", "Write it as `%20`.");
    return fragmentRequest(parent, source, attributes, params);
  }

  private async fetch(task: Task, source: string, pause: FetchPause): Promise<Fetched> {
    const { node, attributes, params, takesAnyStatus } = pause;
    const { engine, replies, pace } = this.settings;
    claim("includes", this.fetches++, engine, node);
    if (params.length > 0) this.unknown("include-param", node);
    if (attributeOf(attributes, "maxwait") === "0") this.unknown("zero-maxwait", node);
    const request = this.requestFor(task.request, source, attributes, params);
    const inlined = this.inlined.get(request.url.href);
    if (inlined !== undefined) return { request, fragment: { body: "" }, bytes: inlined };
    const { reply, isNew } = replies.take(request, attributes, this.tally);
    // An answer that is at hand comes before the timer, and then there is nothing to gain.
    const timer = isNew ? setTimeout(() => this.requestAhead(task)) : undefined;
    const fragment = await pace.wait(reply).finally(() => clearTimeout(timer));
    checkStatus(fragment, () => takesAnyStatus || this.unknown("include-failure", node) === "inserted");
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
    const asked = processorOf(fragment.headers ?? {});
    if (asked !== undefined) return [asked === "esi" ? "esi" : "none"];
    if (defaultDca !== undefined || !/<esi:|<!--esi/.test(bytes)) return [defaultDca ?? "none"];
    const answer = this.unknown("default-dca", node);
    if (answer === "none") this.findings.push(rawFragment(node, request.url.pathname));
    return [answer];
  }

  /** In a fragment every `try` is put off, and in an evaluated one until after the rest of the page. */
  private asFragment(body: ir.Statement[], node: ir.Fetch): ir.Statement[] {
    const { engine, loader } = this.settings;
    if (hasQuirk(engine, "late-try")) {
      const outlasts = node.tag === "eval" && !new Access().addDeferred(body).isEmpty;
      for (const at of outlasts ? [node] : findOvertaking(body, true)) this.warn(mayBeMisread(at, engine, "late-try"));
    }
    return asRead(body, loader.sources, engine, true);
  }

  private async process(
    { machine, depths, request: outer }: Task,
    { node, attributes }: FetchPause,
    fetched: Fetched,
    depth: number,
  ): Promise<string | ir.Statement[]> {
    const { request, fragment } = fetched;
    const name = fragment.filename ?? request.url.pathname;
    let { bytes } = fetched;
    const { engine } = this.settings;
    const sharesRequest = this.imitates && hasQuirk(engine, "page-request");
    const load = (): ir.Statement[] => {
      // Diagnostics may point into it until the run ends.
      this.retain(machine, bytes.length);
      const { loader, watcher } = this.settings;
      const counters = bytes === fetched.bytes ? watcher?.counters : undefined;
      if (counters && fragment.counting) return loader.ready(counters.add(fragment.counting));
      const statements = loader.fragment(name, bytes, node);
      if (this.imitates && MARKUP.test(bytes)) return this.asFragment(statements, node);
      // Without a name of its own it is no file's.
      return counters && fragment.filename ? counters.addEsi(statements, loader.sources) : statements;
    };
    for (const step of this.stepsFor(node, attributes, fetched)) {
      if (step === "esi" && hasQuirk(engine, "raw-at-depth") && depth === engine.limits.includeDepth) {
        if (MARKUP.test(bytes)) this.warn(tooDeepToRun(node, engine));
      } else if (step === "esi") {
        if (sharesRequest && /\$\((?:QUERY_STRING|REQUEST_PATH)/.test(bytes))
          this.warn(mayBeMisread(node, engine, "page-request"));
        const inherits = machine.page.variables.size === 0 || this.unknown("include-scope", node) === "visible";
        const start: Start = (observer) => {
          // A copy, so that not even a key that the fragment sets reaches its parent.
          const copies = new Map<Value, Value>();
          const inherited = inherits ? [...machine.page.variables] : [];
          const variables = new Map(inherited.map(([each, value]) => [each, deepCopy(value, copies, observer)]));
          return { functions: sharesRequest ? undefined : machine.functions, variables };
        };
        bytes = await this.drive(load(), start, sharesRequest ? outer : request, depth, machine);
      } else if (step !== "none") this.unknown("other-dca", node);
    }
    if (node.tag === "include") return bytes;
    const statements = load();
    machine.edge = { ...machine.edge };
    depths.set(machine.edge, depth);
    return statements;
  }
}
