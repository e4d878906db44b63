import { dirname, extname, join } from "node:path";
import type { CheckOptions } from "../../ir/pipeline/text.js";
import { hasMarkup } from "../io/read.js";
import { statOf } from "../io/stat.js";
import { Root } from "../server/pages/root.js";
import { type Language, languageOf } from "./language.js";
import type { Settings } from "./settings.js";

export interface CheckScope {
  root?: string;
  origin?: URL;
  language?: Language;
}

/** The options with which both `check` and the language server look at a file. */
export function checkOptionsFor(
  filename: string,
  source: string,
  settings: Settings,
  flags: CheckScope = {},
): CheckOptions {
  const { options } = settings;
  const chosenRoot = flags.root ?? settings.root;
  const root = new Root(chosenRoot ?? dirname(filename));
  const page = `http://localhost${root.urlOf(filename)}`;
  const pathOf = (src: string): string => (URL.canParse(src, page) ? new URL(src, page).pathname : "");
  // With no root named, only what looks like a static file beside the others is expected here and not at an origin.
  const isExpected = (path: string): boolean =>
    chosenRoot !== undefined ||
    (/^\.(esi|s?html?|txt|xml|inc)$/i.test(extname(path)) && statOf(join(root.folder, dirname(path))) !== undefined);
  return {
    ...options,
    filename,
    language: flags.language ?? options.language ?? languageOf(filename, source),

    fragmentHasEsi: (src) => {
      const file = root.find(pathOf(src));
      return file !== undefined && hasMarkup(file);
    },
    fragmentExists:
      (flags.origin ?? settings.origin)
        ? undefined
        : (src) => root.find(pathOf(src)) !== undefined || !isExpected(pathOf(src)),
  };
}
