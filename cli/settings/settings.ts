/** Joins the flags and jslite.config.json into the library's options. */
import { dirname, isAbsolute, join } from "node:path";
import { type Diagnostic, isError } from "../../grammar/diagnostics/diagnostic.js";
import { isTargetName, TARGETS, type Target } from "../../grammar/esi/targets/targets.js";
import type { CheckOptions } from "../../ir/pipeline/text.js";
import { UsageError } from "../failure.js";
import { diskResolver } from "../io/resolver.js";
import { statOf } from "../io/stat.js";
import { isStdin } from "../io/streams.js";
import type { CompileFlags, RequestFlags } from "../launch/options.js";
import { type ConfigFile, findConfig, readConfig } from "./config.js";
import { FileRules } from "./file-rules.js";

export interface Settings {
  options: CheckOptions;
  /** The folder of fragments, and the server that has the others, as the config names them. */
  root: string | undefined;
  origin: URL | undefined;
  alias: string[] | undefined;
  timeout: number | undefined;
  /** Whether the config, and no flag, chose the target. */
  isTargetConfigured: boolean;
}

/** The flags, with what the config says of the site. The origin's own address is one of the site's names. */
export function withSiteSettings<Flags extends RequestFlags>(flags: Flags, settings: Settings | undefined): Flags {
  const origin = flags.origin ?? settings?.origin;
  const alias = [...(flags.alias ?? []), ...(settings?.alias ?? []), ...(origin ? [origin.host] : [])];
  return { ...flags, origin, alias, timeout: flags.timeout ?? settings?.timeout };
}

export interface Listener {
  report(diagnostics: Diagnostic[]): void;
  /** Told of each file that the result depends on. */
  onLookup?: (path: string) => void;
}

export async function targetOf(
  nameOrPath: string,
  { report, onLookup }: Listener,
  config?: string,
): Promise<Target | undefined> {
  if (isTargetName(nameOrPath)) return nameOrPath;
  if (!/\.json$/i.test(nameOrPath) && !statOf(nameOrPath))
    throw new UsageError(`there is no target '${nameOrPath}'. Name ${TARGETS.join(", ")} or a JSON file`);
  onLookup?.(nameOrPath);
  const { target, diagnostics } = (await import("./target-file.js")).readTargetFile(nameOrPath, config);
  report(diagnostics);
  return target;
}

/** The config that applies is the nearest one above the file. Undefined if it has errors, which are reported. */
export async function settingsFor(
  file: string,
  flags: CompileFlags,
  { report, onLookup }: Listener,
): Promise<Settings | undefined> {
  const path = findConfig(isStdin(file) ? "." : dirname(file), flags, onLookup);
  const { folder, config, diagnostics }: ConfigFile = path
    ? await readConfig(path, flags)
    : { folder: ".", config: {}, diagnostics: [] };
  report(diagnostics);
  if (diagnostics.some(isError)) return undefined;

  const fromConfig = (name: string): string => (isAbsolute(name) ? name : join(folder, name));
  const { encoding } = flags;
  const { target: configured = "akamai" } = config;
  const named = flags.target ?? (isTargetName(configured) ? configured : fromConfig(configured));
  const target = await targetOf(named, { report, onLookup }, flags.target === undefined ? path : undefined);
  if (!target) return undefined;
  return {
    root: config.root === undefined ? undefined : fromConfig(config.root),
    origin: config.origin === undefined ? undefined : new URL(config.origin),
    alias: config.alias,
    timeout: config.timeout,
    isTargetConfigured: flags.target === undefined && configured !== "akamai",
    options: {
      language: config.language && (await new FileRules(flags).chosenLanguage(file)),
      resolve: diskResolver(
        {
          libraryPaths: [...(flags.library ?? []), ...(config.libraryPaths ?? []).map(fromConfig)],
          encoding,
          onLookup,
          onWarning: (warning) => report([warning]),
        },
        encoding === undefined ? undefined : await import("../io/charsets.js"),
      ),
      dialect: flags.dialect ?? config.dialect,
      level: flags.optimize ?? config.level,
      define: { ...config.defines, ...Object.fromEntries(flags.define ?? []) },
      keep: [...(config.keep ?? []), ...(flags.keep ?? [])],
      maxIterations: flags.maxIterations ?? config.maxIterations,
      target,
      globals: config.globals,
      rules: config.rules,
    },
  };
}
