/** Carries constants and copies forward through the code, and folds with them as it goes. */
import { isRequestVariable } from "../../../grammar/esi/variables.js";
import type { Facts } from "../../analyze/facts.js";
import { type Dictionary, isCollection, type Value } from "../../evaluate/values.js";
import { choose, variable } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { isNeverUndefined, isPlainVariable } from "../../tree/queries.js";
import { flatMapSame, keepIfSame, mapBodies, mapOwnExpressions, withWhen } from "../../tree/rewrite.js";
import { walkStatements } from "../../tree/walk.js";
import { evaluateLoop } from "../folding/constant-loops.js";
import { Constants } from "../folding/constants.js";
import { Environment, type Knowledge } from "../folding/environment.js";
import { Folder } from "../folding/fold.js";
import type { Pass, PassContext } from "../pass.js";
import { unwrapped } from "./dead-branches.js";

function namesSetIn(node: ir.Statement): Set<string> {
  const names = new Set<string>();
  walkStatements([node], (inner) => {
    if (inner.type === "Assign") names.add(inner.name);
    else if (inner.type === "Foreach") names.add(inner.item);
    else if (inner.type === "Choose") for (const { matchName } of inner.whens) if (matchName) names.add(matchName);
  });
  return names;
}

const isFlat = (value: Value[] | Dictionary): boolean =>
  !(Array.isArray(value) ? value : [...value.values()].flat()).some(isCollection);

class Propagation {
  private environment = new Environment();
  /** Globals that are set once, before any function that reads them runs. */
  private readonly globals = new Map<string, Value>();
  private readonly constants: Constants;
  private readonly folder: Folder;
  private readonly facts: Facts;

  constructor(private readonly context: PassContext) {
    this.facts = context.facts();
    const literals = new Constants(context, () => undefined);
    for (const { name, users, atTop, keyedAssigns } of this.facts.variables.values()) {
      // Setting a key replaces a string or an integer by a dictionary.
      const sole = atTop && users.length > 0 && keyedAssigns.length === 0 && this.facts.soleAssign(name);
      const knowledge = sole && this.knowValue(name, literals.valueOf(sole.value));
      if (knowledge) this.globals.set(name, knowledge.value);
    }
    this.constants = new Constants(context, (name) => {
      const knowledge = this.environment.get(name);
      return knowledge && "value" in knowledge ? knowledge.value : this.globals.get(name);
    });
    this.folder = new Folder(this.constants, (read) => this.resolveCopy(read));
  }

  private knowValue(name: string, value: Value): { value: Value } | undefined {
    const isSteady = !isCollection(value) || (this.facts.isFrozen(name) && isFlat(value));
    return value !== undefined && isSteady ? { value } : undefined;
  }

  private resolveCopy(read: ir.Variable): ir.Variable {
    const knowledge = this.environment.get(read.name);
    if (!knowledge || !("copyOf" in knowledge) || this.environment.version(knowledge.copyOf) !== knowledge.version)
      return read;
    this.context.outdateFacts();
    return variable(read, knowledge.copyOf, read.key, read.fallback);
  }

  private knowledgeOf({ name, key, value }: ir.Assign): Knowledge | undefined {
    const { facts } = this;
    if (key || facts.isVolatile(name)) return undefined;
    // A list that is read from another variable is that variable's too.
    const known = this.constants.valueOf(value);
    if (known !== undefined && !(isCollection(known) && value.type === "Variable")) return this.knowValue(name, known);
    if (!isPlainVariable(value) || value.name === name || facts.isVolatile(value.name) || isRequestVariable(value.name))
      return undefined;
    // Assigning undefined may leave the old value in place.
    const replaces = facts.soleAssign(name) !== undefined || isNeverUndefined(value, facts.types);
    return replaces ? { copyOf: value.name, version: this.environment.version(value.name) } : undefined;
  }

  readonly body = (body: ir.Statement[]): ir.Statement[] => flatMapSame(body, this.statement);

  private readonly statement = (original: ir.Statement): ir.Statement | ir.Statement[] => {
    if (original.type === "Choose") return this.choose(original);
    const node = mapOwnExpressions(original, this.folder.value);
    switch (node.type) {
      case "Assign":
        this.environment.set(node.name, this.knowledgeOf(node));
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
    const written = namesSetIn(node);
    this.environment.forget(written);
    const result = mapBodies(node, (body) => this.environment.aside(written, () => this.body(body)));
    this.environment.forget(written);
    return result;
  }

  private choose(node: ir.Choose): ir.Statement {
    const written = new Set<string>();
    const branch = (body: ir.Statement[]): ir.Statement[] => this.environment.aside(written, () => this.body(body));
    const whens: ir.When[] = [];
    let rest = node.otherwise;
    for (const when of node.whens) {
      if (when.matchName) this.environment.forget([when.matchName]);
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
