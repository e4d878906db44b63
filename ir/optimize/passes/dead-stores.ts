/** Removes assignments that nothing reads. It walks backwards, so a chain of them goes in one pass. */

import type { Facts } from "../../analyze/facts.js";
import type * as ir from "../../tree/nodes.js";
import { isNeverUndefined, isPlainVariable } from "../../tree/queries.js";
import { keepIfSame, mapBodies } from "../../tree/rewrite.js";
import { isLocal, symbolOf, type VariableSymbol } from "../../tree/symbols.js";
import { deeply, forEachBody, forEachOwnExpression, walkStatements } from "../../tree/walk.js";
import type { Pass } from "../pass.js";

class DeadStores {
  /** Names that are read somewhere after this point. */
  private readonly readLater = new Set<VariableSymbol>();
  /** For each enclosing list of statements, the names that it sets again before anything reads them. */
  private readonly overwritten: Set<VariableSymbol>[] = [];
  private readonly purity = new Map<ir.Assign[], boolean>();
  private loopDepth = 0;
  private tryDepth = 0;

  constructor(private readonly facts: Facts) {}

  private read(symbol: VariableSymbol): void {
    this.readLater.add(symbol);
    for (const symbols of this.overwritten) if (symbols.size > 0) symbols.delete(symbol);
  }

  private readonly noteRead = (node: ir.Expression): void => {
    if (node.type === "Variable") this.read(symbolOf(node));
  };

  private readonly noteExpression = deeply(this.noteRead);

  private readonly noteReads = (node: ir.Statement): void => {
    if (node.type === "Assign" && node.key) this.read(symbolOf(node));
    forEachOwnExpression(node, this.noteExpression);
  };

  private isDead(node: ir.Assign, overwritten: Set<VariableSymbol>): boolean {
    const { facts } = this;
    const { key, value } = node;
    const symbol = symbolOf(node);
    const usage = facts.variables.get(symbol);
    if (key || !usage || facts.isKept(symbol)) return false;
    if (isPlainVariable(value) && symbolOf(value) === symbol && !facts.isExposed(usage)) return true;
    const feedsOnlyItself = usage.reads.length === usage.selfReads && usage.keyedAssigns.length === 0;
    const isReadByCalls = !isLocal(symbol) && usage.users.length > 0;
    const isUnread = !isReadByCalls && (!this.readLater.has(symbol) || overwritten.has(symbol));
    return isUnread ? facts.isPure(value) : feedsOnlyItself && this.allPure(usage.assigns);
  }

  private allPure(assigns: ir.Assign[]): boolean {
    if (!this.purity.has(assigns))
      this.purity.set(
        assigns,
        assigns.every(({ value }) => this.facts.isPure(value)),
      );
    return this.purity.get(assigns) === true;
  }

  private compound(node: ir.Statement): ir.Statement {
    const isLoop = Number(node.type === "Foreach");
    const isTry = Number(node.type === "Try");
    if (isLoop && this.loopDepth === 0) walkStatements([node], this.noteReads);
    this.loopDepth += isLoop;
    this.tryDepth += isTry;
    const bodies: ir.Statement[][] = [];
    forEachBody(node, (body) => bodies.push(body));
    const cleaned = bodies.reverse().map(this.body);
    this.loopDepth -= isLoop;
    this.tryDepth -= isTry;
    return mapBodies(node, () => cleaned.pop() as ir.Statement[]);
  }

  readonly body = (body: ir.Statement[]): ir.Statement[] => {
    const overwritten = new Set<VariableSymbol>();
    const kept: ir.Statement[] = [];
    this.overwritten.push(overwritten);
    for (let at = body.length - 1; at >= 0; at--) {
      const node = body[at];
      if (node.type === "Assign") {
        if (this.isDead(node, overwritten)) continue;
        // Assigning undefined may keep the old value, and an attempt may stop before its later assignments.
        if (
          !node.key &&
          this.tryDepth === 0 &&
          this.facts.variables.get(symbolOf(node))?.assigns.length !== 1 &&
          isNeverUndefined(node.value, this.facts.types)
        )
          overwritten.add(symbolOf(node));
      } else if (node.type === "Break") for (const symbols of this.overwritten) symbols.clear();
      kept.push(node.type === "Assign" || node.type === "Print" || node.type === "Return" ? node : this.compound(node));
      this.noteReads(node);
    }
    this.overwritten.pop();
    return keepIfSame(body, kept.reverse());
  };
}

export const deadStores: Pass = {
  name: "dead-stores",
  level: 8,
  keepsFacts: true,
  run: (body, context) => new DeadStores(context.facts()).body(body),
};
