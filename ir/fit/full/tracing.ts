/** Follows a kind of value through variables, arguments and results, by their names. */
import { ARGUMENTS } from "../../../grammar/esi/variables.js";
import type * as ir from "../../tree/nodes.js";
import { argumentIndex } from "../../tree/queries.js";
import { deeply, forEachBody, forEachOwnExpression } from "../../tree/walk.js";

export type Test = (node: ir.Expression) => boolean;

/** Where values are kept. One that comes from somewhere unknown is undefined. */
export class Places {
  readonly sources: Map<string, (ir.Expression | undefined)[]> = new Map();
  private readonly argumentPlaces = new Map<ir.Expression, string>();
  private readonly functions = new Set<string>();

  constructor(body: ir.Statement[]) {
    this.visit(body, "");
  }

  private add(place: string, source: ir.Expression | undefined): void {
    if (!this.sources.get(place)?.push(source)) this.sources.set(place, [source]);
  }

  private visit(body: ir.Statement[], owner: string): void {
    const note = deeply((node) => {
      if (argumentIndex(node) !== undefined) this.argumentPlaces.set(node, `${owner}(${argumentIndex(node)})`);
      if (node.type === "Call") for (const [at, each] of node.args.entries()) this.add(`${node.name}(${at})`, each);
    });
    for (const node of body) {
      forEachOwnExpression(node, note);
      if (node.type === "Assign") this.add(node.name, node.key ? undefined : node.value);
      else if (node.type === "Return") this.add(`${owner}()`, node.value);
      else if (node.type === "Function") this.functions.add(node.name);
      else if (node.type === "Foreach")
        for (const item of node.collection.type === "List" ? node.collection.items : [undefined])
          this.add(node.item, item);
      forEachBody(node, (inner) => this.visit(inner, node.type === "Function" ? node.name : owner));
    }
  }

  /** The place that the expression reads, if it reads the whole of one. */
  of(node: ir.Expression): string | undefined {
    if (node.type === "Call") return this.functions.has(node.name) ? `${node.name}()` : undefined;
    if (node.type !== "Variable") return undefined;
    return node.name === ARGUMENTS ? this.argumentPlaces.get(node) : node.key ? undefined : node.name;
  }

  /** `isOwn` tells an expression of the kind, given the whole test. `holds` tells a place, given that of each source. */
  trace(
    isOwn: (node: ir.Expression, test: Test) => boolean,
    holds: (sources: boolean[], place: string) => boolean,
  ): Test {
    const found = new Set<string | undefined>();
    const test: Test = (node) => found.has(this.of(node)) || isOwn(node, test);
    for (let before = -1; before < found.size; ) {
      before = found.size;
      for (const [place, sources] of this.sources) {
        if (found.has(place)) continue;
        const each = sources.map((source) => source !== undefined && test(source));
        if (holds(each, place)) found.add(place);
      }
    }
    return test;
  }
}
