/** The library's functions on text. Each function is one pipeline. Bad input is reported in `diagnostics`, never thrown. */

import { printJs } from "../../emit/js.js";
import { formatJs } from "../../emit/js-format.js";
import type { SourceMap } from "../../emit/source-map.js";
import { type Diagnostic, isError } from "../../grammar/diagnostics/diagnostic.js";
import { layoutTrimmed } from "../../grammar/diagnostics/esi.js";
import { withoutSuppressed } from "../../grammar/diagnostics/suppressions.js";
import type * as Ast from "../../grammar/js/ast.js";
import type { ParsedFile } from "../../grammar/js/parsed-file.js";
import type { Token } from "../../grammar/js/token.js";
import { forEachChild, type Visitors, walkTree } from "../../grammar/js/walk.js";
import type { SourceFile } from "../../grammar/source/sources.js";
import { FILE_START } from "../../grammar/source/span.js";
import { parseEsiFile } from "../../parser/esi/parse.js";
import { parseJs } from "../../parser/js/parse.js";
import { tokenizeFile } from "../../parser/tokenize.js";
import { raise } from "../raise/raise.js";
import { trimLayout } from "../raise/trim.js";
import type * as Esi from "../tree/nodes.js";
import { type EsiNode, forEachEsiChild } from "../tree/walk-document.js";
import type { CompileOptions } from "./compile.js";
import { compile as compileText } from "./compile.js";
import { type DecompileOptions, type LanguageOptions, type Output, onFile, type SourceOptions } from "./options.js";

export type { Target } from "../../grammar/esi/targets/targets.js";
export type { Resolver } from "../bind/link.js";
export type { RunResult } from "../evaluate/session.js";
export type { Rule } from "../lint/lint.js";
export { type CheckOptions, check } from "./check.js";
export { type RunOptions, run } from "./run.js";
export type {
  Ast,
  CompileOptions,
  DecompileOptions,
  Diagnostic,
  Esi,
  LanguageOptions,
  Output,
  SourceMap,
  SourceOptions,
  Token,
  Visitors,
};

export function tokenize(
  source: string,
  options: LanguageOptions = {},
): { tokens: Token[]; diagnostics: Diagnostic[] } {
  return onFile(source, options, { tokens: [] as Token[] }, (file) =>
    tokenizeFile(file, options.language ?? "js", options.dialect),
  );
}

/** Parses JS lite. There is always a tree: a statement that does not parse is reported and left out. */
export function parse(source: string, options: SourceOptions = {}): { ast: Ast.Program; diagnostics: Diagnostic[] } {
  const empty: Ast.Program = { type: "Program", start: 0, end: source.length, body: [], comments: [] };
  return onFile(source, options, { ast: empty }, (file) => {
    const { program, problems } = parseJs(file, undefined, options.dialect);
    return { ast: program, problems };
  });
}

export function parseEsi(
  source: string,
  options: SourceOptions = {},
): { ast: Esi.Document; diagnostics: Diagnostic[] } {
  const empty: Esi.Document = { type: "Document", start: 0, end: source.length, body: [] };
  return onFile(source, options, { ast: empty }, (file) => {
    const { document, problems } = parseEsiFile(file);
    return { ast: document, problems };
  });
}

/** Visits a tree depth first. A visitor that returns `false` skips the node's children. */
export function walk(tree: Ast.Node, visitors: Visitors): void;
export function walk(tree: Esi.Document, visitors: Visitors<EsiNode>): void;
export function walk(tree: Ast.Node | Esi.Document, visitors: Visitors | Visitors<EsiNode>): void {
  if (tree.type === "Document") walkTree<EsiNode>(tree, visitors as Visitors<EsiNode>, forEachEsiChild);
  else walkTree(tree, visitors as Visitors, forEachChild);
}

/** JS lite to ESI. */
export function compile(source: string, options: CompileOptions = {}): Output & { map?: SourceMap } {
  return compileText(source, options);
}

/** ESI to JS lite. */
export function decompile(source: string, options: DecompileOptions = {}): Output {
  return onFile<Partial<Output>>(source, options, {}, (file, sources) => {
    const { document: parsed, problems: found } = parseEsiFile(file, true);
    if (found.some(isError)) return { problems: found };
    const { document, bytes } = options.trim ? trimLayout(parsed) : { document: parsed, bytes: 0 };
    const notes = bytes > 0 ? [layoutTrimmed(FILE_START, bytes)] : [];
    return { code: printJs(raise(document)), problems: withoutSuppressed([...found, ...notes], sources, undefined) };
  });
}

export function format(source: string, options: SourceOptions = {}): Output {
  return onFile<Partial<Output>>(source, options, {}, (file) => {
    const parser = (each: SourceFile): ParsedFile => parseJs(each, undefined, options.dialect);
    const { program, problems } = parser(file);
    return problems.some(isError) ? { problems } : { code: formatJs({ file, program }, parser), problems };
  });
}
