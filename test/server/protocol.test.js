import { expect, test } from "vitest";
import { get, html, mockOrigin, project } from "../support/cli.js";
import { exchange } from "../support/wire.js";

const PAGE = "<esi:vars>$(HTTP_HOST)</esi:vars>";

function app({ url, method, headers }, response) {
  if (url === "/page") html(response, PAGE, { etag: '"1"', "content-length": PAGE.length });
  else if (url === "/plain") html(response, "plain", { etag: '"2"' });
  else if (url === "/with-part") html(response, '<esi:include src="/part"/>');
  else response.setHeader("content-type", "application/json").end(JSON.stringify({ method, url, ...headers }));
}

const behind = async () => project().serve(`serve --origin ${await mockOrigin(app)}`);
const closing = (line, ...headers) => [`${line} HTTP/1.1`, ...headers, "Connection: close", "\r\n"].join("\r\n");
const statusesIn = (text) => Array.from(text.matchAll(/HTTP\/1\.1 (\d+)/g), ([, status]) => Number(status));

test("a client that asks to close is told so, whatever the response", async () => {
  const address = await behind();
  for (const path of ["/data", "/plain", "/page"])
    expect(await exchange(address, closing(`GET ${path}`, "Host: localhost"))).toMatch(/^connection: close\r$/im);
});

test("a target in absolute form names the host, and leads to this site alone", async () => {
  const address = await behind();
  const ask = (target, ...more) => exchange(address, closing(`GET ${target}`, "Host: localhost", ...more));
  expect(await ask("http://shop.test:81/page")).toMatch(/\r\n\r\nshop\.test:81$/);
  expect(await ask("HTTP://shop.test?a")).toMatch(/"url":"\/\?a".*"host":"shop\.test"/);
  expect(statusesIn(await ask("http://shop.test/", "Accept-Encoding: gzip"))).toEqual([403]);
  for (const refused of [["ftp://shop.test/"], ["http://a@shop.test/"], ["*"], ["/", "Host: shop.test"]])
    expect(statusesIn(await ask(...refused))).toEqual([400]);
  expect(statusesIn(await exchange(address, closing("OPTIONS *", "Host: localhost")))).toEqual([200]);
  expect(statusesIn(await exchange(address, closing("CONNECT shop.test:1", "Host: shop.test")))).toEqual([501]);
});

test("`Max-Forwards` counts down for OPTIONS and TRACE, and stops them at 0", async () => {
  const address = await behind();
  const ask = (method, left) => get(address, "/", { "max-forwards": left, cookie: "a=1" }, { method });
  const seen = async (...args) => JSON.parse((await ask(...args)).body)["max-forwards"];
  expect([await seen("OPTIONS", "3"), await seen("TRACE", "1"), await seen("GET", "0")]).toEqual(["2", "0", "0"]);
  expect(await ask("OPTIONS", "0")).toMatchObject({ status: 200, body: "", headers: { allow: expect.any(String) } });
  expect((await ask("TRACE", "0")).body).toMatch(/^TRACE \/ HTTP\/1\.1\r\n(?!.*cookie).*max-forwards: 0/s);
});

test("`Via` is added both ways, and ends a circle", async () => {
  const address = await behind();
  const { headers, body } = await get(address, "/", { via: "1.0 first" });
  expect([JSON.parse(body).via, headers.via]).toEqual(["1.0 first, 1.1 jslite", "1.1 jslite"]);
  expect(JSON.parse((await get(address, "/with-part")).body).via).toBe("1.1 jslite");
  expect(await exchange(address, "GET / HTTP/1.0\r\n\r\n")).toContain('"via":"1.0 jslite"');
  expect((await get(address, "/", { via: Array(10).fill("1.1 jslite").join(", ") })).status).toBe(508);
});

test("an offer to upgrade waits for the answers before it", async () => {
  const first = "GET /plain HTTP/1.1\r\nHost: localhost\r\n\r\n";
  const offer = closing("GET /page", "Host: localhost", "Connection: upgrade", "Upgrade: h2c");
  expect(await exchange(await behind(), first + first + offer)).toMatch(/plain.*plain.*localhost$/s);
});

test("`run -X HEAD` prints the head that GET would, and no body", async () => {
  const origin = await mockOrigin(app);
  const { jslite } = project({ "a.js": "add_header('A', REQUEST_METHOD); print('body');" });
  const ask = async (more) => (await jslite(`run --origin ${origin} -i ${more}`)).stdout.replace(/^date: .*\r\n/m, "");
  expect(await ask("--url /page -X HEAD")).toBe("HTTP/1.1 200 OK\r\ncontent-type: text/html\r\n\r\n");
  expect(await ask("--url /plain -X HEAD")).toMatch(/etag: "2"\r\n\r\n$/);
  expect((await jslite("run a.js -i -X head")).stdout).toBe("HTTP/1.1 200 OK\r\na: HEAD\r\n\r\n");
});
