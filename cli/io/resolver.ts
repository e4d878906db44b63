import { readdirSync, realpathSync } from "node:fs";
import { basename, delimiter, dirname, isAbsolute, join, relative, resolve } from "node:path";
import { type Diagnostic, isError } from "../../grammar/diagnostics/diagnostic.js";
import { closest } from "../../grammar/diagnostics/suggest.js";
import type { Charsets } from "../../grammar/source/decode.js";
import type { Resolver } from "../../ir/bind/link.js";
import { readText } from "./read.js";
import { statOf } from "./stat.js";

export interface FileResolverOptions {
  /** Folders to search after those in the `JSLIB` environment variable, and before the importing file's own. */
  libraryPaths?: readonly string[];
  /** For files without a byte-order mark. By default UTF-8, or else Windows-1252. */
  encoding?: string;
  /** Told of every path that is tried, whether or not a file is there, so that a watcher can follow them. */
  onLookup?: (path: string) => void;
  /** Told when the encoding of a file had to be guessed. */
  onWarning?: (warning: Diagnostic) => void;
}

/** The real path, relative to the working folder. */
function canonical(path: string): string {
  return relative(realpathSync.native("."), statOf(path) ? realpathSync.native(path) : resolve(path));
}

function explainMissing(path: string, folders: string[]): string {
  const parents = folders
    .map((folder) => resolve(folder, dirname(path)))
    .filter((parent) => statOf(parent)?.isDirectory());
  const neighbours = parents.flatMap((parent) => readdirSync(parent));
  const name = basename(path);
  const suggestion = neighbours.includes(`${name}.js`) ? `${name}.js` : closest(name, neighbours);
  const places = `It is not in ${folders.map((folder) => `'${folder}'`).join(" or ")}.`;
  return suggestion
    ? `${places} Did you mean \`${path.slice(0, -name.length)}${suggestion}\`?`
    : `${places} Check the path, or add its folder with -L or JSLIB.`;
}

/** Finds imports on disk, in js2esi's order. `charsets` is needed for an `encoding` that is not Unicode. */
export function diskResolver(
  { libraryPaths = [], encoding, onLookup, onWarning }: FileResolverOptions,
  charsets: Charsets | undefined,
): Resolver {
  const libraries = [...(process.env.JSLIB ?? "").split(delimiter).filter(Boolean), ...libraryPaths];
  const find: Resolver = (path, importer) => {
    const folders = isAbsolute(path) ? [dirname(path)] : [...new Set([...libraries, dirname(importer)])];
    const found = folders
      .map((folder) => (isAbsolute(path) ? path : join(folder, path)))
      .find((candidate) => {
        onLookup?.(candidate);
        return statOf(candidate)?.isFile();
      });
    // Most misses are only one spelling of several, and need no explanation.
    if (found === undefined)
      return {
        get error() {
          return explainMissing(path, folders);
        },
      };
    const { name, text, diagnostics } = readText(join(".", canonical(found)), { encoding, charsets });
    if (text === undefined) return { error: `${diagnostics.find(isError)?.message}.` };
    for (const warning of diagnostics) onWarning?.(warning);
    return { name, text };
  };
  return Object.assign(find, { canonical });
}
