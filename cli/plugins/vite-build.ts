/** What `vite build` makes of the folder of edge sources. */
import { join } from "node:path";
import { encodeOutput } from "../../emit/charset.js";
import { type Diagnostic, isError } from "../../grammar/diagnostics/diagnostic.js";
import { compile } from "../../index.js";
import { findFiles } from "../io/glob.js";
import { describeIn, readInput } from "../io/read.js";
import { identityOf } from "../io/stat.js";
import type { CompileFlags } from "../launch/options.js";
import { FileRules } from "../settings/file-rules.js";
import { settingsFor } from "../settings/settings.js";

const NO_PAGE = /\.(?:test|spec|d)\.\w+$/;

export interface Built {
  /** Under the output folder. */
  fileName: string;
  /** Absent after an error. */
  source?: Uint8Array;
  diagnostics: Diagnostic[];
}

async function buildSource(
  path: string,
  flags: CompileFlags,
  onLookup: (path: string) => void,
): Promise<Omit<Built, "fileName">> {
  const { text, diagnostics } = await readInput(path, undefined, false);
  const report = (found: Diagnostic[]): unknown => diagnostics.push(...found);
  const settings = text !== undefined && (await settingsFor(path, flags, { report, onLookup }));
  if (!settings) return { diagnostics };
  const { code, diagnostics: found } = compile(text, { ...settings.options, filename: path, verbose: flags.verbose });
  const output = code === undefined ? undefined : encodeOutput(code, text);
  report([...found, ...(output?.problem ? [describeIn(path, text, output.problem)] : [])]);
  return { source: diagnostics.some(isError) ? undefined : output?.bytes, diagnostics };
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
      built.set(path, { fileName: name.replace(/\.\w+$/, ".esi"), ...(await buildSource(path, flags, onLookup)) });
    if (language === "esi") {
      const { saved, diagnostics } = await rules.read(path);
      built.set(path, { fileName: name, source: saved?.bytes, diagnostics });
    }
  }
  // Files that import each other must not hide their errors.
  const pages = [...built].filter(([path]) => !imported.has(identityOf(path)));
  return (pages.length > 0 ? pages : [...built]).map(([, each]) => each);
}
