import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const fromHere = (path) => fileURLToPath(new URL(path, import.meta.url));

// This variable slows every start of Node, which would flatter the ratios.
const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env;

export const JSLITE = fromHere("../../dist/bin/jslite.cjs");

export function node(args, stdio = "ignore") {
  const result = spawnSync(process.execPath, args, { env, stdio, maxBuffer: 2 ** 30, encoding: "utf8" });
  if (result.status !== 0) throw new Error(`node ${args.join(" ")} ended with ${result.status ?? result.signal}`);
  return result;
}

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

export function milliseconds(args) {
  const start = performance.now();
  node(args);
  return performance.now() - start;
}

/** Times two whole processes in turn, after one run of each to warm the caches. */
export function compare(first, second, pairs) {
  node(first);
  node(second);
  const times = Array.from({ length: pairs }, () => [milliseconds(first), milliseconds(second)]);
  const [a, b] = [0, 1].map((side) => median(times.map((pair) => pair[side])));
  return { ratio: a / b, detail: `${a.toFixed(0)} ms / ${b.toFixed(0)} ms` };
}

export function peakMegabytes(args, times = 1) {
  const once = () =>
    Number(node(["-r", fromHere("peak-memory.cjs"), ...args], ["ignore", "ignore", "ignore", "pipe"]).output[3]) / 1024;
  return median(Array.from({ length: times }, once));
}

export const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);
export const table = (...heads) => console.log(`\n| ${heads.join(" | ")} |\n${"|---".repeat(heads.length)}|`);
