// npm run bench [speed] [scale] [growth] [size] [pages] [serving] [batches]: prints the tables of docs/performance.md.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { compile, run } from "../../dist/index.js";
import { fileResolver } from "../../dist/node.js";
import { measurePage, PAGES } from "../support/pages.js";
import { compare, fromHere, JSLITE, milliseconds, node, peakMegabytes, row, table } from "./measure.mjs";
import { serving } from "./serving.mjs";
import { SHAPES } from "./shapes.mjs";

const folder = mkdtempSync(join(tmpdir(), "jslite-bench-"));
const out = join(folder, "out");

function generated(kilobytes, ...flags) {
  const path = join(folder, `${kilobytes}${flags}.js`);
  writeFileSync(path, node([fromHere("generate.mjs"), String(kilobytes), ...flags], "pipe").stdout);
  return path;
}

const build = (path, ...flags) => [JSLITE, "build", path, "-o", out, ...flags];

function speed() {
  const [small, medium, large] = [generated(2), generated(30), generated(1000)];
  const acorn = (path) => [fromHere("acorn-astring.cjs"), path, out];
  const terser = [fromHere("../../node_modules/terser/bin/terser"), large, "-c", "-m", "--toplevel", "-o", out];
  const ratio = (name, { ratio, detail }, target, aim) => row(name, ratio.toFixed(2), target, aim, detail);
  table("Measure", "Result", "Target", "Aim", "Medians");
  ratio("`build`, 2 KB, over `node -e 0`", compare(build(small), ["-e", "0"], 41), 1.8, 1.5);
  ratio("`build`, 30 KB, over acorn + astring", compare(build(medium), acorn(medium), 41), 1.15, 0.9);
  ratio("`build`, 1 MB, over acorn + astring", compare(build(large), acorn(large), 15), 1.2, 0.75);
  ratio("`build -O9`, 1 MB, over `terser -c -m --toplevel`", compare(build(large, "-O9"), terser, 5), 0.33, 0.15);
  const inDialect = build(large, "--dialect", "javascript");
  ratio("The javascript dialect over the js2esi dialect, 1 MB", compare(inDialect, build(large), 5), 1.5, 1.15);
  row("Peak memory, `build`, 1 MB", `${peakMegabytes(build(large), 5).toFixed(0)} MB`, "150 MB", "100 MB", "");
}

function scale() {
  const plain = [generated(10_000), generated(1000)];
  const pages = plain.map((path) => node([JSLITE, "build", path, "-o", `${path}.esi`]) && `${path}.esi`);
  const commands = {
    build: plain.map((path) => build(path)),
    "build, inline functions": [10_000, 1000].map((size) => build(generated(size, "--inline"))),
    "build -O9": plain.map((path) => build(path, "-O9")),
    decompile: pages.map((path) => [JSLITE, "decompile", path, "-o", out]),
    fmt: plain.map((path) => [JSLITE, "fmt", path]),
    check: plain.map((path) => [JSLITE, "check", path]),
  };
  tenfold("10 MB over 1 MB (must reach 11, aim 10)", commands);
}

function growth() {
  const commands = {
    "`build`": (path) => [JSLITE, "build", path, "-o", `${path}.esi`],
    "`-O9`": (path) => build(path, "-O9"),
    javascript: (path) => build(path, "--dialect", "javascript"),
    "`check`": (path) => [JSLITE, "check", path],
    "`fmt`": (path) => [JSLITE, "fmt", path],
    "`decompile`": (path) => [JSLITE, "decompile", `${path}.esi`],
    "`run`": (path) => [JSLITE, "run", path],
  };
  table("500 KB over 50 KB", ...Object.keys(commands));
  for (const [name, make] of Object.entries(SHAPES)) {
    const paths = [500, 50].map((kilobytes) => {
      const path = join(folder, `shape-${kilobytes}.js`);
      writeFileSync(path, make(kilobytes));
      return path;
    });
    const times = Object.values(commands).map((command) => paths.map((path) => milliseconds(command(path))));
    row(name, ...times.map(([large, small]) => (large / small).toFixed(1)));
  }
}

/** `commands` holds, by name, the arguments for an input and for one a tenth of its size. */
function tenfold(title, commands) {
  table(title, "Time", "Peak memory", "Medians");
  for (const [name, [big, small]] of Object.entries(commands)) {
    const { ratio, detail } = compare(big, small, 3);
    const memory = [big, small].map((args) => peakMegabytes(args));
    row(
      name,
      ratio.toFixed(1),
      (memory[0] / memory[1]).toFixed(1),
      `${detail}; ${memory.map((each) => `${each.toFixed(0)} MB`).join(" / ")}`,
    );
  }
}

async function size() {
  const example = (name) => fromHere(`../released/examples/${name}.js`);
  const oldStyle = (name) => fromHere(`old-style/${name}.js`);
  const programs = [
    ["Generated, 100 KB", generated(100), "/"],
    ["Hex codec", example("hex"), "/?text=Edge%20Side"],
    ["Base64 codec", example("base64"), "/?text=Edge%20Side"],
    ["Token check", example("token"), "/?token=1.2.3"],
    ["Old style: recoding", oldStyle("recode"), "/?hex=00ff10a7c4"],
    ["Old style: prices", oldStyle("prices"), "/?items=129900x2,450x3"],
    ["Old style: a ticket, with an `eval`", oldStyle("ticket"), "/?ticket=ffff.2a.0000"],
  ];
  const fetch = () => `<esi:assign name="secret" value="'c0de'"/>`;
  table("Program", "Bytes at level 7, 8, 9", "9 over 7", "Steps at level 7, 9");
  for (const [name, filename, url] of programs) {
    const pages = [7, 8, 9].map(
      (level) =>
        compile(readFileSync(filename, "utf8"), { filename, level, banner: false, resolve: fileResolver() }).code,
    );
    const steps = [(await run(pages[0], { url, fetch })).steps, (await run(pages[2], { url, fetch })).steps];
    const bytes = pages.map((page) => Buffer.byteLength(page));
    row(name, bytes.join(", "), (bytes[2] / bytes[0]).toFixed(2), steps.join(", "));
  }
}

async function pages() {
  table("Page", "Bytes", "Written directly", "Steps a request", "Written directly");
  for (const name of PAGES) {
    const { built, direct } = await measurePage(name, { compile, run, fileResolver });
    row(name, built.bytes, direct.bytes, Math.round(built.steps), Math.round(direct.steps));
  }
}

function batches() {
  table("Many files", "Result");
  const batch = join(folder, "batch");
  mkdirSync(batch);
  const shared = generated(20);
  for (let at = 0; at < 500; at++)
    writeFileSync(join(batch, `${at}.js`), `require(${JSON.stringify(shared)});\nprintv(bucket0('${at}'));\n`);
  const { detail } = compare(
    [JSLITE, "build", batch, "--out-dir", join(folder, "built")],
    build(join(batch, "0.js")),
    3,
  );
  row("`build --out-dir`, 500 files that import one 20 KB file / one such file", detail);
}

const sections = { speed, scale, growth, size, pages, serving: () => serving(folder, generated(2)), batches };
try {
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(sections)) await sections[name]();
} finally {
  rmSync(folder, { recursive: true });
}
