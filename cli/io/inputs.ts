/** From the files, folders and globs of a command line to a list of files, each with its output. */
import { dirname, join, relative, resolve, sep } from "node:path";
import { UsageError } from "../failure.js";
import type { OutputFlags } from "../options.js";
import { STDIN } from "./read.js";
import { statOf } from "./write.js";

export const JS_EXTENSIONS = ["js", "mjs"];
export const PAGE_EXTENSIONS = ["esi", "html", "htm"];

export interface Input {
  path: string;
  /** The folder that `--out-dir` mirrors. */
  base: string;
}

export const isInside = (folder: string, path: string): boolean =>
  path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);

async function expand(argument: string, extensions: string[]): Promise<Input[]> {
  const stats = argument === STDIN ? undefined : statOf(argument);
  const isGlob = !stats && /[*?{[]/.test(argument);
  if (!isGlob && !stats?.isDirectory()) return [{ path: argument, base: dirname(argument) }];
  const base = isGlob ? dirname(`${argument.split(/[*?{[]/)[0]}x`) : argument;
  const patterns = isGlob
    ? [argument.slice(base === "." && !argument.startsWith("./") ? 0 : base.length).replace(/^\//, "")]
    : extensions.map((extension) => `**/*.${extension}`);
  const paths = (await import("./glob.js")).findFiles(patterns, base);
  if (paths.length === 0)
    throw new UsageError(
      isGlob ? `no file matches '${argument}'` : `'${argument}' holds no .${extensions.join(" or .")} file`,
    );
  return paths.map((path) => ({ path: join(base, path), base }));
}

export async function findInputs(args: string[], extensions: string[]): Promise<Input[]> {
  const inputs = new Map<string, Input>();
  for (const argument of args)
    for (const input of await expand(argument, extensions))
      if (!inputs.has(resolve(input.path))) inputs.set(resolve(input.path), input);
  return [...inputs.values()];
}

export interface Job {
  input: string;
  /** Undefined for stdout. */
  output: string | undefined;
}

export function planOutputs(inputs: Input[], { output, outDir }: OutputFlags, extension: string): Job[] {
  if (outDir === undefined) {
    if (inputs.length > 1)
      throw new UsageError(`there are ${inputs.length} inputs, so name a folder for the outputs with --out-dir`);
    return [{ input: inputs[0].path, output: output === "-" ? undefined : output }];
  }
  let root = resolve(inputs[0].base);
  for (const { base } of inputs) while (!isInside(root, resolve(base)) && root !== dirname(root)) root = dirname(root);
  const sources = new Map<string, string>();
  return inputs.map(({ path }) => {
    if (path === STDIN) throw new UsageError("stdin has no name for --out-dir to use; name the output with -o");
    const target = join(outDir, `${relative(root, path).replace(/(?<=[^\\/])\.[^.\\/]*$/, "")}.${extension}`);
    if (sources.has(target))
      throw new UsageError(`'${sources.get(target)}' and '${path}' would both be written to '${target}'`);
    sources.set(target, path);
    return { input: path, output: target };
  });
}
