import { createHash } from "node:crypto";
import { resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { get, mockOrigin, project } from "../support/cli.js";

test("pages run, other files are served as they are, and edits show at once", async () => {
  const script = "$(window).on('load', () => window.print());";
  const { serve, write } = project({
    "index.html": "<esi:vars>$(QUERY_STRING)</esi:vars>",
    "page.js": "require('lib.js'); print(n);",
    "lib.js": "n = 1;",
    "app.js": script,
    "a.css": "<esi:x>",
    "shop/index.js": "print('shop');",
    ".env": "a",
  });
  const address = await serve("serve .");
  expect(await get(address, "/?a")).toMatchObject({
    status: 200,
    body: "a",
    headers: { "content-type": "text/html; charset=utf-8" },
  });
  expect(await get(address, "/app.js")).toMatchObject({
    body: script,
    headers: { "content-type": expect.stringMatching(/javascript/) },
  });
  expect((await get(address, "/a.css")).body).toBe("<esi:x>");
  expect(await get(address, "/shop?a")).toMatchObject({ status: 302, headers: { location: "/shop/?a" } });
  expect((await get(address, "/shop/")).body).toBe("shop");
  expect((await get(address, "/page")).body).toBe("1");
  write("lib.js", "n = 2;");
  expect((await get(address, "/page.js")).body).toBe("2");
  for (const path of ["/.env", "/../a.css", "/%zz", "/gone"]) expect((await get(address, path)).status).toBe(404);
});

test("a failing page gets a readable, escaped error page, and the server goes on", async () => {
  const { serve } = project({
    "bad.js": "print('<script>' +);",
    "endless.js": "for (a of [1..99999]) for (b of [1..99999]) print('');",
    "good.html": "fine",
  });
  const address = await serve("serve");
  const { status, body } = await get(address, "/bad");
  expect([status, body.includes("bad.js:1:19"), body.includes("<script>")]).toEqual([500, true, false]);
  expect((await get(address, "/endless")).body).toContain("limit on steps");
  expect((await get(address, "/good")).body).toBe("fine");
});

test("an origin's pages are processed, and its other responses pass through", async () => {
  const origin = await mockOrigin((request, response) => {
    if (request.url === "/part") response.end(`[${request.headers.cookie}]`);
    else if (request.url === "/data") response.writeHead(201, { "content-type": "application/json" }).end('"<esi:x>"');
    else if (request.url === "/cut") request.socket.destroy();
    else {
      response.writeHead(404, {
        "content-type": "text/html",
        "content-encoding": "gzip",
        "set-cookie": "a=1",
        etag: "x",
      });
      response.end(gzipSync(`<esi:include src="/part"/><esi:vars>$add_header('Set-Cookie','b=2')</esi:vars>`));
    }
  });
  const address = await project({ data: "not served" }).serve(`serve --origin ${origin}`);
  const page = await get(address, "/", { cookie: "c=3" });
  expect(page).toMatchObject({ status: 404, body: "[c=3]", headers: { "set-cookie": ["a=1", "b=2"] } });
  expect(page.headers).not.toHaveProperty("etag");
  expect(await get(address, "/data")).toMatchObject({ status: 201, body: '"<esi:x>"' });
  expect((await get(address, "/cut")).status).toBe(502);
});

test("the examples, with a mock origin", async () => {
  const origin = await mockOrigin((request, response) => {
    // For a guest it never answers.
    if (request.headers.cookie) response.end("<p>Persuasion</p>");
  });
  const address = await project().serve([
    "serve",
    resolve("examples"),
    "--origin",
    origin,
    "--geo",
    "country_code=AT",
    "--now",
    "1000",
  ]);
  const bodyOf = async (path, cookie) => (await get(address, path, cookie && { cookie })).body;

  expect((await get(address, "/ab-test")).headers["set-cookie"][0]).toMatch(/^variant=[ab];/);
  expect(await bodyOf("/ab-test", "variant=b")).toContain("Start your free trial");
  expect(await get(address, "/geo-redirect")).toMatchObject({ status: 302, headers: { location: "/de/geo-redirect" } });
  expect(await bodyOf("/geo-redirect", "stay=1")).toContain("international");
  expect(await bodyOf("/page-assembly")).toMatch(
    /Book Shop[\s\S]*guest\.<\/p>\n<h2>Picked for you<\/h2>\n<h2>Bestsellers[\s\S]*delivery/,
  );
  expect(await bodyOf("/page-assembly", "name=%3CAda")).toMatch(/&lt;Ada[\s\S]*(Persuasion|Bestsellers)/);
  expect(await bodyOf("/hex?text=Edge%20Side")).toBe(
    `<p>${Buffer.from("Edge Side").toString("hex")} is Edge Side</p>\n`,
  );
  expect(await bodyOf("/base64?text=Edge%20Side%3F")).toBe(
    `<p>${Buffer.from("Edge Side?").toString("base64url")} is Edge Side?</p>\n`,
  );

  const md5 = (text) => createHash("md5").update(text).digest("hex");
  const token = (expiry) => `/token?token=7.${expiry}.${md5(`replace-this-secret${md5(`7.${expiry}./token`)}`)}`;
  expect(await bodyOf(token(2000))).toContain("Enjoy");
  expect(await get(address, token(1))).toMatchObject({ status: 403, body: expect.stringMatching(/expired/) });
  expect(await get(address, `${token(2000)}0`)).toMatchObject({ status: 403, body: expect.stringMatching(/forged/) });
});
