// Whatever builds for Varnish or Traffic Server must respond there as `run` says.
import { once } from "node:events";
import { existsSync, readFileSync, statSync } from "node:fs";
import { createServer, get } from "node:http";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { globSync } from "tinyglobby";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { checkOptionsFor } from "../../cli/settings/check-options.ts";
import { settingsFor } from "../../cli/settings/settings.ts";
import { check, compile, run } from "../../index.ts";
import { startEngine } from "../support/engines.js";
import { basicPrograms, fragmentAt, ODD_REQUESTS, PLAIN_REQUESTS } from "../support/generate-basic.js";

const PROGRAMS = 300;
const SEED = Number(process.env.JSLITE_SEED ?? 1);
const FIXTURES = globSync("test/{fixtures/**,engines/pages}/*.{js,esi}", {
  ignore: ["**/*.out.*", "**/parts/**"],
}).sort();
const HOST = "localhost";

const isError = ({ severity }) => severity === "error";

describe.each([
  ["varnish", { readsRequest: false, hasTry: false }],
  ["trafficserver", { readsRequest: true, hasTry: true }],
])("%s", (target, abilities) => {
  let origin;
  let engine;
  /** The page being served, and the folder of its fragments. */
  let current;

  function reply(address) {
    const url = new URL(address, `http://${HOST}`);
    if (url.pathname === "/page") return { status: 200, body: current.code };
    const [, depth] = /^\/nested\/(\d)$/.exec(url.pathname) ?? [];
    if (depth)
      return { status: 200, body: `<p>${depth}${depth > 1 ? `<esi:include src="/nested/${depth - 1}"/>` : ""}` };
    const file = current.folder && join(current.folder, url.pathname);
    return file && existsSync(file) && statSync(file).isFile()
      ? { status: 200, body: readFileSync(file) }
      : fragmentAt(url);
  }

  beforeAll(async () => {
    origin = createServer((request, response) => {
      const { status, body } = reply(request.url);
      const headers = { "content-type": "text/html", "content-length": Buffer.byteLength(body), "x-esi": "1" };
      response.writeHead(status, headers).end(body);
    }).listen(0, "127.0.0.1");
    await once(origin, "listening");
    engine = await startEngine(target, origin.address().port);
  });

  afterAll(async () => {
    await engine?.stop();
    origin.close();
  });

  async function ask({ url, headers }) {
    const [response] = await once(
      get(engine.address + url, { agent: false, headers: { ...headers, host: HOST } }),
      "response",
    );
    return { status: response.statusCode, body: Buffer.concat(await response.toArray()).toString() };
  }

  async function expectSameResponses(code, label, folder) {
    current = { code, folder };
    const requests = [...PLAIN_REQUESTS, ...ODD_REQUESTS];
    const responses = await Promise.all(requests.map(ask));
    for (const [at, request] of requests.entries()) {
      const { status, body, diagnostics } = await run(code, { ...request, target, fetch: ({ url }) => reply(url) });
      // The fragment of a fixture has not been built for the engine, and `run` says if it does not suit.
      if (folder && diagnostics.some(({ code, file }) => code === "unsupported-on-target" && file !== "<input>"))
        return;
      expect.soft(responses[at], `${label}\n${code}\n${request.url}`).toEqual({ status, body });
    }
  }

  test("fragments as deep as five levels", async () => {
    for (const depth of [3, 4, 5]) await expectSameResponses(`<esi:include src="/nested/${depth}"/>`, "nested");
  });

  test("the fixtures that build", async () => {
    let built = 0;
    for (const path of FIXTURES) {
      const source = readFileSync(path, "utf8");
      const flags = { target };
      const settings = await settingsFor(path, flags, { report: () => {} });
      if (!settings) continue;
      const options = { ...checkOptionsFor(path, source, settings, flags), fragmentExists: undefined };
      const isPage = path.endsWith(".esi");
      const { code = source, diagnostics } = (isPage ? check : compile)(source, options);
      if (path.includes("engines/") && path.includes(target)) expect(diagnostics.filter(isError)).toEqual([]);
      if (diagnostics.some(isError)) continue;
      built++;
      await expectSameResponses(code, path, dirname(path));
    }
    expect(built).toBeGreaterThan(10);
  });

  test(`${PROGRAMS} generated programs that build`, async () => {
    let built = 0;
    for (const { source, ...options } of fc.sample(basicPrograms(abilities), { seed: SEED, numRuns: PROGRAMS * 8 })) {
      const { code } = compile(source, { ...options, target });
      if (code === undefined) continue;
      await expectSameResponses(code, source);
      if (++built === PROGRAMS) break;
    }
    expect(built).toBe(PROGRAMS);
  });
});
