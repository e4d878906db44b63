/** Loads the CLI's bundles with V8's code cache, which spares compiling them at every start. */
import { closeSync, fstatSync, openSync, readFileSync, readSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Script } from "node:vm";

/*
 * V8 compares only the length of the source, and crashes on damaged data. So a cache file holds the data, the source,
 * the name of the runtime, and the data again. Comparing bytes takes less time than loading a module that can hash.
 */
const RUNTIME = Buffer.from(`${process.version} ${process.platform} ${process.arch}`);

/** The copies are read through this, since fresh memory for them would cost more than comparing them does. */
const scratch = Buffer.allocUnsafe(65_536);

function comesNext(file: number, expected: Buffer): boolean {
  for (let at = 0; at < expected.length; at += scratch.length) {
    const size = Math.min(scratch.length, expected.length - at);
    if (readSync(file, scratch, 0, size, null) !== size || expected.compare(scratch, 0, size, at, at + size) !== 0)
      return false;
  }
  return true;
}

function soundData(file: number, source: Buffer): Buffer | undefined {
  const data = Buffer.allocUnsafe((fstatSync(file).size - source.length - RUNTIME.length) / 2);
  const isWhole = data.length > 0 && readSync(file, data, 0, data.length, null) === data.length;
  return isWhole && [source, RUNTIME, data].every((part) => comesNext(file, part)) ? data : undefined;
}

function readCache(path: string, source: Buffer): Buffer | undefined {
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    return soundData(file, source);
  } catch {
    return undefined;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** Written on exit, when it holds the functions that this run needed. Where that is not allowed, jslite only starts slower. */
function saveCache(path: string, source: Buffer, script: Script): void {
  // Every process uses this name, so that killed ones leave one file at most. If two collide, the next read notices.
  const temporary = path.replace(/cache$/, "new.cache");
  try {
    // Finding out that the folder is read-only is cheap, and making the data is not.
    writeFileSync(temporary, "");
  } catch {
    return;
  }
  try {
    const data = script.createCachedData();
    writeFileSync(temporary, Buffer.concat([data, source, RUNTIME, data]));
    renameSync(temporary, path);
  } catch {
    rmSync(temporary, { force: true });
  }
}

const loaded = new Map<string, unknown>();

export function loadBundle(path: string): unknown {
  if (loaded.has(path)) return loaded.get(path);
  const source = readFileSync(path);
  const cachePath = `${path}.cache`;
  const cachedData = readCache(cachePath, source);
  // Each bundle is one function expression, in ASCII. V8 rejects a cache that was made under other flags.
  const script = new Script(source.toString("latin1"), { filename: path, cachedData });
  if (!cachedData || script.cachedDataRejected) {
    // The tag changes with V8's flags, and the next start would reject a cache that was made under other flags.
    const { cachedDataVersionTag } = require("node:v8");
    const tag = cachedDataVersionTag();
    process.once(
      "exit",
      (code) => code === 0 && cachedDataVersionTag() === tag && saveCache(cachePath, source, script),
    );
  }
  const module = { exports: {} };
  const folder = dirname(path);
  const load = (id: string): unknown => (id.startsWith("./") ? loadBundle(join(folder, id)) : require(id));
  script.runInThisContext()(module, module.exports, load, folder);
  loaded.set(path, module.exports);
  return module.exports;
}
