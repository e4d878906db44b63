import { fstatSync, lstatSync, realpathSync, type Stats, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";

export function statOf(path: string | number): Stats | undefined {
  try {
    return typeof path === "number" ? fstatSync(path) : statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** A link counts, even one that leads nowhere. */
export function isTaken(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch {
    return false;
  }
}

/** The same for every path, link and descriptor of one file. */
export function identityOf(path: string | number): string | undefined {
  const stats = statOf(path);
  return stats?.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
}

/** Changes whenever the file does. */
export function stampOf(path: string): string {
  const stats = statOf(path);
  return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : "";
}

/** With links resolved, as far as the path exists. */
export function realPathOf(path: string): string {
  if (statOf(path)) return realpathSync.native(path);
  return dirname(path) === path ? resolve(path) : join(realPathOf(dirname(path)), basename(path));
}

export const isInside = (folder: string, path: string): boolean =>
  path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);

/** With `/` between its parts on every system. */
export const relativeUrlPath = (folder: string, path: string): string => relative(folder, path).split(sep).join("/");
