/** Works out which files of a folder are used at the edge, and which by browsers. */
import { delimiter, dirname, join, resolve } from "node:path";
import { realPathOf, stampOf, statOf } from "../../io/stat.js";
import { findConfig, readConfig } from "../../settings/config.js";
import { FileRules } from "../../settings/file-rules.js";
import { EXTENSIONS, languageByExtension } from "../../settings/language.js";
import type { References } from "./references.js";
import type { SiteFlags } from "./runnable.js";

const TEST = /\.(?:test|spec)\.\w+$/;

export const isScript = (file: string): boolean => languageByExtension(file) === "js";

/** The real path of the file that an import means, if there is one. It may leave out the extension, or give the built one. */
export function fileAt(path: string): string[] {
  const others = EXTENSIONS.js.flatMap((ending) => [
    path.replace(/(?:\.m?jsx?)?$/, `.${ending}`),
    join(path, `index.${ending}`),
  ]);
  const file = [path, ...others].find((each) => statOf(each)?.isFile());
  return file === undefined ? [] : [realPathOf(file)];
}

function memoized<Result>(work: (key: string) => Result): (key: string) => Result {
  const results = new Map<string, Result>();
  return (key) => {
    if (!results.has(key)) results.set(key, work(key));
    return results.get(key) as Result;
  };
}

/** All that `start` leads to, itself included. */
async function reach(start: string[], next: (file: string) => string[] | Promise<string[]>): Promise<Set<string>> {
  const reached = new Set(start);
  for (const file of reached) for (const other of await next(file)) reached.add(other);
  return reached;
}

/** By real path. */
export interface Survey {
  /** Of every file that it rests on. */
  stamps: Map<string, string>;
  /** What a page imports. */
  modules: Set<string>;
  /** What may run at the edge, and what a browser may load. */
  edge: Set<string>;
  browser: Set<string>;
}

/** `names` are the folder's scripts and pages. */
export async function surveyOf(
  folder: string,
  names: string[],
  flags: SiteFlags,
  referencesOf: (file: string) => References,
): Promise<Survey> {
  const stamps: Survey["stamps"] = new Map();
  const note = (path: string): unknown => stamps.has(path) || stamps.set(path, stampOf(path));
  const of = memoized((file) => {
    note(file);
    return referencesOf(file);
  });
  const find = memoized((path) => {
    note(path);
    return fileAt(path);
  });
  const beside = (file: string, paths: string[]): string[] =>
    paths.flatMap((path) => find(path.startsWith("/") ? join(folder, path) : resolve(dirname(file), path)));
  const librariesFor = memoized(async (place) => {
    const path = findConfig(place, flags, note);
    const { libraryPaths = [] } = path ? (await readConfig(path, flags, ["libraryPaths"])).config : {};
    const ofConfig = libraryPaths.map((each) => resolve(dirname(path ?? "."), each));
    return [...(process.env.JSLIB ?? "").split(delimiter).filter(Boolean), ...(flags.library ?? []), ...ofConfig];
  });
  /** Of the places in which the compiler looks, every one that has the file counts. */
  const importsOf = async (file: string): Promise<string[]> => {
    const places = [...(await librariesFor(dirname(file))), dirname(file)];
    return [...of(file).imports, ...of(file).pastes].flatMap((path) => places.flatMap((at) => find(resolve(at, path))));
  };

  const files = names.filter((name) => !TEST.test(name)).map((name) => realPathOf(join(folder, name)));
  const scripts = files.filter(isScript);
  // A page may leave all of its output to the files that it imports.
  const importers = memoized((): string[] => []);
  const parts = await reach(scripts, async (file) => {
    const { mentionsBrowser, pastes } = of(file);
    const imports = mentionsBrowser && pastes.length === 0 ? [] : await importsOf(file);
    for (const each of imports) importers(each).push(file);
    return imports;
  });
  const pages = await reach(
    [...parts].filter((file) => of(file).responds),
    importers,
  );
  const rules = new FileRules({ ...flags, language: undefined });
  for (const file of scripts)
    if (flags.isEdgeFolder || of(file).isMarked || (await rules.chosenLanguage(file)) === "js") pages.add(file);

  const modules = new Set<string>();
  const edge = await reach([...pages], async (file) => {
    const imports = await importsOf(file);
    for (const each of imports) modules.add(each);
    return imports;
  });
  const loaded = [...files, ...edge].flatMap((file) => beside(file, of(file).loads));
  const browser = await reach([...loaded, ...scripts.filter((file) => !edge.has(file))], (file) =>
    isScript(file) ? beside(file, [...of(file).imports, ...of(file).loads]) : [],
  );
  return { stamps, modules, edge, browser };
}
