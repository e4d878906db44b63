import { expect, test } from "vitest";
import { compile } from "../../index.ts";
import { codesOf, esi, nodeOutput, output } from "../support/library.js";

test.each([
  "const a = QUERY_STRING.s == 'no', b = true; const ok = a || b; print(ok ? 'y' : 'n');",
  "let found = false; for (const x of [1, 5]) found = found || x == int(QUERY_STRING.n); print(found ? 'y' : 'n');",
  "function isOdd(k) { return k % 2 == 1; } const first = isOdd(2); const any = first || isOdd(3); print(any ? 'y' : 'n');",
])("`||` after a boolean is logical in %s", async (source) => {
  expect(await output(source)).toBe(nodeOutput(source));
  expect(codesOf(compile(source))).toEqual([]);
});

test("a variable that may hold something else keeps its default lookup", () => {
  expect(esi("let a = 5; let b = true; b = a; a = b; c = a || 1; d = b || 2;")).toContain("$(b|2)");
  expect(esi("let a = true; a = OUTSIDE; c = a || 1;")).toContain("$(a|1)");
});

test.each([
  ["x = len(QUERY_STRING.a) || 3;", "logical-value"],
  ["const d = { a: 1 }; x = d && d.a;", "logical-value"],
  ["function either(a, b) { return a || b; } x = either(1 > 2, true);", "falsy-default"],
  ["const o = { count: 0 }; x = o.count || 10;", "falsy-default"],
  ["let n = int(QUERY_STRING.n) + 1; x = n || 1;", "falsy-default"],
  ["let seen = 0; function see() { seen += 1; } see();", "global-write"],
  ["function check(x) { return x > 1; } check(2);", "printed-result"],
  ["let v = HTTP_COOKIE.v ?? 0; v++;", "string-arithmetic"],
  ["for (const piece of REQUEST_PATH.split('/')) print(piece * 2);", "string-arithmetic"],
  ["switch (QUERY_STRING.a) { case null: print(1); }", "undefined-comparison"],
  ["function plan(cookies) { return cookies.plan; } x = plan(HTTP_COOKIE);", "copied-request-variable"],
  ["x = isFinite(1);", "javascript-only"],
  ["x = Number.MAX_VALUE;", "javascript-only"],
  ["const found = REQUEST_PATH.match(/a/); x = found.groups;", "javascript-only"],
  ["const film = { length: 90 }; x = film.length;", "javascript-only"],
  ["const DAY = 24 * 60 * 60 * 1000; x = DAY * 365;", "constant-overflow"],
])("%s gets a warning that names the other dialect", (source, code) =>
  expect(compile(source).diagnostics).toMatchObject([
    { code, severity: "warning", hint: expect.stringContaining("'use javascript'") },
  ]),
);

test.each([
  "function f() { size = ARGS[0] || 3; return size; }",
  "function rule(c, n) { return c * n; } print(rule('=', 6), '*' * 6);",
  "function title(t) { return '<h1>' + t + '</h1>'; } title('a');",
  "name = QUERY_STRING.name || HTTP_COOKIE.name || 'you';",
  "function scale(by) { by = by || 2; return by; } x = scale(3);",
  "n = int(QUERY_STRING.n); x = n || 0; ok = n > 1 && n < 9; if (n && name) print(n);",
  "function check(x) { return x > 1; } void check(2);",
])("%s stays quiet", (source) => expect(compile(source).diagnostics).toEqual([]));

test("a name of JavaScript that other ESI defines is no mistake", () =>
  expect(compile("x = isNaN(1);", { globals: ["isNaN"] }).diagnostics).toEqual([]));
