/** Follows request data through the IR, in order, through variables and calls. */

import type { Engine } from "../../../grammar/esi/targets/engine.js";
import { ARGUMENTS, DEFAULT_CAPTURES, isRequestVariable } from "../../../grammar/esi/variables.js";
import { contextAfter } from "../../../grammar/html/tracker.js";
import { FILE_START } from "../../../grammar/source/span.js";
import type { Facts } from "../../analyze/facts.js";
import type { FunctionUsage } from "../../analyze/usage.js";
import { integer } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { addsText, argumentIndex } from "../../tree/queries.js";
import { symbolOf } from "../../tree/symbols.js";
import { ExpressionFlow, type Frame, fixedKey, mixAll, slotName } from "../flow/expressions.js";
import { FlowState } from "../flow/state.js";
import {
  ANYWHERE,
  encoded,
  IN_SINGLE_QUOTES,
  influence,
  mix,
  signatureOf,
  type Taint,
  whole,
  withKey,
  withPart,
} from "../flow/taint.js";
import {
  both,
  carrying,
  FALSE,
  IMPOSSIBLE,
  isImpossible,
  joinValues,
  mapProofs,
  NO_PLACES,
  PLAIN,
  type Proof,
  type Value,
} from "../flow/value.js";
import type { BuiltinRule, Report } from "../rule.js";

const MOST_CALL_DEPTH = 32;
/** After this many calls with different arguments, a dictionary that is passed is taken as a whole. */
const MOST_DETAILED_CALLS = 2000;
/** Loops that lie deeper get their second round from the ones around them. */
const MOST_REPEATED_LOOPS = 2;

const MOST_HOLDERS = 8;

/** Stands for a request value that no test has vetted. Each read of it gives its own place and kind. */
const UNVETTED = carrying({ unsafe: ANYWHERE, source: FILE_START });

const isRequestSlot = (name: string): boolean => isRequestVariable(name.split("{")[0]);

/** What still holds of a value inside a function, where the places of its caller mean nothing. */
const passed = ({ taint, opensQuery }: Value): Value => ({ ...PLAIN, taint, opensQuery });

/** Puts what a function proves of its arguments in terms of what the caller passed. */
function inCallerTerms(proof: Proof, args: Value[]): Proof {
  const lasting: Proof = isImpossible(proof) ? IMPOSSIBLE : proof.filter(({ name }) => isRequestSlot(name));
  return args
    .filter((_, at) => proof.some(({ name, key }) => name === slotName(ARGUMENTS, at) && key === undefined))
    .reduce((places, { holds }) => both(places, holds), lasting);
}

class TaintFlow extends ExpressionFlow {
  private readonly page: Frame = {
    name: "",
    holders: new Map(),
    filled: new Map(),
    state: new FlowState((name) => (isRequestSlot(name) ? UNVETTED : PLAIN)),
  };
  protected frame = this.page;
  private readonly results = new Map<string, Value>();
  private readonly filledByCall = new Map<string, Frame["filled"]>();
  private callDepth = 0;
  private loopDepth = 0;

  constructor(
    private readonly facts: Facts,
    engine: Engine,
    report: Report,
  ) {
    super(engine, report);
  }

  protected invoke(call: ir.Call, args: Value[]): Value | undefined {
    const { name, args: nodes } = call;
    const usage = this.facts.functions.get(symbolOf(call));
    if (!usage?.definitions.length) return undefined;
    // `encodeURIComponent` leaves single quotes alone.
    if (name.startsWith("jsl_encode")) return carrying(encoded(mixAll(args), IN_SINGLE_QUOTES));
    // The compiler's helpers neither change nor keep what they are given.
    if (!name.startsWith("jsl_")) nodes.forEach(this.aliases.handOn);
    const isDetailed = this.results.size < MOST_DETAILED_CALLS;
    const given = args.map((value) => (isDetailed ? passed(value) : carrying(whole(value.taint))));
    const globals = usage.variables.filter(
      (each) => each.kind !== "request" && this.facts.usageOf(each).exposedInFunction,
    );
    const inputs = [...given, ...globals.map((each) => this.page.state.get(each.name).value)];
    const key = `${name} ${inputs.map(({ taint, opensQuery }) => signatureOf(taint) + (opensQuery ? "?" : ""))}`;
    if (!this.results.has(key) && this.callDepth < MOST_CALL_DEPTH) {
      this.results.set(key, PLAIN);
      const filled: Frame["filled"] = new Map();
      this.filledByCall.set(key, filled);
      this.results.set(key, this.run(usage, given, filled));
    }
    for (const [at, part] of this.filledByCall.get(key) ?? []) this.putInHolders(nodes[at], part.key, part.taint);
    const { taint, proves, opensQuery } = this.results.get(key) ?? PLAIN;
    return {
      taint: taint && { ...taint, source: mixAll(inputs)?.source ?? taint.source },
      holds: NO_PLACES,
      proves: mapProofs((outcome) => inCallerTerms(proves[outcome], args)),
      opensQuery,
    };
  }

  private run({ symbol: { name }, definitions }: FunctionUsage, args: Value[], filled: Frame["filled"]): Value {
    const { frame, loopDepth, matchName } = this;
    const given = new Map(args.map((value, at) => [slotName(ARGUMENTS, at), value]));
    given.set(ARGUMENTS, carrying(mixAll(args)));
    const initial = (each: string): Value =>
      given.get(each) ?? (isRequestSlot(each) ? UNVETTED : passed(this.page.state.get(each).value));
    this.loopDepth = 0;
    this.matchName = DEFAULT_CAPTURES;
    this.callDepth++;
    const results = definitions.map(({ body }) => {
      this.frame = { name, state: new FlowState(initial), holders: new Map(), filled };
      if (this.body(body)) this.return(this.frame.printed ?? FALSE);
      return this.frame.result ?? PLAIN;
    });
    this.callDepth--;
    Object.assign(this, { frame, loopDepth, matchName });
    return results.reduce(joinValues);
  }

  /** Returns whether control goes on after the statements. */
  body(body: ir.Statement[]): boolean {
    for (const node of body) if (!this.statement(node)) return false;
    return true;
  }

  private statement(node: ir.Statement): boolean {
    const { state } = this.frame;
    if (node.type === "Choose") return this.choose(node);
    if (node.type === "Section") return this.body(node.body);
    if (node.type === "Assign") this.assign(node);
    else if (node.type === "Foreach") this.loop(node);
    else if (node.type === "Fetch") this.fetch(node);
    else if (node.type === "Print") this.print(node);
    else if (node.type === "Return") {
      this.return(this.of(node.value));
      this.aliases.handOn(node.value);
    } else if (node.type === "Break") state.break();
    else if (node.type === "Try")
      for (const inner of [...node.attempts, node.except ?? []]) state.endOptional(state.fork(), this.body(inner));
    else if (node.type === "Raw" || (node.type === "Verbatim" && node.tag === "text"))
      state.html = contextAfter(state.html, node.text);
    return node.type !== "Return" && node.type !== "Break";
  }

  private assign({ name, key, value }: ir.Assign): void {
    const { state } = this.frame;
    const chosen = key ? influence(this.of(key).taint) : undefined;
    const assigned = this.of(value);
    this.aliases.handOn(value);
    if (!key) {
      state.assign(name, assigned);
      this.noteHolder(name, value);
      if (value.type === "Variable" || value.type === "Call") this.aliases.share(name);
      return;
    }
    // A function that sets a key of the page's collection becomes its second holder.
    const isOuter = this.frame !== this.page && !state.has(name);
    if (isOuter) this.aliases.share(name);
    state.assign(name, carrying(withPart(withKey(state.get(name).value.taint, chosen), fixedKey(key), assigned.taint)));
    if (isOuter) this.aliases.share(name);
    this.aliases.noteWrite(name, mix(assigned.taint, chosen));
    if (!assigned.taint?.unsafe) return;
    if (isOuter) this.put(this.page, name, fixedKey(key), assigned.taint);
    this.putInHolders(this.frame.holders.get(name), fixedKey(key), assigned.taint);
  }

  private noteHolder(name: string, source: ir.Expression): void {
    if (source.type === "Variable" && source.name !== name) this.frame.holders.set(name, source);
    else this.frame.holders.delete(name);
  }

  private put({ state }: Frame, name: string, key: string | undefined, taint: Taint): void {
    state.assign(name, carrying(withPart(state.get(name).value.taint, key, taint)));
  }

  /** What is put into a collection also shows where that collection was read from, and so on outwards. */
  private putInHolders(first: ir.Expression | undefined, firstKey: string | undefined, taint: Taint): void {
    const { frame } = this;
    let [holder, key] = [first, firstKey];
    for (let step = 0; holder?.type === "Variable" && step < MOST_HOLDERS; step++) {
      const at = argumentIndex(holder);
      if (at !== undefined) return void frame.filled.set(at, { key: frame.filled.has(at) ? undefined : key, taint });
      if (holder.key) key = fixedKey(holder.key);
      this.put(frame.state.has(holder.name) ? frame : this.page, holder.name, key, whole(taint));
      holder = frame.holders.get(holder.name);
    }
  }

  private return(value: Value): void {
    const { state, result } = this.frame;
    const reached = state.reached(value);
    this.frame.result = joinValues(result ?? reached, reached);
  }

  private choose({ whens, otherwise }: ir.Choose): boolean {
    const { state } = this.frame;
    let failed: Proof = NO_PLACES;
    const paths = whens.map(({ test, matchName, body }) => {
      this.matchName = matchName ?? DEFAULT_CAPTURES;
      const { proves } = this.of(test);
      this.matchName = DEFAULT_CAPTURES;
      const taken = { proof: both(failed, proves.true), body };
      failed = both(failed, proves.false);
      return taken;
    });
    const fork = state.fork();
    for (const { proof, body } of [...paths, { proof: failed, body: otherwise ?? [] }]) {
      state.vet(proof);
      state.endPath(fork, this.body(body));
    }
    return state.merge(fork);
  }

  private loop({ collection, item, body }: ir.Foreach): void {
    const { state } = this.frame;
    const each = carrying(whole(this.of(collection).taint));
    this.aliases.handOn(collection);
    // A second round sees what the first one left.
    for (let round = this.loopDepth++ < MOST_REPEATED_LOOPS ? 0 : 1; round < 2; round++) {
      state.assign(item, each);
      this.noteHolder(
        item,
        collection.type === "Variable" ? { ...collection, key: collection.key ?? integer(collection, 0) } : collection,
      );
      this.aliases.share(item);
      state.endRound(state.beginRound(), this.body(body));
    }
    this.loopDepth--;
  }

  private print(node: ir.Print): void {
    const { frame } = this;
    const values = this.all(node.parts);
    for (const [at, part] of node.parts.entries()) {
      frame.state.html = this.intoHtml(frame.state.html, part, values[at]);
      if (frame === this.page) this.intoPage(part, values[at]);
    }
    if (addsText(node)) frame.printed = carrying(mix(frame.printed?.taint, mixAll(values)));
  }

  private fetch({ tag, attributes }: ir.Fetch): void {
    for (const { name, value: parts } of attributes) {
      if (name !== "src" && name !== "alt") continue;
      const values = this.all(parts);
      for (const [at, inQuery] of this.inQuery(parts, values).entries())
        this.intoUrl(parts[at], values[at], `the \`${name}\` of an \`${tag}\``, inQuery);
    }
  }
}

export const unescapedInputRule: BuiltinRule = ({ body, facts, engine }, report) =>
  void new TaintFlow(facts, engine, report).body(body);
