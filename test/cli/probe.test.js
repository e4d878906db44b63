import { existsSync, readdirSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { PROBE_VERSION, probeFiles } from "../../cli/probe/pages/pages.ts";
import { randomTarget } from "../support/answers.js";
import { get, mockOrigin, project } from "../support/cli.js";
import { probeOrigin } from "../support/probe.js";

/** A project with the pages in `site/probe`, served as `target` would. */
async function served(target) {
  const site = project({ "hidden.json": JSON.stringify(target) });
  expect((await site.jslite("probe -o site/probe")).status).toBe(0);
  return { ...site, address: await site.serve("serve site --target hidden.json") };
}

describe("writing the pages", () => {
  test("replaces its own files, and nothing else without --force", async () => {
    const { jslite, read, path } = project({
      "p/ask-overflow.html": "mine",
      "p/ask-start.html": probeFiles().get("ask-start.html").replace(PROBE_VERSION, "0"),
    });
    const refused = await jslite("probe -o p");
    expect(refused.status).toBe(1);
    expect(refused.stderr).toContain("ask-overflow.html");
    expect(refused.stderr).not.toContain("ask-start.html");
    expect([readdirSync(path("p")).length, read("p/ask-overflow.html")]).toEqual([2, "mine"]);
    expect((await jslite("probe -o p --force")).status).toBe(0);
    expect((await jslite("probe -o p --src-prefix /p")).status).toBe(0);
    expect(read("p/ask-tag-include.html")).toContain('src="/p/part-text.html"');
  });
});

describe("against `serve`", () => {
  const [first, second] = fc.sample(randomTarget, { seed: 3, numRuns: 2, unbiased: true });

  test.each([
    [first, { callDepth: 9, includeDepth: 3, includes: 20 }],
    [second, { callDepth: 5, includeDepth: 12, includes: 65 }],
  ])("recovers answers and limits, online and from saved responses (%#)", async (target, limits) => {
    const { jslite, address, read, write, path } = await served({ ...target, limits });
    const online = await jslite(`probe --url ${address}/probe`);
    expect(online.stderr).toMatch(/^Answered \d+ of \d+ points/);
    expect(JSON.parse(online.stdout).answers).toMatchObject(target.answers);
    expect(JSON.parse(online.stdout).limits).toEqual(limits);

    const readme = read("site/probe/README.txt");
    const headers = Object.fromEntries([...readme.matchAll(/-H '(.*?): (.*?)'/g)].map((match) => match.slice(1)));
    for (const page of readdirSync(path("site/probe")).filter((name) => name.startsWith("ask-"))) {
      const reply = await get(address, `/probe/${page}${/\$page(\?.*?)"/.exec(readme)[1]}`, headers);
      const lines = Object.entries(reply.headers).map((header) => `${header.join(": ")}\r\n`);
      write(`saved/${page}`, `HTTP/1.1 ${reply.status} \r\n${lines.join("")}\r\n${reply.body}`);
      write(`bodies/${page}`, reply.body);
    }
    expect((await jslite("probe saved")).stdout).toBe(online.stdout);
    const { cachebusting: _, ...inBodies } = JSON.parse(online.stdout).answers;
    expect(JSON.parse((await jslite("probe bodies")).stdout).answers).toEqual(inBodies);

    for (const [output, message] of [
      ["saved/ask-start.html --force", "is an input"],
      ["site/probe/README.txt", "is not a target file"],
    ]) {
      const { status, stderr } = await jslite(`probe saved -o ${output}`);
      expect([status, stderr.includes(message), stderr.includes("Answered")]).toEqual([1, true, false]);
    }
    expect((await jslite("probe saved -o edge.json")).status).toBe(0);
    expect((await jslite("probe saved -o edge.json --target fastly")).status).toBe(0);
    expect(JSON.parse(read("edge.json")).base).toBe("fastly");
  });

  test("the other commands then follow the edge", async () => {
    const target = { version: 1, answers: { "negative-division": "floors", "default-dca": "esi" } };
    const { jslite, address, write, serve } = await served(target);
    await jslite(`probe --url ${address}/probe/ -o edge.json`);
    write("page.js", "print(-7 / 2);");
    write("page.esi", '<esi:assign name="x" value="(0-7)/2"/><esi:vars>$(x) $upper(\'a\')</esi:vars>');
    expect((await jslite("build page.js -O9 -w")).stdout).toContain("-7/2");
    expect((await jslite("build page.js -O9 -w --target edge.json")).stdout.trim()).toBe("-4");
    expect((await jslite("run page.esi")).stdout).toBe("-3 A");
    expect(await jslite("run page.esi --target edge.json --all-answers")).toMatchObject({ status: 0, stdout: "-4 A" });
    expect((await get(await serve("serve --target edge.json"), "/page.esi")).body).toBe("-4 A");
    write("outer.esi", '<esi:include src="/page.esi"/>');
    expect((await jslite("check outer.esi")).stderr).toContain("raw-fragment");
    expect(await jslite("check outer.esi --target edge.json --max-warnings 0")).toMatchObject({ status: 0 });
  });
});

describe("requests", () => {
  test("stay under the URL, carry the headers, and follow no redirect", async () => {
    const { address, jslite } = await served({ version: 1 });
    const strays = [];
    const elsewhere = await mockOrigin((request, response) => response.end(`${strays.push(request.url)}`));
    const requests = [];
    let [open, mostOpen] = [0, 0];
    const front = await mockOrigin(async ({ url, headers }, response) => {
      requests.push(`${url.replace(/(ask|part)-.*\?(k=1)&.*/, "$2")} ${headers.host} ${headers.cookie}`);
      if (url.includes("overflow")) return response.writeHead(302, { location: elsewhere }).end();
      mostOpen = Math.max(mostOpen, ++open);
      const { status, body } = await get(address, url, headers);
      open--;
      response.writeHead(status).end(body);
    });
    const args = ["probe", "--url", `${front}/probe/?k=1`, "-H", "Host: shop.test", "-H", "Cookie: stage=1"];
    const { stdout, stderr } = await jslite(args);
    expect([...new Set(requests)]).toEqual(["/probe/k=1 shop.test probe=1; stage=1"]);
    expect(strays).toEqual([]);
    expect(mostOpen).toBeLessThanOrEqual(2);
    expect(stderr).toMatch(/overflow: .*a redirect/);
    expect(JSON.parse(stdout).answers).not.toHaveProperty("overflow");
  });

  const processed = probeFiles()
    .get("ask-start.html")
    .replace(/<esi:remove>.* run=.*;/, " run=old;");

  test.each([
    ["ESI is not being processed", () => probeOrigin(probeFiles())],
    ["pages are not there", () => probeOrigin(new Map())],
    ["another version", () => probeOrigin(new Map([["ask-start.html", processed.replace(PROBE_VERSION, "0")]]))],
    ["as a cache does", () => probeOrigin(new Map([["ask-start.html", processed]]))],
    ["status 500", () => mockOrigin((_, response) => response.writeHead(500).end())],
    ["no response came within 1 s", () => mockOrigin(() => {})],
    ["the connection was cut", () => mockOrigin(({ socket }) => socket.destroy())],
  ])("%s: nothing is written", async (message, start) => {
    const { jslite, path } = project();
    const { status, stderr } = await jslite(`probe --url ${await start()}/probe -o edge.json --timeout 1`);
    expect(stderr).toContain(message);
    expect([status, existsSync(path("edge.json"))]).toEqual([1, false]);
  });
});

test.each([
  ["probe", 2, "give -o DIR"],
  ["probe nowhere", 2, "is not a folder"],
  ["probe -o file", 2, "is not a folder"],
  ["probe http://127.0.0.1/", 2, "use --url"],
  ["probe --url ftp://127.0.0.1/", 2, "Give a URL"],
  ["probe empty --url http://127.0.0.1/", 2, "either"],
  ["probe --url http://127.0.0.1/ -H a(:b", 2, "HTTP does not allow"],
  ["probe empty -H a:b", 2, "go with --url"],
  ["probe empty --target squid", 2, "takes one of"],
  ['probe -o p --src-prefix "x', 2, "--src-prefix takes"],
  ["probe -o p --target bogus", 2, "--target is for reading"],
  ["probe empty -o pages/ask-start.html", 1, "is not a target file"],
  ["probe empty", 1, "pages are not there"],
  ["probe pages", 1, "ESI is not being processed"],
])("`%s` is refused", async (args, status, message) => {
  const files = { file: "", "empty/other.html": "", "pages/ask-start.html": probeFiles().get("ask-start.html") };
  expect(await project(files).jslite(args)).toEqual({ status, stdout: "", stderr: expect.stringContaining(message) });
});
