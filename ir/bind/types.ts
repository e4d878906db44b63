/** What kind of value each expression has. Worked out on demand, since most programs need very little of it. */

import { BUILTINS } from "../../grammar/esi/builtins.js";
import { isRequestVariable } from "../../grammar/esi/variables.js";
import type * as ast from "../../grammar/js/ast.js";
import {
  alwaysJumps,
  calleeName,
  isRestOf,
  keyOfLookup,
  literalKey,
  lookupObject,
  lookupRoot,
  outcomesOf,
  ungroup,
} from "../../grammar/js/ast-queries.js";
import { unquoteName } from "../../grammar/js/keywords.js";
import { METHODS, STANDARD_FUNCTIONS } from "../../grammar/js/methods.js";
import { someNode } from "../../grammar/js/walk.js";
import { operatorOfCompound } from "../../grammar/operators.js";
import {
  BOOLEAN,
  DICTIONARY,
  fixedTypeOf,
  INTEGER,
  join,
  LIST,
  NOTHING,
  OPAQUE,
  REQUEST_TEXT,
  STRING,
  typeOfLookup,
  typeOfRequestVariable,
  typeOfUnary,
  UNDEFINED,
  type ValueType,
} from "../../grammar/types.js";
import {
  BLANK,
  CARRIED,
  combine,
  type Estimate,
  FROM_CALLS,
  HOLDS_LISTS,
  HOLDS_TEXT,
  HOLDS_TRUTHS,
  HOLDS_UNSET,
  holding,
  itemOf,
  kindsOf,
  marksOf,
} from "./estimate.js";
import { KeyedStores, type Slot } from "./keys.js";
import { Makers } from "./makers.js";
import type { Binding, FunctionInfo, Scopes, Write } from "./model.js";

type Subject = Binding | FunctionInfo | Slot;

export class TypeInference {
  private readonly estimates = new Map<Subject, Estimate>();
  private readonly dependents = new Map<Subject, Set<Subject>>();
  private readonly queue = new Set<Subject>();
  private solving: Subject | undefined;
  private stores: KeyedStores | undefined;
  private namesSetByInlines: Set<string> | undefined;

  readonly makers: Makers;

  constructor(private readonly scopes: Scopes) {
    this.makers = new Makers(scopes, (binding) => this.isOpen(binding));
  }

  /** How many operands of `||` or `|`, from the left, are written as lookups. A boolean is never missing. */
  countLookups({ operator, operands }: ast.Binary): number {
    return operands.findIndex(
      (operand, at) =>
        at === operands.length - 1 ||
        !lookupRoot(operand) ||
        (operator === "||" && this.makers.isBooleanVariable(operand)),
    );
  }

  /** The type, counting on nothing outside this program. */
  certain(node: ast.Expression): ValueType {
    const type = this.solve(node);
    return type & FROM_CALLS ? join(kindsOf(type), OPAQUE) : kindsOf(type);
  }

  /** The type, if functions are called only as this program calls them. */
  likely(node: ast.Expression): ValueType {
    return kindsOf(this.solve(node));
  }

  /** Whether it may be a `''` that stands for `undefined`. */
  mayBeBlank(node: ast.Expression): boolean {
    return (this.solve(node) & BLANK) !== 0;
  }

  /** Whether there is a sign that it may be the result of a comparison. */
  mayBeTruth(node: ast.Expression): boolean {
    const type = this.solve(node);
    return (type & BOOLEAN) !== 0 || ((type & OPAQUE) !== 0 && (type & HOLDS_TRUTHS) !== 0);
  }

  mayHoldText(node: ast.Expression): boolean {
    return (this.solve(node) & (HOLDS_TEXT | BLANK | STRING | OPAQUE)) !== 0;
  }

  mayHoldUnset(node: ast.Expression): boolean {
    return (this.solve(node) & (HOLDS_UNSET | OPAQUE)) !== 0;
  }

  /** Estimates start empty and grow until none changes, so a long chain of variables needs no deep recursion. */
  private solve(node: ast.Expression): Estimate {
    for (;;) {
      const type = this.infer(node);
      if (this.queue.size === 0) return kindsOf(type) === NOTHING ? OPAQUE : type;
      for (const subject of this.queue) {
        this.queue.delete(subject);
        this.solving = subject;
        const before = this.estimates.get(subject) ?? 0;
        const after = before | this.ofSubject(subject);
        this.estimates.set(subject, after);
        if (after !== before) for (const dependent of this.dependents.get(subject) ?? []) this.queue.add(dependent);
      }
      this.solving = undefined;
    }
  }

  private ofSubject(subject: Subject): Estimate {
    if ("writes" in subject) return this.ofWrites(subject);
    if ("results" in subject) return this.ofResults(subject);
    return subject.values.reduce((type, value) => type | (value ? this.infer(value) : OPAQUE), 0);
  }

  private estimate(subject: Subject): Estimate {
    if (!this.estimates.has(subject)) {
      this.estimates.set(subject, 0);
      this.queue.add(subject);
    }
    if (this.solving) this.dependents.set(subject, (this.dependents.get(subject) ?? new Set()).add(this.solving));
    return this.estimates.get(subject) ?? 0;
  }

  private union(nodes: readonly ast.Expression[]): Estimate {
    return nodes.reduce((type, node) => type | this.infer(node), 0);
  }

  private isRequest(node: ast.Expression | undefined): boolean {
    const binding = node?.type === "Identifier" ? this.scopes.variableOf.get(node) : undefined;
    return binding !== undefined && isRequestVariable(binding.esiName) && binding.writes.length === 0;
  }

  private infer(node: ast.Expression): Estimate {
    switch (node.type) {
      case "IntegerLiteral":
      case "BooleanLiteral":
      case "Update":
      case "Range":
        return INTEGER;
      case "StringLiteral":
      case "TemplateLiteral":
        return STRING;
      case "ListLiteral":
        return LIST | holding(this.union(node.items));
      case "DictionaryLiteral":
        return DICTIONARY | holding(this.union(node.entries.map((entry) => entry.value)));
      case "Identifier":
        return this.ofVariable(node);
      case "Group":
        return this.infer(node.expression);
      case "Unary":
        return typeOfUnary(node.operator) | (node.operator === "void" ? BLANK : 0);
      case "Capture":
        return BOOLEAN;
      case "Conditional":
        return this.union(outcomesOf(node));
      case "Sequence":
        return this.union(node.expressions.slice(-1));
      case "Assignment":
        return this.ofAssignment(node);
      case "Binary":
        return this.ofBinary(node);
      case "Call":
        return this.ofCall(node);
      case "Member":
      case "Index":
        return this.ofLookup(lookupObject(node), keyOfLookup(node));
      default:
        return OPAQUE;
    }
  }

  private ofLookup(object: ast.Expression | undefined, key: string | null = null): Estimate {
    if (!object) return INTEGER;
    // The source is read as if no parameter were repeated, so this is narrower than `typeOfRequestLookup`.
    if (this.isRequest(object)) return REQUEST_TEXT;
    const type = this.infer(object);
    if (kindsOf(type) === NOTHING) return NOTHING;
    return kindsOf(type) === STRING ? typeOfLookup(STRING) | marksOf(type) : this.ofKey(object, type, key);
  }

  /** An item of `holder`. A list under one of its keys counts against another key only if that one's value is unknown. */
  private ofKey(holder: ast.Expression, type: Estimate, key: string | null): Estimate {
    if (key === null || !(type & HOLDS_LISTS)) return itemOf(type);
    this.stores ??= new KeyedStores(this.scopes);
    const sources = this.stores.sourcesOf(holder, key);
    if (!sources?.exact.length) return itemOf(type);
    const [exact, computed] = [sources.exact, sources.computed].map((slots) =>
      slots.reduce((union, slot) => union | this.estimate(slot), 0),
    );
    return exact & OPAQUE ? itemOf(type) : OPAQUE | ((exact | computed) & (LIST | HOLDS_LISTS)) | (type & CARRIED);
  }

  /** A name that a pattern takes out of `value`. */
  private ofPart(pattern: ast.Expression, name: ast.Identifier, value: ast.Expression): Estimate {
    const entry = pattern.type === "DictionaryLiteral" && pattern.entries.find((each) => each.value === name);
    return BLANK | this.ofKey(value, this.infer(value), entry ? literalKey(entry.key) : null);
  }

  private ofVariable(node: ast.Identifier): Estimate {
    const binding = this.scopes.variableOf.get(node);
    if (!binding) return OPAQUE;
    if (binding.constant !== undefined) return typeof binding.constant === "string" ? STRING : INTEGER;
    if (this.isRequest(node)) return typeOfRequestVariable(binding.esiName);
    return this.estimate(binding);
  }

  private ofAssignment({ operator, target, value }: ast.Assignment): Estimate {
    if (operator === "=") return this.infer(value);
    const compound = operatorOfCompound(operator);
    return compound === "||" || compound === "&&"
      ? this.union([target, value])
      : combine(compound, this.infer(target), this.infer(value));
  }

  private ofBinary(node: ast.Binary): Estimate {
    const { operator, operands } = node;
    if (operator !== "||" && operator !== "|")
      return operands.map((operand) => this.infer(operand)).reduce((left, right) => combine(operator, left, right));
    const plain = fixedTypeOf(operator) as ValueType;
    const lookups = this.countLookups(node);
    if (lookups === 0) return plain;
    // These may be default lookups. With integers throughout, it makes no difference which they are.
    const last = lookups === operands.length - 1 ? this.infer(operands[lookups]) : plain;
    return combine("??", this.union(operands.slice(0, lookups)), last);
  }

  private ofCall(node: ast.Call): Estimate {
    const { callee, args } = node;
    const info = callee.type === "Identifier" && this.scopes.functionOf.get(callee);
    if (info)
      return info.definitions.length > 1 || this.scopes.hasEval ? OPAQUE | this.estimate(info) : this.estimate(info);
    const name = calleeName(node) ?? "";
    const fixed = BUILTINS.get(unquoteName(name)) ?? STANDARD_FUNCTIONS.get(name);
    if (fixed)
      return (
        (fixed.result as ValueType) |
        (fixed.result === LIST ? HOLDS_TEXT : 0) |
        (name === "Object.values" || name === "Object.entries" ? holding(this.union(args) & (CARRIED | OPAQUE)) : 0) |
        (name.startsWith("Object.") ? holding(name === "Object.entries" ? LIST : this.union(args) & HOLDS_LISTS) : 0)
      );
    const method = callee.type === "Member" && METHODS.get(callee.property);
    if (!method) return OPAQUE;
    if (callee.property === "charAt") return this.ofLookup(callee.object);
    if (method.result === "receiver") return this.infer(callee.object);
    if (callee.property === "filter") return LIST | holding(this.infer(callee.object) & ~(LIST | STRING));
    if (callee.property === "reduce") return OPAQUE | BLANK | this.union(args.slice(1));
    if (callee.property === "find") return BLANK | itemOf(this.infer(callee.object));
    if (callee.property === "match") return OPAQUE | LIST | BLANK;
    if (callee.property === "split") return LIST | HOLDS_TEXT;
    const callback = args[0] && ungroup(args[0]);
    const mapped = callback?.type === "FunctionExpression" && callback.body.type !== "Block" && method.result === LIST;
    if (mapped) return LIST | holding(this.infer(callback.body as ast.Expression));
    return method.result === LIST ? LIST | CARRIED : method.result;
  }

  private ofResults({ results, node }: FunctionInfo): Estimate {
    const isExpression = node.type === "FunctionExpression" && node.body.type !== "Block";
    if (results.length === 0) return OPAQUE;
    if (!isExpression && !alwaysJumps(node.body)) return this.union(results) | OPAQUE | BLANK;
    const returnsNothing = someNode(node.body, (inner) => inner.type === "Return" && !inner.value);
    return this.union(results) | (returnsNothing ? UNDEFINED | BLANK : 0);
  }

  /** Whether something that the analysis cannot follow may set the variable. */
  private isOpen(binding: Binding): boolean {
    this.namesSetByInlines ??= new Set(
      this.scopes.functions.flatMap((info) =>
        info.inline && info.writesOutside
          ? [...info.free].filter((free) => !free.certain).map((free) => free.esiName)
          : [],
      ),
    );
    const { esiName, scope, certain } = binding;
    return (
      !certain ||
      this.scopes.rawWords.has(esiName) ||
      this.namesSetByInlines.has(esiName) ||
      (this.scopes.hasEval && !scope.owner && binding.kind !== "const")
    );
  }

  private ofWrites(binding: Binding): Estimate {
    let type = this.isOpen(binding) ? OPAQUE : 0;
    for (const write of binding.writes) type |= this.ofWrite(write);
    for (const { by } of binding.keyedWrites) {
      if (by.type === "Assignment") type |= holding(this.infer(by.value));
      else if (by.type === "Call") type |= HOLDS_LISTS;
    }
    // Setting a key of something that is not yet a collection makes a dictionary.
    const becomesDictionary = binding.keyedWrites.length > 0 && type & (UNDEFINED | STRING);
    return becomesDictionary ? type | DICTIONARY : type;
  }

  private ofWrite({ target, by, from }: Write): Estimate {
    switch (by.type) {
      case "Declarator":
        if (by.target !== target)
          return by.value
            ? this.ofPart(by.target, target, by.value) | (isRestOf(by.target, target) ? LIST : 0)
            : OPAQUE;
        return by.value ? this.infer(by.value) : UNDEFINED | BLANK;
      case "Assignment":
        return by.target === target ? this.ofAssignment(by) : this.ofPart(by.target, target, by.value);
      case "Update":
        return combine(by.operator === "++" ? "+" : "-", this.infer(target), INTEGER);
      case "Call":
        return LIST | holding(this.union(by.args));
      case "ForEach":
        return by.over === "in"
          ? STRING
          : by.target === target
            ? this.ofItems(ungroup(by.collection))
            : BLANK | itemOf(this.infer(by.collection));
      case "FunctionDeclaration":
      case "FunctionExpression":
        return from?.node === by ? this.ofParameter(from, target) : this.ofCallbackParameter(by);
      default:
        return OPAQUE;
    }
  }

  private ofCallbackParameter(callback: ast.FunctionNode): Estimate {
    const receiver = this.scopes.receiverOf.get(callback);
    return BLANK | (receiver ? itemOf(this.infer(receiver)) : OPAQUE);
  }

  private ofItems(collection: ast.Expression): Estimate {
    if (collection.type === "ListLiteral") return this.union(collection.items);
    const isSplit =
      collection.type === "Call" &&
      (calleeName(collection) === "Object.keys" ||
        (collection.callee.type === "Member" && collection.callee.property === "split"));
    return isSplit ? STRING : itemOf(this.infer(collection));
  }

  private ofParameter(info: FunctionInfo, target: ast.Identifier): Estimate {
    const at = info.node.parameters.findIndex((each) => (each.type === "Assignment" ? each.target : each) === target);
    if (at < 0) return OPAQUE | BLANK;
    const parameter = info.node.parameters[at];
    const { exported, calls, definitions, esiName } = info;
    const isOpen =
      exported ||
      calls.length === 0 ||
      definitions.length > 1 ||
      this.scopes.hasEval ||
      this.scopes.rawWords.has(esiName);
    const passed = calls.reduce(
      (type, { args }) => type | (args[at] ? this.infer(args[at]) : UNDEFINED),
      isOpen ? OPAQUE : FROM_CALLS,
    );
    return parameter.type === "Assignment" ? combine("??", passed, this.infer(parameter.value)) : passed;
  }
}
