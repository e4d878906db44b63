/** Replaces a file in one step. Whether it may be replaced is for `destination.ts` to say. */
import {
  chmodSync,
  chownSync,
  lstatSync,
  mkdirSync,
  readlinkSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { realPathOf, statOf } from "./stat.js";
import { writeAll } from "./streams.js";

const MOST_LINKS = 40;
const STREAMS: Readonly<Record<string, number>> = { "/dev/stdout": 1, "/dev/stderr": 2 };

/** Where a write lands: a path that need not exist yet, or a descriptor that is already open, as for `/dev/stdout`. */
export function targetOf(path: string): string | number {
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

/** The file ends up either as it was or wholly new, with its mode and its owner. */
export function replaceFile(target: string | number, content: Uint8Array): void {
  if (typeof target === "number") return writeAll(target, content);
  const old = statOf(target);
  // A device or a pipe must be written to, not replaced.
  if (old && !old.isFile()) return writeFileSync(target, content);
  const temporary = join(dirname(target), `.jslite-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  if (!old) mkdirSync(dirname(target), { recursive: true });
  try {
    writeFileSync(temporary, content, { flag: "wx", mode: old?.mode });
    // Only writing in place keeps an owner whom we may not name. The copy has shown that there is room.
    if (old && !giveToOwner(temporary, old)) {
      rmSync(temporary);
      return writeFileSync(target, content);
    }
    if (old) chmodSync(temporary, old.mode);
    renameSync(temporary, target);
  } finally {
    rmSync(temporary, { force: true });
  }
}
