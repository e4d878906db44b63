/** Replaces files in one step. Whether they may be replaced is for `destination.ts` to say, which alone imports this. */
import {
  chmodSync,
  chownSync,
  lstatSync,
  mkdirSync,
  readlinkSync,
  renameSync,
  rmdirSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { isInside, realPathOf, statOf } from "./stat.js";
import { writeAll } from "./streams.js";

const MOST_LINKS = 40;
const STREAMS: Readonly<Record<string, number>> = { "/dev/stdout": 1, "/dev/stderr": 2 };

/** Where a write lands: a path that need not exist yet, or a descriptor that is already open, as for `/dev/stdout`. */
function targetOf(path: string): string | number {
  let target = path;
  for (let links = 0; links < MOST_LINKS; links++) {
    target = join(realPathOf(dirname(target)), basename(target));
    const descriptor = STREAMS[target] ?? new RegExp(`^/(?:dev|proc/${process.pid})/fd/(\\d+)$`).exec(target)?.[1];
    if (descriptor !== undefined) return Number(descriptor);
    if (!lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink()) return target;
    const link = readlinkSync(target);
    target = isAbsolute(link) ? link : dirname(target) + sep + link;
  }
  throw Object.assign(new Error("too many links"), { code: "ELOOP" });
}

/** Returns whether that is allowed. */
function giveToOwner(path: string, { uid, gid }: Stats): boolean {
  const now = statSync(path);
  try {
    if (now.uid !== uid || now.gid !== gid) chownSync(path, uid, gid);
    return true;
  } catch {
    return false;
  }
}

/** Takes away the folders from `deepest` up to `top` that have stayed empty. */
function removeEmptyFolders(deepest: string, top: string): void {
  try {
    for (let folder = deepest; isInside(top, folder); folder = dirname(folder)) rmdirSync(folder);
  } catch {
    // This one holds something, and so do those above it.
  }
}

/** Does all that is likely to fail, and returns the last step. `cleanUps` gets what removes its traces. */
function stage(target: string | number, content: Uint8Array, cleanUps: (() => void)[]): () => void {
  if (typeof target === "number") return () => writeAll(target, content);
  const old = statOf(target);
  if (old?.isDirectory()) throw Object.assign(new Error("a folder"), { code: "EISDIR" });
  const inPlace = (): void => writeFileSync(target, content);
  // A device or a pipe must be written to, not replaced.
  if (old && !old.isFile()) return inPlace;
  const made = old ? undefined : mkdirSync(dirname(target), { recursive: true });
  if (made !== undefined) cleanUps.push(() => removeEmptyFolders(dirname(target), made));
  const temporary = join(dirname(target), `.jslite-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  const discard = (): void => rmSync(temporary, { force: true });
  cleanUps.push(discard);
  writeFileSync(temporary, content, { flag: "wx", mode: old?.mode });
  // Only writing in place keeps an owner whom we may not name. The copy has shown that there is room.
  if (old && !giveToOwner(temporary, old))
    return () => {
      discard();
      inPlace();
    };
  if (old) chmodSync(temporary, old.mode);
  return () => renameSync(temporary, target);
}

/** No file changes until all of them stand whole on the disk. Each keeps its mode and its owner. Returns what failed. */
export function replaceFiles(
  files: readonly { path: string; bytes: Uint8Array }[],
): { path: string; error: unknown } | undefined {
  const cleanUps: (() => void)[] = [];
  let at = 0;
  try {
    const lastSteps: (() => void)[] = [];
    for (at = 0; at < files.length; at++) lastSteps.push(stage(targetOf(files[at].path), files[at].bytes, cleanUps));
    for (at = 0; at < files.length; at++) lastSteps[at]();
    return undefined;
  } catch (error) {
    return { path: files[at].path, error };
  } finally {
    for (const cleanUp of cleanUps.reverse()) cleanUp();
  }
}
