import picomatch from "picomatch";
import { globSync } from "tinyglobby";

/** The files under `cwd` that match, in order. Hidden files and `node_modules` are passed over. */
export const findFiles = (patterns: string[], cwd: string): string[] =>
  globSync(patterns, { cwd, ignore: ["**/node_modules/**"], expandDirectories: false }).sort();

/** Tests paths that have `/` between their parts. A pattern that matches a folder matches all that is in it. */
export function globTest(patterns: string[]): (path: string) => boolean {
  const tidy = patterns.map((pattern) => pattern.replace(/^\.?\/|\/$/g, "")).filter(Boolean);
  return picomatch([...tidy, ...tidy.map((pattern) => `${pattern}/**`)], { dot: true });
}
