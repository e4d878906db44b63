// What programs in the old style are spared, and where they must not be.
import { expect, test } from "vitest";
import { esi, output } from "../support/library.js";

const count = (source, pattern, options) =>
  esi(source, { level: 9, keep: ["f"], ...options }).split(pattern).length - 1;

test.each([
  ["function f(a) { a = lower(a); return a + a + a; }", "<esi:assign", 1],
  ["function f(g) { x = rand(g); x = x * g; return x; }", "<esi:assign", 0],
  ["function f(a) { x = { k: a }; return x; }", "<esi:assign", 0],
  ["function f(c) { if (c == 1) r = 'a'; else if (c) r = rand(); else r = c + 'b'; return r; }", "<esi:assign", 0],
  ["function f(c) { let r; if (c == 1) r = 'a'; else if (c) r = rand(); return r; }", "<esi:assign", 0],
  ["eval('/x'); x = rand(); x = x * 2;", "<esi:assign", 1],
  // The function reads `x` before it is overwritten.
  ["function f() { return x + rand(); } x = rand(); x = x + f();", "<esi:assign", 2],
  ["v = rand(); if (v == 1) print('a'); if (v == 2) print('b'); if (v == 3) print('c');", "<esi:choose", 1],
  ["v = rand(); if (v < 1) print('a'); if (v >= 1) print('b');", "<esi:choose", 1],
  ["v = rand(); if (v == 1) v = rand(); if (v == 2) print('b');", "<esi:choose", 2],
  ["v = GEO.k; if (v == '1') print('a'); if (v == '01') print('b');", "<esi:choose", 2],
])("%s has of %s only %i", (source, tag, expected) => expect(count(source, tag)).toBe(expected));

test.each([
  ["for (i = 0; i < 3; i++) print(i, n);", "051525", 0],
  ["for (i = 2; i <= n; i++) { if (i == 3) continue; print(i); } for (i = 0; i < n - 3; i++) print(i);", "24501", 0],
  ["for (i = -1; i < 2; i++) for (j = 0; j < n - 3; j++) print(i, j, ' ');", "-10 -11 00 01 10 11 ", 0],
  ["function f(k) { for (i = 1; i < k; i++) if (i * i > k) return i; return 0; } print(f(n), f(n * n));", "36", 0],
  ["for (i = 0; i < n; i++) print(i); print(i);", "012345", 1],
  ["k = n - 7; i = 0; for (const x of [0..k]) { print(i); i++; }", "012", 1],
  ["function f() { return i + rand(1); } for (i = 0; i < n; i++) print(f());", "01234", 1],
  ["function f(k) { t = ''; for (i = 0; i < k; i++) t += f(k - 1) + i; return t; } print(f(n - 3));", "0001", 1],
])("%s prints %s, and keeps %i counters", async (loop, printed, counters) => {
  const source = `n = int(QUERY_STRING.n); ${loop}`;
  expect(await output(source)).toBe(printed);
  expect(count(source, /value="\$\(\w+\)\+1"/)).toBe(counters);
});

test("an unset value in a loop keeps the last round's at every level, where the engine does so", async () => {
  const source = "for (const k of ['n', 'gone']) { const x = QUERY_STRING[k]; print('[', x, ']'); }";
  expect(await output(source, { target: "fastly" })).toBe("[5][5]");
});

test("variables whose lives do not overlap share a name", () => {
  const source = Array.from({ length: 40 }, (_, at) => `v${at} = rand(); print(v${at}, v${at});`).join("");
  expect(new Set(esi(source, { level: 9 }).match(/name="\w+"/g))).toEqual(new Set(['name="a"']));
});

const loopCalling = (definitions) => `${definitions} list = string_split('a,b,c,d', ','); text = '';
  for (let i = 0; i <= (list.length + 1) - 2; i++) text += g(list, i);
  print(text);`;

test.each([
  ["function g(l, i) { return l[i]; }", "abcd", 0],
  ["function g(l, i) { if (i > 9) return g(l, 0); return upper(l[i]); }", "ABCD", 0],
  ["function g(l, i) { list_delitem(l, 0); return i; }", "01", 1],
  ["function g(l, i) { return h(l) + i; } function h(l) { list_delitem(l, 0); return 1; }", "12", 1],
])("a counted loop is guarded only if its call may change its bound: %s", async (definitions, printed, guards) => {
  expect(await output(loopCalling(definitions))).toBe(printed);
  expect(count(loopCalling(definitions), "exceeds", { level: 7 })).toBe(guards);
});

test("a function's own counter is its loop's item even where a fragment is evaluated", () =>
  expect(count("eval('/x'); function f(n) { for (let i = 0; i < len(n); i++) add_header('a', i); }", "+1")).toBe(0));
