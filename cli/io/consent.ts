/** Which paths a command line gives over to output, so that whatever stands there may be replaced. */
import { dirname } from "node:path";
import type { OutputFlags } from "../launch/options.js";
import { type Language, languageByExtension } from "../settings/language.js";
import type { Input } from "./inputs.js";
import { isInside, realPathOf } from "./stat.js";

/** The file after `-o`, unless it is named like an input, as in the slip `build -o src/*.js`. */
export const isNamedAsOutput = (path: string, { output }: OutputFlags, inputs: Language): boolean =>
  path === output && languageByExtension(path) !== inputs;

/** Gives a test for paths that are in no folder of these inputs. */
export function apartFrom(inputs: readonly Input[]): (path: string) => boolean {
  const realPaths = (folders: string[]): Set<string> => new Set([...new Set(folders)].map(realPathOf));
  const folders = realPaths(inputs.map(({ path }) => dirname(path)));
  const searched = [...realPaths(inputs.flatMap(({ base, isFound }) => (isFound ? base : [])))];
  return (path) => {
    const folder = realPathOf(dirname(path));
    return !folders.has(folder) && !searched.some((each) => isInside(each, folder));
  };
}
