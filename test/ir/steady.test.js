// What the compiler adds by itself must respond alike under every known answer to the open points.
import { expect, test } from "vitest";
import { answersTo } from "../../grammar/esi/unknowns.ts";
import { run } from "../../index.ts";
import { DISPUTED } from "../support/answers.js";
import { esi, INPUTS, page, URL } from "../support/library.js";

/** Some faults need two answers at once, such as shared variables and an assignment that keeps the old value. */
const TARGETS = [0, 1, 2].map((at) => ({
  version: 1,
  answers: Object.fromEntries(DISPUTED.map((point) => [point, answersTo(point)[at] ?? answersTo(point).at(-1)])),
}));

test.each([
  ["switch (true) { case n > 9: print('a'); break; case n > 1: print('b'); }", "b"],
  ["const b = n > 9; if (b === false) print('a'); if (b !== true) print('b'); if (b == (z > 1)) print('c');", "abc"],
  ["const d = { is: n > 9 }; if (d.is === false) print('a');", "a"],
  ["switch ('0' + n) { case '5': print('a'); break; case 5: print('b'); }", "b"],
  [
    "for (const k of ['missing', 's']) switch (QUERY_STRING[k]) { case '': print('a'); break; default: print('b'); }",
    "bb",
  ],
  ["switch (s.slice(9)) { case '': print('a'); }", "a"],
  ["print(['05', '', '5'].indexOf('5'), ['a', ''].indexOf(''), ['05'].includes(n), [''].includes(unset));", "2110"],
  ["print(s.includes('ell'), s.startsWith('x'), n in [5], String(n > 1), -(n > 1));", "1011-1"],
  ["print(/^\\d*$/.test(s.slice(9)), /^\\d*$/.test(unset), len(s.slice(9).match(/(a*)/)));", "102"],
  [
    "t = `<${unset}${[1, 2]}>`; print(t, String(unset), html`${html.raw(unset)}`, unset.slice(1), QUERY_STRING.x.slice(1));",
    "<1,2>",
  ],
  ["print([1].find((x) => x > n) ?? 'a', [0].find((x) => x < n) ?? 'b', s.match(/x/) ?? 'c');", "a0c"],
  ["let x; function f() { return; } function g(v = 'c') { return v; } print(x ?? 'a', f() ?? 'b', g(x));", "abc"],
  ["function f() { const { k } = ARGS[0]; return k ?? '-'; } print(f({ k: 1 }), f({}));", "1-"],
  ["function f() { return ARGS[0].a.b; } print(f({ a: { b: 1 } }), '|', f({}));", "1|"],
  ["let a = 1; [a] = []; print(a ?? 'none');", "none"],
  ["print([s, unset, 'x'].filter((x) => x).join(), encodeURIComponent(s), encodeURIComponent(unset));", "Hello,xHello"],
  ["function f() { return ARGS[0] < 1 ? 0 : (ARGS[0] > 1 ? 10 : 1) + (n ? f(ARGS[0] - 1) : 0); } print(f(2));", "11"],
  ["function f() { return ARGS[0].reduce((sum, x) => sum + (x > 0 ? f([x - 1]) : 0) + x, 1); } print(f([2, 1]));", "8"],
  ["for (let i = 0; i < n - 2; i++) print(i); print([n + 1][0], +(n + 'px'));", "01260"],
  ["a: for (x of [1, 2]) for (y of [1, 2]) { try { if (y > 1) break a; } print(x, y); }", "11"],
  ["for (x of [1, 2, 3]) { try { if (x == 1) continue; if (x == 3) break; } print(x); }", "2"],
  ["function inline f(v) { try { if (v > 1) return 'big'; } return 'small'; } t = f(n); print(t);", "big"],
  [
    "const d = { b: 1, a: '', c: 0 }; d.e = 2; for (const k in d) print(k); print(Object.values(d).join());",
    "bace1,,0,2",
  ],
  [
    "function f(x) { return Object.keys(x).join(''); } print(f({ a: 1, c: 2 }), f({ b: 1, c: 2 }), f([7, 8]));",
    "acbc01",
  ],
  [
    "const d = { is: true }; d.is = n > 1; print(`${d.is}`, ['-05'].includes(0 - n), ['+5', '5px'].includes(n));",
    "110",
  ],
  [
    "const d = { b: 0 }; function set(k) { d[k] = 1; } for (const k of [s, 'a', 'b', n]) set(k); print(Object.keys(d).join());",
    "b,Hello,a,5",
  ],
  [
    "for (const x of [1, 0]) switch (x ? s : QUERY_STRING.missing) { case '': print('a'); break; default: print('b'); }",
    "bb",
  ],
  [
    "print(parseInt(n + '000000000000'), ' ', parseInt('-214748364' + (n + 3)), ' ', parseInt('-' + n));",
    "2147483647 -2147483648 -5",
  ],
  ["for (const c of `a${n}`) print(c, '.');", "a.5."],
  ["function f(x) { return x.slice(1); } print(len(f([]) + [1]), f('') + 'a', f('bc'));", "1ac"],
  [
    "function f(a) { return a + a + a + a; } function g(b) { return `${b}${b}${b}${b}`; } print(f(n), f(z), g(unset), g(other));",
    "200",
  ],
])("%s", async (source, expected) => {
  for (const level of [0, 7, 8, 9]) {
    const code = esi(INPUTS + source, { level });
    for (const target of TARGETS) expect(await page(code, { target, language: "esi" })).toBe(expected);
    const { diagnostics } = await run(code, { url: URL, allAnswers: true, language: "esi" });
    expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  }
});

test.each([
  ["switch (x) { case 'a': y = 1; }", "$(x)=='a'"],
  ["switch (int(x)) { case 1: y = 1; }", "$(jsl_1)==1"],
  ["y = [1, 2].includes(len(x));", "==$(ARGS{1})"],
  ["const [a = 2] = [1];", "$(jsl_1{0}|2)"],
  ["const a = 1; y = `${a}`;", "''+$(a)"],
  ["const is = `${x}`.includes('a'); if (is && y) y = 1;", `name="is" value="(''+$(x|'')) has 'a'"`],
  ["y = x.k ?? 1;", "$(x{'k'}|1)"],
])("%s pays nothing for it", (source, plain) => expect(esi(source)).toContain(plain));
