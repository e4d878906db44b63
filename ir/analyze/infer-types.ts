/** The type of each variable, argument and result: the union of all that is ever put there. */
import { BUILTINS } from "../../grammar/esi/builtins.js";
import { ALWAYS_SET, ARGUMENTS, isRequestVariable } from "../../grammar/esi/variables.js";
import { DICTIONARY, INTEGER, isOnly, LIST, OPAQUE, STRING, UNDEFINED, type ValueType } from "../../grammar/types.js";
import type * as ir from "../tree/nodes.js";
import { alwaysLeaves, argumentIndex, type NameTypes, NO_NAME_TYPES, typeOf } from "../tree/queries.js";
import type { FunctionUsage, VariableUsage } from "./usage.js";

/** What this needs of the analysis. */
interface Known {
  variables: ReadonlyMap<string, VariableUsage>;
  functions: ReadonlyMap<string, FunctionUsage>;
  isVolatile(name: string): boolean;
  isExposed(usage: VariableUsage): boolean;
  isClosed(usage: FunctionUsage): boolean;
  isBuiltin(name: string): boolean;
  definitionOf(name: string): ir.FunctionDefinition | undefined;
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
  const variables = new Map<string, Cell>();
  const results = new Map<string, Cell>();
  const argumentsRead = new Map<ir.Variable, Cell>();

  for (const usage of known.functions.values()) {
    const definition = known.definitionOf(usage.name);
    if (!definition) continue;
    const byIndex = new Map<number, Cell>();
    for (const read of known.isClosed(usage) && !usage.usesArgumentList ? usage.argumentReads : []) {
      const index = argumentIndex(read) as number;
      const passed = byIndex.has(index) ? [] : usage.calls.flatMap(({ args }) => args[index] ?? []);
      if (!byIndex.has(index)) byIndex.set(index, addCell(passed.length < usage.calls.length ? UNDEFINED : 0, passed));
      argumentsRead.set(read, byIndex.get(index) as Cell);
    }
    results.set(
      usage.name,
      addCell(
        alwaysLeaves(definition.body, "Return") ? 0 : OPAQUE,
        usage.returns.map(({ value }) => value),
      ),
    );
  }
  for (const usage of known.variables.values()) {
    if (usage.isCapture || known.isExposed(usage) || known.isVolatile(usage.name)) continue;
    const cell = addCell(
      usage.keyedAssigns.length > 0 ? DICTIONARY : 0,
      usage.assigns.map(({ value }) => value),
    );
    for (const { collection } of usage.loops) {
      const items = itemSources(collection);
      for (const item of items ?? []) cell.sources.push(item);
      if (!items) cell.type |= OPAQUE;
    }
    variables.set(usage.name, cell);
  }

  const types: NameTypes = {
    call: ({ name }) =>
      results.get(name)?.type ?? (known.isBuiltin(name) ? (BUILTINS.get(name)?.result as ValueType) : OPAQUE),
    variable(node) {
      const { name, key } = node;
      const cell = variables.get(name) ?? argumentsRead.get(node);
      if (!cell && isRequestVariable(name) && !known.isVolatile(name)) {
        if (!key) return ALWAYS_SET.has(name) ? STRING : STRING | UNDEFINED;
        return name === "HTTP_ACCEPT_LANGUAGE" ? OPAQUE : STRING | UNDEFINED | (name === "QUERY_STRING" ? LIST : 0);
      }
      const type = cell?.type ?? OPAQUE;
      if (!key || name === ARGUMENTS || type === 0) return type;
      return isOnly(type, STRING | INTEGER | UNDEFINED) ? STRING | UNDEFINED : OPAQUE;
    },
  };
  for (let round = 0; round < MOST_ROUNDS; round++) {
    let changed = false;
    for (const cell of cells) {
      const before = cell.type;
      for (const source of cell.sources) cell.type |= typeOf(source, types);
      changed ||= cell.type !== before;
    }
    if (!changed) return types;
  }
  return {
    variable: NO_NAME_TYPES.variable,
    call: (node) => (known.isBuiltin(node.name) ? NO_NAME_TYPES.call(node) : OPAQUE),
  };
}
