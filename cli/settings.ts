/** Joins the flags and jslite.config.json into the library's options. */
import { dirname, isAbsolute, join, relative, resolve } from "node:path";
import { type Diagnostic, isError, type Problem } from "../grammar/diagnostics/diagnostic.js";
import type { CheckOptions } from "../index.js";
import { describeIn, readText } from "./io/read.js";
import { fileResolver } from "./io/resolver.js";
import { statOf } from "./io/write.js";
import type { CompileFlags } from "./options.js";

const CONFIG_NAME = "jslite.config.json";

interface Config extends Pick<CheckOptions, "level" | "keep" | "maxIterations" | "target" | "globals" | "rules"> {
  libraryPaths?: string[];
  defines?: CheckOptions["define"];
  root?: string;
}

export interface Settings {
  options: CheckOptions;
  /** The folder of fragments that the config names. */
  root: string | undefined;
}

export interface Listener {
  report(diagnostics: Diagnostic[]): void;
  /** Told of each file that the result depends on. */
  onLookup?: (path: string) => void;
}

function findConfig(start: string): string | undefined {
  for (let folder = resolve(start); ; folder = dirname(folder)) {
    const path = join(folder, CONFIG_NAME);
    if (statOf(path)?.isFile()) return relative(".", path);
    if (folder === dirname(folder)) return undefined;
  }
}

let lastParsed: { text: string; value: unknown; problems: Problem[] } | undefined;

async function readConfig(path: string): Promise<{ config: Config; diagnostics: Diagnostic[] }> {
  const { text, diagnostics } = readText(path, undefined);
  if (text === undefined) return { config: {}, diagnostics };
  if (lastParsed?.text !== text) lastParsed = { text, ...(await import("./config-parser.js")).parseConfig(text) };
  const { value, problems } = lastParsed;
  return { config: value as Config, diagnostics: problems.map((problem) => describeIn(path, text, problem)) };
}

/** The config that applies is the nearest one above the file. Undefined if it has errors, which are reported. */
export async function settingsFor(
  file: string,
  flags: CompileFlags,
  { report, onLookup }: Listener,
): Promise<Settings | undefined> {
  const path = flags.config === false ? undefined : (flags.config ?? findConfig(dirname(file)));
  const { config, diagnostics } = path ? await readConfig(path) : { config: {} as Config, diagnostics: [] };
  if (path) onLookup?.(path);
  report(diagnostics);
  if (diagnostics.some(isError)) return undefined;
  const fromConfig = (folder: string): string => (isAbsolute(folder) ? folder : join(dirname(path ?? ""), folder));
  const libraryPaths = [...(flags.library ?? []), ...(config.libraryPaths ?? []).map(fromConfig)];
  return {
    root: config.root === undefined ? undefined : fromConfig(config.root),
    options: {
      resolve: fileResolver({
        libraryPaths,
        encoding: flags.encoding,
        onLookup,
        onWarning: (warning) => report([warning]),
      }),
      level: flags.optimize ?? config.level,
      define: { ...config.defines, ...Object.fromEntries(flags.define ?? []) },
      keep: [...(config.keep ?? []), ...(flags.keep ?? [])],
      maxIterations: flags.maxIterations ?? config.maxIterations,
      target: config.target,
      globals: config.globals,
      rules: config.rules,
    },
  };
}
