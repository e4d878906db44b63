/** Loads the CLI's bundles with V8's code cache, which spares compiling them at every start. */
import { readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Script } from "node:vm";

function readCache(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

/** Written on exit, when it holds the functions that this run needed. Where that is not allowed, jslite only starts slower. */
function saveCache(path: string, script: Script): void {
  const temporary = `${path}.${process.pid}`;
  try {
    // Finding out that the folder is read-only is cheap, and making the data is not.
    writeFileSync(temporary, "");
  } catch {
    return;
  }
  try {
    writeFileSync(temporary, script.createCachedData());
    renameSync(temporary, path);
  } catch {
    rmSync(temporary, { force: true });
  }
}

const loaded = new Map<string, unknown>();

export function loadBundle(path: string): unknown {
  if (loaded.has(path)) return loaded.get(path);
  const cachePath = `${path}.${process.version}-${process.arch}.cache`;
  const cachedData = readCache(cachePath);
  // Each bundle is one function expression, in ASCII. V8 rejects a cache that was made by another build of itself.
  const script = new Script(readFileSync(path, "latin1"), { filename: path, cachedData });
  if (!cachedData || script.cachedDataRejected) {
    // The tag changes with V8's flags, and the next start would reject a cache that was made under other flags.
    const { cachedDataVersionTag } = require("node:v8");
    const tag = cachedDataVersionTag();
    process.once("exit", (code) => code === 0 && cachedDataVersionTag() === tag && saveCache(cachePath, script));
  }
  const module = { exports: {} };
  const folder = dirname(path);
  const load = (id: string): unknown => (id.startsWith("./") ? loadBundle(join(folder, id)) : require(id));
  script.runInThisContext()(module, module.exports, load, folder);
  loaded.set(path, module.exports);
  return module.exports;
}
