import { dirname } from "node:path";
import type { Target } from "../grammar/targets.js";
import type { CheckOptions } from "../index.js";
import { languageOf } from "./language.js";
import { Root } from "./server/root.js";
import type { Settings } from "./settings.js";

/** The options with which both `check` and the language server look at a file. */
export function checkOptionsFor(
  filename: string,
  source: string,
  { options, root: configured }: Settings,
  flags: { target?: Target; root?: string } = {},
): CheckOptions {
  const root = new Root(flags.root ?? configured ?? dirname(filename));
  const page = `http://localhost${root.urlOf(filename)}`;
  return {
    ...options,
    filename,
    language: languageOf(filename, source),
    target: flags.target ?? options.target,
    fragmentExists: (src) => URL.canParse(src, page) && root.find(new URL(src, page).pathname) !== undefined,
  };
}
