/** The type of each variable, argument and result: the union of all that is ever put there. */
import {
  DICTIONARY,
  join,
  NOTHING,
  OPAQUE,
  typeOfLookup,
  typeOfRequestLookup,
  typeOfRequestVariable,
  UNDEFINED,
  type ValueType,
} from "../../grammar/types.js";
import type * as ir from "../tree/nodes.js";
import { alwaysLeaves, argumentIndex, type NameTypes, NO_NAME_TYPES, typeOf } from "../tree/queries.js";
import { type FunctionSymbol, symbolOf, type VariableSymbol } from "../tree/symbols.js";
import type { VariableUsage } from "./summary.js";
import type { FunctionUsage } from "./usage.js";

/** What this needs of the analysis. */
interface Known {
  variables: ReadonlyMap<VariableSymbol, VariableUsage>;
  functions: ReadonlyMap<FunctionSymbol, FunctionUsage>;
  isVolatile(symbol: VariableSymbol): boolean;
  isExposed(usage: VariableUsage): boolean;
  isClosed(usage: FunctionUsage): boolean;
  isBuiltin(symbol: FunctionSymbol): boolean;
  definitionOf(symbol: FunctionSymbol): ir.FunctionDefinition | undefined;
}

/** A type that is still growing after this many rounds is given up on, along with all the others. */
const MOST_ROUNDS = 12;

interface Cell {
  type: ValueType;
  /** The expressions whose values end up in it. */
  sources: ir.Expression[];
}

function itemSources(collection: ir.Expression): ir.Expression[] | undefined {
  return collection.type === "List"
    ? collection.items.map((item) => (item.type === "Range" ? { ...item, type: "Integer", value: 0 } : item))
    : undefined;
}

export function inferTypes(known: Known): NameTypes {
  const cells: Cell[] = [];
  const addCell = (type: ValueType, sources: ir.Expression[]): Cell => cells[cells.push({ type, sources }) - 1];
  const variables = new Map<VariableSymbol, Cell>();
  const results = new Map<FunctionSymbol, Cell>();
  const argumentsRead = new Map<ir.Variable, Cell>();

  for (const usage of known.functions.values()) {
    const definition = known.definitionOf(usage.symbol);
    if (!definition) continue;
    const byIndex = new Map<number, Cell>();
    for (const read of known.isClosed(usage) && !usage.usesArgumentList ? usage.argumentReads : []) {
      const index = argumentIndex(read) as number;
      const passed = byIndex.has(index) ? [] : usage.calls.flatMap(({ args }) => args[index] ?? []);
      if (!byIndex.has(index))
        byIndex.set(index, addCell(passed.length < usage.calls.length ? UNDEFINED : NOTHING, passed));
      argumentsRead.set(read, byIndex.get(index) as Cell);
    }
    results.set(
      usage.symbol,
      addCell(
        alwaysLeaves(definition.body, "Return") ? NOTHING : OPAQUE,
        usage.returns.map(({ value }) => value),
      ),
    );
  }
  for (const usage of known.variables.values()) {
    if (usage.isCapture || known.isExposed(usage) || known.isVolatile(usage.symbol)) continue;
    const cell = addCell(
      usage.keyedAssigns.length > 0 ? DICTIONARY : NOTHING,
      usage.assigns.map(({ value }) => value),
    );
    for (const { collection } of usage.loops) {
      const items = itemSources(collection);
      for (const item of items ?? []) cell.sources.push(item);
      if (!items) cell.type = join(cell.type, OPAQUE);
    }
    variables.set(usage.symbol, cell);
  }

  const ofBuiltin = (node: ir.Call): ValueType => (known.isBuiltin(symbolOf(node)) ? NO_NAME_TYPES.call(node) : OPAQUE);
  const types: NameTypes = {
    call: (node) => results.get(symbolOf(node))?.type ?? ofBuiltin(node),
    variable(node) {
      const symbol = symbolOf(node);
      const cell = variables.get(symbol) ?? argumentsRead.get(node);
      if (!cell && symbol.kind === "request" && !known.isVolatile(symbol))
        return node.key ? typeOfRequestLookup(symbol.name) : typeOfRequestVariable(symbol.name);
      const type = cell?.type ?? OPAQUE;
      return node.key && symbol.kind !== "arguments" ? typeOfLookup(type) : type;
    },
  };
  for (let round = 0; round < MOST_ROUNDS; round++) {
    let changed = false;
    for (const cell of cells) {
      const before = cell.type;
      for (const source of cell.sources) cell.type = join(cell.type, typeOf(source, types));
      changed ||= cell.type !== before;
    }
    if (!changed) return types;
  }
  return { variable: NO_NAME_TYPES.variable, call: ofBuiltin };
}
