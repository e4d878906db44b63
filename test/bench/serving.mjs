import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { Agent, get } from "node:http";
import { join } from "node:path";
import { compile, run } from "../../dist/index.js";
import { JSLITE, median, row, table } from "./measure.mjs";

const CONNECTIONS = 8;
const ROUNDS = 41;
const REQUESTS = 400;
const ENDLESS = "function spin() { for (a of [1..99999]) for (b of [1..99999]) n = b; return n; }\nprint(spin());";

const together = (count, work) => Promise.all(Array.from({ length: count }, work));

async function perSecond(count, atOnce, work) {
  const start = performance.now();
  await together(atOnce, async () => {
    for (let done = 0; done < count / atOnce; done++) await work();
  });
  return (count * 1000) / (performance.now() - start);
}

/** The medians of rounds in which the two take turns, after one round to warm up. */
async function rates(first, second) {
  const rounds = [];
  for (let round = 0; round <= ROUNDS; round++)
    rounds.push([await perSecond(REQUESTS, CONNECTIONS, first), await perSecond(REQUESTS, CONNECTIONS, second)]);
  return [0, 1].map((side) => median(rounds.slice(1).map((pair) => pair[side])));
}

/** How long the others wait, for as long as one client asks five times for a page that hits the step limit. */
async function waitsBesideSlowPage(request) {
  const waits = [];
  let isOver = false;
  const others = together(CONNECTIONS - 1, async () => {
    while (!isOver) {
      const start = performance.now();
      await request("js2esi.esi");
      waits.push(performance.now() - start);
    }
  });
  for (let round = 0; round < 5; round++) await request("endless.js", 500);
  isOver = true;
  await others;
  return waits;
}

export async function serving(folder, program) {
  const site = join(folder, "site");
  const js2esi = readFileSync(program, "utf8");
  const sources = { js2esi, javascript: `'use javascript';\n${js2esi.replaceAll("printv(", "print(")}` };
  mkdirSync(site);
  writeFileSync(join(site, "endless.js"), ENDLESS);
  for (const [name, source] of Object.entries(sources)) {
    writeFileSync(join(site, `${name}.js`), source);
    writeFileSync(join(site, `${name}.esi`), compile(source).code);
  }
  table("Serving", "Result", "Must reach", "Detail");
  const page = compile(js2esi).code;
  await perSecond(5000, 1, () => run(page));
  row(
    "`run()` on the ESI of the 2 KB program",
    `${Math.round(await perSecond(20_000, 1, () => run(page)))} a second`,
    "",
    "",
  );
  const server = spawn(process.execPath, [JSLITE, "serve", site, "--port", "0"], {
    stdio: ["ignore", "pipe", "ignore"],
  });
  const agent = new Agent({ keepAlive: true });
  try {
    const [address] = /http:\S+/.exec(await once(server.stdout, "data"));
    const request = (path, status = 200) =>
      new Promise((done, fail) =>
        get(address + path, { agent }, (reply) =>
          reply.statusCode === status ? reply.resume().on("end", done) : fail(new Error(`status ${reply.statusCode}`)),
        ).on("error", fail),
      );
    for (const name of Object.keys(sources)) {
      const [lite, esi] = await rates(
        () => request(`${name}.js`),
        () => request(`${name}.esi`),
      );
      row(
        `\`serve\`: that program in the ${name} dialect, over its ESI`,
        (lite / esi).toFixed(2),
        0.8,
        `${Math.round(lite)} / ${Math.round(esi)} a second`,
      );
    }
    const waits = await waitsBesideSlowPage(request);
    row(
      "`serve`: median wait while one client is on a page that hits the step limit",
      `${median(waits).toFixed(1)} ms`,
      "50 ms",
      `${waits.length} requests, the longest ${Math.max(...waits).toFixed(0)} ms`,
    );
  } finally {
    agent.destroy();
    server.kill();
  }
}
