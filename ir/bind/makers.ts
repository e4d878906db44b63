/** The expressions that may have made a value, found by following variables, calls and keys back through the source. */

import { BUILTINS } from "../../grammar/esi/builtins.js";
import { isRequestVariable } from "../../grammar/esi/variables.js";
import type * as ast from "../../grammar/js/ast.js";
import {
  alwaysJumps,
  calleeName,
  keyOfLookup,
  literalKey,
  lookupObject,
  ungroup,
} from "../../grammar/js/ast-queries.js";
import { METHODS, STANDARD_FUNCTIONS } from "../../grammar/js/methods.js";
import { someNode } from "../../grammar/js/walk.js";
import { isComparison } from "../../grammar/operators.js";
import { BOOLEAN, INTEGER, STRING, type ValueType } from "../../grammar/types.js";
import type { Binding, FunctionInfo, Scopes, Write } from "./model.js";
import { choicesOf } from "./origins.js";

/** `text` is a piece of the request or of a string. `unknown` stands for all that was not followed. */
export type Maker = ast.Expression | "text" | "unknown";

/** These bound the work, however long a chain of variables is. */
const MOST_STEPS = 12;
const MOST_MAKERS = 24;
const UNKNOWN: readonly Maker[] = ["unknown"];

function bounded(makers: readonly Maker[]): readonly Maker[] {
  const distinct = makers.length > 1 ? [...new Set(makers)] : makers;
  return distinct.length > MOST_MAKERS ? [...distinct.slice(0, MOST_MAKERS - 1), "unknown"] : distinct;
}

export const methodOf = (maker: Maker): string | undefined =>
  typeof maker !== "string" && maker.type === "Call" && maker.callee.type === "Member"
    ? maker.callee.property
    : undefined;

function resultOf(node: ast.Call): ValueType | "receiver" | undefined {
  const [name, method] = [calleeName(node) ?? "", methodOf(node) ?? ""];
  if (method === "some" || method === "every") return BOOLEAN;
  return (BUILTINS.get(name) ?? STANDARD_FUNCTIONS.get(name) ?? METHODS.get(method))?.result;
}

/** What JavaScript would call the value. Undefined if that is not plain to see. */
export function sortOf(maker: Maker): "boolean" | "number" | "string" | "object" | undefined {
  if (typeof maker === "string") return maker === "text" ? "string" : undefined;
  switch (maker.type) {
    case "BooleanLiteral":
    case "Capture":
      return "boolean";
    case "IntegerLiteral":
    case "Update":
    case "Member":
      return "number";
    case "StringLiteral":
    case "TemplateLiteral":
    case "Identifier":
      return "string";
    case "ListLiteral":
    case "DictionaryLiteral":
      return "object";
    case "Unary":
      return maker.operator === "!" ? "boolean" : maker.operator === "void" ? undefined : "number";
    case "Binary":
      return isComparison(maker.operator) ? "boolean" : maker.operator === "+" ? undefined : "number";
    case "Call":
      return ({ [BOOLEAN]: "boolean", [INTEGER]: "number", [STRING]: "string" } as const)[resultOf(maker) as number];
    default:
      return undefined;
  }
}

export class Makers {
  private readonly known = new Map<Binding | FunctionInfo, readonly Maker[]>();
  private steps = 0;
  private current: Binding | FunctionInfo | undefined;

  /** `isOpen` tells whether something that the source does not show may set a variable. */
  constructor(
    private readonly scopes: Scopes,
    private readonly isOpen: (binding: Binding) => boolean,
  ) {}

  /** An identifier among them is a request variable, and a lookup is `.length`. */
  of(source: ast.Expression): readonly Maker[] {
    const node = ungroup(source);
    if (node.type === "Identifier") return this.ofVariable(node);
    if (node.type === "Assignment" && node.operator === "=") return this.of(node.value);
    const isChoice = node.type !== "Binary" || node.operator !== "|";
    const choices = node.type === "Binary" && node.operator === "&&" ? node.operands : isChoice && choicesOf(node);
    if (choices) return this.ofAll(choices);
    const object = lookupObject(node);
    if (object) return this.under(this.of(object), keyOfLookup(node));
    const info = node.type === "Call" && node.callee.type === "Identifier" && this.scopes.functionOf.get(node.callee);
    return info ? this.once(info, () => this.ofResults(info)) : [node];
  }

  /** Whether it is a variable that is sure to hold true or false, whatever other scripts do. */
  isBooleanVariable(node: ast.Expression): boolean {
    const makers = node.type === "Identifier" ? this.of(node) : [];
    return makers.length > 0 && makers.every((maker) => sortOf(maker) === "boolean");
  }

  private ofAll(nodes: readonly ast.Expression[]): readonly Maker[] {
    return bounded(nodes.flatMap((node) => this.of(node)));
  }

  /** A value that is made from itself adds nothing. */
  private once(subject: Binding | FunctionInfo, find: () => readonly Maker[]): readonly Maker[] {
    const outer = this.current;
    if (subject === outer) return [];
    if (this.known.has(subject) || this.steps >= MOST_STEPS) return this.known.get(subject) ?? UNKNOWN;
    this.known.set(subject, UNKNOWN);
    this.current = subject;
    this.steps++;
    const makers = bounded(find());
    this.steps--;
    this.current = outer;
    this.known.set(subject, makers);
    return makers;
  }

  private ofVariable(node: ast.Identifier): readonly Maker[] {
    const binding = this.scopes.variableOf.get(node);
    if (!binding?.writes.length) return binding && isRequestVariable(binding.esiName) ? [node] : UNKNOWN;
    return this.once(binding, () => [
      ...binding.writes.flatMap((write) => this.ofWrite(write)),
      ...(this.isOpen(binding) ? UNKNOWN : []),
    ]);
  }

  private ofResults({ results, node: { body }, definitions }: FunctionInfo): readonly Maker[] {
    const alwaysGivesValue =
      body.type !== "Block" || (alwaysJumps(body) && !someNode(body, (each) => each.type === "Return" && !each.value));
    const isSure = results.length > 0 && alwaysGivesValue && definitions.length === 1 && !this.scopes.hasEval;
    return [...this.ofAll(results), ...(isSure ? [] : UNKNOWN)];
  }

  private under(holders: readonly Maker[], key: string | null): readonly Maker[] {
    if (this.steps >= MOST_STEPS) return UNKNOWN;
    const itemsOf = (holder: Maker): readonly Maker[] => {
      if (sortOf(holder) === "string" || /^(?:split|match)$/.test(methodOf(holder) ?? "")) return ["text"];
      if (typeof holder === "string") return UNKNOWN;
      if (holder.type === "ListLiteral") return this.ofAll(holder.items.slice(0, MOST_MAKERS));
      if (holder.type !== "DictionaryLiteral") return UNKNOWN;
      const entries = holder.entries
        .slice(0, MOST_MAKERS)
        .filter((each) => key === null || literalKey(each.key) === key);
      return this.ofAll(entries.map(({ value }) => value));
    };
    this.steps++;
    const items = bounded([...holders.flatMap(itemsOf), "unknown"]);
    this.steps--;
    return items;
  }

  private ofWrite({ target, by, from }: Write): readonly Maker[] {
    if (by.type === "Declarator" || by.type === "Assignment") {
      if (!by.value) return UNKNOWN;
      const isCalculated = by.type === "Assignment" && !/^(?:\|\||&&|\?\?)?=$/.test(by.operator);
      return isCalculated ? UNKNOWN : by.target === target ? this.of(by.value) : this.under(this.of(by.value), null);
    }
    if (by.type === "ForEach") return by.over === "in" ? ["text"] : this.under(this.of(by.collection), null);
    if (by.type === "Update") return [by];
    const at = from?.node === by ? from.node.parameters.indexOf(target) : -1;
    const given = from && at >= 0 ? from.calls.slice(0, MOST_MAKERS).flatMap(({ args }) => args[at] ?? []) : [];
    return [...this.ofAll(given), "unknown"];
  }
}
