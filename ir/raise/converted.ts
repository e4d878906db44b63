/** Finds the values that a template would convert, lists and truths, where the page leaves their text to the engine. */
import { BUILTINS } from "../../grammar/esi/builtins.js";
import { ARGUMENTS, DEFAULT_CAPTURES } from "../../grammar/esi/variables.js";
import { BOOLEAN, LIST, OPAQUE, STRING } from "../../grammar/types.js";
import type * as ir from "../tree/nodes.js";
import { typeOf } from "../tree/queries.js";
import { operandsOf, walkExpressions, walkStatements } from "../tree/walk.js";

/** What a value may be, as a set of bits. */
type Traits = number;
const CONVERTED: Traits = 1;
const HOLDS_CONVERTED: Traits = 2;
/** A loop over a dictionary visits lists. */
const HAS_PAIRS: Traits = 4;
const EVERY_TRAIT: Traits = CONVERTED | HOLDS_CONVERTED | HAS_PAIRS;

/** One name for the results of all the page's functions, which no variable can have. */
const RESULTS = "()";

const holding = (item: Traits): Traits => (item ? HOLDS_CONVERTED : 0);
const itemOf = (holder: Traits): Traits => (holder & HOLDS_CONVERTED ? EVERY_TRAIT : 0);

export class ConvertedValues {
  private readonly names = new Map<string, Traits>([
    [ARGUMENTS, CONVERTED],
    [DEFAULT_CAPTURES, CONVERTED],
  ]);
  private hasGrown = true;

  constructor(
    body: ir.Statement[],
    private readonly functions: ReadonlySet<string>,
  ) {
    while (this.hasGrown) {
      this.hasGrown = false;
      walkStatements(body, (node) => this.learn(node));
      walkExpressions(body, (node) => {
        if (node.type === "Call" && functions.has(node.name)) this.add(ARGUMENTS, holding(this.union(node.args)));
      });
    }
  }

  mayInclude(node: ir.Expression): boolean {
    return (this.traits(node) & CONVERTED) !== 0;
  }

  private add(name: string, traits: Traits): void {
    const known = this.names.get(name) ?? 0;
    this.hasGrown ||= (known | traits) !== known;
    this.names.set(name, known | traits);
  }

  private learn(node: ir.Statement): void {
    if (node.type === "Assign")
      this.add(node.name, node.key ? HAS_PAIRS | holding(this.traits(node.value)) : this.traits(node.value));
    else if (node.type === "Return") this.add(RESULTS, this.traits(node.value));
    else if (node.type === "Foreach") {
      const collection = this.traits(node.collection);
      this.add(node.item, itemOf(collection) | (collection & HAS_PAIRS ? CONVERTED : 0));
    } else if (node.type === "Choose")
      for (const { matchName } of node.whens) if (matchName) this.add(matchName, CONVERTED);
  }

  private union(nodes: ir.Expression[]): Traits {
    return nodes.reduce((traits, node) => traits | this.traits(node), 0);
  }

  private traits(node: ir.Expression): Traits {
    switch (node.type) {
      case "Variable": {
        const whole = this.names.get(node.name) ?? 0;
        return (node.key ? itemOf(whole) : whole) | (node.fallback ? this.traits(node.fallback) : 0);
      }
      case "Call": {
        if (this.functions.has(node.name)) return this.names.get(RESULTS) ?? 0;
        const result = BUILTINS.get(node.name)?.result ?? 0;
        return (result & (LIST | BOOLEAN) ? CONVERTED : 0) | (result & OPAQUE ? itemOf(this.union(node.args)) : 0);
      }
      case "List":
        return CONVERTED | holding(this.union(node.items));
      case "Dictionary":
        return HAS_PAIRS | holding(this.union(operandsOf(node)));
      default: {
        const type = typeOf(node);
        return type === STRING ? 0 : (type & BOOLEAN ? CONVERTED : 0) | this.union(operandsOf(node));
      }
    }
  }
}
