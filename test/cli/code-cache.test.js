import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { project } from "../support/cli.js";

const CACHE = "cli/build.cjs.cache";
const BUILT = { status: 0, stdout: '<esi:assign name="a" value="1"/>', stderr: "" };

/** A copy of the built command line, with no cache yet. */
function install() {
  const site = project({ "page.js": "a = 1;" });
  for (const name of ["bin", "cli"])
    cpSync(`dist/${name}`, site.path(name), { recursive: true, filter: (file) => !file.endsWith(".cache") });
  const build = (...flags) => {
    const args = [...flags, "bin/jslite.cjs", "build", "-w", "page.js"];
    const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: site.folder, encoding: "utf8" });
    return { status, stdout: stdout.trim(), stderr };
  };
  return { ...site, build, identity: () => statSync(site.path(CACHE), { bigint: true }).mtimeNs };
}

test("a cache is made once, and then used", () => {
  const { build, identity } = install();
  expect(build()).toEqual(BUILT);
  const first = identity();
  expect([build(), identity()]).toEqual([BUILT, first]);
});

test("a changed bundle runs, though its length and its time are the same", () => {
  const { build, read, write, path } = install();
  utimesSync(path("cli/core.cjs"), 1, 1);
  build();
  write("cli/core.cjs", read("cli/core.cjs").replaceAll("<esi:", "<ESI:"));
  utimesSync(path("cli/core.cjs"), 1, 1);
  expect(build().stdout).toBe('<ESI:assign name="a" value="1"/>');
});

test("a damaged cache is replaced", () => {
  const { build, write, path } = install();
  build();
  const sound = readFileSync(path(CACHE));
  const blockAt = (share, byte) => {
    const start = Math.floor(sound.length * share);
    return Buffer.from(sound).fill(byte, start, start + 4096);
  };
  for (const damaged of [
    ...[0.001, 0.1, 0.3, 0.5, 0.9].map((share) => blockAt(share, 0xff)),
    blockAt(0.2, 0),
    sound.map((byte, at) => (at < 64 ? byte : byte ^ 1)),
    sound.subarray(0, sound.length >> 1),
    Buffer.alloc(0),
  ]) {
    write(CACHE, damaged);
    expect(build()).toEqual(BUILT);
    expect(readFileSync(path(CACHE)).equals(damaged)).toBe(false);
  }
});

test("a bundle has one cache, whatever ran before", () => {
  const { build, write, read, path, identity } = install();
  write("cli/build.cjs.new.cache", "left by a process that was killed");
  write("other-node.cjs", "Object.defineProperty(process, 'version', { value: 'v99.0.0' });");
  build();
  const first = identity();
  expect(build("--require", "./other-node.cjs")).toEqual(BUILT);
  expect(identity()).not.toBe(first);
  write("cli/build.cjs", `${read("cli/build.cjs")}\n`);
  expect(build()).toEqual(BUILT);
  expect(readdirSync(path("cli")).filter((name) => name.includes(".cache"))).toEqual([
    "build.cjs.cache",
    "core.cjs.cache",
    "main.cjs.cache",
  ]);
});

test("a cache that can be neither read nor written is done without", () => {
  const { build, path } = install();
  mkdirSync(path(CACHE));
  expect(build()).toEqual(BUILT);
});
