/** Turns a linked program into IR. */

import { type Problem, Refusal } from "../../grammar/diagnostics/diagnostic.js";
import { BUILTINS } from "../../grammar/esi/builtins.js";
import { ARGUMENTS } from "../../grammar/esi/variables.js";
import type { Span } from "../../grammar/source/span.js";
import { analyzeScopes } from "../bind/analyze.js";
import type { LinkedProgram } from "../bind/link.js";
import type { Scopes } from "../bind/model.js";
import { chain } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import { renameAll } from "../tree/rename.js";
import { rewriteExpressions } from "../tree/rewrite.js";
import { walkExpressions } from "../tree/walk.js";
import { refuseCalledParameters } from "./calls.js";
import type { LowerOptions } from "./context.js";
import { Lowering } from "./context.js";
import { warnOfNames } from "./differences.js";
import { lowerOperation, lowerValue, runExpression } from "./expressions.js";
import { withFailureReport } from "./failure.js";
import { type HelperName, helperSources } from "./helpers/sources.js";
import { checkOwnership } from "./holders/ownership.js";
import { withKeyLists } from "./key-lists.js";
import { lowerTest } from "./logic.js";
import { lowerStatement } from "./statements.js";

export interface Lowered {
  body: ir.Statement[];
  /** The top-level variables and functions that the source does not know about. */
  generated: string[];
  /** The ESI names of what the entry file exports. */
  exported: string[];
  problems: Problem[];
  /** Whether a watched build of the javascript dialect would have anything to report. */
  hasWatches?: boolean;
}

const LOWERERS = {
  value: lowerValue,
  operation: lowerOperation,
  test: lowerTest,
  run: runExpression,
  statement: lowerStatement,
};

/** As JSON, since every use of a helper gets a copy with its own spans. */
const compiledHelpers = new Map<HelperName, string>();

function compileHelper(helper: HelperName, at: Span, options: LowerOptions): ir.Statement[] {
  let json = compiledHelpers.get(helper);
  if (json === undefined) {
    const program = options.parseHelper(helperSources().get(helper) as string);
    json = JSON.stringify(lower(program, analyzeScopes(program), options).body);
    compiledHelpers.set(helper, json);
  }
  return JSON.parse(json, (key, value) => (key === "start" || key === "end" ? at[key] : value));
}

const plainEquality = (node: ir.Expression): ir.Expression =>
  node.type === "Call" && node.name === "same" ? chain(node, "==", node.args) : node;

function defineHelpers(cx: Lowering): ir.Statement[] {
  const definitions: ir.Statement[] = [];
  // Naming a helper that another one calls adds it to the map, and so to this loop.
  for (const [helper, { at }] of cx.helpers) {
    // Should assignments leak out of functions at the edge, a helper's still cannot meet anyone else's.
    const locals = new Map([[ARGUMENTS, ARGUMENTS]]);
    const localName = (name: string): string =>
      locals.get(name) ?? (locals.set(name, cx.scopes.names.fresh(name[0])).get(name) as string);
    const functionName = (name: string): string =>
      helperSources().has(name) ? cx.helperName(at, name as HelperName) : name;
    const body = compileHelper(helper, at, cx.options);
    definitions.push(
      ...renameAll(cx.searchesLoosely ? body : rewriteExpressions(body, plainEquality), localName, functionName),
    );
  }
  return definitions;
}

/** Functions named like a built-in are lowered under other names, and get their own back unless generated code needs the built-in. */
function keepingBuiltinsApart(scopes: Scopes, work: () => ir.Statement[]): ir.Statement[] {
  const shadowing = scopes.functions.filter(({ esiName }) => BUILTINS.has(esiName));
  if (shadowing.length === 0) return work();
  const standIns = new Map(shadowing.map(({ esiName }) => [esiName, scopes.functionNames.fresh(esiName)]));
  for (const info of shadowing) info.esiName = standIns.get(info.esiName) as string;
  const body = work();
  const originals = new Map([...standIns].map(([name, standIn]) => [standIn, name]));
  for (const info of shadowing) info.esiName = originals.get(info.esiName) as string;
  // The printer has its own use for these two.
  const needed = new Set(["str", "dquote"]);
  walkExpressions(body, (node) => node.type === "Call" && needed.add(node.name));
  for (const [standIn, name] of originals) if (needed.has(name)) originals.delete(standIn);
  return renameAll(
    body,
    (name) => name,
    (name) => originals.get(name) ?? name,
  );
}

export function lower(program: LinkedProgram, scopes: Scopes, options: LowerOptions): Lowered {
  const cx = new Lowering(program, scopes, options, LOWERERS);
  try {
    const body = keepingBuiltinsApart(scopes, () => {
      for (const module of program.modules) module.program.body.forEach(cx.statement);
      const own = withKeyLists(cx, cx.hoisted.length > 0 ? [...cx.hoisted, ...cx.out] : cx.out);
      return withFailureReport(cx, cx.helpers.size > 0 ? [...defineHelpers(cx), ...own] : own);
    });
    refuseCalledParameters(cx);
    warnOfNames(cx);
    const generated = [
      ...cx.generated,
      ...[...cx.helpers.values()].map(({ name }) => name),
      ...(cx.failures ? [cx.failures] : []),
    ];
    const exported = [
      ...scopes.bindings.filter((each) => each.exported),
      ...scopes.functions.filter((each) => each.exported),
    ].map(({ esiName }) => esiName);
    return {
      body,
      generated,
      exported,
      problems: scopes.hasPush ? [...cx.problems, ...checkOwnership(scopes, program)] : cx.problems,
    };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { body: [], generated: [], exported: [], problems: [...cx.problems, error.problem] };
  }
}
