import { expect, test } from "vitest";
import { get, html, mockOrigin, project } from "../support/cli.js";

test("a static file has validators and ranges", async () => {
  const address = await project({ "a b#.mp4": "0123456789", "a.gz": "raw" }).serve("serve");
  const path = "/a%20b%23.mp4";
  const { headers } = await get(address, path);
  expect((await get(address, path, { "if-none-match": headers.etag })).status).toBe(304);
  for (const [range, body] of [
    ["0-0", "0"],
    ["-2", "89"],
    ["7-", "789"],
  ])
    expect(await get(address, path, { range: `bytes=${range}` })).toMatchObject({ status: 206, body });
  expect((await get(address, path, { range: "bytes=20-" })).status).toBe(416);
  expect((await get(address, "/a.gz")).headers).not.toHaveProperty("content-encoding");
});

test("a compiled page is made again when an import, the config or a file that would now be found changes", async () => {
  const { serve, write } = project({ "site/page.js": "require('lib.js'); print(n, STAGE);", "site/lib.js": "n = 1;" });
  const address = await serve("serve site -L first");
  const body = async () => (await get(address, "/page")).body;
  const edits = [
    ["site/lib.js", "n = 2;", "2"],
    ["site/lib.js", "n = 3;", "3"],
    ["jslite.config.json", '{ "defines": { "STAGE": "x" } }', "3x"],
    ["first/lib.js", "n = 4;", "4x"],
  ];
  expect([await body(), await body()]).toEqual(["1", "1"]);
  for (const [file, text, expected] of edits) {
    write(file, text);
    expect([await body(), await body()]).toEqual([expected, expected]);
  }
});

test("a slow page starts again in another thread, with the fragments that it had", async () => {
  const seen = [];
  const origin = await mockOrigin(({ url }, response) =>
    html(response, `${url}${seen.push(url)}`, {}, url === "/gone" ? 404 : 200),
  );
  const slow = "function spin() { n = 0; for (a of [1..700]) for (b of [1..700]) n++; return n; }";
  const { serve } = project({
    "slow.js": `${slow} include('/a'); print(spin()); include('/a'); include('/gone', onError='continue');`,
    "fails.js": `${slow} print(spin());\ninclude('/gone');`,
  });
  const address = await serve(`serve . --origin ${origin}`);
  expect((await get(address, "/slow")).body).toBe("/a1490000/a2");
  expect(seen).toEqual(["/a", "/a", "/gone"]);
  expect((await get(address, "/fails")).body).toMatch(/fails\.js:2:1.*status 404/);
});

test.each([
  [
    "a loop in a function",
    "function spin() { for (a of [1..99999]) for (b of [1..99999]) n = b; } spin();",
    "limit on steps",
  ],
  ["a regex", "if ('a' * 60 + '!' matches '^(?=a)(a+)+$') print('a');", "regex"],
])("other pages are served while %s runs", async (_, source, message) => {
  let onStart;
  const started = new Promise((resolve) => {
    onStart = resolve;
  });
  const origin = await mockOrigin((_request, response) => html(response, "").on("finish", onStart));
  const address = await project({ "slow.js": `eval(src='/start'); ${source}`, "quick.html": "quick" }).serve(
    `serve . --origin ${origin}`,
  );
  let isOver = false;
  const slow = get(address, "/slow").finally(() => {
    isOver = true;
  });
  await started;
  for (let round = 0; round < 5; round++)
    expect([(await get(address, "/quick")).body, isOver]).toEqual(["quick", false]);
  expect((await slow).body).toContain(message);
});
