import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { handler } from "../../index.ts";
import { html, mockOrigin } from "../support/cli.js";

const page = (body, headers, status) =>
  new Response(body, { status, headers: { "content-type": "text/html", ...headers } });
const HOME = "https://shop.example/";

test("a page's fragments come from the app, with the cookie and the server's other arguments", async () => {
  const source = `<esi:include src="/who"/><esi:include src="http://www.shop.example/who"/><esi:vars>$add_header('Set-Cookie','b=2')</esi:vars>`;
  const app = async (request, env) =>
    request.url === HOME
      ? page((await request.text()) + source, { "set-cookie": "a=1", etag: '"1"' }, 404)
      : page(`[${request.url} ${request.headers.get("cookie")} ${request.headers.get("content-type")} ${env}]`);
  const request = new Request(HOME, { method: "POST", body: "sent", headers: { cookie: "c=3" } });
  const response = await handler(app, { alias: ["www.shop.example"] })(request, "env");
  expect([response.status, response.headers.getSetCookie(), response.headers.get("etag")]).toEqual([
    404,
    ["a=1", "b=2"],
    null,
  ]);
  expect(await response.text()).toBe(`sent${`[${HOME}who c=3 null env]`.repeat(2)}`);
});

test.each([
  ["no ESI", () => page("plain")],
  ["another type", () => page("<esi:x>", { "content-type": "text/plain" })],
  ["dca=noop", () => page("<esi:x>", { "edge-control": "dca=noop" })],
  ["an unknown coding", () => page("<esi:x>", { "content-encoding": "odd" })],
  ["a broken coding", () => page("<esi:x>", { "content-encoding": "gzip" })],
])("a response with %s is the app's own", async (_, make) => {
  const own = make();
  expect(await handler(() => own)(new Request(HOME))).toBe(own);
  expect(await own.text()).toBe(await make().text());
});

test("a compressed page is processed, also one that `fetch` has decoded", async () => {
  const [body, headers] = [gzipSync("<esi:vars>$upper('a')</esi:vars>"), { "content-encoding": "gzip" }];
  const origin = await mockOrigin((_, response) => html(response, body, headers));
  for (const app of [() => page(body, headers), () => fetch(origin)]) {
    const response = await handler(app)(new Request(HOME));
    expect([await response.text(), response.headers.get("content-encoding")]).toEqual(["A", null]);
  }
});

test("a 304 stands only for a page without ESI", async () => {
  const app = ({ url, headers }) =>
    headers.has("if-none-match") ? page(null, {}, 304) : page(url === HOME ? "<esi:vars>a</esi:vars>" : "b");
  const ask = (url) => handler(app)(new Request(url, { headers: { "if-none-match": '"1"' } }));
  expect([await (await ask(HOME)).text(), (await ask(`${HOME}plain`)).status]).toEqual(["a", 304]);
});

test("another host is asked only through `fetch`, and a failure shows no source", async () => {
  const app = () => page('<esi:include src="https://other.example/a"/>');
  const heard = [];
  const refused = await handler(app, { onDiagnostics: (found) => heard.push(...found) })(new Request(HOME));
  expect([refused.status, await refused.text(), heard[0].message]).toEqual([
    500,
    "This page failed\n",
    expect.stringContaining("not allowed"),
  ]);
  expect(await (await handler(app, { fetch: ({ url }) => url })(new Request(HOME))).text()).toBe(
    "https://other.example/a",
  );
});
