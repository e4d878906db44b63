// fastly-recorded-more.json holds what fastly/esi 0.7.0 gave for `REQUEST`, run outside Fastly's platform with every
// fragment still pending when the page went on. `null` is a page that failed.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { check, compile, run } from "../../index.ts";
import { DIRECTIVE } from "../support/dialect.js";
import { echoFragment as fetch } from "../support/generate-fragments.js";
import { esi, LEVELS } from "../support/library.js";
import { CALLS, RECEIVERS } from "../support/library-calls.js";

const target = "fastly";
const RECORDED = JSON.parse(readFileSync("test/engines/fastly-recorded-more.json", "utf8"));
const REQUEST = { url: "/?t=c&a=1&t=a", headers: { "user-agent": "x", "accept-language": "de", referer: "/r" } };

const misfits = ({ diagnostics }) => diagnostics.filter(({ code }) => code === "unsupported-on-target");

describe("the model", () => {
  test.each(RECORDED)("$name", async ({ page, body, headers = [] }) => {
    const response = await run(page, { ...REQUEST, fetch, target });
    expect(response.status === 200 ? response.body : null).toBe(body);
    expect(Object.entries(response.headers).map((pair) => pair.join(": "))).toEqual(headers);
  });

  test.each([
    "a match after MATCHES is set to text",
    "a group that took no part",
    "a lone less-than in a block",
    "try after a pending include",
    "try in a branch",
    "a late try reads a later value",
    "headers with a hyphen",
    "the whole query",
    "half a character",
    "a header added twice",
    "onerror",
    "onerror and a failed alt",
    "matchname stays in force",
    "a test that fails",
    "an unset item",
    "an attempt goes on",
  ])("warns of %s", async (name) => {
    const { page } = RECORDED.find((row) => row.name === name);
    expect(misfits(await run(page, { ...REQUEST, fetch, target }))).not.toEqual([]);
  });

  test("a fragment sees the page's query, sets no header, and puts off its `try`", async () => {
    const fragment = `<esi:try><esi:attempt><esi:assign name="k" value="1"/></esi:attempt></esi:try><esi:vars>$add_header('a','b')[$(k)]$(QUERY_STRING{a})</esi:vars>`;
    const response = await run('<esi:include src="/f?a=2" dca="esi"/>', { ...REQUEST, fetch: () => fragment, target });
    expect([response.body, response.headers]).toEqual(["[]1", {}]);
    expect(misfits(response)).toHaveLength(3);
  });

  test("a repeated cookie gives its last value, with a warning", async () => {
    const response = await run("<esi:vars>$(HTTP_COOKIE{a})</esi:vars>", { headers: { cookie: "a=1; a=2" }, target });
    expect([response.body, misfits(response).length]).toEqual(["2", 1]);
  });
});

test.each([
  [16_000, []],
  [17_000, ["warning"]],
  [40_000, ["error"]],
])("a tag of %i bytes gets %j", (size, severities) => {
  const found = misfits(check(`<p><esi:vars>${"a".repeat(size)}</esi:vars>`, { language: "esi", target }));
  expect(found.map(({ severity }) => severity)).toEqual(severities);
});

const url = "/shop/item?t=c&n=2&t=a&u=%C3%A9%C2%A3+x&to=near";
const js = (source) =>
  `${DIRECTIVE}const u = decodeURIComponent(QUERY_STRING.u ?? ''), n = Number(QUERY_STRING.n);\n${source}`;
const lite = (source) =>
  `const u = url_decode('%C3%A9%C2%A3') + substr(QUERY_STRING.u, 12), n = int(QUERY_STRING.n);\n${source}`;
const LONG = ["<p>é</p>".repeat(6000), "a".repeat(40_000)];

const PROGRAMS = [
  ["an optional group", js("for (const s of ['a' + n, 'b']) print(/([a-z])(\\d)?/.exec(s)?.[2] ?? '-');"), "2-"],
  ["captures as a list", lite("if ('a' + n matches '(a)(x)?(.)' as m) print(join(m, '|'), len(m));"), "a2|a||24"],
  [
    "captures under two names",
    lite("if (n matches '(2)' as m) print(1); if (u matches '(x)') print(MATCHES[1]); print(m[1]);"),
    "1x2",
  ],
  ["captures after a failed match", lite("if (n matches '(2)') x = n matches '(3)'; print(MATCHES[1]);"), "2"],
  [
    "captures round an include",
    lite("if (n matches '2') { include(QUERY_STRING.to); print(MATCHES[0]); }"),
    "[/shop/near]2",
  ],
  [
    "captures round an eval",
    lite("if (n matches '(2)') if (u matches '(x)' as m) print(m[1]); eval('/e'); print(MATCHES[1]);"),
    "x[/e]2",
  ],
  ["`MATCHES` as text", lite("MATCHES = u; if (n matches '(2)') print(MATCHES[1]);"), "2"],
  [
    "captures in a recursion",
    lite("function f(k) { if (k > 0 && k matches '(.)') return f(k - 1) + MATCHES[1]; return ''; } print(f(n));"),
    "12",
  ],
  ["characters in a regex", js("print(/^.{2}\\+/.test(u), /\\w/.exec(u)?.[0], /[^é]/.exec(u)?.[0]);"), "truex£"],
  ["wide spaces", js("print((u + '\u00a0y').split(/\\s/).length, /^\\S+/.exec(u + '\u2003y')?.[0]);"), "2é£+x"],
  ["a search that goes on", js("print((u + ' x' + u).replace(/\\bx/g, '_'));"), "é£+_ _é£+_"],
  ["leading lookaheads", js("print(/^(?=.*x)(?!a).+$/.test(u), /^(?!é)/.test(u));"), "truefalse"],
  [
    "a link",
    js(`print(html\`<a href="\${u}"></a><a href="\${'js:' + u}"></a>\`);`),
    '<a href="é£+x"></a><a href="about:invalid"></a>',
  ],
  ["`<` in text", lite("print('<?xml?>1 < 2 <3 </ ', n, ' <');"), "<?xml?>1 < 2 <3 </ 2 <"],
  ["only text", "print('a');", "a"],
  ["hidden ESI", lite("esi.hidden(() => { print(n); });"), "2"],
  ["encoding", js("print(encodeURIComponent(u), ' ', JSON.stringify(u + '\\n'));"), '%C3%A9%C2%A3%2Bx "é£+x\\n"'],
  ["encoding in js2esi", lite("print(encodeURIComponent(u));"), "%C3%A9%C2%A3%2Bx"],
  ["bytes that are joined", lite("let r = ''; for (i of [0..len(u) - 1]) r += u[i]; print(r);"), "é£+x"],
  ["a repeated parameter", js("print(QUERY_STRING.t, QUERY_STRING[u ? 't' : 'n']);"), "cc"],
  ["an item that is missing", js("print(u.split('+')[n] ?? 'none');"), "none"],
  ["conversions", lite("print(QUERY_STRING.n - 1, replace(n, 2, 3), len(''), join([1..n, 7], ''));"), "130127"],
  [
    "a try after an include",
    js("let k = 1; include('/a'); try { include('/missing'); } catch { k = 0; } print(k);"),
    "[/a]0",
  ],
  ["a try in a branch", lite("let k = 1; if (n) { try { include('/missing'); } catch { k = 0; } print(k); }"), "0"],
  [
    "a later assignment",
    lite("include('/a'); let k = n; try { include('/b' + k); } catch {} k++; print(k);"),
    "[/a][/b2]3",
  ],
  [
    "the rest of an attempt",
    lite("let k = n; try { include('/missing'); k = 0; } catch { print('E'); } print(k);"),
    "E2",
  ],
  [
    "a failed eval",
    lite("include('/a'); try { include('/b'); eval('/missing'); } catch { print('E'); } print('.');"),
    "[/a]E.",
  ],
  [
    "a try in a loop",
    js(
      "for (const p of ['/a', '/missing', '/b', '/c']) { try { include(p); } catch { print('E'); continue; } if (p === '/b') break; }",
    ),
    "[/a]E[/b]",
  ],
  ["onerror in a loop", lite("for (p of ['/a', '/missing', '/b']) include(p, onError='continue');"), "[/a][/b]"],
  [
    "alt",
    lite("include('/missing', alt='/b' + n); include('/missing', alt='/missing2', onError='continue');"),
    "[/b2]",
  ],
  [
    "a relative src",
    lite("include('f'); include('../g'); include('?q'); include(QUERY_STRING.to);"),
    "[/shop/f][/g][/shop/item?q][/shop/near]",
  ],
  ["entities in src", lite("const q = 'lt;' + n + '&gt;'; include('/f?a&amp;b&' + q);"), "[/f?a&amp;b&lt;2&gt;]"],
  [
    "a src like an expression",
    lite("include(REQUEST_PATH + '/' + n); include('/f' + n + '007');"),
    "[/shop/item/2][/f2007]",
  ],
  ["a parameter", lite("include('/f', params={ a: 'x&' + n });"), "[/f?a=x%262]"],
  ["a long page", lite(`printv('${LONG[0]}', n, '${LONG[1]}');`), LONG.join("2")],
];

describe("a build keeps the meaning of", () => {
  test.each(PROGRAMS)("%s", async (_, source, body) => {
    expect((await run(esi(source), { url, fetch })).body).toBe(body);
    for (const level of LEVELS) {
      const built = compile(source, { level, target });
      const response = await run(built.code ?? "", { url, fetch, target });
      expect([...misfits(built), ...misfits(response), response.body]).toEqual([body]);
    }
  });

  test("a fragment, where every `try` is put off", async () => {
    const fragment = esi(js("let k = n; try { include('/missing'); } catch { k = 0; } print(k);"), { target });
    const either = (request) => (request.url.endsWith("/f") ? fragment : fetch(request));
    expect((await run('<esi:include src="/f" dca="esi"/>', { url, fetch: either, target })).body).toBe("0");
  });

  test("a failure that nothing handles, which is reported as itself", async () => {
    const source = js(
      "include('/a'); try { include('/b'); } catch { print(n); } include('/missing' + n, { alt: '/missing' });",
    );
    const { status, diagnostics } = await run(esi(source, { target }), { url, fetch, target });
    expect([status, diagnostics.find(({ severity }) => severity === "error").code]).toEqual([500, "fragment-failed"]);
  });

  test("headers", async () => {
    const source = lite(`add_header('Vary', 'a'); if (n) add_header('vary', n); add_cachebusting_header();
      if (n) add_header('Set-Cookie', 'a=1'); else add_header('Set-Cookie', 'b=2');`);
    const response = await run(esi(source, { target }), { url, target });
    expect(response.headers).toEqual({
      vary: "a, 2",
      "cache-control": "private, no-cache, no-store",
      "set-cookie": "a=1",
    });
    expect(misfits(response)).toEqual([]);
  });
});

test("a query that is taken apart has all its pairs, and a warning of their order", async () => {
  const built = compile(js("print(new URLSearchParams(QUERY_STRING).getAll('t').join('|'));"), { target });
  expect(misfits(built).map(({ severity }) => severity)).toContain("warning");
  expect((await run(built.code, { url, target })).body).toBe("c|a");
});

test("no function of the standard library is refused", () => {
  const inputs = "const t = HTTP_HOST, u = REQUEST_PATH, i = t.length, j = u.length, k = i - j, l = [i, j, k];";
  const refused = Object.entries(CALLS).flatMap(([owner, calls]) =>
    Object.entries(calls).flatMap(([name, forms]) => {
      const made = /^(?:Map|Set|URLSearchParams)$/.test(owner) ? `new ${owner}(${RECEIVERS[owner]})` : RECEIVERS[owner];
      const callee = made ? `(${made}).${name}` : owner === "global" ? name : owner + name;
      const source = [forms].flat().map((args) => `print(typeof ${callee}(${args.replace("k ^ i", "i")}));`);
      const { diagnostics } = compile(DIRECTIVE + inputs + source.join(""), { target, level: 0 });
      const errors = diagnostics.filter(({ severity }) => severity === "error");
      return errors.map(({ message }) => `${owner} ${name}: ${message}`);
    }),
  );
  expect(refused).toEqual([]);
});

test("`&amp;` in a `src` gets no warning where the engine decodes it", () => {
  const codes = (name) =>
    check('<esi:include src="/a?b=1&amp;c=2"/>', { language: "esi", target: name }).diagnostics.map(({ code }) => code);
  expect(codes("akamai")).toContain("entity-in-url");
  expect(codes("fastly")).not.toContain("entity-in-url");
});
