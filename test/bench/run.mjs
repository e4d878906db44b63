// npm run bench [speed] [scale] [growth] [size] [serving] [batches]: prints the tables of docs/performance.md.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { compile, run } from "../../dist/index.js";
import { fileResolver } from "../../dist/node.js";
import { compare, fromHere, JSLITE, node, peakMegabytes, row, table } from "./measure.mjs";
import { serving } from "./serving.mjs";

const folder = mkdtempSync(join(tmpdir(), "jslite-bench-"));
const out = join(folder, "out");

function generated(kilobytes, ...flags) {
  const path = join(folder, `${kilobytes}${flags}.js`);
  writeFileSync(path, node([fromHere("generate.mjs"), String(kilobytes), ...flags], "pipe").stdout);
  return path;
}

const build = (path, ...flags) => [JSLITE, "build", path, "-o", out, ...flags];

function speed() {
  const [small, large] = [generated(2), generated(1000)];
  const terser = [fromHere("../../node_modules/terser/bin/terser"), large, "-c", "-m", "--toplevel", "-o", out];
  const ratio = (name, { ratio, detail }, must, aim) => row(name, ratio.toFixed(2), must, aim, detail);
  table("Measure", "Result", "Must reach", "Aim", "Medians");
  ratio("`build`, 2 KB, over `node -e 0`", compare(build(small), ["-e", "0"], 41), 2.5, 1.7);
  ratio(
    "`build`, 1 MB, over acorn + astring",
    compare(build(large), [fromHere("acorn-astring.cjs"), large, out], 15),
    1.25,
    0.75,
  );
  ratio("`build -O9`, 1 MB, over `terser -c -m --toplevel`", compare(build(large, "-O9"), terser, 5), 0.33, 0.15);
  row("Peak memory, `build`, 1 MB", `${peakMegabytes(build(large), 5).toFixed(0)} MB`, "200 MB", "120 MB", "");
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

/** Shapes of program in which each line could cost as much as all those before it. */
function growth() {
  const lines = (count, line) => Array.from({ length: count }, (_, at) => `${line(at)}\n`).join("");
  const pair = (name, count, make) =>
    [count, count / 10].map((size) => {
      const path = join(folder, `${name}-${size}.js`);
      writeFileSync(path, make(size));
      return path;
    });
  const appends = pair(
    "appends",
    19_000,
    (size) => `s = '';\n${lines(size, (at) => `s += '<li>item ${at}</li>';`)}print(s);`,
  );
  const variables = pair(
    "variables",
    14_000,
    (size) => lines(size, (at) => `v${at} = QUERY_STRING.k${at};`) + lines(size, (at) => `print(v${at});`),
  );
  const pushes = pair("pushes", 25_000, (size) => `l = [];\n${lines(size, (at) => `l.push(${at});`)}print(l.length);`);
  tenfold("Ten times the lines", {
    "build -O8, 19,000 appends": appends.map((path) => build(path, "-O8")),
    "build -O9, 19,000 appends": appends.map((path) => build(path, "-O9")),
    "build -O9, 14,000 variables printed once": variables.map((path) => build(path, "-O9")),
    "run, 25,000 pushes": pushes.map((path) => [JSLITE, "run", path]),
  });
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
  const programs = [
    ["Generated, 100 KB", generated(100), "/", 0.65],
    ["Hex codec", example("hex"), "/?text=Edge%20Side", 0.75],
    ["Base64 codec", example("base64"), "/?text=Edge%20Side", 0.75],
    ["Token check", example("token"), "/?token=1.2.3", 0.75],
  ];
  table("Program", "Bytes at level 7, 8, 9", "9 over 7", "Must reach", "Steps at level 7, 9");
  for (const [name, filename, url, target] of programs) {
    const pages = [7, 8, 9].map(
      (level) =>
        compile(readFileSync(filename, "utf8"), { filename, level, banner: false, resolve: fileResolver() }).code,
    );
    const steps = [(await run(pages[0], { url })).steps, (await run(pages[2], { url })).steps];
    const bytes = pages.map((page) => Buffer.byteLength(page));
    row(name, bytes.join(", "), (bytes[2] / bytes[0]).toFixed(2), target, steps.join(", "));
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

const sections = { speed, scale, growth, size, serving: () => serving(folder, generated(2)), batches };
try {
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(sections)) await sections[name]();
} finally {
  rmSync(folder, { recursive: true });
}
