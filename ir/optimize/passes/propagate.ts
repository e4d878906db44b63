/** Carries constants and copies forward through the code, and folds with them as it goes. */
import type { Facts } from "../../analyze/facts.js";
import { type Dictionary, isCollection, type Value } from "../../evaluate/values.js";
import { choose, variable } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { isNeverUndefined, isPlainVariable } from "../../tree/queries.js";
import { flatMapSame, keepIfSame, mapBodies, mapOwnExpressions, withWhen } from "../../tree/rewrite.js";
import { symbolOf, type VariableSymbol } from "../../tree/symbols.js";
import { walkStatements } from "../../tree/walk.js";
import { evaluateLoop } from "../folding/constant-loops.js";
import { Constants } from "../folding/constants.js";
import { Environment, type Knowledge } from "../folding/environment.js";
import { Folder } from "../folding/fold.js";
import type { Pass, PassContext } from "../pass.js";
import { unwrapped } from "./dead-branches.js";

function variablesSetIn(node: ir.Statement): Set<VariableSymbol> {
  const symbols = new Set<VariableSymbol>();
  walkStatements([node], (inner) => {
    if (inner.type === "Assign" || inner.type === "Foreach") symbols.add(symbolOf(inner));
    else if (inner.type === "Choose") for (const { symbol } of inner.whens) if (symbol) symbols.add(symbol);
  });
  return symbols;
}

const isFlat = (value: Value[] | Dictionary): boolean =>
  !(Array.isArray(value) ? value : [...value.values()].flat()).some(isCollection);

class Propagation {
  private environment = new Environment();
  /** Globals that are set once, before any function that reads them runs. */
  private readonly globals = new Map<VariableSymbol, Value>();
  private readonly constants: Constants;
  private readonly folder: Folder;
  private readonly facts: Facts;

  constructor(private readonly context: PassContext) {
    this.facts = context.facts();
    const literals = new Constants(context, () => undefined);
    for (const { symbol, users, atTop, keyedAssigns } of this.facts.variables.values()) {
      // Setting a key replaces a string or an integer by a dictionary.
      const sole = atTop && users.length > 0 && keyedAssigns.length === 0 && this.facts.soleAssign(symbol);
      const knowledge = sole && this.knowValue(symbol, literals.valueOf(sole.value));
      if (knowledge) this.globals.set(symbol, knowledge.value);
    }
    this.constants = new Constants(context, (symbol) => {
      const knowledge = this.environment.get(symbol);
      return knowledge && "value" in knowledge ? knowledge.value : this.globals.get(symbol);
    });
    this.folder = new Folder(this.constants, (read) => this.resolveCopy(read));
  }

  private knowValue(symbol: VariableSymbol, value: Value): { value: Value } | undefined {
    const isSteady = !isCollection(value) || (this.facts.isFrozen(symbol) && isFlat(value));
    return value !== undefined && isSteady ? { value } : undefined;
  }

  private resolveCopy(read: ir.Variable): ir.Variable {
    const knowledge = this.environment.get(symbolOf(read));
    if (!knowledge || !("copyOf" in knowledge) || this.environment.version(knowledge.copyOf) !== knowledge.version)
      return read;
    this.context.outdateFacts();
    return variable(read, knowledge.copyOf, read.key, read.fallback);
  }

  private knowledgeOf(node: ir.Assign): Knowledge | undefined {
    const { key, value } = node;
    const symbol = symbolOf(node);
    const { facts } = this;
    if (key || facts.isVolatile(symbol)) return undefined;
    // A list that is read from another variable is that variable's too.
    const known = this.constants.valueOf(value);
    if (known !== undefined && !(isCollection(known) && value.type === "Variable"))
      return this.knowValue(symbol, known);
    if (
      !isPlainVariable(value) ||
      symbolOf(value) === symbol ||
      facts.isVolatile(symbolOf(value)) ||
      symbolOf(value).kind === "request"
    )
      return undefined;
    // Assigning undefined may leave the old value in place.
    const replaces = facts.soleAssign(symbol) !== undefined || isNeverUndefined(value, facts.types);
    return replaces ? { copyOf: symbolOf(value), version: this.environment.version(symbolOf(value)) } : undefined;
  }

  readonly body = (body: ir.Statement[]): ir.Statement[] => flatMapSame(body, this.statement);

  private readonly statement = (original: ir.Statement): ir.Statement | ir.Statement[] => {
    if (original.type === "Choose") return this.choose(original);
    const node = mapOwnExpressions(original, this.folder.value);
    switch (node.type) {
      case "Assign":
        this.environment.set(symbolOf(node), this.knowledgeOf(node));
        return node;
      case "Function": {
        const outer = this.environment;
        this.environment = new Environment();
        const result = mapBodies(node, this.body);
        this.environment = outer;
        return result;
      }
      case "Foreach": {
        const evaluated = this.context.level >= 9 && evaluateLoop(node, this.constants);
        return evaluated ? this.body(evaluated) : this.uncertain(node);
      }
      case "Try":
        return this.uncertain(node);
      default:
        return mapBodies(node, this.body);
    }
  };

  /** A loop may run again, and an attempt may stop anywhere, so what they set is unknown both in and after them. */
  private uncertain(node: ir.Foreach | ir.Try): ir.Statement {
    const written = variablesSetIn(node);
    this.environment.forget(written);
    const result = mapBodies(node, (body) => this.environment.aside(written, () => this.body(body)));
    this.environment.forget(written);
    return result;
  }

  private choose(node: ir.Choose): ir.Statement {
    const written = new Set<VariableSymbol>();
    const branch = (body: ir.Statement[]): ir.Statement[] => this.environment.aside(written, () => this.body(body));
    const whens: ir.When[] = [];
    let rest = node.otherwise;
    for (const when of node.whens) {
      if (when.symbol) this.environment.forget([when.symbol]);
      const test = this.folder.test(when.test);
      if (test.type !== "Integer") whens.push(withWhen(when, test, branch(when.body)));
      else if (test.value !== 0) {
        rest = when.body;
        break;
      }
    }
    // What a branch that is sure to run has set stays known, so that a row of such branches folds in one go.
    if (whens.length === 0) return unwrapped(node, this.body(rest ?? []));
    const otherwise = rest && branch(rest);
    this.environment.forget(written);
    return keepIfSame(node.whens, whens) === node.whens && otherwise === node.otherwise
      ? node
      : choose(node, whens, otherwise);
  }
}

export const propagate: Pass = {
  name: "fold-and-propagate",
  level: 8,
  keepsFacts: true,
  run: (body, context) => new Propagation(context).body(body),
};
