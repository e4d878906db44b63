/** Finds and reads jslite.config.json. */
import { dirname, join, relative, resolve } from "node:path";
import type { Diagnostic, Problem } from "../../grammar/diagnostics/diagnostic.js";
import type { CheckOptions } from "../../ir/pipeline/text.js";
import { describeIn, readInput, readText } from "../io/read.js";
import { statOf } from "../io/stat.js";
import type { CommonFlags } from "../launch/options.js";
import type { Language } from "./language.js";

const CONFIG_NAME = "jslite.config.json";

export interface Config
  extends Pick<CheckOptions, "dialect" | "level" | "keep" | "maxIterations" | "globals" | "rules"> {
  libraryPaths?: string[];
  defines?: CheckOptions["define"];
  target?: string;
  root?: string;
  origin?: string;
  alias?: string[];
  timeout?: number;
  ignore?: string[];
  language?: Record<string, Language>;
}

export interface ConfigFile {
  /** Its paths are relative to this. */
  folder: string;
  config: Config;
  diagnostics: Diagnostic[];
}

/** The config for the files of a folder. `onLookup` hears of every place in which a new one would change the answer. */
export function findConfig(
  start: string,
  { config }: CommonFlags,
  onLookup?: (path: string) => void,
): string | undefined {
  if (config) onLookup?.(config);
  if (config !== undefined) return config || undefined;
  for (let folder = resolve(start); ; folder = dirname(folder)) {
    const path = relative(".", join(folder, CONFIG_NAME));
    onLookup?.(path);
    if (statOf(path)?.isFile()) return path;
    if (folder === dirname(folder)) return undefined;
  }
}

let lastParsed: { text: string; value: unknown; problems: Problem[] } | undefined;

/** With `keys`, a config that mentions none of them is taken to be empty, unparsed. */
export async function readConfig(path: string, { encoding }: CommonFlags, keys?: string[]): Promise<ConfigFile> {
  const plain = readText(path);
  // `--encoding` is meant for the sources, so it applies here only where Unicode does not.
  const { text, diagnostics } = plain.saved?.problem && encoding ? await readInput(path, encoding, false) : plain;
  const folder = dirname(path);
  if (keys?.every((key) => !text?.includes(`"${key}"`))) return { folder, config: {}, diagnostics: [] };
  if (text === undefined) return { folder, config: {}, diagnostics };
  if (lastParsed?.text !== text) lastParsed = { text, ...(await import("./config-parser.js")).parseConfig(text) };
  const { value, problems } = lastParsed;
  return {
    folder,
    config: problems.length === 0 ? (value as Config) : {},
    diagnostics: [...diagnostics, ...problems.map((problem) => describeIn(path, text, problem))],
  };
}
