/** From the files, folders and globs of a command line to a list of files, each with its output. */

import { dirname, join, relative, resolve, sep } from "node:path";
import { hasDialectExtension } from "../../grammar/js/dialects.js";
import { UsageError } from "../failure.js";
import type { OutputFlags } from "../launch/options.js";
import type { Reporter } from "../report/reporter.js";
import type { FileRules } from "../settings/file-rules.js";
import { EXTENSIONS, type Language } from "../settings/language.js";
import { isInside, relativeUrlPath, statOf } from "./stat.js";
import { isStdin } from "./streams.js";

export interface Input {
  path: string;
  /** The folder that `--out-dir` mirrors. */
  base: string;
  /** Whether a folder or a glob led to it. */
  isFound: boolean;
}

/** A folder that exists is meant literally, even if its name holds brackets. */
function splitGlob(glob: string): { base: string; pattern: string } {
  const parts = glob.split(sep === "/" ? "/" : /[\\/]/);
  const folderOf = (count: number): string => (count === 0 ? "." : parts.slice(0, count).join("/") || "/");
  let literal = 0;
  while (literal < parts.length - 1 && (!/[*?{[]/.test(parts[literal]) || statOf(folderOf(literal + 1)))) literal++;
  return { base: folderOf(literal), pattern: parts.slice(literal).join("/") };
}

async function exclusion(glob: string): Promise<(path: string) => boolean> {
  if (statOf(glob)) return (path) => isInside(resolve(glob), resolve(path));
  const { base, pattern } = splitGlob(glob);
  const matches = (await import("./glob.js")).globTest([pattern]);
  const isAnywhere = glob.startsWith("**");
  return (path) => {
    const name = relativeUrlPath(base, path);
    return (isAnywhere || !name.startsWith("../")) && matches(name.replace(/^(\.\.\/)+/, ""));
  };
}

async function expand(
  argument: string,
  languages: readonly Language[],
  files: FileRules,
  passOver: (path: string) => Promise<void>,
): Promise<Input[]> {
  const stats = isStdin(argument) ? undefined : statOf(argument);
  const isGlob = !stats && /[*?{[]/.test(argument);
  if (!isGlob && !stats?.isDirectory())
    return [{ path: argument, base: isStdin(argument) ? "." : dirname(argument), isFound: false }];

  const { base, pattern } = isGlob ? splitGlob(argument) : { base: argument, pattern: "**/*" };
  const found: Input[] = [];
  let ignored = 0;
  for (const name of (await import("./glob.js")).findFiles([pattern], base)) {
    const path = join(base, name);
    const language = await files.languageByName(path);
    if (!isGlob && !(language && languages.includes(language))) {
      if (!language && languages.includes("js")) await passOver(path);
    } else if (await files.isIgnored(path)) ignored++;
    else found.push({ path, base, isFound: true });
  }
  if (found.length + ignored > 0) return found;
  const extensions = languages
    .flatMap((language) => EXTENSIONS[language])
    .filter((each) => !hasDialectExtension(`.${each}`));
  const others = languages.includes("js") ? ", and no TypeScript or JSX that starts with 'use javascript'" : "";
  throw new UsageError(
    isGlob ? `no file matches '${argument}'` : `'${argument}' holds no .${extensions.join(" or .")} file${others}`,
  );
}

/**
 * A folder stands for the files of these languages under it. An argument that starts with `!` leaves files out.
 * `reporter` is warned of files that seem to be left out by mistake.
 */
export async function findInputs(
  args: string[],
  languages: readonly Language[],
  files: FileRules,
  reporter: Reporter,
): Promise<Input[]> {
  const excludes = (argument: string): boolean => argument.startsWith("!") && !statOf(argument);
  const exclusions = await Promise.all(args.filter(excludes).map((argument) => exclusion(argument.slice(1))));
  const inputs = new Map<string, Input>();
  const isExcluded = (path: string): boolean => exclusions.some((matches) => matches(path));
  const passOver = async (path: string): Promise<void> => {
    const warnings = await files.whyPassedOver(path);
    if (warnings.length > 0 && !isExcluded(path) && !(await files.isIgnored(path))) reporter.add(warnings);
  };
  for (const argument of args.filter((each) => !excludes(each))) {
    const found = await expand(argument, languages, files, passOver).catch(async (error: unknown) => {
      // A warning may say why a folder seems to hold nothing.
      await reporter.flush();
      throw error;
    });
    for (const input of found)
      if (!inputs.has(resolve(input.path)) && !isExcluded(input.path)) inputs.set(resolve(input.path), input);
  }
  if (inputs.size === 0) throw new UsageError("no file is left after `!` and the config's `ignore`");
  return [...inputs.values()];
}

export interface Job extends Input {
  /** Undefined for stdout. */
  output: string | undefined;
}

export function planOutputs(inputs: Input[], { output, outDir }: OutputFlags, extension: string): Job[] {
  if (outDir === undefined) {
    if (inputs.length > 1)
      throw new UsageError(`there are ${inputs.length} inputs, so name a folder for the outputs with --out-dir`);
    return [{ ...inputs[0], output: output === "-" ? undefined : output }];
  }
  let root = resolve(inputs[0].base);
  for (const { base } of inputs) while (!isInside(root, resolve(base)) && root !== dirname(root)) root = dirname(root);
  const sources = new Map<string, string>();
  return inputs.map((input) => {
    const { path } = input;
    if (isStdin(path)) throw new UsageError("stdin has no name for --out-dir to use; name the output with -o");
    const target = join(outDir, `${relative(root, path).replace(/(?<=[^\\/])\.[^.\\/]*$/, "")}.${extension}`);
    if (sources.has(target))
      throw new UsageError(`'${sources.get(target)}' and '${path}' would both be written to '${target}'`);
    sources.set(target, path);
    return { ...input, output: target };
  });
}
