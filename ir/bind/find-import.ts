/** Finds the file that one import names. */
import { shadowedSource } from "../../grammar/diagnostics/compile.js";
import type { Problem } from "../../grammar/diagnostics/diagnostic.js";
import type { Export, Import, StringLiteral } from "../../grammar/js/ast.js";
import { isDeclarationFile, isTypeScriptFile } from "../../grammar/js/dialects.js";
import type { ParsedFile } from "../../grammar/js/parsed-file.js";

export interface ResolvedFile {
  /** The same for every path to the same file. It is also shown in diagnostics. */
  name: string;
  text: string;
}

export interface Resolver {
  /** Finds what `importer` imports as `path`. `error` explains a failure to the user. */
  (path: string, importer: string): ResolvedFile | { error: string } | undefined;
  /** The name that the resolver would give to the entry file, so that an import of it is recognised. */
  canonical?: (name: string) => string;
}

/** TypeScript names a file by what it will be called, or leaves the extension out. */
function otherSpellings(path: string): { sources: string[]; declarations: string[]; namesOutput: boolean } {
  const [, stem, extension] = /^(.*?)(\.(?:m?js|jsx))?$/s.exec(path) as string[];
  const [sources, declarations] = extension
    ? [[extension.replace("j", "t"), ".tsx"], [extension === ".mjs" ? ".d.mts" : ".d.ts"]]
    : [
        [".ts", ".tsx", ".js", ".jsx", ".mjs", "/index.ts", "/index.tsx", "/index.js"],
        [".d.ts", "/index.d.ts"],
      ];
  const withStem = (endings: string[]): string[] => endings.map((ending) => stem + ending);
  return { sources: withStem(sources), declarations: withStem(declarations), namesOutput: extension !== undefined };
}

const takesOnlyTypes = (node: Import | Export): boolean =>
  !(node.type === "Import" && (node.defaultName || node.namespace)) &&
  Boolean(node.specifiers?.length && node.specifiers.every(({ isType }) => isType));

/** A file of declarations has no code, so its text is left out. */
export function findImport(
  node: Import | Export,
  source: StringLiteral,
  { file, program }: ParsedFile,
  resolve: Resolver,
  problems: Problem[],
): ReturnType<Resolver> {
  const named = resolve(source.value, file.name);
  if (!program.dialect) return named;
  const firstOf = (paths: string[]): (ResolvedFile & { path: string }) | undefined => {
    for (const path of paths) {
      const found = resolve(path, file.name);
      if (found && "text" in found) return { ...found, path };
    }
    return undefined;
  };
  const { sources, declarations, namesOutput } = otherSpellings(source.value);
  const isTyped = isTypeScriptFile(file.name);
  const exact = named && "text" in named ? named : undefined;
  const shadowed = exact && isTyped && namesOutput && firstOf(sources);
  if (shadowed) problems.push(shadowedSource(source, exact.name, shadowed.name, shadowed.path));
  const found = exact ?? firstOf(sources) ?? (isTyped ? firstOf(declarations) : undefined);
  if (found) return { name: found.name, text: isDeclarationFile(found.name) ? "" : found.text };
  // As with `import type`, it does not matter where types come from.
  return takesOnlyTypes(node) ? { name: `${source.value}.d.ts`, text: "" } : named;
}
