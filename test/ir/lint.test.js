import { describe, expect, test } from "vitest";
import { check } from "../../index.ts";
import { findings, resolverOf } from "../support/library.js";

/** For each rule: programs that it must flag, and near misses that nothing may flag. */
const RULES = {
  "undefined-variable": [
    ["print(nobody);", "print(HTTP_COOKE.a ? 1 : 0);", "export const total = 1; print(totl ?? 0);"],
    [
      "print(preset ?? 0);",
      "if (GEO) { let a = 1; } print(a);",
      "for (row of [1]) print(row_index);",
      "eval('/a'); print(theirs);",
    ],
  ],
  "undefined-function": [["print(uper('a'));"], ["print(f()); function f() { return 1; }"]],
  "unused-variable": [
    ["let a = 1;", "export function f() { let a = 1; return 2; } include('/a');"],
    ["let _a = 1;", "export let a = 1;", "a = 1; include('/a');"],
  ],
  "argument-count": [
    ["print(len());", "function f(a) { return a; } print(f(1, 2));"],
    ["function f(a, b = 1) { return a + b + ARGS[2]; } print(f(1), f(1, 2, 3));"],
  ],
  "const-reassigned": [["const a = 1; a++; print(a);"], ["const a = []; a.push(1); a[0] = 2; print(a[0]);"]],
  "global-write": [
    ["a = 1; function f() { a = 2; } f(); print(a);"],
    ["a = 1; function inline f() { a = 2; } f(); print(a);", "function f() { own = 2; return own; } f();"],
  ],
  "unreachable-code": [
    ["function f() { if (GEO) return 1; else return 2; f(); }"],
    ["function f() { if (GEO) return 1; return 2; }"],
  ],
  "string-arithmetic": [
    ["n = QUERY_STRING.n ?? 1; print(int(n * 2));", "print(int(HTTP_COOKIE.n + 1));"],
    ["n = QUERY_STRING.n; n = int(n); print(n * 2);", "print(len('a' + HTTP_COOKIE.n + 1));"],
  ],
  "ambiguous-default": [
    ["print(int(QUERY_STRING.n | 0));"],
    ["print(int(QUERY_STRING.n ?? 0), int(QUERY_STRING.n | 1));"],
  ],
  "useless-escape": [["if (GEO matches '\\d+') print('a');"], ["if (GEO matches '\\\\d+') print('\\n\\x41\\'');"]],
  "invalid-regex": [["if (GEO matches '(a') print('a');"], ["if (GEO matches '(?i)a++') print('a');"]],
  "legacy-operators": [["print(rand() << 1 & 3);"], ["if (GEO == 'a' | GEO == 'b') print(GEO.a | 'b');"]],
  "unescaped-input": [
    [
      "print(QUERY_STRING.q);",
      "function bold(t) { return `<b>${t}</b>`; } print(bold('a'), bold(HTTP_COOKIE.a));",
      "q = 'a'; if (GEO) q = HTTP_REFERER; print(q);",
      "include('/a/' + html_encode(QUERY_STRING.q));",
      "eval(QUERY_STRING.q);",
      "set_redirect(url_decode(url_encode(QUERY_STRING.q)));",
      "if (QUERY_STRING matches 'a(.*)' as m) print(m[1]);",
    ],
    [
      "q = QUERY_STRING.q; q = html_encode(q); print(q, html`${HTTP_REFERER}`, int(HTTP_COOKIE.n));",
      "q = QUERY_STRING.q; if (!(q in ['a', 'b'])) q = 'a'; print(q);",
      "if (QUERY_STRING.q matches '^[a-z]+$') print(QUERY_STRING.q);",
      "pages = { a: '/a' }; include(pages[QUERY_STRING.q]); include(`/a?q=${encodeURIComponent(HTTP_REFERER)}`);",
    ],
  ],
  "missing-fragment": [
    ["include('/gone');"],
    ["include('/a'); include('http://other.test/gone'); include('/' + GEO.city);"],
  ],
  "akamai-limit": [
    ["for (i of [1..66]) include('/a');"],
    ["for (i of [1..65]) if (i) include('/a'); else include('/a');"],
  ],
};

describe.each(Object.entries(RULES))("%s", (rule, [flagged, clean]) => {
  const options = { fragmentExists: (src) => src === "/a" };
  test.each(flagged)("flags %s", (source) => expect(findings(source, options)).toEqual([rule]));
  test.each(clean)("passes %s", (source) => expect(findings(source, options)).toEqual([]));
});

test.each([
  ["varnish", "include('/a');", "print(GEO.a);"],
  ["varnish", "esi.remove('a');", "include('/a', alt='/b');"],
  ["esi-1.0", "if (HTTP_COOKIE.a == 'b') print(HTTP_USER_AGENT.os);", "print(GEO.a);"],
  ["esi-1.0", "try { include('/a'); }", "if (len(GEO) > 1) print('a');"],
  ["fastly", "print(substr(REQUEST_METHOD, 1, 2));", "print(list_delitem([1], 0));"],
  ["fastly", "for (x of [1]) print(x_index);", "print(len(HTTP_REFERER) ^ 5);"],
])("%s has %s but not %s", (target, supported, unsupported) => {
  expect(findings(supported, { target })).toEqual([]);
  expect(findings(unsupported, { target })).toEqual(["unsupported-on-target"]);
});

test("names come from imports and from `globals`, and are suggested", () => {
  const options = { resolve: resolverOf({ "lib.js": "shared = 1; spare = 2;" }), globals: ["preset", "theirs"] };
  expect(check("require('lib.js'); print(shared, preset, theirs(), sharde);", options).diagnostics).toMatchObject([
    { hint: expect.stringMatching(/`shared`/), fix: { text: "shared" } },
  ]);
});

test("a page is checked in place", () => {
  const source =
    '<esi:assign name="a" value="$(QUERY_STRING{a})"/>\n<esi:vars>$(a)\n$uper($(b))</esi:vars>\n<!-- jslite-disable-next-line -->\n<esi:vars>$(c)</esi:vars>';
  const found = check(source, { filename: "a.esi" }).diagnostics.map(
    ({ line, column, code }) => `${line}:${column} ${code}`,
  );
  expect(found).toEqual(["2:11 unescaped-input", "3:2 undefined-function", "3:7 undefined-variable"]);
});

test("comments turn rules off and on", () => {
  const lines = [
    "// jslite-disable undefined-variable -- set upstream",
    "print(a1, f1());",
    "// jslite-enable",
    "print(a2);",
    "# jslite-disable-next-line",
    "print(a3);",
    "/* jslite-disable */",
    "print(a4);",
    "// jslite-enable undefined-function",
    "print(a5, f5());",
  ];
  expect(check(lines.join("\n")).diagnostics.map(({ line, code }) => `${line} ${code}`)).toEqual([
    "2 undefined-function",
    "4 undefined-variable",
    "10 undefined-function",
  ]);
});

test("severities can be set, but not those of the compiler's errors", () => {
  const { diagnostics } = check("print(a, f(), 1 / 0);", {
    rules: { "undefined-variable": "error", "undefined-function": "off", "division-by-zero": "off" },
  });
  expect(diagnostics.map(({ code, severity }) => `${code} ${severity}`)).toEqual([
    "undefined-variable error",
    "division-by-zero error",
  ]);
});

test("a rule of the user's own", () => {
  const noRaw = {
    name: "no-raw",
    check: ({ report }) => ({ Call: (node) => node.callee.name !== "printraw" || report(node, "No raw text") }),
  };
  expect(check("\nprintraw('a');", { customRules: [noRaw] }).diagnostics).toMatchObject([
    { code: "no-raw", severity: "warning", line: 2 },
  ]);
});
