import { globSync } from "tinyglobby";

/** The files under `cwd` that match, in order. Hidden files and `node_modules` are passed over. */
export const findFiles = (patterns: string[], cwd: string): string[] =>
  globSync(patterns, { cwd, ignore: ["**/node_modules/**"], expandDirectories: false }).sort();
