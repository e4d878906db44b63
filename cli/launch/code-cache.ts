/** Loads the CLI's bundles with V8's code cache, which spares compiling them at every start. */
import { readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Script } from "node:vm";

const CHECKSUM_BYTES = 40;

const RUNTIME = `${process.version} ${process.platform} ${process.arch}`;

/** V8 compares only the length of the source, and crashes on damaged data. So the data is followed by a checksum of both. */
function checksumOf(data: Buffer, source: Buffer): Buffer {
  // Before Node 20.15 there is only `node:crypto`, which takes longer to load.
  const { crc32 } = require("node:zlib");
  const sum = crc32 ? crc32(data, crc32(source, crc32(RUNTIME))) : undefined;
  const text =
    sum?.toString(16) ??
    require("node:crypto").createHash("sha1").update(RUNTIME).update(source).update(data).digest("hex");
  return Buffer.from(text.padStart(CHECKSUM_BYTES));
}

function readCache(path: string, source: Buffer): Buffer | undefined {
  try {
    const whole = readFileSync(path);
    const data = whole.subarray(0, -CHECKSUM_BYTES);
    return checksumOf(data, source).equals(whole.subarray(-CHECKSUM_BYTES)) ? data : undefined;
  } catch {
    return undefined;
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
    writeFileSync(temporary, Buffer.concat([data, checksumOf(data, source)]));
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
  // Each bundle is in ASCII. V8 rejects a cache that was made under other flags.
  const script = new Script(`(function (module, exports, require, __dirname) {${source.toString("latin1")}\n})`, {
    filename: path,
    cachedData,
  });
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
