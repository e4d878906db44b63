/** Evaluates expressions as an engine does that has those quirks which are imitated, and warns where they show. */
import { mayBeMisread, misread } from "../../../grammar/diagnostics/quirks.js";
import { SILENT_BUILTINS } from "../../../grammar/esi/builtins.js";
import { type Engine, hasQuirk, hasVariable } from "../../../grammar/esi/targets/engine.js";
import { type FullQuirk, hasHyphen, PASSING_UNSET } from "../../../grammar/esi/targets/full-quirks.js";
import { DEFAULT_CAPTURES, isRequestVariable } from "../../../grammar/esi/variables.js";
import { isAscii } from "../../../grammar/source/ascii.js";
import type * as ir from "../../tree/nodes.js";
import { decode, encode } from "../bytes.js";
import { type Edge, RunFailure } from "../edge.js";
import { Machine } from "../machine.js";
import type { EagerOperator } from "../operators.js";
import { type Dictionary, isCollection, sizeOf, toText, type Value, writeKey } from "../values.js";
import { pairsOf, sortedQuery } from "./request.js";

/** The built-ins that take their arguments as characters. */
const ON_CHARACTERS = /^(?:url_(?:en|de)code|html_(?:en|de)code|string_split|join|add_header|set_re\w+)$/;

const asCharacters = (bytes: string): string => encode(decode(bytes));
const isRepeatable = (value: Value): boolean => typeof value === "string" || Array.isArray(value);

export class QuirkyExpressions extends Machine {
  private capturesName = DEFAULT_CAPTURES;
  /** The keys of each set of captures that an earlier match has left there. */
  private readonly staleKeys = new WeakMap<object, Set<string>>();
  private readonly headers = new Map<string, string>();

  constructor(
    edge: Edge,
    protected readonly engine: Engine,
    protected readonly isFragment: boolean,
  ) {
    super(edge, new Map());
  }

  protected has(quirk: FullQuirk): boolean {
    return hasQuirk(this.engine, quirk);
  }

  protected warn(quirk: FullQuirk): void {
    this.edge.warn?.(mayBeMisread(this.at, this.engine, quirk));
  }

  protected failBy(quirk: FullQuirk): never {
    // A `try` may hide the failure.
    this.warn(quirk);
    throw new RunFailure(misread(this.at, this.engine, quirk));
  }

  private whole(value: Value): Value {
    if (Array.isArray(value)) return value.map((item) => (typeof item === "string" ? this.whole(item) : item));
    if (typeof value !== "string" || !this.has("whole-characters")) return value;
    const characters = asCharacters(value);
    if (characters !== value) this.warn("whole-characters");
    return characters;
  }

  protected override read(name: string, key: string | undefined): Value {
    if (isRequestVariable(name) && !hasVariable(this.engine, name)) return undefined;
    if (name === "QUERY_STRING" && this.has("sorted-query")) {
      const query = sortedQuery(toText(super.read(name, undefined), this));
      return key === undefined ? query : query?.get(key)?.[1];
    }
    if (!name.startsWith("HTTP_")) return super.read(name, key);
    const header = toText(super.read(name, undefined), this);
    if (this.has("plain-headers") && (hasHyphen(name) || header === "" || !isAscii(header))) {
      if (!isAscii(header)) this.warn("plain-headers");
      return undefined;
    }
    if (name !== "HTTP_COOKIE" || key === undefined || !this.has("last-cookie")) return super.read(name, key);
    const values = pairsOf(header, ";").get(key);
    if (values && values[0] !== values.at(-1)) this.warn("last-cookie");
    return values?.at(-1);
  }

  protected override variable(node: ir.Variable): Value {
    const value = super.variable(node);
    const owner = this.scope.variables.get(node.name);
    const stale = isCollection(owner) ? this.staleKeys.get(owner) : undefined;
    if (stale?.size && (node.key?.type !== "Integer" || stale.has(String(node.key.value))))
      this.warn("merged-captures");
    return value;
  }

  protected override set(name: string, value: Value, isFresh = false): void {
    const isKept = isFresh && value === undefined && this.has("kept-item") && this.lookUp(name) !== undefined;
    if (isKept) this.warn("kept-item");
    else super.set(name, value, isFresh);
  }

  protected override operate(operator: EagerOperator, left: Value, right: Value): Value {
    const integers = Number(typeof left === "number") + Number(typeof right === "number");
    if (this.has("strict-operands") && integers < 2 && "-*/%".includes(operator)) {
      const count = typeof left === "number" ? left : (right as number);
      if (operator !== "*" || integers === 0 || count < 0 || ![left, right].some(isRepeatable))
        this.failBy("strict-operands");
    }
    if (operator === "*" && integers === 1) return super.operate(operator, this.whole(left), this.whole(right));
    if (operator !== "+" || integers === 2 || (Array.isArray(left) && Array.isArray(right)))
      return super.operate(operator, left, right);
    const [first, second] = [this.whole(left), this.whole(right)];
    return super.operate(operator, this.has("strict-operands") ? toText(first, this) : first, second);
  }

  protected override call(node: ir.Call): Value {
    const [first, second] = node.args;
    const isLost = first?.type === "Text" && first.value === "" && !second && this.has("lost-empty-argument");
    return super.call(isLost ? { ...node, args: [] } : node);
  }

  /** Looking for one byte among ASCII comes out the same, so only another result gets a warning. */
  private search(name: string, given: Value[]): Value {
    const characters = given.map((each) => (typeof each === "string" ? asCharacters(each) : each));
    const position = super.callBuiltin(name, characters);
    const isChanged = characters.some((each, at) => each !== given[at]);
    if (isChanged && position !== super.callBuiltin(name, given)) this.warn("whole-characters");
    return position;
  }

  private callStrictly(name: string, args: Value[]): Value {
    const [first] = args;
    if (first === undefined && PASSING_UNSET.has(name)) return undefined;
    if (name === "exists" && isCollection(first)) return sizeOf(first, this) > 0;
    const isMisfit =
      (name === "replace" && args.slice(0, 3).some((each) => typeof each !== "string")) ||
      (name === "join" && !Array.isArray(first));
    if (isMisfit) this.failBy("strict-operands");
    const result = super.callBuiltin(name, args);
    if (name === "url_decode" && asCharacters(result as string) !== result)
      this.fail(`${this.engine.name} fails to decode text that is not UTF-8`, "Test the value with a regex first.");
    if (name === "base64_decode" && btoa(result as string) !== first)
      this.fail(
        `${this.engine.name} fails to decode malformed Base64`,
        "Test the value with a regex first, and pad it.",
      );
    return result;
  }

  protected override callBuiltin(name: string, given: Value[]): Value {
    if (!this.engine.functions.includes(name) && SILENT_BUILTINS.has(name))
      this.fail(`${this.engine.name} has no function \`${name}\``, "Set the header with `add_header`.");
    if (this.isFragment && SILENT_BUILTINS.has(name) && this.has("page-request")) {
      this.warn("page-request");
      return "";
    }
    if (/^r?index$/.test(name) && this.has("whole-characters")) return this.search(name, given);
    const args = ON_CHARACTERS.test(name) ? given.map((each) => this.whole(each)) : given;
    if (name === "add_header" && this.has("last-header")) {
      const [header, value] = args.map((each) => toText(each, this));
      if (!value.startsWith(this.headers.get(header.toLowerCase()) ?? "")) this.warn("last-header");
      this.headers.set(header.toLowerCase(), value);
      this.edge.dropHeader?.(header);
    }
    return this.has("strict-operands") ? this.callStrictly(name, args) : super.callBuiltin(name, args);
  }

  protected override match(subject: Value, pattern: Value, ignoresCase: boolean): boolean {
    const [text, regex] = [subject, pattern].map((each) => toText(each, this));
    const captures = this.edge.match(text, regex, ignoresCase, this, this.has("character-regex"));
    if (captures && this.has("merged-captures")) this.merge(captures);
    else if (captures) this.set(this.matchName, captures);
    return captures !== undefined;
  }

  private merge(captures: Value[]): void {
    if (this.capturesName !== this.matchName) this.warn("merged-captures");
    const owner = this.lookUp(this.capturesName) ?? (new Map() as Dictionary);
    if (!isCollection(owner)) this.failBy("merged-captures");
    this.set(this.capturesName, owner);
    const stale = new Set(Array.from(owner.keys() as Iterable<unknown>, String));
    for (const [at, capture] of captures.entries()) {
      if (capture === undefined) continue;
      writeKey(owner, at, capture, this);
      stale.delete(String(at));
    }
    this.staleKeys.set(owner, stale);
  }

  /** Gives `otherwise` if `work` fails. */
  private silently<Result>(work: () => Result, otherwise: Result): Result {
    if (!this.has("silent-tests")) return work();
    const heldBefore = this.held.length;
    try {
      return work();
    } catch (error) {
      if (!(error instanceof RunFailure) || error.fatal) throw error;
      const { span, message, hint } = error.problem;
      const silence = mayBeMisread(span, this.engine, "silent-tests");
      this.edge.warn?.({ ...silence, message: `${silence.message}. The failure here: ${message}`, hint });
      this.held.length = heldBefore;
      return otherwise;
    }
  }

  protected override takes(when: ir.When): boolean {
    this.capturesName = when.matchName ?? this.capturesName;
    return this.silently(() => super.takes(when), false);
  }

  protected override collectionOf(node: ir.Foreach): Value {
    return this.silently(() => super.collectionOf(node), undefined);
  }
}
