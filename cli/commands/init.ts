import { join } from "node:path";
import { UsageError } from "../failure.js";
import { dependencyOn } from "../init/own-source.js";
import { SCRIPTS, templateFiles } from "../init/template.js";
import { Destination, type FileKind } from "../io/destination.js";
import { isTaken, realPathOf, statOf } from "../io/stat.js";
import { writeOutput } from "../io/streams.js";
import { printable } from "../report/render.js";
import { Reporter } from "../report/reporter.js";

/** No file is ever replaced, so none needs a record. */
const NEW: FileKind = { name: "new", matches: () => false, hint: "Run `init` again." };

export async function init(folder: string): Promise<number> {
  if (statOf(folder)?.isDirectory() === false) throw new UsageError(`'${folder}' is not a folder`);
  const reporter = new Reporter({});
  const own = dependencyOn(join(__dirname, "..", ".."), realPathOf(folder));
  const files = Object.entries(templateFiles(own)).map(([name, content]) => {
    const path = join(folder, name);
    return { name, path, content, kind: NEW, isNew: !isTaken(path) };
  });
  if (!reporter.add(await new Destination().write(files.filter(({ isNew }) => isNew)))) return reporter.flush();
  for (const { path, isNew } of files) writeOutput(`${isNew ? "created" : "kept   "} ${printable(path)}\n`);
  const steps = files.some(({ name, isNew }) => isNew && name === "package.json")
    ? ["npm install", "npm run dev", "npm test", "npm run build"]
    : [`npx ${SCRIPTS.dev}`, SCRIPTS.test, `npx ${SCRIPTS.build}`];
  const all = folder === "." ? steps : [`cd ${printable(folder)}`, ...steps];
  writeOutput(`\nNext:\n${all.map((step) => `  ${step}\n`).join("")}`);
  return 0;
}
