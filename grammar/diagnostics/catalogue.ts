import * as compile from "./compile.js";
import type { CatalogueEntry } from "./diagnostic.js";
import * as differences from "./differences.js";
import * as esi from "./esi.js";
import * as files from "./files.js";
import * as javascript from "./javascript.js";
import * as lint from "./lint.js";
import { blockedUrl, markupRisk, unsafeMarkup } from "./markup.js";
import * as openPoints from "./open-points.js";
import { conflictingHeader, notInBuild, privateFragment, shadowedPage, unbundlable } from "./serving.js";
import * as syntax from "./syntax.js";
import * as trees from "./trees.js";
import * as unsupported from "./unsupported.js";

const entriesOf = (...modules: object[]): CatalogueEntry[] =>
  modules
    .flatMap((module) => Object.values(module).filter((value) => "code" in value))
    .sort((a, b) => (a.code < b.code ? -1 : 1));

/** Every diagnostic, by the stage that reports it. The reference page and the config schema are made from this. */
export const catalogue = (): Record<
  "rules" | "compiling" | "js2esi" | "javascript" | "pages" | "files",
  CatalogueEntry[]
> => ({
  rules: entriesOf(lint, { markupRisk }),
  compiling: entriesOf(syntax, unsupported, compile, openPoints),
  js2esi: entriesOf(differences),
  javascript: entriesOf(javascript, { unsafeMarkup, blockedUrl }),
  pages: entriesOf(esi, { conflictingHeader, privateFragment }),
  files: entriesOf(files),
});

/** The diagnostics that only a caller of the library can meet. No file, and so no fixture, can cause one. */
export const libraryCatalogue = (): CatalogueEntry[] => entriesOf(trees, { notInBuild, shadowedPage, unbundlable });
