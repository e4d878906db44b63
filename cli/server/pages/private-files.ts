/** The files of a site that no visitor gets: the config, the sources of pages, and what only those import. */
import { basename } from "node:path";
import { isJsonFile } from "../../../grammar/js/dialects.js";
import { findFiles } from "../../io/glob.js";
import { readText } from "../../io/read.js";
import { identityOf, realPathOf, stampOf, statOf } from "../../io/stat.js";
import { FileRules } from "../../settings/file-rules.js";
import { EXTENSIONS } from "../../settings/language.js";
import { type References, referencesIn } from "./references.js";
import type { SiteFlags } from "./runnable.js";
import { isScript, type Survey, surveyOf } from "./survey.js";

const SEARCHED = `**/*.{${[...EXTENSIONS.js, ...EXTENSIONS.esi].join()}}`;

export const isConfig = (file: string, { config }: SiteFlags): boolean =>
  [file, realPathOf(file)].some((path) => basename(path).toLowerCase() === "jslite.config.json") ||
  (typeof config === "string" && identityOf(config) === identityOf(file));

export class PrivateFiles {
  private readonly known = new Map<string, { stamp: string; references: References }>();
  private last: (Survey & { listing: string }) | undefined;
  private next: Promise<Survey> | undefined;

  constructor(
    private readonly folder: string,
    private readonly flags: SiteFlags,
  ) {}

  /** For a file under the folder. */
  async has(file: string): Promise<boolean> {
    const real = realPathOf(file);
    const { isMarked, responds } = isScript(real) ? this.referencesOf(real) : { isMarked: false, responds: false };
    const isChosen = (await new FileRules({ ...this.flags, language: undefined }).chosenLanguage(file)) === "js";
    if (!isMarked && !responds && !isChosen) return this.isOfTheEdge(file);
    const { modules, browser } = await this.survey();
    // No browser can run a page that says what it is, whatever links to it.
    return !browser.has(real) || (isMarked && responds && !modules.has(real));
  }

  /** For a file anywhere: whether it is the config, or the folder's pages use it and no browser does. */
  async isOfTheEdge(file: string): Promise<boolean> {
    if (isConfig(file, this.flags)) return true;
    const real = realPathOf(file);
    if (!isScript(real) && !isJsonFile(real)) return false;
    const { edge, browser } = await this.survey();
    return edge.has(real) && !browser.has(real);
  }

  /** Whether the URL path names a script by its own name, which pages import and which has no output of its own. */
  async isModuleAt(path: string, file: string): Promise<boolean> {
    if (!isScript(path) || !isScript(file)) return false;
    const real = realPathOf(file);
    return !this.referencesOf(real).responds && (await this.survey()).modules.has(real);
  }

  private referencesOf(file: string): References {
    const stamp = stampOf(file);
    const known = this.known.get(file);
    if (known?.stamp === stamp) return known.references;
    const references = referencesIn(readText(file).text ?? "", file, isScript(file));
    this.known.set(file, { stamp, references });
    return references;
  }

  /** Requests that come together share one look at the folder, which starts after the last of them. */
  private survey(): Promise<Survey> {
    this.next ??= new Promise((resume) => setImmediate(resume)).then(async () => {
      this.next = undefined;
      const { folder, flags, last, known } = this;
      const names = statOf(folder)?.isDirectory() ? findFiles([SEARCHED], folder) : [];
      const listing = names.join();
      if (last?.listing === listing && [...last.stamps].every(([file, stamp]) => stampOf(file) === stamp)) return last;
      const survey = await surveyOf(folder, names, flags, (file) => this.referencesOf(file));
      for (const file of known.keys()) if (!survey.stamps.has(file)) known.delete(file);
      this.last = { ...survey, listing };
      return survey;
    });
    return this.next;
  }
}
