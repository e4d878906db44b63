/** Keeps a page's settings and its compiled form, until one of the files that they came from changes. */
import { resolve } from "node:path";
import { type Diagnostic, isError } from "../../../grammar/diagnostics/diagnostic.js";
import { type Prepared, prepare } from "../../../ir/pipeline/run.js";
import type { CheckOptions } from "../../../ir/pipeline/text.js";
import { stampOf, statOf } from "../../io/stat.js";
import type { CompileFlags } from "../../launch/options.js";
import { settingsFor } from "../../settings/settings.js";
import type { Runnable } from "./runnable.js";

const MOST_ENTRIES = 500;
/** A file system's clock ticks slowly, so a file that is this new may change again under the same stamp. */
const UNSETTLED_MILLISECONDS = 20;

export interface Ready extends Prepared {
  options: CheckOptions;
}

interface Entry extends Ready {
  source: Runnable["source"] | undefined;
  /** Of every path that was tried, whether or not a file was there. */
  stamps: Map<string, string | undefined>;
}

const entries = new Map<string, Entry>();

async function entryFor(
  { name, anchor = name, source, language }: Runnable,
  flags: CompileFlags,
  isFragment: boolean,
): Promise<Entry> {
  const found: Diagnostic[] = [];
  const stamps: Entry["stamps"] = new Map();
  const onLookup = (path: string): void => {
    const age = Math.abs(Date.now() - (statOf(path)?.ctimeMs ?? 0));
    if (!stamps.has(path)) stamps.set(path, age < UNSETTLED_MILLISECONDS ? undefined : stampOf(path));
  };
  const report = (diagnostics: Diagnostic[]): unknown => found.push(...diagnostics);
  // An ESI page runs even if the config has errors.
  const settings =
    (language === "esi" && (await settingsFor(anchor, flags, { report() {}, onLookup }))) ||
    (await settingsFor(anchor, language === "esi" ? { ...flags, config: false } : flags, { report, onLookup }));
  const options = { ...settings?.options, filename: name, verbose: flags.verbose };
  if (language === "esi") return { options, source: undefined, stamps, diagnostics: found };
  const { page, diagnostics = [] }: Partial<Prepared> = settings ? prepare(source, options, isFragment) : {};
  return { options, source, stamps, page, diagnostics: [...found, ...diagnostics] };
}

function keyOf({ name, anchor = name, language }: Runnable, flags: CompileFlags, isFragment: boolean): string {
  const { config, dialect, encoding, verbose, optimize, library, define, keep, maxIterations, target } = flags;
  const settings = [config, dialect, encoding, verbose, optimize, library, define, keep, maxIterations, target];
  return JSON.stringify([anchor, language, isFragment, process.cwd(), process.env.JSLIB, settings]);
}

/** The diagnostics are the same objects for as long as the page is not compiled again. */
export async function ready(runnable: Runnable, flags: CompileFlags, isFragment = false): Promise<Ready> {
  const { name, source, encoding, language } = runnable;
  const key = keyOf(runnable, flags, isFragment);
  const known = entries.get(key);
  const isFresh =
    known &&
    (language === "esi" || known.source === source) &&
    [...known.stamps].every(([path, stamp]) => stampOf(path) === stamp);
  const entry = isFresh ? known : await entryFor(runnable, flags, isFragment);
  // A map keeps its order, so the first entry is the one used longest ago.
  entries.delete(key);
  entries.set(key, entry);
  if (entries.size > MOST_ENTRIES) entries.delete(entries.keys().next().value as string);
  const isReadyEsi = language === "esi" && !entry.diagnostics.some(isError);
  return isReadyEsi ? { ...entry, page: { name, content: source, encoding } } : entry;
}

/** Whether a page that has run was made from this file. */
export const dependsOn = (file: string): boolean =>
  [...entries.values()].some(({ stamps }) => [...stamps.keys()].some((path) => resolve(path) === resolve(file)));
