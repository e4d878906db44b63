// What the compiler concludes must follow from values, and never from how the code is spelled or laid out.
import { describe, expect, test } from "vitest";
import { compile, run } from "../../index.ts";
import { compareWithNode, DIRECTIVE, RIVAL_TARGETS, UNKNOWNS } from "../support/dialect.js";

const outcomeOf = (source) => compareWithNode(UNKNOWNS + source, { targets: RIVAL_TARGETS });

const built = (source, options) => compile(DIRECTIVE + source, { filename: "p.js", ...options });

test.each([
  "const q = [n]; const len = () => q.length; for (let i = 0; i < len(); i++) { print(q[i]); if (q[i] > 0) q.push(q[i] - 1); }",
  "let v = QUERY_STRING.empty ? '' : QUERY_STRING.n; print(v);",
  "print(Math.floor(m + 7 / 4), Math.ceil(n - 1 / 3), Math.round(m + 0.5), Math.floor(0.25 - n), n + 0.5 > 5);",
  "const next = n + 1; print(next * n / 2);",
  "const half = n / 2; print(Math.floor(half), Math.ceil(half), half < 3);",
  "const mixed = n * 1000003 + 4294967295; print(mixed | 0);",
  "print(QUERY_STRING['n=5&z'], QUERY_STRING['n=' + n + '&z'], HTTP_COOKIE['visits=7; name']);",
  "try { [].map(z ? String : undefined); print('on'); } catch { print('threw'); }",
  "try { [].sort(n); print('on'); } catch { print('threw'); }",
  "const o = { n }; o.self = [o]; try { JSON.stringify(o); print('on'); } catch { print('threw'); }",
  "const o = { n, next: null }; o.next = { n, next: null }; o.next.next = z ? o : null; try { print(JSON.stringify(o)); } catch { print('threw'); }",
  "for (const text of ['\\u017f', '\\u212a', 'S', s]) print(/^s$/iu.test(text), /^[j-l]$/iu.test(text), /^\\W$/iu.test(text), /^s$/i.test(text));",
  "const l = [1, 2]; for (const x of n ? l.values() : s) { if (l.length < 4) l.unshift(n); print(x); }",
])("%s", async (source) => expect(await outcomeOf(source)).toEqual({ outcome: "match" }));

test.each([
  ["const k = QUERY_STRING.n ?? '0'; print(k * (k + 1) / 2);", "fraction"],
  ["let k = n; print(k * k++ / k);", "fraction"],
  ["const r = Math.random(); print(r < 0.5, r < 0.7);", "fraction"],
  ["const l = Object.freeze(s.split(',')); try { l.pop(); print('on'); } catch { print('threw'); }", "frozen"],
  ["const x = n ? x : 1; print(x);", "before its declaration"],
])("%s is refused", async (source, words) =>
  expect(await outcomeOf(source)).toEqual({ outcome: "refused", detail: expect.stringContaining(words) }),
);

test("a circular value fails the page where the error's words could be read", async () => {
  const source =
    "const o = {}; o[REQUEST_PATH] = o; try { JSON.stringify(o); } catch (error) { print(error.message); }";
  expect((await run(DIRECTIVE + source, { language: "js" })).status).toBe(500);
});

describe("a module", () => {
  const isValid = (source) => {
    try {
      // The body of a strict function has a module's rules, but for functions at its top, which a block has.
      return !!new Function(`"use strict"; { ${source} }`);
    } catch {
      return false;
    }
  };

  test.each([
    ...["var arguments = 1;", "let eval = 1;", "let static = 1;", "function f(eval) {}", "[arguments] = [1];"],
    ...[
      "try {} catch (e) { let e; }",
      "try {} catch (e) { var e; }",
      "try {} catch ([e]) { var e; }",
      "try {} catch (e) { { let e; } }",
    ],
    ...[
      "function f() {} function f() {}",
      "function g() { function f() {} function f() {} }",
      "var f; function f() {}",
    ],
    ...[
      "{ let a; { var a; } }",
      "{ var a; } { let a; }",
      "for (let a of []) { var a; }",
      "function f(a) { var a; }",
      "function f(a, a) {}",
    ],
    ...[
      "if (false) /(/;",
      "function f() { break; }",
      "a: { a: {} }",
      "a: { continue a; }",
      "let x; delete x;",
      "({ a = 1 });",
    ],
    ...["({ __proto__: null, '__proto__': null });", "function f(a = 1) { 'use strict'; }", "let [...a, b] = [];"],
  ])("%s is refused exactly if JavaScript refuses it", (source) =>
    expect(built(source).code !== undefined).toBe(isValid(source)),
  );
});

test("neither comments nor line numbers reach the output", () => {
  const source = `${UNKNOWNS}let total = 0; while (total < n) total += 2; if (z) throw total; print(total);`;
  const { code } = built(source);
  expect(code).toContain("jslite: a loop in p.js exceeds 1000 iterations");
  expect(built(`// no eval or set_redirect here\n\n${source}`).code).toBe(code);
});

test("an import with js2esi's meaning is pointed out, unless it has chosen that", () => {
  const codes = (text) =>
    built("import { half } from './half.js'; print(half(7));", {
      resolve: () => ({ name: "half.js", text }),
    }).diagnostics.map(({ code }) => code);
  const half = "export function half(x) { return x / 2; }";
  expect(codes(half)).toContain("other-dialect");
  expect(codes(`'use js2esi'; ${half}`)).not.toContain("other-dialect");
});

test.each(["v + 1 > 0", "v * 0", "Number.isNaN(v + 1)", "v % 3 < 3"])(
  "a run warns of a missing operand in %s, though the types decide the result",
  async (expression) =>
    expect(await outcomeOf(`const v = [1, z][n]; print(${expression});`)).toMatchObject({
      outcome: "warned",
      detail: expect.stringContaining("Arithmetic meets NaN"),
    }),
);

test("a run warns of an overflow, though the types decide the result", async () =>
  expect(await outcomeOf("print(n * 1000000000 < 2 ** 31);")).toMatchObject({ outcome: "warned" }));
