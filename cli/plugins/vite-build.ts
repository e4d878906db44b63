/** What `vite build` makes of the folder of edge sources. */
import { join } from "node:path";
import { encodeOutput } from "../../emit/charset.js";
import { type Diagnostic, isError } from "../../grammar/diagnostics/diagnostic.js";
import { unknownTag } from "../../grammar/diagnostics/esi.js";
import { engineOf } from "../../grammar/esi/targets/targets.js";
import { SourceFile } from "../../grammar/source/sources.js";
import { compile } from "../../ir/pipeline/text.js";
import type { Document } from "../../ir/tree/nodes.js";
import { parseEsiFile } from "../../parser/esi/parse.js";
import { findFiles } from "../io/glob.js";
import { describeIn, readInput, readText } from "../io/read.js";
import { identityOf } from "../io/stat.js";
import type { CompileFlags } from "../launch/options.js";
import { FileRules } from "../settings/file-rules.js";
import { EXTENSIONS } from "../settings/language.js";
import { settingsFor } from "../settings/settings.js";

export const ANY_ESI: RegExp = /<\/?esi:|<!--esi/;

const NO_PAGE = /\.(?:test|spec|d)\.\w+$/;

export interface Built {
  /** Under the output folder. */
  fileName: string;
  /** The file that it is made from, and the text of that. */
  path: string;
  text: string;
  /** Absent after an error. */
  source?: Uint8Array;
  diagnostics: Diagnostic[];
}

async function buildSource(
  path: string,
  flags: CompileFlags,
  onLookup: (path: string) => void,
): Promise<Omit<Built, "fileName" | "path">> {
  const { text, diagnostics } = await readInput(path, undefined, false);
  const report = (found: Diagnostic[]): unknown => diagnostics.push(...found);
  const settings = text !== undefined && (await settingsFor(path, flags, { report, onLookup }));
  if (!settings) return { text: "", diagnostics };
  const { code, diagnostics: found } = compile(text, { ...settings.options, filename: path, verbose: flags.verbose });
  const output = code === undefined ? undefined : encodeOutput(code, text);
  report([...found, ...(output?.problem ? [describeIn(path, text, output.problem)] : [])]);
  return { text, source: diagnostics.some(isError) ? undefined : output?.bytes, diagnostics };
}

/** Reads a page's ESI as a run would, which refuses a tag that it does not know. */
export async function readEsi(
  path: string,
  text: string,
  flags: CompileFlags,
): Promise<{ document: Document; diagnostics: Diagnostic[] }> {
  const settings = await settingsFor(path, flags, { report() {} });
  const { document, problems } = parseEsiFile(new SourceFile(path, text, 0), false, engineOf(settings?.options.target));
  const errors = problems.filter((problem) => isError(problem) || problem.code === unknownTag.code);
  return { document, diagnostics: errors.map((error) => describeIn(path, text, { ...error, severity: "error" })) };
}

async function copyOf(folder: string, fileName: string, flags: CompileFlags): Promise<Built> {
  const path = join(folder, fileName);
  const { saved, text = "", diagnostics } = await new FileRules(flags).read(path);
  if (ANY_ESI.test(text)) diagnostics.push(...(await readEsi(path, text, flags)).diagnostics);
  return { path, text, fileName, source: saved?.bytes, diagnostics };
}

/** The pages with ESI in the folder that Vite itself copies. */
export async function publicPages(folder: string, flags: CompileFlags): Promise<Built[]> {
  const names = findFiles([`**/*.{${EXTENSIONS.esi.join()},xml}`], folder);
  return Promise.all(
    names
      .filter((name) => ANY_ESI.test(readText(join(folder, name)).text ?? ""))
      .map((name) => copyOf(folder, name, flags)),
  );
}

/** A source becomes `NAME.esi`, unless it is a test or another one imports it. Written ESI is copied. */
export async function buildFolder(
  folder: string,
  flags: CompileFlags,
  onFile: (path: string) => void,
): Promise<Built[]> {
  const rules = new FileRules(flags);
  const imported = new Set<string | undefined>();
  const built = new Map<string, Built>();
  const onLookup = (path: string): void => {
    const identity = identityOf(path);
    imported.add(identity);
    if (identity) onFile(path);
  };
  for (const name of findFiles(["**/*"], folder)) {
    const path = join(folder, name);
    const language = NO_PAGE.test(name) || (await rules.isIgnored(path)) ? undefined : await rules.languageByName(path);
    if (language) onFile(path);
    if (language === "js")
      built.set(path, {
        path,
        fileName: name.replace(/\.\w+$/, ".esi"),
        ...(await buildSource(path, flags, onLookup)),
      });
    if (language === "esi") built.set(path, await copyOf(folder, name, flags));
  }
  // Files that import each other must not hide their errors.
  const pages = [...built].filter(([path]) => !imported.has(identityOf(path)));
  return (pages.length > 0 ? pages : [...built]).map(([, each]) => each);
}
