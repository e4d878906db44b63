import { describe, expect, test } from "vitest";
import { check, run } from "../../index.ts";
import { esi, findings } from "../support/library.js";

const HEAD = "let l = QUERY_STRING.l; const LANGS = ['en', 'de']; const NAMES = { en: 'English', de: 'Deutsch' };\n";
const ONLY_THIS_RULE = { rules: { "unused-variable": "off", "legacy-operators": "off", "akamai-limit": "off" } };

/** The program and the page that it compiles to are judged alike, and a run shows that the judgement is right. */
function judge(isLeak, url, { safe, unsafe }) {
  const expectVerdict = async (program, leaks) => {
    const page = esi(HEAD + program, { level: 0 });
    const fetched = [];
    const response = await run(page, { url, fetch: (request) => fetched.push(request.url) && "" });
    expect(response.status).not.toBe(500);
    expect(isLeak(response, fetched)).toBe(leaks);
    const expected = leaks ? ["unescaped-input"] : [];
    expect([...new Set(findings(HEAD + program, ONLY_THIS_RULE))]).toEqual(expected);
    expect([...new Set(findings(page, { language: "esi", ...ONLY_THIS_RULE }))]).toEqual(expected);
  };
  test.each(safe)("passes %s", (program) => expectVerdict(program, false));
  test.each(unsafe)("flags %s", (program) => expectVerdict(program, true));
}

const printsTag = ({ body }) => body.includes("<x>");

describe("an allow-list", () =>
  judge(printsTag, "/?l=<x>&m=en&n=<x>", {
    safe: [
      "if (!['en', 'de'].includes(l)) l = 'en'; print(l);",
      "if (LANGS.includes(l)) print(l);",
      "if (LANGS.includes(QUERY_STRING.l)) print(QUERY_STRING.l);",
      "if (QUERY_STRING.l in ['en', 'de']) print(QUERY_STRING.l);",
      "print(LANGS.includes(l) ? l : 'en');",
      "print(LANGS.indexOf(l) < 0 ? 'en' : l);",
      "if (LANGS.indexOf(l) != -1) print(l);",
      "if (LANGS.indexOf(l) === -1) l = 'en'; print(l);",
      "if (-1 < LANGS.lastIndexOf(l)) print(l);",
      "if (~LANGS.indexOf(l)) print(l);",
      "if (LANGS.includes(l) == false) l = 'en'; print(l);",
      "if (l in LANGS) print(l);",
      "if (l in NAMES) print(l);",
      "if (NAMES[l]) print(l);",
      "const name = NAMES[l]; if (exists(name)) print(l, name);",
      "if (Object.keys(NAMES).includes(l)) print(l);",
      "if ('en de'.split(' ').includes(l)) print(l);",
      "if (',en,de,'.includes(',' + l + ',')) print(l);",
      "if (LANGS.includes(l.toLowerCase())) print(l);",
      "if (LANGS.some((each) => each == l)) print(l);",
      "if (l && !LANGS.includes(l)) l = 'en'; print(l);",
      "const ok = LANGS.includes(l); if (!ok) l = 'en'; print(l);",
      "const at = LANGS.indexOf(l); if (at >= 0) print(l);",
      "let ok = 0; for (const each of LANGS) if (each == l) { ok = 1; break; } if (ok) print(l);",
      "function pick(x) { if (!LANGS.includes(x)) return 'en'; return x; } print(pick(l));",
      "function inline pick(x) { if (!LANGS.includes(x)) return 'en'; return x; } print(pick(l));",
      "const isKnown = (x) => LANGS.includes(x); if (isKnown(l)) print(l);",
      "function among(x, list) { if (!list.includes(x)) return false; return true; } if (among(l, LANGS)) print(l);",
      "for (const x of l.split(',')) { if (!LANGS.includes(x)) continue; print(x); }",
      "for (const x of l.split(',')) { if (!LANGS.includes(x)) break; print(x); }",
      "print(l.split(',').filter((x) => LANGS.includes(x)).join());",
      "switch (l) { case 'en': case 'de': break; default: l = 'en'; } print(l);",
      "const on = 1; if (on) print('a'); else if (LANGS.includes(l)) print(l);",
      "const user = { l }; if (LANGS.includes(user.l)) print(user.l);",
      "if (/^[a-z]+$/.test(l)) print(l);",
    ],
    unsafe: [
      "if (!LANGS.includes(l)) print(l);",
      "if (LANGS.includes(l)) l = 'en'; print(l);",
      "print(LANGS.includes(l) ? 'en' : l);",
      "if (LANGS.indexOf(l)) print(l);",
      "if (LANGS.indexOf(l) >= -1) print(l);",
      "if (LANGS.indexOf(l) != 0) print(l);",
      "if (LANGS.indexOf(l) < 1) print(l);",
      "if (l.includes('x')) print(l);",
      "if (['en', QUERY_STRING.n].includes(l)) print(l);",
      "LANGS.push(QUERY_STRING.n); if (LANGS.includes(l)) print(l);",
      "if (LANGS.includes(QUERY_STRING.m)) print(l);",
      "if (LANGS.includes(l) || QUERY_STRING.m) print(l);",
      "if (['<'].includes(l.slice(0, 1))) print(l);",
      "if (NAMES[l] ?? 1) print(l);",
      "if (!NAMES[l]) print(l);",
      "if (exists(LANGS.includes(l))) print(l);",
      "NAMES[QUERY_STRING.n] = 1; if (NAMES[l]) print(l);",
      "NAMES[QUERY_STRING.n] = 1; if (l in NAMES) print(l);",
      "const other = NAMES; other[QUERY_STRING.n] = 1; if (NAMES[l]) print(l);",
      "function add(x) { NAMES[x] = 1; } add(QUERY_STRING.n); if (NAMES[l]) print(l);",
      "let x = QUERY_STRING.m; const ok = LANGS.includes(x); x = l; if (ok) print(x);",
      "let x = QUERY_STRING.m; if (LANGS.includes(x)) { x = l; print(x); }",
      "let ok = LANGS.includes(l); if (QUERY_STRING.m) ok = 1; if (ok) print(l);",
      "let ok = 0; for (const each of [1, 2]) { if (ok || LANGS.includes(l)) print(l); ok = 1; }",
      "function isKnown(x) { if (len(x) == 3) return true; return LANGS.includes(x); } if (isKnown(l)) print(l);",
      "function among(x, list) { return list.includes(x); } if (among(l, LANGS) || among(l, [l])) print(l);",
      "let x = 'a'; for (const each of [1]) { x = l; if (QUERY_STRING.m) break; x = 'b'; } print(x);",
      "const off = 0; if (!off) print(l);",
    ],
  }));

describe("a dictionary", () =>
  judge(printsTag, "/?l=<x>&k=q", {
    safe: [
      "const d = { title: 'Home', q: l }; print(d.title);",
      "const d = { title: 'Home' }; d.q = l; print(d.title, html_encode(d.q));",
      "const d = { q: l }; d.q = html_encode(d.q); print(d.q);",
      "const d = { inner: { title: 'Home', q: l } }; print(d.inner.title);",
      "const { title } = { title: 'Home', q: l }; print(title);",
      "function head(d) { return d.title; } print(head({ title: 'Home', q: l }));",
      "function make() { const d = { title: 'Home' }; d.q = l; return d; } print(make().title);",
      "function head(d) { return d.title; } const d = { title: 'Home' }; d.q = l; print(head(d));",
      "const d = {}; d[l] = 'seen'; print(d[l]);",
    ],
    unsafe: [
      "const d = { title: 'Home', q: l }; print(d.q);",
      "const d = { title: 'Home', q: l }; print(d[QUERY_STRING.k]);",
      "const d = { title: 'Home', q: l }; print(d);",
      "const d = { title: 'Home', q: l }; for (const value of Object.values(d)) print(value);",
      "const d = { q: 'a' }; d[QUERY_STRING.k] = l; print(d.q);",
      "const d = { title: 'Home', q: l }; if (QUERY_STRING.k) d.title = l; print(d.title);",
      "const d = { q: l }; if (!QUERY_STRING.k) d.q = 'a'; print(d.q);",
      "const d = { title: 'Home', q: l }; const e = d; e.title = l; print(d.title);",
      "const d = { title: 'Home', q: l }; function set(e) { e.title = e.q; } set(d); print(d.title);",
      "const d = { inner: { title: 'Home' }, q: l }; d.inner.title = l; print(d.inner.title);",
      "function head(d) { return d.title; } print(head({ title: 'Home', q: l }), head({ title: l, q: 'a' }));",
      "const d = { title: 'Home', q: l }; function set() { d.title = l; } set(); print(d.title);",
      "const d = { title: 'Home', q: l }; for (const e of [d]) e.title = l; print(d.title);",
      "const d = { title: 'Home', q: l }; const all = [d]; d.title = l; print(all[0].title);",
      "const list = ['a', 'b']; list[1] = l; list_delitem(list, 0); print(list[0]);",
    ],
  }));

describe("the whole query string", () =>
  judge(
    ({ headers }, fetched) => [headers.location ?? "/", ...fetched].some((url) => /^[^?]*other\.test/.test(url)),
    "/page?.other.test/&l=.other.test/",
    {
      safe: [
        "include('http://shop.test/list?' + QUERY_STRING);",
        "include(`/list?page=1&${QUERY_STRING}`);",
        "const query = QUERY_STRING; const url = '/list?' + query; include(url);",
        "const base = 'http://shop.test/list?'; include(base + QUERY_STRING);",
        "set_redirect('https://shop.test' + REQUEST_PATH + '?' + QUERY_STRING);",
        "add_header('Location', '/new' + (QUERY_STRING ? '?' + QUERY_STRING : ''));",
        "let url = '/new'; if (QUERY_STRING) url += '?' + QUERY_STRING; set_redirect(url);",
        "function to(path) { return `https://shop.test${path}?${QUERY_STRING}`; } set_redirect(to('/a'));",
      ],
      unsafe: [
        "set_redirect(QUERY_STRING);",
        "set_redirect('https://shop.test' + QUERY_STRING);",
        "include('http://shop.test' + QUERY_STRING + '?a');",
        "set_redirect('https://shop.test' + l + '?' + QUERY_STRING);",
        "let base = 'http://shop.test/?'; if (l) base = 'http://shop.test'; include(base + QUERY_STRING);",
      ],
    },
  ));

test.each([
  "include('/list?a=' + QUERY_STRING.a);",
  "include('/list?' + url_decode(QUERY_STRING));",
  "print('<a href=\"/list?' + QUERY_STRING + '\">');",
])("a query string does not excuse %s", (source) => expect(findings(source)).toEqual(["unescaped-input"]));

describe("a single-quoted attribute", () =>
  judge(({ body }) => /='[^'>]*'onfocus/.test(body), "/?l='onfocus", {
    safe: [
      'print(`<a title="${html_encode(l)}">`);',
      "print(`<a class='b' title=\"it's ${html_encode(l)}\">it's ${html_encode(l)}</a>`);",
      "print(html`<a title='${l}'>`);",
      "print(`<a href='/?l=${url_encode(l)}' title='${html_encode(NAMES.en)}'>`);",
      "print(`<a title='${replace(html_encode(l), \"'\", '&#39;')}'>`);",
      "print(`<a title='${html_encode(l).replaceAll(\"'\", '&#39;')}'>`);",
      "print(`<!-- <a title=' > -->${html_encode(l)}`);",
    ],
    unsafe: [
      "print(`<a title='${html_encode(l)}'>`);",
      "const safe = html_encode(l); print('<a class=\"b\"'); if (l) print(\" title='x \", safe, \"'\"); print('>');",
      "function link(x) { return `<a title='${html_encode(x)}'>`; } print(link(l));",
      "const title = ` title='${html_encode(l)}'`; print(`<a${title}>`);",
      "print(`<a href='/?l=${encodeURIComponent(l)}'>`);",
    ],
  }));

test("the finding in a single-quoted attribute says what is left unescaped", () => {
  const page = "<input value='<esi:vars>$html_encode($(QUERY_STRING{q}))</esi:vars>'>";
  expect(check(page, { language: "esi" }).diagnostics).toMatchObject([
    { code: "unescaped-input", column: 25, hint: expect.stringMatching(/double quotes/) },
  ]);
});

test.each([
  ["'en,de' has $(l)", []],
  ["$index('en,de', $(l)) > -1", []],
  ["$exists($(names{$(l)}))", []],
  ["$(l) == en | $(l) == de", []],
  ["$(l) has 'en'", ["unescaped-input"]],
  ["!($(l) != $(HTTP_X_UNSET{a}))", ["unescaped-input"]],
  ["$(HTTP_COOKIE{$(l)})", ["unescaped-input"]],
  ["$(HTTP_ACCEPT_LANGUAGE{$(l)})", ["unescaped-input"]],
  ["!($(l) & 1)", ["unescaped-input"]],
])("a page that tests %s", (condition, expected) => {
  const page = `<esi:assign name="l" value="$(QUERY_STRING{l})"/><esi:assign name="names" value="{en:1}"/>
<esi:choose><esi:when test="${condition}">$(l)</esi:when></esi:choose>`;
  expect(findings(page, { language: "esi", ...ONLY_THIS_RULE })).toEqual(expected);
});
