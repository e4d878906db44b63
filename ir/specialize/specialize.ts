/** Turns a program with files in the javascript dialect into IR. */

import { isError, type Problem, Refusal } from "../../grammar/diagnostics/diagnostic.js";
import { overLimit } from "../../grammar/diagnostics/syntax.js";
import { isEsiName } from "../../grammar/esi/variables.js";
import type * as ast from "../../grammar/js/ast.js";
import type { ParsedFile } from "../../grammar/js/parsed-file.js";
import { LIMITS } from "../../grammar/limits.js";
import type { Span } from "../../grammar/source/span.js";
import type { LexicalNames } from "../bind/lexical.js";
import type { LinkedProgram } from "../bind/link.js";
import type { Scopes } from "../bind/model.js";
import { respond } from "../lower/failure.js";
import type { Lowered } from "../lower/lower.js";
import { ifThen, text, variable } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import { rewriteStatements } from "../tree/rewrite.js";
import { bind } from "./control/assignments.js";
import { jump, labelled } from "./control/branches.js";
import { callValue } from "./control/calls.js";
import { conditionOf } from "./control/conditions.js";
import { valueOfExpression } from "./control/expressions.js";
import { failPage, pendingFailure } from "./control/failures.js";
import { runFunction, runInstance } from "./control/instances.js";
import { makeStatement } from "./control/statements.js";
import { Context, type SpecializeOptions } from "./core/context.js";
import type { Arguments, Instance, Value, Variable } from "./core/model.js";
import { type Published, publish } from "./host/exports.js";
import { foreign, fromForeign } from "./host/foreign.js";
import { callOutside } from "./host/legacy.js";
import { type Mixed, mixDialects } from "./host/mixing.js";
import { Modules } from "./host/modules.js";
import { render } from "./jsx/render.js";
import { assemble } from "./output/assemble.js";
import * as t from "./types/lattice.js";
import { describeAll, staticValue } from "./values/constants.js";
import { createVariable, declareNames, initialize } from "./values/variables.js";

export interface Specialized extends Lowered {
  /** Those of the files in the js2esi dialect. */
  scopes: Scopes;
  entryNames: LexicalNames | undefined;
  /** All that the variable declared at this offset ever holds, or the function returns, in the words of TypeScript. */
  typeAt(offset: number): string | undefined;
}

/** Runs and expansions together may visit this many nodes for each character of source. */
const NODES_PER_CHARACTER = 50;

/** The edge's own names: `globals`, and what TypeScript declares. */
function declareOutside(cx: Context, modules: Modules, files: ParsedFile[]): void {
  for (const name of cx.options.globals)
    modules.declared.set(name, () =>
      staticValue(
        cx,
        cx.intern(`request ${name}`, () =>
          cx.known("request", { name, call: (args: Arguments) => callOutside(cx, name, args) }),
        ),
      ),
    );
  for (const node of files.flatMap(({ program }) => program.body))
    for (const { name, as, meaning } of node.type === "TypeDeclaration" ? node.declares : []) {
      const call = (args: Arguments): Value => fromForeign(cx, callOutside(cx, name, args), meaning);
      if (as === "type") cx.typeNames.set(name, meaning);
      else if (as === "function")
        modules.declared.set(name, () =>
          staticValue(
            cx,
            cx.intern(`outside ${name}`, () => cx.known("native", { name, call })),
          ),
        );
      else if (isEsiName(name) && !/^(?:HTTP_|QUERY_STRING$|GEO$|RE(?:QUEST|MOTE)_)/.test(name))
        modules.declared.set(name, () =>
          fromForeign(cx, foreign(cx.store(variable(cx.at, name, null, text(cx.at, "")))), meaning),
        );
    }
}

function runModule(cx: Context, modules: Modules, file: ParsedFile, published: readonly Published[]): void {
  const module = modules.of(file);
  cx.within({ frame: modules.frameOf(module) }, () => {
    for (const node of file.program.body) {
      const { writes } = cx.counts;
      const statement = (node.type === "Export" && node.declaration) || node;
      if (node.type === "Export" && statement.type === "ExpressionStatement")
        cx.on(node, () =>
          initialize(
            cx,
            cx.place.frame.bindings.get(module.names.defaultExport(node)) as Variable,
            cx.value(statement.expression),
          ),
        );
      else cx.statement(statement);
      if (published.length > 0 && (statement.type === "Declaration" || writes !== cx.counts.writes))
        publish(cx, published, false);
    }
    publish(cx, published, true);
  });
}

/** Stands for the code of js2esi files, which comes in at the end. */
const placeholder = (at: Span, index: number): ir.Comment => ({
  type: "Comment",
  start: at.start,
  end: at.start,
  text: `\0${index}`,
});

function runPage(cx: Context, page: Instance, program: LinkedProgram, modules: Modules, mixed: Mixed): void {
  const files = program.modules.filter((file) => file.program.dialect);
  const work = (): void => {
    cx.frozen.clear();
    for (const file of files)
      cx.within({ frame: modules.frameOf(modules.of(file)) }, () => {
        declareNames(cx, file.program);
        for (const name of modules.of(file).names.unnamed) createVariable(cx, name);
      });
    cx.reaches(() =>
      labelled(cx, (end) => {
        const onThrow = (): never => {
          const { finalizer } = cx.place;
          finalizer?.defer(onThrow);
          failPage(cx, "code", "threw an error");
          return jump(cx, end);
        };
        cx.within({ onThrow }, () => {
          for (const [index, file] of files.entries()) {
            if (mixed.segments[index].length > 0) cx.emit(placeholder(cx.at, index));
            runModule(cx, modules, file, mixed.published(modules, file));
          }
          if (mixed.segments[files.length].length > 0) cx.emit(placeholder(cx.at, files.length));
        });
      }),
    );
  };
  runInstance(cx, page, work, { onReturn: undefined, onThrow: () => cx.unreachable() });
}

/** Runs whatever has lost its footing, the page last, until nothing has. */
function settle(cx: Context, page: Instance): void {
  while (cx.queue.size > 0) {
    for (const instance of cx.queue) {
      if (instance === page) continue;
      if (instance.work) instance.work();
      else runFunction(cx, instance);
      if (cx.counts.nodes > cx.mostNodes) break;
    }
    if (cx.counts.nodes > cx.mostNodes)
      throw new Refusal(
        overLimit(
          page.site,
          "Working out the types of this program goes past the limit on effort",
          "Split it into several pages, or give fewer kinds of value to each function.",
        ),
      );
    if (cx.queue.has(page)) page.work?.();
  }
}

export function specialize(
  program: LinkedProgram,
  options: SpecializeOptions,
  lowerLegacy: Parameters<typeof mixDialects>[2],
): Specialized {
  const files = program.modules.filter((file) => file.program.dialect);
  const mixed = mixDialects(program, options, lowerLegacy);
  const modules = new Modules(program, mixed.legacy);
  const cx = new Context(options, {
    value: valueOfExpression,
    condition: conditionOf,
    statement: makeStatement,
    call: callValue,
    bind,
    render,
    outerName: (context, node) => modules.outerName(context, node),
    library: (context, file, name) => modules.library(context, file, name),
  });
  const texts = [...new Set(program.targets.values()), program.entry].map(({ file }) => file.text);
  const mentions = (pattern: RegExp): boolean => texts.some((each) => pattern.test(each));
  const start = { start: program.entry.program.start, end: program.entry.program.start };
  Object.assign(cx, {
    at: start,
    mostNodes: LIMITS.inlineNodes + NODES_PER_CHARACTER * texts.reduce((size, each) => size + each.length, 0),
  });
  cx.setsStatus = mentions(/set_response_code|set_redirect|\beval\b/);
  cx.readsErrors = files.some((file) => modules.of(file).names.readsErrors);
  declareOutside(cx, modules, files);
  const typeAt = (offset: number): string | undefined => {
    const types = [...cx.explained].flatMap(([{ declaration }, found]) =>
      declaration.start === offset ? [...found] : [],
    );
    return types.length > 0 ? describeAll(types) : undefined;
  };
  const entryNames = program.entry.program.dialect && modules.of(program.entry).names;
  const names = { scopes: mixed.scopes, entryNames, typeAt };
  const failed = (problems: Problem[]): Specialized => ({ body: [], generated: [], exported: [], problems, ...names });
  const ofNames = [...mixed.problems, ...modules.problems((name) => Object.hasOwn(options.define, name))];
  if (ofNames.some(isError)) return failed(ofNames);

  const page = cx.createInstance({
    name: "",
    closure: undefined,
    frame: modules.frameOf(modules.of(files[0])),
    isGuarded: false,
    libraryDepth: 0,
  });
  page.work = () => runPage(cx, page, program, modules, mixed);
  try {
    settle(cx, page);
  } catch (error) {
    if (error instanceof Refusal) return failed([error.problem]);
    throw error;
  }
  const reached = new Set([page]);
  for (const instance of reached) for (const callee of instance.callees) reached.add(callee);
  const problems = [...ofNames, ...[...reached].flatMap((instance) => instance.problems)];
  if (problems.some(isError)) return failed(problems);

  const functions = [...reached].slice(1);
  const boxedIn = new Map<Instance, string[]>();
  for (const { isBoxed, region, name } of cx.boxedVariables)
    if (isBoxed && !boxedIn.get(region.instance)?.push(name)) boxedIn.set(region.instance, [name]);
  const pending = cx.hasFailures && pendingFailure(cx);
  const hasEval = mentions(/\beval\b/);
  const { body, generated } = assemble({
    page: pending ? [...page.body, ifThen(pending, [respond(pending)])] : page.body,
    functions: new Map(functions.map(({ name, body: own }) => [name, own])),
    roots: functions.filter(({ work }) => work).map(({ name }) => name),
    pure: new Set(
      functions
        .filter(({ effects, thrown, result }) => !effects && !thrown && !t.isNever(result))
        .map(({ name }) => name),
    ),
    boxes: cx.boxes,
    origins: new Map(
      functions.map((instance) => [
        instance.name,
        {
          at: instance.closure?.frame.unit.isLibrary ? instance.site : (instance.closure?.origin as ast.Node),
          boxed: boxedIn.get(instance) ?? [],
        },
      ]),
    ),
    start,
    names: mixed.names,
    functionNames: mixed.functionNames,
    prefix: hasEval ? "page_" : "",
  });
  const whole = mixed.segments.some((segment) => segment.length > 0)
    ? [
        ...mixed.definitions,
        ...rewriteStatements(body, (node) =>
          node.type === "Comment" && node.text.startsWith("\0") ? mixed.segments[Number(node.text.slice(1))] : node,
        ),
      ]
    : [...mixed.definitions, ...body];
  return {
    body: whole,
    generated: [...(hasEval ? [] : generated), ...mixed.generated],
    exported: mixed.exported(modules),
    problems,
    hasWatches: cx.hasWatches,
    ...names,
  };
}
