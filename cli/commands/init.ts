import { lstatSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { reasonOf, UsageError } from "../failure.js";
import { dependencyOn } from "../init/own-source.js";
import { SCRIPTS, templateFiles } from "../init/template.js";
import { fileDiagnostic } from "../io/read.js";
import { realPathOf, statOf } from "../io/stat.js";
import { writeOutput } from "../io/streams.js";
import { printable } from "../report/render.js";
import { Reporter } from "../report/reporter.js";

/** Returns whether it is new. A link counts as a file, even one that leads nowhere. */
function create(path: string, content: string): boolean {
  mkdirSync(dirname(path), { recursive: true });
  if (lstatSync(path, { throwIfNoEntry: false })) return false;
  writeFileSync(path, content, { flag: "wx" });
  return true;
}

export async function init(folder: string): Promise<number> {
  if (statOf(folder)?.isDirectory() === false) throw new UsageError(`'${folder}' is not a folder`);
  const reporter = new Reporter({});
  const own = dependencyOn(join(__dirname, "..", ".."), realPathOf(folder));
  const created: string[] = [];
  for (const [name, content] of Object.entries(templateFiles(own))) {
    const path = join(folder, name);
    try {
      const isNew = create(path, content);
      if (isNew) created.push(name);
      writeOutput(`${isNew ? "created" : "kept   "} ${printable(path)}\n`);
    } catch (error) {
      reporter.add([
        fileDiagnostic(path, `Cannot write this file: ${reasonOf(error)}`, "Check its path and its permissions."),
      ]);
    }
  }
  const steps = created.includes("package.json")
    ? ["npm install", "npm run dev", "npm test", "npm run build"]
    : [`npx ${SCRIPTS.dev}`, SCRIPTS.test, `npx ${SCRIPTS.build}`];
  const all = folder === "." ? steps : [`cd ${printable(folder)}`, ...steps];
  if (reporter.errors === 0) writeOutput(`\nNext:\n${all.map((step) => `  ${step}\n`).join("")}`);
  return reporter.flush();
}
