import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import type { Diagnostic } from "../../grammar/diagnostics/diagnostic.js";
import { failedRun } from "../../ir/evaluate/session.js";
import type { RunOptions, RunResult } from "../../ir/pipeline/text.js";
import { Root } from "../server/pages/root.js";
import { runnableOf } from "../server/pages/runnable.js";
import { Site } from "../server/pages/site.js";
import { FileRules } from "../settings/file-rules.js";
import { settingsFor, withSiteSettings } from "../settings/settings.js";
import { flagsOf } from "./site-flags.js";
import type { SiteOptions } from "./site-options.js";

export interface RunFileOptions
  extends SiteOptions,
    Pick<RunOptions, "url" | "method" | "headers" | "fetch" | "signal" | "coverage" | "allAnswers"> {
  /** The server that has the fragments which the root lacks. */
  origin?: string;
}

/** Runs a page file as `jslite run` does. `fetch` is asked for each fragment first, and leaves it to the files with `undefined`. */
export async function runFile(file: string | { href: string }, options: RunFileOptions = {}): Promise<RunResult> {
  const path = typeof file === "string" ? file : fileURLToPath(file.href);
  const { method, headers, coverage, fetch, signal, allAnswers, origin } = options;
  if (origin !== undefined && !(/^https?:/i.test(origin) && URL.canParse(origin)))
    throw new TypeError("`origin` must be a URL such as http://127.0.0.1:3000");
  const flags = { ...flagsOf(options), allAnswers, origin: origin === undefined ? undefined : new URL(origin) };
  const { name, saved, language, diagnostics } = await new FileRules(flags).read(path);
  const ofConfig: Diagnostic[] = [];
  const settings = saved && (await settingsFor(path, flags, { report: (found) => ofConfig.push(...found) }));
  if (!settings) return failedRun([...diagnostics, ...ofConfig]);
  const root = new Root(options.root ?? settings.root ?? dirname(path));
  const request = { url: options.url ?? root.urlOf(path), method, headers, coverage };
  const site = new Site(root, withSiteSettings(flags, settings));
  const result = await site.run(runnableOf(name, saved, language), request, { fetch, signal });
  return { ...result, diagnostics: [...diagnostics, ...result.diagnostics] };
}
