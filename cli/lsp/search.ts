/** Looks through the workspace for the programs and pages that may have to do with a name. */

import { dirname, resolve } from "node:path";
import { hasDialectExtension } from "../../grammar/js/dialects.js";
import type { SourceFile } from "../../grammar/source/sources.js";
import type { Compilation } from "../../ir/pipeline/compilation.js";
import { findFiles } from "../io/glob.js";
import { readText } from "../io/read.js";
import { isInside } from "../io/stat.js";
import { FileRules } from "../settings/file-rules.js";
import { hasKnownExtension } from "./file-types.js";
import { type Analysis, analysisOf, pathOf, type Workspace } from "./workspace.js";

/** A file with none of these words is tied to others only if they import it. */
const REACHES_OUT = /\b(import|require|export|eval)\b/;

export interface Mentions {
  /** Each has the name in at least one of its files, though perhaps not in its entry. */
  programs: Analysis[];
  pages: Pick<SourceFile, "name" | "text">[];
}

export function filesOf({ program }: Compilation): SourceFile[] {
  return [...new Set([program.entry, ...program.targets.values()])].map(({ file }) => file);
}

async function listFiles({ folders, documents }: Workspace, start: string): Promise<Set<string>> {
  const under = (folder: string, glob: string): string[] =>
    findFiles([glob], folder).map((path) => resolve(folder, path));
  const onDisk = folders.flatMap((folder) => under(folder, "**/*"));
  // A file that is opened by itself may lie in a home folder, which is too much to search.
  if (!folders.some((folder) => isInside(folder, start))) onDisk.push(...under(dirname(start), "*"));
  const paths = new Set(documents.all().map(({ uri }) => pathOf(uri)));
  const rules = new FileRules({});
  for (const path of onDisk)
    if ((hasKnownExtension(path) && !hasDialectExtension(path)) || (await rules.languageByName(path)) === "js")
      paths.add(path);
  return paths;
}

export async function findMentions(workspace: Workspace, first: Analysis, name: string): Promise<Mentions> {
  const start = first.compilation.program.entry.file.name;
  const mentions: Mentions = { programs: [first], pages: [] };
  for (const path of await listFiles(workspace, start)) {
    if (path === start) continue;
    const text = workspace.openDocument(path)?.getText() ?? readText(path).text;
    if (text === undefined || !REACHES_OUT.test(text)) continue;
    const compilation = await workspace.link(path, text);
    if (!(compilation ? filesOf(compilation) : [{ text }]).some((file) => file.text.includes(name))) continue;
    if (compilation) mentions.programs.push(analysisOf(compilation));
    else mentions.pages.push({ name: path, text });
  }
  return mentions;
}
