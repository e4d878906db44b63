/** What lies round the files of the javascript dialect: the options, other ESI, and the files of the js2esi dialect. */

import type { Problem } from "../../grammar/diagnostics/diagnostic.js";
import { otherDialect } from "../../grammar/diagnostics/javascript.js";
import { isEsiName } from "../../grammar/esi/variables.js";
import type * as ast from "../../grammar/js/ast.js";
import type { ParsedFile } from "../../grammar/js/parsed-file.js";
import type { Span } from "../../grammar/source/span.js";
import { contains } from "../../grammar/source/span.js";
import { BOOLEAN, INTEGER, join, LIST, NOTHING, STRING, UNDEFINED, type ValueType } from "../../grammar/types.js";
import { analyze } from "../analyze/analyze.js";
import { findBoundary } from "../analyze/boundary.js";
import type { Binding, FunctionInfo, Scopes } from "../bind/model.js";
import { reachableFunctions } from "../bind/model.js";
import { TypeInference } from "../bind/types.js";
import type * as source from "../javascript/core/source.js";
import type { Found, Modules } from "../javascript/normalize/modules.js";
import type { Shown, Surroundings } from "../javascript/normalize/normalize.js";
import { returnsValue } from "../js2esi/functions.js";
import type { Lowered } from "../js2esi/lower.js";
import { assign, call, dictionary, integer, list, text, variable } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import { typeOf } from "../tree/queries.js";
import type { Compilation } from "./compilation.js";
import type { Exports } from "./legacy.js";
import { bindLegacy } from "./legacy.js";

const named = (name: string): ast.TypeMeaning => ({ kind: "name", name, args: [] });

/** What the js2esi dialect's kinds of value say of a type. */
function meaningOf(type: ValueType): ast.TypeMeaning {
  if (type === (STRING | UNDEFINED)) return { kind: "union", members: [named("string"), named("undefined")] };
  const names: Record<number, string> = {
    [STRING]: "string",
    [INTEGER]: "number",
    [BOOLEAN]: "boolean",
    [LIST]: "Array",
  };
  return names[type] ? named(names[type]) : { kind: "other" };
}

function sampleOf(at: Span, meaning: ast.TypeMeaning): ir.Expression {
  const samples: Record<string, ir.Expression> = {
    number: integer(at, 1),
    string: text(at, "x"),
    Array: list(at, []),
    record: dictionary(at, []),
  };
  return samples[meaning.kind === "name" ? meaning.name : meaning.kind] ?? variable(at, "jsl_unknown");
}

export class Mixture implements Surroundings {
  readonly define: Surroundings["define"];
  readonly globals: readonly string[];
  readonly scopes: Scopes;
  /** What the js2esi files give, but for their code. */
  readonly lowered: Omit<Lowered, "body"> = { generated: [], exported: [], problems: [] };
  private readonly exports: Map<ParsedFile, Exports>;
  /** Their code: what runs before each file of the javascript dialect, and after the last. */
  private readonly segments: ir.Statement[][] = [[]];
  private readonly proved = new Map<string, ast.TypeMeaning>();

  constructor(
    private readonly modules: Modules,
    private readonly compilation: Compilation,
    counts: boolean,
    readonly isMarked?: (node: object) => boolean,
  ) {
    const { define = {}, globals = [] } = compilation.options;
    const { program, scopes, exports } = bindLegacy(modules, define);
    [this.define, this.globals, this.scopes, this.exports] = [define, globals, scopes, exports];
    if (program === modules.program) return;
    const exported = [...scopes.bindings, ...scopes.functions].flatMap((each) => (each.exported ? each.esiName : []));
    const warnings: Problem[] = [];
    for (const [node, file] of modules.program.targets) {
      if (!modules.files.some((own) => contains(own.program, node))) continue;
      // An inline function that is exported is also defined, where that is possible.
      for (const item of exports.get(file)?.values() ?? []) item.exported = true;
      if (node.source && compilation.looksLikeJavaScript(file))
        warnings.push(otherDialect(node.source, file.file.name));
    }
    const { body, generated, problems } = compilation.lowerQuietly(program, scopes, counts);
    const standIns = program.modules.filter((file) => !modules.program.modules.includes(file));
    const isStandIn = ({ start, end }: Span): boolean =>
      end > start && standIns.some((file) => contains(file.program, { start, end }));
    for (const node of body) {
      if (!isStandIn(node)) this.segments[node.type === "Function" ? 0 : this.segments.length - 1].push(node);
      else if (node.type === "Comment") this.segments.push([]);
    }
    this.lowered = {
      generated,
      exported: modules.program.entry.program.dialect ? [] : exported,
      problems: [...warnings, ...scopes.problems, ...problems],
    };
  }

  codeBefore(file: ParsedFile | undefined): ir.Statement[] {
    this.files ??= new Map(this.modules.files.map((each, at) => [each, at]));
    return this.segments[(file && this.files.get(file)) ?? this.files.size] ?? [];
  }

  private files: Map<ParsedFile, number> | undefined;

  /** What the analysis of the lowered files proves of an expression that comes after them. */
  private provedFor(key: string, probe: ir.Expression): ast.TypeMeaning {
    if (!this.proved.has(key)) {
      const body = [...this.segments.flat(), assign(probe, "jsl_probe", probe)];
      const facts = analyze(body, findBoundary(body, [], []));
      this.proved.set(key, meaningOf(typeOf((facts.body.at(-1) as ir.Assign).value, facts.types)));
    }
    return this.proved.get(key) as ast.TypeMeaning;
  }

  legacyExport(file: ParsedFile, name: string): source.Outside {
    const item = this.exports.get(file)?.get(name) as Binding | FunctionInfo;
    const { esiName } = item;
    const at = file.program;
    if (!("node" in item))
      return { esiName, as: "variable", meaning: () => this.provedFor(esiName, variable(at, esiName)) };
    const changesParameter = ({ locals }: FunctionInfo): boolean =>
      locals.some(({ keyedWrites, kind }) => kind === "parameter" && keyedWrites.length > 0);
    const defined = {
      ...{ name: item.name, at: item.identifier, returnsValue: returnsValue(item) },
      isInline: !this.segments[0].some((node) => node.type === "Function" && node.name === esiName),
      mayChangeArguments:
        [...reachableFunctions(item, () => true)].some(changesParameter) ||
        this.scopes.functionNames.count("list_delitem") > 0,
    };
    const meaning = (args: ast.TypeMeaning[]): ast.TypeMeaning =>
      this.provedFor(
        `${esiName} ${JSON.stringify(args)}`,
        call(
          at,
          esiName,
          args.map((each) => sampleOf(at, each)),
        ),
      );
    return { esiName, as: "function", defined, meaning };
  }

  /** The exports of the entry, and the names that the user asks to keep. */
  get shownByEntry(): Shown[] {
    const { modules } = this;
    const { entry } = modules.program;
    const { keep = [] } = this.compilation.options;
    if (!entry.program.dialect) return [];
    const found = new Map<string, Found | undefined>();
    for (const [name, own] of modules.of(entry).names.topLevel)
      if (own.kind !== "import" && (keep.includes(name) || keep.includes("*")))
        found.set(name, { file: entry, name: own });
    for (const name of modules.exportedNames(entry)) if (name !== "default") found.set(name, modules.find(entry, name));
    return [...found].flatMap(([esiName, each]) =>
      each && typeof each.name !== "string" && isEsiName(esiName) ? { found: each, esiName, passed: undefined } : [],
    );
  }

  private types: TypeInference | undefined;

  private passedTo({ calls }: FunctionInfo): ast.TypeMeaning[] {
    this.types ??= new TypeInference(this.scopes);
    const { types } = this;
    const kindsAt = (at: number): ValueType =>
      calls.reduce((all, { args }) => join(all, args[at] ? types.likely(args[at]) : NOTHING), NOTHING);
    return Array.from({ length: Math.max(...calls.map(({ args }) => args.length)) }, (_, at) => meaningOf(kindsAt(at)));
  }

  shownBy(file: ParsedFile): Shown[] {
    const toLegacy = [...(this.exports.get(file) ?? [])].flatMap(([name, item]): Shown | [] => {
      const found = ("node" in item ? item.calls : item.reads).length > 0 && this.modules.find(file, name);
      return found ? { found, esiName: item.esiName, passed: "node" in item ? this.passedTo(item) : undefined } : [];
    });
    return file === this.modules.program.entry ? [...toLegacy, ...this.shownByEntry] : toLegacy;
  }
}
