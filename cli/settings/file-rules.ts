/** What the config says of files by their names: which to pass over, and which language each is in. */

import { dirname } from "node:path";
import { type Diagnostic, isError } from "../../grammar/diagnostics/diagnostic.js";
import { type Dialect, directiveOf, hasDialectExtension, mayHaveDirective } from "../../grammar/js/dialects.js";
import { readInput, readText, type TextFile } from "../io/read.js";
import { relativeUrlPath } from "../io/stat.js";
import type { CommonFlags } from "../launch/options.js";
import { type ConfigFile, findConfig, readConfig } from "./config.js";
import { type Language, languageByExtension, languageOf } from "./language.js";

interface Rules {
  errors: Diagnostic[];
  dialect?: Dialect;
  isIgnored(path: string): boolean;
  languageOf(path: string): Language | undefined;
}

const NO_RULES: Rules = { errors: [], isIgnored: () => false, languageOf: () => undefined };

async function rulesOf({ folder, config: { ignore, language, dialect }, diagnostics }: ConfigFile): Promise<Rules> {
  if (diagnostics.some(isError)) return { ...NO_RULES, errors: diagnostics };
  if (!ignore && !language) return { ...NO_RULES, dialect };
  const { globTest } = await import("../io/glob.js");
  const ignored = globTest(ignore ?? []);
  const languages = Object.entries(language ?? {}).map(([glob, name]) => ({ matches: globTest([glob]), name }));
  return {
    errors: [],
    dialect,
    isIgnored: (path) => ignored(relativeUrlPath(folder, path)),
    languageOf: (path) => languages.findLast(({ matches }) => matches(relativeUrlPath(folder, path)))?.name,
  };
}

/** It reads each config once, so make a new one whenever files may have changed. */
export class FileRules {
  private readonly byFolder = new Map<string, Rules>();

  constructor(private readonly flags: CommonFlags) {}

  private async rulesFor(path: string): Promise<Rules> {
    const folder = dirname(path);
    let rules = this.byFolder.get(folder);
    if (!rules) {
      const found = findConfig(folder, this.flags);
      const file =
        found === undefined ? undefined : await readConfig(found, this.flags, ["ignore", "language", "dialect"]);

      rules = file ? await rulesOf(file) : NO_RULES;
      this.byFolder.set(folder, rules);
    }
    return rules;
  }

  /** A config with errors ignores nothing, so a command that writes must look for those first. */
  async isIgnored(path: string): Promise<boolean> {
    return (await this.rulesFor(path)).isIgnored(path);
  }

  /** The errors that keep the config from saying anything about this file. */
  async errorsFor(path: string): Promise<Diagnostic[]> {
    return (await this.rulesFor(path)).errors;
  }

  /** The language that `--language` or the config gives the file. */
  async chosenLanguage(path: string): Promise<Language | undefined> {
    return this.flags.language ?? (await this.rulesFor(path)).languageOf(path);
  }

  async dialectFor(path: string): Promise<Dialect | undefined> {
    return this.flags.dialect ?? (await this.rulesFor(path)).dialect;
  }

  /** Undefined for a file that is in neither language. An application's own TypeScript is not, unless it says so. */
  async languageByName(path: string): Promise<Language | undefined> {
    const named = (await this.rulesFor(path)).languageOf(path);
    if (named || !hasDialectExtension(path)) return named ?? languageByExtension(path);
    return this.flags.isEdgeFolder || directiveOf(readText(path).text ?? "") ? "js" : undefined;
  }

  /** For a file that is in neither language: the warning, if it only fails to say that it is a source. */
  async whyPassedOver(path: string): Promise<Diagnostic[]> {
    const text = hasDialectExtension(path) && readText(path).text;
    if (!text || !mayHaveDirective(text)) return [];
    return (await import("./directives.js")).directiveWarnings(path, text);
  }

  /** Reads a file that may be in either language. */
  async read(path: string): Promise<TextFile & { language: Language }> {
    const chosen = await this.chosenLanguage(path);
    const file = await readInput(path, this.flags.encoding, (chosen ?? languageByExtension(path)) !== "js");
    return { ...file, language: chosen ?? languageOf(file.name, file.text ?? "") };
  }
}
