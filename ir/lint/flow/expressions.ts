/** Follows request data through an expression. */

import type { Problem } from "../../../grammar/diagnostics/diagnostic.js";
import { unescapableInput, unescapedInput, unescapedQuote } from "../../../grammar/diagnostics/lint.js";
import { BUILTINS, SILENT_BUILTINS } from "../../../grammar/esi/builtins.js";
import type { Engine } from "../../../grammar/esi/targets/engine.js";
import { ARGUMENTS, DEFAULT_CAPTURES, isRequestVariable } from "../../../grammar/esi/variables.js";
import { contextAfter, type HtmlContext, IN_TAG, IN_TEXT } from "../../../grammar/html/tracker.js";
import { isMatch } from "../../../grammar/operators.js";
import { BOOLEAN, INTEGER, isOnly } from "../../../grammar/types.js";
import type * as ir from "../../tree/nodes.js";
import { argumentIndex, isLiteral, typeOf } from "../../tree/queries.js";
import type { Report } from "../rule.js";
import { Aliases } from "./aliases.js";
import type { FlowState } from "./state.js";
import {
  afterBuiltin,
  BEFORE_QUERY,
  IN_MARKUP,
  IN_SINGLE_QUOTES,
  IN_URL,
  join,
  mix,
  partOf,
  type Taint,
  taintOfRequest,
  whole,
  withKey,
  without,
  withPart,
} from "./taint.js";
import { both, carrying, either, literalValue, NO_PLACES, PLAIN, proving, type Value } from "./value.js";
import { isTamePattern, vetBinary, vetBuiltin, vetUnary } from "./vetting.js";

export interface Frame {
  /** The function's, or empty for the page. */
  name: string;
  state: FlowState;
  /** The lookup from which each variable last got its value. */
  holders: Map<string, ir.Variable>;
  /** The request data that it puts into each of its arguments. */
  filled: Map<number, { key: string | undefined; taint: Taint }>;
  /** What it may return. Undefined until it is seen to. */
  result?: Value;
  /** What it has printed, which is its result if no `return` runs. */
  printed?: Value;
}

/** A request value or an argument that is read by a literal key is followed as a variable of its own. */
export const slotName = (name: string, key: string | number | undefined): string =>
  key === undefined ? name : `${name}{${key}}`;

/** The key under which a value stays. A number may be an index, and items move when one is removed. */
export const fixedKey = (key: ir.Expression): string | undefined =>
  key.type === "Text" && !/^-?\d+$/.test(key.value) ? key.value : undefined;

const isEncodedButForQuotes = (taint: Taint): boolean =>
  ((taint?.unsafe ?? 0) & (IN_MARKUP | IN_SINGLE_QUOTES)) === IN_SINGLE_QUOTES;

export abstract class ExpressionFlow {
  protected abstract frame: Frame;
  protected matchName: string = DEFAULT_CAPTURES;

  protected readonly aliases: Aliases = new Aliases((name) =>
    this.frame.state.has(name) ? `${this.frame.name} ${name}` : ` ${name}`,
  );

  constructor(
    private readonly engine: Engine,
    private readonly report: Report,
  ) {}

  private reportUnescaped(problem: Problem, encoder: string): void {
    const { functions, name } = this.engine;
    this.report(functions.includes(encoder) ? problem : unescapableInput(problem, name, encoder));
  }

  /** Undefined unless the program defines the function. */
  protected abstract invoke(call: ir.Call, args: Value[]): Value | undefined;

  protected intoPage(node: ir.Expression, { taint }: Value): void {
    if (taint && taint.unsafe & IN_MARKUP)
      this.reportUnescaped(unescapedInput(node, "the page", true, taint.source), "html_encode");
  }

  protected intoUrl(node: ir.Expression, { taint }: Value, what: string, inQuery = false): void {
    if (taint && taint.unsafe & (inQuery ? IN_URL : IN_URL | BEFORE_QUERY))
      this.reportUnescaped(unescapedInput(node, what, false, taint.source), "url_encode");
  }

  /** Returns the context after the piece. */
  protected intoHtml(context: HtmlContext, node: ir.Expression, { taint }: Value): HtmlContext {
    if (node.type === "Text") return contextAfter(context, node.value);
    if (taint && context.place === "'" && isEncodedButForQuotes(taint)) this.report(unescapedQuote(node, taint.source));
    return context;
  }

  /** For each piece of a URL, whether it is sure to be in the query string. */
  protected inQuery(pieces: ir.Expression[], values: Value[]): boolean[] {
    let isOpen = false;
    return pieces.map((_, at) => {
      const previous = pieces[at - 1];
      isOpen ||= at > 0 && values[at - 1].opensQuery;
      return isOpen || (previous?.type === "Text" && previous.value.endsWith("&"));
    });
  }

  protected all(nodes: ir.Expression[]): Value[] {
    const values = [];
    for (const node of nodes) values.push(this.of(node));
    return values;
  }

  protected of(node: ir.Expression): Value {
    switch (node.type) {
      case "Integer":
      case "Text":
        return literalValue(node);
      case "Variable":
        return this.variable(node);
      case "Call":
        return this.call(node, this.all(node.args));
      case "Unary":
        return vetUnary(node, this.of(node.operand));
      case "Binary":
        return this.binary(node, this.all(node.operands));
      case "List":
        return carrying(mixAll(this.all(node.items)));
      case "Range":
        this.all([node.from, node.to]);
        return PLAIN;
      case "Dictionary": {
        let taint: Taint;
        for (const { key, value } of node.entries)
          taint = withPart(withKey(taint, this.of(key).taint), fixedKey(key), this.of(value).taint);
        return carrying(taint);
      }
    }
  }

  private binary(node: ir.Binary, values: Value[]): Value {
    const { operator, operands } = node;
    if (isMatch(operator))
      this.frame.state.assign(this.matchName, carrying(isTamePattern(operands[1]) ? undefined : mixAll(values)));
    if (operator !== "+" && operator !== "*") return vetBinary(node, values);
    const taint = mixAll(values);
    if (taint && isOnly(typeOf(node), INTEGER | BOOLEAN)) return PLAIN;
    return operator === "+" ? this.sum(operands, values) : carrying(taint);
  }

  private sum(operands: ir.Expression[], values: Value[]): Value {
    if (values.some(({ taint }) => isEncodedButForQuotes(taint))) {
      const [first] = operands;
      let context = first.type === "Text" && /^\s*[\w:-]+=["']/.test(first.value) ? IN_TAG : IN_TEXT;
      for (const [at, operand] of operands.entries()) context = this.intoHtml(context, operand, values[at]);
    }
    const inQuery = this.inQuery(operands, values);
    return {
      ...PLAIN,
      taint: values.map(({ taint }, at) => (inQuery[at] ? without(taint, BEFORE_QUERY) : taint)).reduce(mix),
      holds: values.map(({ holds }) => holds).reduce(both),
      opensQuery: values.some(({ opensQuery }) => opensQuery),
    };
  }

  private variable(node: ir.Variable): Value {
    const key = node.key && this.of(node.key);
    const own = this.lookUp(node, key);
    if (!node.fallback) return own;
    const fallback = this.of(node.fallback);
    return proving(
      {
        true: either(own.proves.true, fallback.proves.true),
        false: own.holds,
      },
      { ...own, taint: join(own.taint, fallback.taint), opensQuery: own.opensQuery && fallback.opensQuery },
    );
  }

  private lookUp(node: ir.Variable, keyValue: Value | null): Value {
    const isRequest = isRequestVariable(node.name);
    const literal = node.key && isLiteral(node.key) ? String(node.key.value) : undefined;
    const hasOwnSlot = isRequest ? literal !== undefined : argumentIndex(node) !== undefined;
    const name = hasOwnSlot ? slotName(node.name, literal) : node.name;
    const { value, version } = this.frame.state.get(name);
    const stored = isRequest ? value.taint && taintOfRequest(node) : this.aliases.afterSpills(name, value.taint);
    const placeOf = (key: string | undefined, taint: Taint) => (taint ? [{ name, key, version }] : NO_PLACES);
    if (!keyValue || hasOwnSlot) {
      if (!stored) return value.taint ? PLAIN : value;
      const holds = both(value.holds, placeOf(undefined, stored));
      // What is false is empty, and so harmless.
      return { ...value, taint: stored, holds, proves: { ...value.proves, false: both(value.proves.false, holds) } };
    }
    // A key only chooses among the values that are there, so its own taint does not pass on.
    const taint = partOf(stored, literal);
    const holds = literal === undefined || node.name === ARGUMENTS ? NO_PLACES : placeOf(literal, taint);
    const allowed = stored || (isRequest && node.name !== "GEO") ? NO_PLACES : keyValue.holds;
    return proving({ true: allowed, set: allowed, false: holds }, { ...PLAIN, taint, holds });
  }

  private call(node: ir.Call, values: Value[]): Value {
    const { name, args } = node;
    const result = this.invoke(node, values);
    if (result) return result;
    const isLocation = name === "add_header" && args[0]?.type === "Text" && args[0].value.toLowerCase() === "location";
    const url = name === "set_redirect" ? 0 : isLocation ? 1 : args.length;
    if (args[url]) this.intoUrl(args[url], values[url], "a redirect");
    if (name === "set_response_code" && args[1]) this.intoPage(args[1], values[1]);
    if (name === "list_delitem" && args[0]?.type === "Variable" && !args[0].key)
      this.frame.state.assign(args[0].name, carrying(whole(values[0].taint)));
    const isHarmless = SILENT_BUILTINS.has(name) || isOnly(BUILTINS.get(name)?.result ?? 0, INTEGER | BOOLEAN);
    const taint = isHarmless ? undefined : afterBuiltin(node, mixAll(name === "substr" ? values.slice(0, 1) : values));
    return vetBuiltin(name, values, carrying(taint));
  }
}

export const mixAll = (values: Value[]): Taint => values.reduce<Taint>((all, { taint }) => mix(all, taint), undefined);
