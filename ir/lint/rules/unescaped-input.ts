/** Follows request data through the IR, in order, through variables and calls. */
import { BUILTINS, SILENT_BUILTINS } from "../../../grammar/builtins.js";
import { unescapedInput } from "../../../grammar/diagnostics/lint.js";
import { isMatch } from "../../../grammar/operators.js";
import { BOOLEAN, INTEGER, isOnly } from "../../../grammar/types.js";
import { ARGUMENTS, DEFAULT_CAPTURES } from "../../../grammar/variables.js";
import type * as ir from "../../nodes.js";
import { collectUsage, type FunctionUsage } from "../../optimize/usage.js";
import { alwaysLeaves, argumentIndex, typeOf } from "../../queries.js";
import { forEachBody, forEachOperand } from "../../walk.js";
import type { BuiltinRule, Report } from "../rule.js";
import {
  afterBuiltin,
  IN_MARKUP,
  IN_URL,
  isTamePattern,
  join,
  lookupKey,
  type Taint,
  taintOfRequest,
  vettedBy,
} from "../taint.js";

const MOST_CALL_DEPTH = 32;

interface Frame {
  /** By name, and by `name{key}` for a lookup that has been vetted. */
  taints: Map<string, Taint>;
  args: Taint[];
  result: Taint;
}

class TaintFlow {
  private readonly page: Frame = { taints: new Map(), args: [], result: undefined };
  private frame = this.page;
  /** What the current branch has changed, with the values from before it. */
  private before: Map<string, [had: boolean, taint: Taint]> | undefined;
  private readonly results = new Map<string, Taint>();
  private matchName = DEFAULT_CAPTURES;
  private callDepth = 0;
  private inLoop = false;

  constructor(
    private readonly functions: ReadonlyMap<string, FunctionUsage>,
    private readonly report: Report,
  ) {}

  private get(name: string): Taint {
    return (this.frame.taints.has(name) ? this.frame : this.page).taints.get(name);
  }

  private set(name: string, taint: Taint): void {
    const { taints } = this.frame;
    if (this.before && !this.before.has(name)) this.before.set(name, [taints.has(name), taints.get(name)]);
    taints.set(name, taint);
  }

  private sink(node: ir.Expression, taint: Taint, where: number, what: string): void {
    if (taint && taint.unsafe & where) this.report(unescapedInput(node, what, where === IN_MARKUP, taint.source));
  }

  private of(node: ir.Expression): Taint {
    if (node.type === "Variable") return this.variable(node);
    if (node.type === "Call") return this.call(node);
    let taint: Taint;
    forEachOperand(node, (operand) => {
      taint = join(taint, this.of(operand));
    });
    if (node.type === "Binary" && isMatch(node.operator))
      this.set(this.matchName, isTamePattern(node.operands[1]) ? undefined : taint);
    return taint && node.type !== "Range" && !isOnly(typeOf(node), INTEGER | BOOLEAN) ? taint : undefined;
  }

  private variable(node: ir.Variable): Taint {
    // A key only chooses among the values that are there, so its own taint does not pass on.
    if (node.key) this.of(node.key);
    const fallback = node.fallback ? this.of(node.fallback) : undefined;
    const vetted = lookupKey(node);
    if (vetted && this.frame.taints.has(vetted)) return join(this.frame.taints.get(vetted), fallback);
    const index = argumentIndex(node);
    const own =
      node.name !== ARGUMENTS
        ? (taintOfRequest(node) ?? this.get(node.name))
        : index === undefined
          ? this.frame.args.reduce(join, undefined)
          : this.frame.args[index];
    return join(own, fallback);
  }

  private call(node: ir.Call): Taint {
    const { name, args } = node;
    const taints = args.map((argument) => this.of(argument));
    const usage = this.functions.get(name);
    if (usage?.definitions.length)
      return name.startsWith("jsl_encodeComponent") ? undefined : this.invoke(usage, taints);
    const isLocation = name === "add_header" && args[0]?.type === "Text" && args[0].value.toLowerCase() === "location";
    if (name === "set_redirect" || isLocation)
      this.sink(args[Number(isLocation)], taints[Number(isLocation)], IN_URL, "a redirect");
    if (name === "set_response_code") this.sink(args[1], taints[1], IN_MARKUP, "the page");
    const isHarmless = SILENT_BUILTINS.has(name) || isOnly(BUILTINS.get(name)?.result ?? 0, INTEGER | BOOLEAN);
    return isHarmless ? undefined : afterBuiltin(name, name === "substr" ? taints[0] : taints.reduce(join, undefined));
  }

  private invoke({ name, definitions, variables }: FunctionUsage, args: Taint[]): Taint {
    const inputs = [
      ...args,
      ...variables.map((usage) => (usage.exposedInFunction ? this.page.taints.get(usage.name) : undefined)),
    ];
    const key = `${name} ${inputs.map((taint) => taint?.unsafe ?? "-").join("")}`;
    if (!this.results.has(key) && this.callDepth < MOST_CALL_DEPTH) {
      this.results.set(key, undefined);
      const { frame, before, inLoop, matchName } = this;
      Object.assign(this, {
        frame: { taints: new Map(), args, result: undefined },
        before: undefined,
        inLoop: false,
        matchName: DEFAULT_CAPTURES,
      });
      this.callDepth++;
      for (const { body } of definitions) this.body(body);
      this.results.set(key, this.frame.result);
      this.callDepth--;
      Object.assign(this, { frame, before, inLoop, matchName });
    }
    const result = this.results.get(key);
    return result && { unsafe: result.unsafe, source: inputs.find(Boolean)?.source ?? result.source };
  }

  /** Runs each path from the same state, then keeps whatever any of them that goes on may have left. */
  private either(paths: (() => boolean)[]): void {
    const outer = this.before;
    const { taints } = this.frame;
    const left = new Map<string, { taint: Taint; paths: number }>();
    let open = 0;
    for (const path of paths) {
      this.before = new Map();
      const goesOn = path();
      open += Number(goesOn);
      for (const [name, [had, old]] of this.before) {
        if (goesOn)
          left.set(name, {
            taint: join(left.get(name)?.taint, taints.get(name)),
            paths: (left.get(name)?.paths ?? 0) + 1,
          });
        if (had) taints.set(name, old);
        else taints.delete(name);
      }
    }
    this.before = outer;
    for (const [name, { taint, paths: count }] of left) {
      if (count === open) this.set(name, taint);
      else if (taint) this.set(name, join(taint, this.get(name)));
    }
  }

  private choose({ whens, otherwise }: ir.Choose): void {
    const path = (vetted: string[], body: ir.Statement[]) => (): boolean => {
      for (const key of vetted) this.set(key, undefined);
      this.body(body);
      return !alwaysLeaves(body, "Return");
    };
    const paths = whens.map(({ test, matchName, body }) => {
      this.matchName = matchName ?? DEFAULT_CAPTURES;
      this.of(test);
      this.matchName = DEFAULT_CAPTURES;
      return path(vettedBy(test, true), body);
    });
    this.either([
      ...paths,
      path(
        whens.flatMap(({ test }) => vettedBy(test, false)),
        otherwise ?? [],
      ),
    ]);
  }

  private maybe(body: ir.Statement[]): void {
    this.either([() => true, () => this.body(body) ?? true]);
  }

  private loop({ collection, item, body }: ir.Foreach): void {
    const outer = this.inLoop;
    const taint = this.of(collection);
    this.inLoop = true;
    // A second round sees what the first one left. Inner loops get theirs from the outermost.
    for (let round = outer ? 1 : 0; round < 2; round++) {
      this.set(item, taint);
      this.maybe(body);
    }
    this.inLoop = outer;
  }

  body(body: ir.Statement[]): undefined {
    for (const node of body) {
      if (node.type === "Assign")
        this.set(node.name, join(this.of(node.value), node.key ? this.get(node.name) : undefined));
      else if (node.type === "Choose") this.choose(node);
      else if (node.type === "Foreach") this.loop(node);
      else if (node.type === "Return") this.frame.result = join(this.frame.result, this.of(node.value));
      else if (node.type === "Section") this.body(node.body);
      else if (node.type === "Try") forEachBody(node, (inner) => this.maybe(inner));
      else if (node.type === "Fetch") this.fetch(node);
      else if (node.type === "Print") for (const part of node.parts) this.print(part, this.of(part));
    }
  }

  private print(part: ir.Expression, taint: Taint): void {
    if (this.frame === this.page) this.sink(part, taint, IN_MARKUP, "the page");
    else this.frame.result = join(this.frame.result, taint);
  }

  private fetch({ tag, attributes }: ir.Fetch): void {
    for (const { name, value } of attributes) {
      for (const [at, part] of name === "src" || name === "alt" ? value.entries() : []) {
        const previous = value[at - 1];
        const passesQueryOn =
          lookupKey(part) === "QUERY_STRING" && previous?.type === "Text" && /[?&]$/.test(previous.value);
        if (!passesQueryOn) this.sink(part, this.of(part), IN_URL, `the \`${name}\` of an \`${tag}\``);
      }
    }
  }
}

export const unescapedInputRule: BuiltinRule = ({ body }, report) =>
  new TaintFlow(collectUsage(body).functions, report).body(body);
