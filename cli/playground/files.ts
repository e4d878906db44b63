/** The files beside the page: fragments to include, and modules to import. */

export interface SideFile {
  /** A path from the site's root, or the whole URL of a fragment on another host. */
  path: string;
  text: string;
}

export const SITE = "http://localhost";

/** One spelling for all the ways to write a path. `from` is the file that holds a relative one. */
export function canonical(path: string, from = "/"): string | undefined {
  const base = new URL(from, SITE).href;
  if (path.trim() === "" || !URL.canParse(path, base)) return undefined;
  const { origin, protocol, pathname, search } = new URL(path, base);
  return /^https?:$/.test(protocol) ? (origin === SITE ? "" : origin) + pathname + search : undefined;
}

/** A file whose path has no query string stands for every query string. */
export function fileAt(files: readonly SideFile[], path: string): SideFile | undefined {
  const named = (wanted: string): SideFile | undefined => files.find((file) => canonical(file.path) === wanted);
  return named(path) ?? named(path.replace(/\?.*/, ""));
}

/** Why nothing can reach the file at this index, if that is so. */
export function pathFault(files: readonly SideFile[], index: number): string | undefined {
  const path = canonical(files[index].path);
  if (path === undefined) return "This fragment has no path that a page could ask for";
  const isTaken = files.slice(0, index).some((file) => canonical(file.path) === path);
  return isTaken ? `Another fragment is at \`${path}\`, so this one is never used` : undefined;
}
