// What `run` takes from its caller, what it reports of fragments, and its budgets.
import { describe, expect, test, vi } from "vitest";
import { run } from "../../index.ts";
import { project } from "../support/cli.js";
import { codesOf, fetcherOf, output, page } from "../support/library.js";

const js = (source, options) => page(source, { language: "js", ...options });

test.each([
  ["Headers", new Headers({ Cookie: "a=1; b=2" })],
  ["Node's headers", { cookie: ["a=1", "b=2"], "set-cookie": ["c"], absent: undefined, "content-length": 0 }],
  [
    "pairs",
    [
      ["Cookie", "a=1"],
      ["cookie", "b=2"],
    ],
  ],
])("headers may be %s", async (_, headers) =>
  expect(await js("print(HTTP_COOKIE.a, HTTP_COOKIE.b, HTTP_ABSENT);", { headers })).toBe("12"),
);

test("a page and a fragment may be a Response", async () => {
  const fetch = () => new Response("<esi:vars>$len('ab')</esi:vars>", { headers: { "Edge-Control": "dca=esi" } });
  expect(await page(new Response('<esi:include src="/a"/>'), { fetch })).toBe("2");
  expect((await run('<esi:include src="/a"/>', { fetch: () => new Response("", { status: 404 }) })).status).toBe(500);
});

test("bytes may be an ArrayBuffer", async () => {
  const buffer = (text) => new TextEncoder().encode(text).buffer;
  expect(await page(buffer('<esi:include src="/a"/>'), { fetch: () => ({ body: buffer("a") }) })).toBe("a");
});

test("variables may be lists, objects and booleans", async () => {
  const variables = { user: { name: "é", tags: ["a", "b"], admin: true }, none: null };
  expect(await js("print(user.name, user.tags[1], user.admin, none ?? '-');", { variables })).toBe("éb1-");
});

test("a header reaches a fragment as it was written", async () => {
  const fetch = ({ headers }) => headers["x-a"] + headers["x-b"];
  expect(await js("include('/a', setHeader='X-A: é');", { fetch, headers: { "x-b": "ü" } })).toBe("éü");
});

test.each([
  [1230768000, "%j|%X|%c|%V %G %g|%U %W", "001|00:00:00|Thu Jan  1 00:00:00 2009|01 2009 09|00 00"],
  [1104537600, "%G-W%V-%u %x %r", "2004-W53-6 01/01/05 12:00:00 AM"],
  [1710036000, "%T %z %Z %s", "02:00:00 +0000 GMT 1710036000"],
  [1710036000, "%-H|%_m|%05d|%^a|%#p|%10B|%Ey|%Q|%%|%", "2| 3|00010|SUN|am|     March|24|%Q|%|%"],
])("strftime(%i, '%s') is C's, in any time zone", async (seconds, format, expected) => {
  const { jslite } = project({ "a.js": `print(strftime(${seconds}, '${format}'));` });
  expect((await jslite("run a.js", { env: { TZ: "America/New_York" } })).stdout).toBe(expected);
});

describe("fragments", () => {
  const fetch = fetcherOf({
    "/esi": "<esi:vars>$time()</esi:vars>",
    "/moved": { status: 301, headers: { Location: "/new" }, body: "" },
  });

  test.each([
    ['<esi:include src="/esi"/>', {}, ["raw-fragment"]],
    ['<esi:include src="/esi" dca="none"/>', {}, []],
    ['<esi:include src="/esi"/>', { dca: "esi" }, []],
    ['<esi:include src="/gone" onerror="continue"/>', {}, []],
    ['<esi:include src="/gone" onerror="continue"/>', { verbose: true }, ["hidden-failure"]],
    ['<esi:try><esi:attempt><esi:include src="/gone"/></esi:attempt></esi:try>', { verbose: true }, ["hidden-failure"]],
    ['<esi:include src="/gone"/>', { verbose: true }, ["fragment-failed"]],
  ])("%s with %j reports %j", async (source, options, codes) =>
    expect(codesOf(await run(source, { fetch, ...options }))).toEqual(codes),
  );

  test("a redirect is named as the cause", async () =>
    expect((await run('<esi:include src="/moved"/>', { fetch })).diagnostics).toMatchObject([
      { message: expect.stringContaining("redirect to `/new`"), hint: expect.stringContaining("not followed") },
    ]));

  test("a host that jslite refuses is a warning, though the page handles the failure", async () => {
    const { jslite } = project({ "p.html": '<esi:include src="http://127.0.0.1:1/a" onerror="continue"/>' });
    expect(await jslite("run p.html")).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/host-refused[\s\S]*--allow-host/),
    });
  });
});

describe("budgets", () => {
  const BIG = "s = 'a' * 30000000;";
  const times = (count, text) => Array(count).fill(text).join(", ");

  test.each([
    ["strings in a dictionary", `${BIG} d = {}; for (i of [1..500]) d[i] = s + i;`],
    ["ranges", "l = []; for (i of [1..900]) l += [[1..1000000]];"],
    ["the items of one list", `${BIG} l = [${times(500, "s + 1")}];`],
    ["the locals of calls", `${BIG} function f(n) { const t = s + n; return n ? f(n - 1) : t; } x = f(60);`],
    ["operands that wait for calls", `${BIG} function f(n) { return n ? (s + n) == f(n - 1) : 0; } x = f(60);`],
  ])("memory runs out on %s", async (_, source) =>
    expect((await run(source, { language: "js" })).diagnostics).toMatchObject([
      { code: "run-limit", message: expect.stringContaining("memory") },
    ]),
  );

  test.each([
    ["lists that unfold", "a = []; for (i of [1..60]) a = [a, a]; print(a);"],
    ["long URLs", "s = 'a' * 8000000; for (i of [1..900]) include('/' + s, onError='continue');"],
  ])("steps run out on %s", async (_, source) =>
    expect((await run(source, { language: "js" })).diagnostics).toMatchObject([
      { message: expect.stringContaining("steps") },
    ]),
  );

  test("an endless fragment is read only up to the limit", async () => {
    const fetch = () => new Response(new ReadableStream({ pull: (stream) => stream.enqueue(new Uint8Array(1e6)) }));
    expect(codesOf(await run('<esi:include src="/a"/>', { fetch }))).toEqual(["run-limit"]);
  });

  test("memory that has been let go does not count", async () =>
    expect(await js(`${BIG} for (i of [1..40]) t = s + i; print(len(t));`)).toBe("30000002"));

  test("the time of all regexes is added up", async () => {
    let now = 0;
    const clock = vi.spyOn(performance, "now").mockImplementation(() => (now += 100));
    const { diagnostics } = await run("for (i of [1..100]) if (i matches 'a') print(i);", { language: "js" });
    clock.mockRestore();
    expect(diagnostics).toMatchObject([{ code: "run-limit", message: expect.stringContaining("all regexes") }]);
  });

  test.each([
    "l = []; for (i of [1..100000]) l.push(l.length); print(l[99999]);",
    "o = { l: [] }; for (i of [1..100000]) o.l.push(i - 1); print(o.l[99999]);",
  ])("appending does not copy: %s", async (source) => expect(await js(source)).toBe("99999"));

  test.each([
    ["m = l; l += [3]; print(m);", "1,2"],
    ["m = [l]; l += [3]; print(m[0]);", "1,2"],
    ["l += [l]; print(l);", "1,2,1,2"],
    ["for (x of l) l += [x]; print(l);", "1,2,1,2"],
    ["function f() { l += [3]; return len(l); } print(f(), f(), len(l));", "332"],
    ["function g() { return l; } m = g(); l += [3]; print(m);", "1,2"],
    ["o = [[]]; o[0] += [1]; p = o + []; o[0] += [2]; print(p[0]);", "1"],
    ["o = { a: [] }; o.a += [1]; for (p of o) { o.a += [2]; print(p[1]); }", "1"],
    ["o = { a: [] }; o.a += [1]; o.b = o.a + [2]; o.a += [3]; print(o.b, ' ', o.a);", "1,2 1,3"],
    ["o = [[]]; o[0] += [1]; m = list_delitem(o, 0); m += [2]; k = m; m += [3]; print(k);", "1,2"],
  ])("a list that has another holder is still copied: %s", async (source, expected) =>
    expect(await output(`l = []; l += [1]; l += [2]; ${source}`)).toBe(expected),
  );
});
