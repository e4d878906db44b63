/** From the code of the page and of its functions to one program with readable names. */

import { BUILTINS } from "../../../grammar/esi/builtins.js";
import type { Names } from "../../../grammar/esi/names.js";
import {
  ARGUMENTS,
  DEFAULT_CAPTURES,
  DEFAULT_ITEM,
  isEsiName,
  isRequestVariable,
  splitLoopVariable,
} from "../../../grammar/esi/variables.js";
import type { Span } from "../../../grammar/source/span.js";
import { heldAcross, restoring } from "../../lower/recursion.js";
import { assign, integer, variable } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { renameAll } from "../../tree/rename.js";
import { deeply, forEachOwnExpression, walkExpressions, walkStatements } from "../../tree/walk.js";
import { type Made, tidy } from "./tidy.js";

export interface Parts extends Made {
  /** Where each function is written, and its variables that live in boxes. */
  origins: Map<string, { at: Span; boxed: string[] }>;
  start: Span;
  /** The tables in which other code has noted its names. */
  names: Names;
  functionNames: Names;
  /** Goes before every variable, to keep them from those of an evaluated fragment. */
  prefix: string;
}

function calleesOf(body: ir.Statement[], { functions }: Made): Set<string> {
  const callees = new Set<string>();
  walkExpressions(body, (node) => node.type === "Call" && functions.has(node.name) && callees.add(node.name));
  return callees;
}

function localsOf(body: ir.Statement[]): Set<string> {
  const locals = new Set<string>();
  walkStatements(
    body,
    (node) =>
      (node.type === "Assign" && !node.key
        ? locals.add(node.name)
        : node.type === "Foreach" && locals.add(node.item)) || true,
  );
  return locals;
}

/** The sets of functions that can call each other, callees first. Kosaraju's algorithm, without recursion. */
function components(calls: ReadonlyMap<string, ReadonlySet<string>>): string[][] {
  const callers = new Map([...calls.keys()].map((name) => [name, [] as string[]]));
  for (const [name, callees] of calls) for (const callee of callees) callers.get(callee)?.push(name);
  const [finished, seen] = [[] as string[], new Set<string>()];
  for (const start of calls.keys()) {
    const open: [string, Iterator<string>][] = [];
    const enter = (name: string): unknown =>
      seen.has(name) || open.push([name, ((seen.add(name) && calls.get(name)) || new Set<string>()).values()]);
    for (enter(start); open.length > 0; ) {
      const next = open[open.length - 1][1].next();
      if (next.done) finished.push((open.pop() as [string, unknown])[0]);
      else enter(next.value);
    }
  }
  const groups = finished.toReversed().flatMap((start) => {
    if (!seen.delete(start)) return [];
    const group = [start];
    for (const name of group) for (const caller of callers.get(name) ?? []) if (seen.delete(caller)) group.push(caller);
    return [group];
  });
  return groups.reverse();
}

/** The same for two bodies that differ only in their places and in the names of their own variables. */
function fingerprint(name: string, body: ir.Statement[]): string {
  const numbers = new Map([name, ...localsOf(body)].map((each, at) => [each, at]));
  return JSON.stringify(body, (key, value) =>
    key === "start" || key === "end"
      ? undefined
      : key === "name" || key === "item"
        ? (numbers.get(value) ?? value)
        : value,
  );
}

/** In the order of definition. Two that came out the same become one, and a recursion keeps its variables on any engine. */
function defineFunctions(parts: Parts): { definitions: ir.FunctionDefinition[]; replaced: Map<string, string> } {
  const calls = new Map([...parts.functions].map(([name, body]) => [name, calleesOf(body, parts)]));
  const [replaced, byFingerprint] = [new Map<string, string>(), new Map<string, string>()];
  const definitions: ir.FunctionDefinition[] = [];
  const repeatedBases = new Map<string, number>();
  const baseOf = (name: string): string => name.slice(0, name.indexOf("#"));
  for (const name of calls.keys()) repeatedBases.set(baseOf(name), (repeatedBases.get(baseOf(name)) ?? 0) + 1);
  let temporaries = 0;
  for (const group of components(calls))
    for (const name of group) {
      const { at, boxed } = parts.origins.get(name) as { at: Span; boxed: string[] };
      const made = parts.functions.get(name) as ir.Statement[];
      let body = [...(calls.get(name) ?? [])].some((callee) => replaced.has(callee))
        ? renameAll(
            made,
            (each) => each,
            (each) => replaced.get(each) ?? each,
          )
        : made;
      if (group.length === 1 && !parts.roots.includes(name) && (repeatedBases.get(baseOf(name)) ?? 0) > 1) {
        const print = fingerprint(name, body);
        const twin = byFingerprint.get(print);
        if (twin) {
          replaced.set(name, twin);
          continue;
        }
        byFingerprint.set(print, name);
      }
      if (group.length > 1 || calls.get(name)?.has(name)) {
        const held = heldAcross(body, localsOf(body), (call) => group.includes(call.name)).map((each) =>
          variable(at, each),
        );
        const places = [...held, ...boxed.map((each) => variable(at, each, integer(at, 0)))];
        if (places.length > 0) body = restoring(body, at, places, () => `#-${++temporaries}`);
      }
      definitions.push({ type: "Function", start: at.start, end: at.end, name, locals: [...localsOf(body)], body });
    }
  return { definitions, replaced };
}

const isSpecial = (name: string): boolean =>
  [ARGUMENTS, DEFAULT_CAPTURES, DEFAULT_ITEM].includes(name) ||
  isRequestVariable(name) ||
  splitLoopVariable(name) !== undefined;

function namer(
  table: Names,
  prefix: string,
  isTaken: (name: string) => boolean,
  given: Map<string, string>,
): (name: string) => string {
  return (name) => {
    const at = name.indexOf("#");
    if (at < 0 || given.has(name)) return given.get(name) ?? name;
    const base = prefix + (name.slice(0, at) || "jsl");
    const isFree =
      at > 0 &&
      isEsiName(base) &&
      /^[A-Za-z]/.test(base) &&
      base.length < 200 &&
      table.count(base) === 0 &&
      !isTaken(base);
    if (isFree) table.note(base);
    given.set(name, isFree ? base : table.fresh(base));
    return given.get(name) as string;
  };
}

/** Reserves the names that are final already. Gives the variables that are assigned. */
function noteNames(body: ir.Statement[], { names, functionNames }: Parts): Set<string> {
  const assigned = new Set<string>();
  const note = (table: Names, name: string): void => {
    if (!name.includes("#") && table.count(name) === 0) table.note(name);
  };
  const noteUses = deeply((node) => {
    if (node.type === "Variable") note(names, node.name);
    else if (node.type === "Call") note(functionNames, node.name);
  });
  walkStatements(body, (node) => {
    forEachOwnExpression(node, noteUses);
    if (node.type === "Assign") assigned.add(node.name);
    if (node.type === "Assign" || node.type === "Foreach") note(names, node.type === "Assign" ? node.name : node.item);
    else if (node.type === "Function") note(functionNames, node.name);
    else if (node.type === "Choose") for (const { matchName } of node.whens) if (matchName) note(names, matchName);
  });
  return assigned;
}

export function assemble(parts: Parts): { body: ir.Statement[]; generated: string[] } {
  const needed = tidy(parts);
  const { definitions, replaced } = defineFunctions(parts);
  const assigned = noteNames([...definitions, ...parts.page], parts);
  const boxes = [...parts.boxes].flatMap(([name, initial]) =>
    needed.has(name) || assigned.has(name) ? assign(parts.start, name, initial) : [],
  );
  const all = [...definitions, ...boxes, ...parts.page];
  const [variables, functions] = [new Map<string, string>(), new Map<string, string>()];
  const functionName = namer(parts.functionNames, parts.prefix, (name) => BUILTINS.has(name), functions);
  const body = renameAll(all, namer(parts.names, parts.prefix, isSpecial, variables), (name) =>
    functionName(replaced.get(name) ?? name),
  );
  return { body, generated: [...variables.values(), ...functions.values()] };
}
