/** Each compiler of this folder is a bundle of its own, so a build loads only the stages that it needs. */
import type { CompileOptions, Compiler } from "../../compile.js";
import { dialectOf } from "../../grammar/js/dialects.js";
import { DEFAULT_LEVEL, WHOLE_PROGRAM_LEVEL } from "../../grammar/limits.js";
import type { Resolver } from "../../ir/bind/link.js";
import { tuneFor } from "../launch/tuning.js";

export async function compileLightly(
  source: string,
  options: CompileOptions,
): Promise<ReturnType<Compiler["compile"]>> {
  const { filename = "", dialect, level = DEFAULT_LEVEL, target = "akamai", resolve } = options;
  let needsDialect = dialectOf(filename, source, dialect) === "javascript";
  if (!needsDialect) {
    const noticing: Resolver = (path, importer) => {
      const found = resolve?.(path, importer);
      needsDialect ||= !!found && "text" in found && dialectOf(found.name, found.text, dialect) === "javascript";
      return needsDialect ? undefined : found;
    };
    const isPlain = level < WHOLE_PROGRAM_LEVEL && target === "akamai";
    const { compile } = await (isPlain ? import("./plain.js") : import("./optimizing.js"));
    await tuneFor(source);
    const result = compile(source, { ...options, resolve: Object.assign(noticing, { canonical: resolve?.canonical }) });
    if (!needsDialect) return result;
  }
  const { compile } = await import("./complete.js");
  await tuneFor(source);
  return compile(source, options);
}
