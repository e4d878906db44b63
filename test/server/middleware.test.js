import { once } from "node:events";
import { connect, createServer as createHttp2Server } from "node:http2";
import { gunzipSync } from "node:zlib";
import compression from "compression";
import express from "express";
import { middleware } from "jslite/node";
import { expect, onTestFinished, test } from "vitest";
import { get, html, mockOrigin, project } from "../support/cli.js";

function shop(...before) {
  const app = express();
  const admin = express.Router();
  for (const each of before) app.use(each);
  app.get("/", (_, response) =>
    response
      .cookie("a", "1")
      .send("<p><esi:include src=\"/who\"/></p><esi:vars>$add_header('Set-Cookie','b=2')</esi:vars>"),
  );
  app.get("/who", (request, response) => response.send(`${request.headers.cookie} at ${request.ip}`));
  app.get("/plain", (_, response) => response.send("<p>plain</p>"));
  app.get("/json", (_, response) => response.json("<esi:x>"));
  app.get("/large", (_, response) => response.send("é".repeat(500_000)));
  app.get("/pieces", (_, response) => {
    response.type("html").write("<esi:inc");
    setImmediate(() => response.end(Buffer.from('lude src="/large"/>')));
  });
  app.get("/broken", (_, response) => response.send('<esi:include src="/nowhere"/>'));
  app.post("/form", express.urlencoded(), ({ body }, response) =>
    response.status(201).send(`${body.a} <esi:include src="/who"/>`),
  );
  admin.get("/page", (_, response) => response.send('<esi:include src="part"/>'));
  admin.get("/part", (_, response) => response.send("<esi:vars>raw</esi:vars>"));
  return app.use("/admin", admin);
}

test("Express's pages are processed, with fragments from the app", async () => {
  const heard = [];
  const address = await mockOrigin(shop(middleware({ onDiagnostics: (found) => heard.push(...found) })));
  const cookie = { cookie: "name=Ada" };
  const page = await get(address, "/", cookie);
  expect(page).toMatchObject({
    body: "<p>name=Ada at 127.0.0.1</p>",
    headers: { "set-cookie": ["a=1; Path=/", "b=2"] },
  });
  expect([page.headers.etag, page.headers["content-length"]]).toEqual([undefined, "28"]);
  expect((await get(address, "/", cookie, { method: "HEAD" })).headers["content-length"]).toBe("28");
  expect((await get(address, "/pieces")).body).toBe("é".repeat(500_000));
  expect((await get(address, "/json")).body).toBe('"<esi:x>"');
  const form = { ...cookie, "content-type": "application/x-www-form-urlencoded" };
  expect(await get(address, "/form", form, { method: "POST", body: "a=7" })).toMatchObject({
    status: 201,
    body: "7 name=Ada at 127.0.0.1",
  });
  const { etag } = (await get(address, "/plain")).headers;
  expect((await get(address, "/plain", { "if-none-match": etag })).status).toBe(304);
  expect(heard).toEqual([]);
  expect((await get(address, "/admin/page")).body).toBe("<esi:vars>raw</esi:vars>");
  expect(await get(address, "/broken")).toMatchObject({ status: 500, body: expect.stringContaining("status 404") });
  expect(heard.map(({ code }) => code)).toEqual(["raw-fragment", "fragment-failed"]);
});

test.each([
  ["before", () => [compression({ threshold: 0 }), middleware()]],
  ["after", () => [middleware(), compression({ threshold: 0 })]],
])("it works with compression %s it", async (_, chain) => {
  const address = await mockOrigin(shop(...chain()));
  const body = async (path) => {
    const { bytes, headers } = await get(address, path, { "accept-encoding": "gzip" });
    return String(headers["content-encoding"] ? gunzipSync(bytes) : bytes);
  };
  expect(await Promise.all(["/", "/plain", "/json", "/pieces"].map(body))).toEqual([
    ...["<p>undefined at 127.0.0.1</p>", "<p>plain</p>", '"<esi:x>"', "é".repeat(500_000)],
  ]);
});

test("with `root`, page files come before the app", async () => {
  const { folder } = project({ "edge.ts": "'use javascript'; print(PLAN, GEO.city); include('/plain');", "a.css": "" });
  const address = await mockOrigin(shop(middleware({ root: folder, define: { PLAN: "pro" }, geo: { city: "BERN" } })));
  expect((await get(address, "/edge")).body).toBe("proBERN<p>plain</p>");
  expect((await get(address, "/a.css")).status).toBe(404);
});

const plainApp = ({ url }, response) =>
  url === "/"
    ? response.writeHead(200, ["X-A", "1", "X-A", "2"]).end('[<esi:include src="/a"/>]')
    : html(response, url);

test("it takes the forms of `writeHead` in `node:http`, and lets a stream through", async () => {
  const esi = middleware();
  const address = await mockOrigin((request, response) =>
    esi(request, response, () =>
      request.url === "/events"
        ? response.writeHead(200, "Fine", { "content-type": "text/event-stream" }).write("data: 1\n\n")
        : plainApp(request, response),
    ),
  );
  expect(await get(address, "/")).toMatchObject({ body: "[/a]", headers: { "x-a": "1, 2", date: expect.any(String) } });
  const events = await fetch(`${address}/events`);
  expect([events.statusText, String(Buffer.from((await events.body.getReader().read()).value))]).toEqual([
    "Fine",
    "data: 1\n\n",
  ]);
});

test("it works over HTTP/2", async () => {
  const esi = middleware();
  const server = createHttp2Server((request, response) => esi(request, response, () => plainApp(request, response)));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const client = connect(`http://127.0.0.1:${server.address().port}`);
  onTestFinished(() => client.close(() => server.close()));
  expect((await client.request({ ":path": "/" }).toArray()).join("")).toBe("[/a]");
});

test("a response that has been sent cannot change while it is held", async () => {
  const codes = [];
  const app = express().use(middleware());
  app.get("/twice", (_, response) => response.send("plain").send("a much longer second"));
  app.get("/late", (_, response) => response.send('<esi:include src="/port"/>').status(404).set("x-late", "1"));
  app.get("/port", ({ socket }, response) => response.send(String(socket.unref().address().port)));
  app.use((error, _, __, ___) => codes.push(error.code));
  const address = await mockOrigin(app);
  expect(await get(address, "/twice")).toMatchObject({ status: 200, body: "plain" });
  expect(await get(address, "/late")).toMatchObject({ status: 200, body: new URL(address).port });
  expect(codes).toEqual(["ERR_HTTP_HEADERS_SENT", "ERR_HTTP_HEADERS_SENT"]);
});
