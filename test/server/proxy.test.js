import { once } from "node:events";
import { request } from "node:http";
import { connect } from "node:net";
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { forwarded, returned } from "../../cli/server/http/forwarding.ts";
import { get, html, mockOrigin, project } from "../support/cli.js";

const PAGE = "<esi:vars>$upper('a')</esi:vars>";

async function behind(handler, { flags = [], prefix = "", onUpgrade } = {}) {
  const origin = await mockOrigin(handler, onUpgrade);
  return project().serve(["serve", "--origin", origin + prefix, ...flags]);
}

const echo = async (request, response) => {
  const { method, url, headers } = request;
  const body = Buffer.concat(await request.toArray()).toString();
  response.writeHead(200, { "content-type": "application/json", connection: "x-private", "x-private": "1" });
  response.end(JSON.stringify({ method, url, headers, body }));
};

test("a request reaches the origin as it was sent, less what is meant for one connection", async () => {
  const address = await behind(echo, { flags: ["-H", "X-Plan: pro", "-H", "Cookie: a=1"] });
  const { host, port } = new URL(address);
  const sent = { origin: address, "if-match": '"v1"', connection: "close, x-hop", "x-hop": "1", cookie: "b=2" };
  const reply = await get(
    address,
    "/a%2fb//c?x",
    { ...sent, "accept-encoding": "zstd, GZIP;q=0.5" },
    { method: "PUT", body: "é" },
  );
  const seen = JSON.parse(reply.body);
  expect(seen).toMatchObject({ method: "PUT", url: "/a%2fb//c?x", body: "é" });
  expect(seen.headers).toMatchObject({
    ...{
      host,
      origin: address,
      "if-match": '"v1"',
      "x-plan": "pro",
      cookie: "a=1; b=2",
      "accept-encoding": "gzip;q=0.5",
    },
    ...{
      "x-forwarded-host": host,
      "x-forwarded-port": port,
      "x-forwarded-proto": "http",
      "x-forwarded-for": "127.0.0.1",
    },
    "surrogate-capability": expect.stringContaining("ESI/1.0"),
  });
  expect([seen.headers["x-hop"], reply.headers["x-private"]]).toEqual([undefined, undefined]);
  const chunked = await get(address, "/", { "transfer-encoding": "chunked" }, { method: "DELETE", body: "gone" });
  expect(JSON.parse(chunked.body).body).toBe("gone");
});

test("an origin with a name of its own is asked under that name throughout", () => {
  const origin = new URL("https://staging.shop.example/app");
  const local = { host: "127.0.0.1:8080", origin: "http://127.0.0.1:8080", referer: "http://127.0.0.1:8080/a" };
  expect(forwarded(origin, local)).toMatchObject({
    ...{ host: origin.host, origin: origin.origin, referer: `${origin.href}/a` },
    ...{ "x-forwarded-host": origin.host, "x-forwarded-proto": "https", "x-forwarded-port": "443" },
  });
  expect(forwarded(origin, { ...local, origin: "http://other.example" }).origin).toBe("http://other.example");
  expect(forwarded(origin, { host: "www.shop.example" }).host).toBe("www.shop.example");
  expect(returned(origin, local.host, { "set-cookie": "a=1; Domain=shop.example; Path=/app" })).toEqual({
    "set-cookie": ["a=1; Path=/"],
  });
});

test("an origin's prefix is added to requests and taken off redirects", async () => {
  let own;
  const address = await behind(
    ({ url, headers, socket }, response) => {
      own = `http://127.0.0.1:${socket.localPort}`;
      if (headers.to)
        html(response, "", { location: headers.to.replace("OWN", own).replace("HOST", headers.host) }, 302);
      else html(response, url === "/app/page" ? `<esi:include src="/a"/><esi:include src="${own}/app/b"/>` : url);
    },
    { prefix: "/app" },
  );
  expect([(await get(address, "/")).body, (await get(address, "/page")).body]).toEqual(["/app/", "/app/a/app/b"]);
  for (const [to, location] of [
    ...[
      ["/app/in?a", "/in?a"],
      ["/app", "/"],
      ["OWN/app/in", "/in"],
      ["http://HOST/app/in", "/in"],
      ["in", "in"],
    ],
    ...[
      ["/app//other.example", "/other.example"],
      ["/apple", `${own}/apple`],
      ["//other.example/app", "//other.example/app"],
    ],
  ])
    expect((await get(address, "/", { to })).headers.location).toBe(location);
});

test("a page's body is decoded whatever its coding, and one without ESI keeps its bytes and validators", async () => {
  const codings = {
    ...{ GZIP: gzipSync, "x-gzip": gzipSync, Br: brotliCompressSync, deflate: deflateSync, Deflate: deflateRawSync },
    ...{ identity: Buffer.from, "gzip, br": (text) => brotliCompressSync(gzipSync(text)), odd: Buffer.from },
  };
  const address = await behind(({ url, headers: { coding } }, response) => {
    const body = url === "/empty" ? "" : codings[coding](url === "/" ? PAGE : "plain");
    html(response, body, { "content-encoding": coding, etag: '"1"' });
  });
  for (const coding of Object.keys(codings)) {
    const { body, headers } = await get(address, "/", { coding });
    expect([body, headers["content-encoding"]]).toEqual(coding === "odd" ? [PAGE, "odd"] : ["A", undefined]);
    expect(await get(address, "/plain", { coding })).toMatchObject({
      bytes: codings[coding]("plain"),
      headers: { "content-encoding": coding, etag: '"1"' },
    });
    expect(await get(address, "/empty", { coding })).toMatchObject({ status: 200, body: "" });
  }
});

test("a range, a 304 and the answer to HEAD stand unless they hide ESI", async () => {
  const seen = [];
  const address = await behind(({ url, method, headers }, response) => {
    const type = { "content-type": url === "/a.css" ? "text/css" : "text/html" };
    const body = url === "/esi" ? PAGE : "plain";
    seen.push(`${method} ${url}`);
    if (headers["if-none-match"]) response.writeHead(304).end();
    else if (headers.range) response.writeHead(206, type).end(body.slice(0, 2));
    else response.writeHead(200, { ...type, "content-length": body.length }).end(body);
  });
  const ask = async (...args) => {
    const { status, body, headers } = await get(address, ...args);
    return `${status} ${args[2] ? headers["content-length"] : body}`;
  };
  const all = (path) =>
    Promise.all([
      ask(path, { "if-none-match": '"1"' }),
      ask(path, { range: "bytes=0-1" }),
      ask(path, {}, { method: "HEAD" }),
    ]);
  expect(await all("/esi")).toEqual(["200 A", "200 A", "200 1"]);
  expect(await all("/plain")).toEqual(["304 ", "206 pl", "200 5"]);
  expect(await all("/a.css")).toEqual(["304 ", "206 pl", "200 5"]);
  expect(seen.filter((each) => each.endsWith(".css"))).toHaveLength(3);
});

test("the page adds to the origin's headers, and its status holds", async () => {
  const calls = "$add_header('Vary','Cookie')$add_header('Content-Type','text/plain')$set_response_code(200)";
  const address = await behind((_, response) =>
    html(response, `<esi:vars>${calls}</esi:vars>`, { vary: "Accept" }, 404),
  );
  expect(await get(address, "/")).toMatchObject({
    status: 200,
    headers: { vary: "Accept, Cookie", "content-type": "text/plain" },
  });
});

test("Edge-Control turns processing on and off, for pages and for fragments", async () => {
  const address = await behind(
    ({ url }, response) => {
      const headers =
        url === "/on"
          ? { "content-type": "text/css", "edge-control": "DCA=ESI" }
          : { "edge-control": "max-age=5,dca=noop" };
      if (url === "/") html(response, '<esi:include src="/on"/><esi:include src="/off"/>');
      else html(response, PAGE, headers);
    },
    { flags: ["--dca", "esi"] },
  );
  const bodies = await Promise.all(["/on", "/off", "/"].map(async (path) => (await get(address, path)).body));
  expect(bodies).toEqual(["A", PAGE, `A${PAGE}`]);
});

test("a fragment on any of the site's names gets the cookie, and nothing that describes the page's own request", async () => {
  const address = await behind(
    ({ url, method, headers, socket }, response) => {
      const hosts = [headers.host, `127.0.0.1:${socket.localPort}`, "WWW.shop.example"];
      if (url === "/") html(response, hosts.map((host) => `<esi:include src="http://${host}/part"/>`).join(""));
      else
        html(
          response,
          `[${[method, headers.cookie, headers["content-type"], headers["content-length"], headers["if-match"]]}]`,
        );
    },
    { flags: ["--alias", "www.shop.example"] },
  );
  const headers = { cookie: "a=1", "content-type": "text/plain", "if-match": "*" };
  expect((await get(address, "/", headers, { method: "POST", body: "x" })).body).toBe("[GET,a=1,,,]".repeat(3));
});

test("events pass at once, and a client that goes takes its requests with it", async () => {
  const waiting = {};
  const arrivals = Object.fromEntries(
    ["/events", "/part", "/stuck"].map((url) => [
      url,
      new Promise((resolve) => Object.assign(waiting, { [url]: resolve })),
    ]),
  );
  const address = await behind(
    ({ url }, response) => {
      if (url === "/page") html(response, '<esi:include src="/part"/>');
      if (url === "/events") response.writeHead(200, { "content-type": "text/event-stream" }).flushHeaders();
      waiting[url]?.(response);
    },
    { flags: ["--timeout", "0"] },
  );
  const open = (path) =>
    request(address + path, { agent: false })
      .on("error", () => {})
      .end();
  const clients = [open("/events"), open("/page"), open("/stuck")];
  const [stream] = await once(clients[0], "response");
  const responses = await Promise.all(Object.values(arrivals));
  responses[0].write("data: 1\n\n");
  expect(String(await once(stream, "data"))).toBe("data: 1\n\n");
  for (const client of clients) client.destroy();
  await Promise.all(responses.map((response) => once(response, "close")));
});

test("--timeout bounds the wait for the origin and for a fragment", async () => {
  const address = await behind(({ url }, response) => url === "/" && html(response, '<esi:include src="/stuck"/>'), {
    flags: ["--timeout", "1"],
  });
  const [page, stuck] = await Promise.all([get(address, "/"), get(address, "/stuck")]);
  expect(page).toMatchObject({ status: 500, body: expect.stringMatching(/1000 ms.*--timeout/s) });
  expect(stuck).toMatchObject({ status: 504, body: expect.stringContaining("--timeout") });
});

async function talk(address, head, until) {
  const socket = connect(new URL(address).port, "127.0.0.1");
  socket.write(head.replaceAll("\n", "\r\n"));
  let text = "";
  for await (const chunk of socket) {
    text += chunk;
    if (text.includes(until)) break;
  }
  return text;
}

test("a WebSocket passes both ways, and any other offer to upgrade is declined", async () => {
  const address = await behind(echo, {
    onUpgrade(_, socket, rest) {
      socket.write(`HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\r\n${rest}`);
      socket.on("error", () => {}).pipe(socket);
    },
  });
  const offer = (host, protocol) => `Host: ${host}\nAccept-Encoding: gzip\nConnection: Upgrade\nUpgrade: ${protocol}\n`;
  expect(await talk(address, `GET / HTTP/1.1\n${offer("localhost:1", "websocket")}\nping`, "ping")).toMatch(
    /^HTTP\/1.1 101/,
  );
  expect(await talk(address, `GET / HTTP/1.1\n${offer("other.example", "websocket")}\n`, "</html>")).toMatch(
    /^HTTP\/1.1 403/,
  );
  expect(
    await talk(address, `POST / HTTP/1.1\n${offer("localhost:1", "h2c")}Content-Length: 2\n\nab`, '"body"'),
  ).toContain('"body":"ab"');
});

test("a browser is refused under a foreign name, and told the flag", async () => {
  const address = await project({ "index.html": "private" }).serve("serve --alias www.shop.example");
  const browse = (host) => get(address, "/", { host, "accept-encoding": "gzip" });
  expect(await browse("other.example:8080")).toMatchObject({
    status: 403,
    body: expect.stringContaining("--alias other.example"),
  });
  for (const host of ["localhost.other.example", "127.0.0.1.other.example", "localhost@other.example", "a b"])
    expect((await browse(host)).status).toBe(403);
  for (const host of ["localhost:1", "shop.localhost", "[::1]:80", "192.168.0.2", "WWW.shop.example:8080"])
    expect((await browse(host)).body).toBe("private");
  expect((await get(address, "/", { host: "other.example" })).body).toBe("private");
});

test("`run` without a file asks the origin, with a body if there is one", async () => {
  const origin = await mockOrigin(async (request, response) => {
    const body = (await request.toArray()).join("");
    html(response, `${request.headers["content-type"]} ${body} <esi:vars>$(REQUEST_METHOD)</esi:vars>`, {}, 201);
  });
  const { jslite } = project({ "form.txt": "b=2" });
  expect((await jslite(`run --origin ${origin} -i -d a=1 -d @form.txt`)).stdout).toMatch(
    /^HTTP\/1.1 201 Created.*\r\n\r\napplication\/x-www-form-urlencoded a=1&b=2 POST$/s,
  );
  expect(await jslite("run")).toMatchObject({ status: 2, stderr: expect.stringContaining("--origin") });
});

test("a page that is cut short, or that stalls, is shown as the origin's failure", async () => {
  const address = await behind(
    ({ url }, response) => {
      response.writeHead(200, { "content-type": "text/html", "content-length": 1000 }).write("abc");
      if (url === "/cut") setTimeout(() => response.destroy(), 50);
    },
    { flags: ["--timeout", "1"] },
  );
  const [cut, stalled] = await Promise.all([get(address, "/cut"), get(address, "/stalled")]);
  expect(cut).toMatchObject({ status: 502, body: expect.stringContaining("the connection was cut") });
  expect(stalled).toMatchObject({ status: 504, body: expect.stringContaining("--timeout") });
});
