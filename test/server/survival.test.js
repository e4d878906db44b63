// Nothing that an origin, a client or a page sends may end a server. The middleware, `handler` and Vite run in this
// process, where an error that nothing catches fails the run.
import { request as httpRequest } from "node:http";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { middleware } from "jslite/node";
import jslite from "jslite/vite";
import { createServer } from "vite";
import { expect, onTestFinished, test } from "vitest";
import { handler } from "../../index.ts";
import { get, mockOrigin, project } from "../support/cli.js";
import { exchange, rawOrigin } from "../support/wire.js";

const ROUNDS = process.env.JSLITE_LONG ? 3000 : 120;
const sample = (arbitrary) => fc.sample(arbitrary, { seed: 7, numRuns: ROUNDS });
const oneOf = (...values) => fc.constantFrom(...values);
const quiet = { timeout: 1, onDiagnostics() {} };

const PAGE = "<esi:vars>$upper('ok')</esi:vars>";
const response = (line, headers, body) =>
  `${[line, ...headers, "Connection: close", `Content-Length: ${body.length}`].join("\r\n")}\r\n\r\n${body}`;
const page = (body) => response("HTTP/1.1 200 OK", ["Content-Type: text/html"], body);

const UNSENDABLE = ["099 X", "000 X", "200 O\x01K", "200 \x7f"].flatMap((status) =>
  [
    ["text/html", PAGE],
    ["text/html", "plain"],
    ["image/png", "png"],
  ].map(([type, body]) => response(`HTTP/1.1 ${status}`, [`Content-Type: ${type}`], body)),
);

const ODD_VALUES = [
  "''",
  "'é'",
  "'a\r\nb'",
  "$url_decode('%00%ff')",
  "-1",
  "99",
  "204",
  "304",
  "600",
  "[1]",
  "$(none)",
];
const ODD_NAMES = "constructor __proto__ Trailer Transfer-Encoding Content-Length Connection Cache-Control Vary :status"
  .split(" ")
  .map((name) => `'${name}'`);
const calls = fc.oneof(
  fc.tuple(oneOf(...ODD_NAMES, ...ODD_VALUES), oneOf(...ODD_VALUES)).map((args) => `$add_header(${args})`),
  fc.array(oneOf(...ODD_VALUES), { maxLength: 2 }).map((args) => `$set_response_code(${args})`),
  oneOf(...ODD_VALUES).map((value) => `$set_redirect(${value})`),
);
const includes = fc
  .tuple(
    fc.oneof(
      fc.nat(ROUNDS - 1).map((at) => `/o/${at}`),
      oneOf("/o/%zz", "/o/\xff", "/%", "http://[", "/o/a b"),
    ),
    oneOf(
      "",
      'method="CONNECT"',
      'method="HEAD"',
      'setheader="Host: ["',
      'setheader="Upgrade: x"',
      'onerror="continue"',
    ),
  )
  .map(([src, more]) => `<esi:include src="${src}" ${more}/>`);

const STATUSES = ["099 X", "0", "100 Go", "101 Up", "204 X", "205", "206 X", "304 X", "404 \xe9", "999 X", "200 \x01"];
const ORIGIN_HEADERS = [
  ...["Content-Type: text/html; charset=utf-16le", "Content-Type: text/html; charset=x", "Content-Type: image/png"],
  ...["Content-Encoding: gzip", "Content-Encoding: br, deflate", "Content-Encoding: constructor", "Content-Length: 2"],
  ...[
    "Transfer-Encoding: chunked",
    "Transfer-Encoding: gzip",
    "Trailer: A",
    "Connection: upgrade\r\nUpgrade: websocket",
  ],
  ...["Location: http://[", "Location: //", "Set-Cookie: ;path=", "A: \x01", "A: \xff", "A b: c", "__proto__: a"],
  ...['Cache-Control: max-age="', "Vary: ,*", "Expires: x", "Content-Disposition: \xe9", `A: ${"a".repeat(20_000)}`],
];
const REPLIES = sample(
  fc.record({
    status: fc.oneof(fc.constant("200 OK"), oneOf(...STATUSES)),
    headers: fc.array(oneOf(...ORIGIN_HEADERS), { maxLength: 2 }),
    body: fc.oneof(
      oneOf("", PAGE, "<esi:\xff\0", gzipSync(PAGE).toString("latin1"), `${gzipSync(PAGE).toString("latin1")}x`),
      calls.map((call) => `<esi:vars>${call}</esi:vars>`),
      includes,
    ),
    cut: fc.oneof(fc.constant(undefined), fc.constant(undefined), fc.nat(140)),
  }),
);

const originOf = () =>
  rawOrigin((target, socket) => {
    const [, kind, at] = target.split("/");
    const reply = kind === "o" && REPLIES[at];
    if (!reply) return socket.end(kind === "unsendable" ? UNSENDABLE[at] : page(PAGE), "latin1");
    const text = response(`HTTP/1.1 ${reply.status}`, reply.headers, reply.body);
    if (reply.cut === undefined) socket.end(text, "latin1");
    else socket.write(text.slice(0, reply.cut), "latin1", () => socket.destroyed || socket.resetAndDestroy());
  });

const TARGETS = ["/", "/page", "/a.css", "/a.js", "/o/1", "/%", "/%zz", "/%00", "/%c0%af", "/\xff", "//", "/?%", "*"];
const CLIENT_HEADERS = [
  ...["Connection: upgrade\r\nUpgrade: websocket", "Connection: upgrade\r\nUpgrade: h2c", "Expect: 100-continue"],
  ...["Expect: x", "Host: [", "Host:", "Range: bytes=9-1", "Range: bytes=0-0", "If-None-Match: *", "If-Range: \xff"],
  ...["Cookie: %=\xff", "Accept-Encoding: ,;", "Max-Forwards: 0", "Max-Forwards: -1", "A: \x01", "__proto__: a"],
  ...["Content-Length: 5", "Content-Length: -1", "Transfer-Encoding: chunked", `A: ${"a".repeat(20_000)}`],
];
const requestText = fc
  .tuple(
    oneOf("GET", "GET", "GET", "HEAD", "POST", "OPTIONS", "TRACE", "CONNECT", "G\0T"),
    oneOf(...TARGETS, "http://[/", "http://localhost", "localhost:1"),
    oneOf("HTTP/1.1", "HTTP/1.1", "HTTP/1.0", "HTTP/9.9"),
    fc.array(oneOf(...CLIENT_HEADERS), { maxLength: 2 }),
    oneOf("", "", "1\r\na\r\n0\r\n\r\n"),
  )
  .map(([method, target, version, headers, body]) =>
    [`${method} ${target} ${version}`, "Host: localhost", ...headers, "", body].join("\r\n"),
  );
const CONVERSATIONS = sample(
  fc.tuple(fc.array(requestText, { minLength: 1, maxLength: 3 }), fc.oneof(fc.nat(120), fc.integer({ min: 1e5 }))),
);

const FILES = { "page.html": PAGE, "a.css": "a {}", "a.js": "window.a = 1;" };

/** As simple proxies do, it copies the origin's head unchecked. */
const proxyTo = (origin) => (request, reply) =>
  httpRequest(origin, { path: encodeURI(request.url), agent: false }, (answer) => {
    Object.assign(reply, { statusCode: answer.statusCode, statusMessage: answer.statusMessage });
    for (const [name, value] of Object.entries(answer.headers)) reply.setHeader(name, value);
    answer.on("error", () => reply.destroy()).pipe(reply);
  })
    .on("error", () => reply.destroy())
    .on("upgrade", (_, socket) => socket.destroy() && reply.destroy())
    .end();

const SERVERS = {
  serve: (origin) => project(FILES).serve(`serve . --origin ${origin} --timeout 1`),
  "the middleware": (origin) => {
    const esi = middleware({ ...quiet, root: project(FILES).folder });
    return mockOrigin((request, reply) => esi(request, reply, () => proxyTo(origin)(request, reply)));
  },
  async Vite(origin) {
    const settings = { root: project(FILES).folder, configFile: false, logLevel: "silent" };
    const proxy = { "^/(o|unsendable|well)/": origin };
    const options = { host: "127.0.0.1", port: 0, watch: null, proxy };
    const server = await (await createServer({ ...settings, plugins: [jslite(quiet)], server: options })).listen();
    onTestFinished(() => server.close());
    return server.resolvedUrls.local[0];
  },
};

async function inBatches(items, work) {
  for (let at = 0; at < items.length; at += 40)
    await Promise.all(items.slice(at, at + 40).map((item, index) => work(item, at + index)));
}

test.each(Object.keys(SERVERS))("%s outlives odd origins, pages and clients", async (name) => {
  const address = await SERVERS[name](await originOf());
  const statuses = await Promise.all(UNSENDABLE.map(async (_, at) => (await get(address, `/unsendable/${at}`)).status));
  expect(statuses).toEqual(UNSENDABLE.map(() => 502));
  await inBatches(REPLIES, ({ status }, at) => {
    const more = ["", "", "Range: bytes=0-1\r\n", "Connection: upgrade\r\nUpgrade: websocket\r\n"][at % 4];
    const text = `${at % 7 ? "GET" : "HEAD"} /o/${at} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n${more}\r\n`;
    // Once protocols may have been switched, it is for the client to close.
    return exchange(address, text, at % 4 === 3 || status.startsWith("101") ? 1007 : undefined);
  });
  await inBatches(CONVERSATIONS, ([texts, cut]) => exchange(address, texts.join(""), cut));
  await exchange(address, "GET http://[/ HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n");
  expect((await get(address, "/well/")).body).toBe("OK");
});

test("`handler` answers whatever its application's `fetch` has answered", async () => {
  const origin = await originOf();
  const handle = handler(
    ({ url, method, signal }) =>
      fetch(origin + new URL(url).pathname, {
        ...{ method, redirect: "manual" },
        signal: AbortSignal.any([signal, AbortSignal.timeout(1000)]),
      }).catch(() => new Response(null, { status: 502 })),
    quiet,
  );
  await inBatches(REPLIES, async (_, at) => {
    const answer = await handle(new Request(`http://localhost/o/${at}`, { method: at % 7 ? "GET" : "HEAD" }));
    expect(answer).toBeInstanceOf(Response);
    await answer.arrayBuffer().catch(() => {});
  });
  expect(await (await handle(new Request("http://localhost/well/"))).text()).toBe("OK");
});

test("`handler` gives 502 for a page that is cut short, or whose status no `Response` can have", async () => {
  const origin = await rawOrigin((target, socket) =>
    socket.end(target === "/cut" ? page(PAGE).slice(0, -3) : page(PAGE).replace("200", "999")),
  );
  const handle = handler(({ url }) => fetch(url));
  for (const path of ["/cut", "/odd"]) expect((await handle(new Request(origin + path))).status).toBe(502);
});

test("`serve` gives 502 for an answer that is none, also to a WebSocket", async () => {
  const answers = [
    ...[
      "",
      "junk\r\n\r\n",
      "HTTP/1.1 099 X\r\n\r\n",
      "HTTP/1.1 200 \x01\r\n\r\n",
      "HTTP/1.1 200 OK\r\nA: \x01\r\n\r\n",
    ],
    ...["HTTP/1.1 200 OK\r\nTransfer-Encoding: gzip\r\n\r\n", "HTTP/1.1 101 X\r\n\r\n"],
  ];
  const switched = "HTTP/1.1 101 X\r\nConnection: upgrade\r\nUpgrade: x\r\n\r\n";
  const origin = await rawOrigin((target, socket) => socket.end(answers[target.slice(1)] ?? switched));
  const address = await project().serve(`serve --origin ${origin} --timeout 0`);
  expect((await get(address, "/switched")).status).toBe(502);
  for (const at of answers.keys()) {
    const offer = `GET /${at} HTTP/1.1\r\nHost: localhost\r\nConnection: upgrade\r\nUpgrade: websocket\r\n\r\n`;
    const statuses = [(await get(address, `/${at}`)).status, (await exchange(address, offer)).slice(9, 12)];
    expect(statuses, answers[at]).toEqual([502, "502"]);
  }
});

test("a fragment fails if the application throws at it, and any name is a header's", async () => {
  const heard = [];
  const esi = middleware({ onDiagnostics: (found) => heard.push(...found) });
  const app = ({ url }, reply) => reply.end(decodeURIComponent(url.slice(1)));
  const address = await mockOrigin((request, reply) => esi(request, reply, () => app(request, reply)));
  const ask = (source) => get(address, `/${encodeURIComponent(source)}`);
  expect((await ask('<esi:include src="/%zz"/>')).status).toBe(500);
  expect(heard[0].message).toContain("the application threw: URI malformed");
  expect((await ask("<esi:vars>$add_header('constructor','a')</esi:vars>")).headers.constructor).toBe("a");
});
