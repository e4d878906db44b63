/** From either language to all that is likely to be wrong with it. */

import { sizeProblems } from "../../emit/output.js";
import type { Diagnostic, Problem } from "../../grammar/diagnostics/diagnostic.js";
import { AKAMAI } from "../../grammar/esi/targets/akamai.js";
import { engineOf } from "../../grammar/esi/targets/targets.js";
import { parseEsiFile } from "../../parser/esi/parse.js";
import { parseJs } from "../../parser/js/parse.js";
import { analyze } from "../analyze/analyze.js";
import { findBoundary } from "../analyze/boundary.js";
import type { LexicalNames } from "../bind/lexical.js";
import type { Scopes } from "../bind/model.js";
import { TypeInference } from "../bind/types.js";
import { lint, type Rule } from "../lint/lint.js";
import { judge } from "../lint/target/judge.js";
import { raise } from "../raise/raise.js";
import type * as ir from "../tree/nodes.js";
import type { Compilation, ProgramOptions } from "./compilation.js";
import { emitEsi, linked } from "./compile.js";
import { lowerJavaScript } from "./javascript.js";
import { type LanguageOptions, languageOf, type Output, onFile } from "./options.js";

export interface CheckOptions extends LanguageOptions, ProgramOptions {
  /** Whether a local `src` names a file. Without it, `missing-fragment` is not checked. */
  fragmentExists?: (src: string) => boolean;
  /** Whether a local `src` names a file that holds ESI. Without it, `raw-fragment` is not checked. */
  fragmentHasEsi?: (src: string) => boolean;
  customRules?: readonly Rule[];
}

interface Program {
  body: ir.Statement[];
  scopes: Scopes;
  entryNames?: LexicalNames;
}

function applyRules(
  { sources, trees }: Compilation,
  { body, scopes, entryNames }: Program,
  language: "js" | "esi",
  { globals, keep = [], target, fragmentExists, fragmentHasEsi, customRules }: CheckOptions,
): Problem[] {
  const facts = analyze(body, findBoundary(body, keep, []));
  return lint(
    {
      ...{ language, trees, scopes, entryNames, facts, sources, fragmentExists, fragmentHasEsi },
      types: new TypeInference(scopes),
      body: facts.body,
      engine: engineOf(target),
      globals: new Set(globals),
    },
    customRules,
  );
}

function checkProgram(compilation: Compilation, options: CheckOptions): Problem[] {
  const isNative = engineOf(options.target) === AKAMAI;
  const scopes = compilation.hasJavaScript ? undefined : compilation.analyze();
  const lowered = scopes ? { ...compilation.lower(scopes), scopes } : lowerJavaScript(compilation, "check");
  const findings = applyRules(compilation, lowered, "js", options);
  if (compilation.failed) return findings;
  // For Akamai only the size is in question, which is not worth optimizing for.
  const built = scopes || isNative ? lowered : lowerJavaScript(compilation);
  return [...findings, ...emitEsi(compilation, built, isNative ? { ...options, level: 0 } : options).findings];
}

/** Reports all that `compile` would, and what the rules find. The source is JS lite unless the options say otherwise. */
export function check(source: string, options: CheckOptions = {}): { diagnostics: Diagnostic[] } {
  return onFile<Partial<Output>>(source, options, {}, (file) => {
    const engine = engineOf(options.target);
    if (languageOf(options, "js") === "js") {
      const compilation = linked(parseJs(file, undefined, options.dialect), options);
      return { diagnostics: compilation.diagnostics(compilation.failed ? [] : checkProgram(compilation, options)) };
    }
    const { document, problems } = parseEsiFile(file, false, engine);
    const compilation = linked({ file, program: raise(document), imports: [], problems }, options);
    const findings = compilation.failed
      ? []
      : [
          ...applyRules(compilation, { body: document.body, scopes: compilation.analyze() }, "esi", options),
          ...judge({ file, document }, engine),
          ...sizeProblems(source, engine),
        ];
    return { diagnostics: compilation.diagnostics(findings, true) };
  });
}
