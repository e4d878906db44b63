import { describe, expect, test } from "vitest";
import { compile, run } from "../../index.ts";
import { codesOf, esi, INPUTS, nodeOutput, output, resolverOf } from "../support/library.js";

describe("as in JavaScript", () => {
  test.each([
    "let x = 1; { let x = 2; print(x); } print(x);",
    "let g = 1; function f() { if (n) { let g = 2; } return g; } print(f());",
    "let row_index = 5; for (const row of [1]) print(row_index);",
    "print(twice(n)); function twice(v) { return once(v) * 2; } function once(v) { return v; }",
    "function outer() { function inner() { return 1; } return inner(); } function inner() { return 2; } print(outer(), inner());",
    "x = 9; function f() { x = 1; var x; return x; } function g() { var x; return x ?? 2; } print(f(), g());",
    "let i = 0; print(i++, i, (i = 7) + (i = 1), i);",
    "for (i = 0; 3 > i; i++) print(i); print(i);",
    "for (let i = 0; i < 1500; i++) z++; print(z);",
    "let step = 2; for (let i = 0; i < n; i += step) print(i);",
    "for (let i = 0; i < n; i++) { print(i); n--; }",
    "for (let i = 0; i < QUERY_STRING.n; i++) { let fresh; print(fresh ?? i); fresh = 9; }",
    "let i = 0; while (i < 1000) i++; print(i);",
    "for (const i in [7, 8]) print(i + 1, [7, 8][i]);",
    "for (const [k, v] of Object.entries({ a: 1, b: n })) print(k, v);",
    "let [a, ...rest] = [1, 2, n]; [a, rest] = [rest, a]; print(a.join(), rest);",
    "function sum(...items) { return items.reduce((a, b) => a + b); } print(sum(1, 2, n));",
    "function has(x) { return x.includes('a') ? 1 : 0; } print(has('cat'), has(['a']), has(['cat']), has([]), has(''));",
    "function keys(x) { return Object.keys(x).join(); } print(keys({ a: 1 }), keys([5, 6]));",
    "print(parseInt('ff', 16), parseInt('0x1f'), parseInt(' -12px'), encodeURIComponent('é a/+!'));",
    "print(s.replace('l', '[$&$`$$]'), s.replaceAll('', '-'));",
    "const word = /^(h)(\\w+)/i; print(s.match(word)[2], /\\u00e9+$/.test('caféé') ? 1 : 0);",
    "function show(x) { print('<', x); if (x) return; print('!'); } show(1); show(0); [4].forEach((x) => show(x));",
    "function len(x) { return 7; } print(len(s), s.length);",
    "const rows = []; let row = []; for (const x of [1, 2, 3, 4]) { row.push(x); if (row.length == 2) { rows.push(row); row = []; } } print(rows[1].join());",
    "const groups = {}; for (const k of ['a', 'b', 'a']) { groups[k] ??= []; groups[k].push(k); } print(groups.a.length);",
    "function make() { const l = []; l.push(1); return l; } const l = make(); l.push(2); print(l.join());",
    "let $el = 1, café = 2, el = 3; print($el, café, el, n & 0xffffffff, -n >>> n + 23);",
  ])("%s", async (source) => expect(await output(INPUTS + source)).toBe(nodeOutput(INPUTS + source)));
});

describe("an assignment picks its holder and key first, and gives what it assigned", () => {
  test.each([
    ["l = [0, 5]; print(l[l[0]] = 1);", "1"],
    ["l = [0, 5]; print(l[l[0]] += 1, ++l[l[0] - 1], l[l[0] - 2]++, l.join());", "1223,5"],
    ["d = { k: 'k' }; e = d; print(d[e.k] = 'z');", "z"],
    ["l = [0, 5]; print(l[l[0]] ||= 1);", "1"],
    ["d = { at: 'a' }; function next() { d.at = 'b'; return 1; } print(d[d.at] ??= next());", "1"],
    ["a = {}; b = a; a.x = a = { y: 2 }; print(b.x.y, a.x ?? '-');", "2-"],
    ["l = [1]; old = l; l[(l = [7], 0)] += 1; print(old[0], l[0]);", "27"],
    ["l = [0]; old = l; print(l[0] ||= (l = [7], 2), old[0], l[0]);", "227"],
    ["g = { a: [], b: [7] }; k = 'a'; g[k].push(k = 'b'); print(g.a.join(), g.b.join());", "b7"],
    ["l = [1]; l[0] = l.push(5); print(l.join());", "2,5"],
    ["q = [1, 2]; print(`${q}|${q[0] = 5} `, q + '|' + (q[0] = 6));", "1,2|5 5,2|6"],
    ["q = [1, 2]; x = q + '' + n + (q[0] = 6); print(x);", "1,256"],
  ])("%s", async (source, body) =>
    expect([await output(INPUTS + source), nodeOutput(INPUTS + source)]).toEqual([body, body]),
  );
});

describe("`push` to a part of a variable", () => {
  const START = "const o = { l: [], k: [] }; const rows = [[1]]; let m = []; ";

  test.each([
    "function get() { return o.l; } m = get(); o.l.push(1);",
    "const get = () => o.l; m = get(); o.l.push(1);",
    "function get() { const own = o; return own.l; } m = get(); o.l.push(1);",
    "function get(l = o.l) { return l; } m = get(); o.l.push(1);",
    "function get() { return o.l; } function outer() { return get(); } m = outer(); o.l.push(1);",
    "function keep() { rows[0] = o.l; } keep(); o.l.push(1);",
    "function put() { o.l = m; } put(); o.l.push(1);",
    "function first() { for (const row of rows) return row; } m = first(); rows[0].push(1);",
    "function swap(a, b, again) { if (again) return swap(b, a, 0); return a; } x = swap([], m, 1); m.push(1);",
    "m = (GEO ? o : rows).l; o.l.push(1);",
    "[o.l] = [m]; o.l.push(1);",
    "try { x = m; include('/a'); m = []; } m.push(1);",
    "x = m[m.push(5) - 1];",
    "function flush() { o.l = []; return 1; } o.l.push(flush());",
  ])("is refused: %s", (source) => expect(codesOf(compile(START + source))).toEqual(["shared-list"]));

  test.each([
    ["function get() { return o.k; } m = get(); o.l.push(1); print(m.length, o.l.length);", "01"],
    ["function size() { const own = o.l; return own.length; } print(size()); o.l.push(1); print(size());", "01"],
    [
      "function sum() { let t = 0; for (const row of rows) t += row.length; return t; } print(sum()); rows[0].push(1); print(sum());",
      "12",
    ],
    [
      "function size(l, n) { return n ? size(l, n - 1) : l.length; } print(size(m, 2)); m.push(1); print(size(m, 2));",
      "01",
    ],
  ])("works: %s", async (source, body) => expect(await output(START + source)).toBe(body));
});

describe("`indexOf` on an item of a collection that holds a list", () => {
  test.each([
    "d = { a: [1], b: 'x-y' }; t = d['b'];",
    "d = { b: 'x-y' }; d.a = [1]; t = d.b;",
    "d = ['x-y', [1]]; t = d[0];",
    "d = { inner: { a: [1], b: 'x-y' } }; const { b: t } = d.inner;",
    "for (const row of [{ a: [1], b: 'x-y' }]) t = row.b;",
  ])("is `index` after %s", async (source) => {
    expect(esi(`${source} x = t.indexOf('-');`)).toBe(`${esi(source)}<esi:assign name="x" value="$index($(t),'-')"/>`);
    expect(await output(`${source} print(t.indexOf('-'));`)).toBe("1");
  });

  test.each([
    ["d = { a: [1], b: 'x' }; e = d; e.b = ['xy', '-']; print(d.b.indexOf('-'));", "1"],
    ["d = { a: [1], b: 'x' }; k = 'b'; d[k] = ['xy', '-']; print(d.b.indexOf('-'));", "1"],
    ["d = ['x', ['xy', '-']]; void list_delitem(d, 0); print(d[0].indexOf('-'));", "1"],
    [
      "for (const t of [['xy', '-'], 'x1-', [], '']) print(t.indexOf('-'), t.indexOf(s.slice(9)), t.indexOf(1), ' ');",
      "1-1-1 201 -1-1-1 -10-1 ",
    ],
  ])("is decided at the edge in %s", async (source, body) => expect(await output(INPUTS + source)).toBe(body));

  test("by one small helper", () => {
    expect(esi("d = { a: [1], b: 'x-y' }; x = d[k].indexOf('-');").match(/<esi:function/g)).toHaveLength(1);
  });
});

describe("inline functions", () => {
  test.each([
    ["function inline gap(x) return x - x; print(gap(rand()));", "0"],
    ["g = 1; function inline read() return g; function f(g) { return read() + g; } print(f(10));", "11"],
    ["function inline bump() { count++; } function f() { let count = 0; bump(); return count; } print(f());", "1"],
    [
      "function inline f(x) { if (x > 1) return 'b'; for (const i of [1]) if (i == x) return 'l'; return 'z'; } print(f(2), f(1), f(0));",
      "blz",
    ],
    ["function inline f(a, b = a + 1) return a + b; print(f(1), f(1, QUERY_STRING.none));", "33"],
    [
      "l = [1, 2]; function inline back(a, b) return '' + b + a; print(back(list_delitem(l, 0), list_delitem(l, 0)));",
      "21",
    ],
  ])("%s", async (source, body) => expect(await output(source)).toBe(body));

  test("one `return` is expanded from level 5", () => {
    const source = "function f(x) { inline return x * 2; } v = f(a + 1);";
    expect(esi(source, { level: 4 })).toContain("<esi:function");
    expect(esi(source, { level: 5 })).toBe('<esi:assign name="v" value="($(a)+1)*2"/>');
  });
});

describe("loops that do not end", () => {
  const respond = (source, options) => run(source, { filename: "/secret/main.js", ...options });

  test("fail with status 500 and the loop's place", async () => {
    expect(await respond("print('a');\n  while (true) {}", { maxIterations: 5 })).toMatchObject({
      status: 500,
      body: "jslite: the loop at main.js:2:3 exceeds 5 iterations",
    });
  });

  test("even if the page sets another status afterwards", async () => {
    expect(await respond("function f() { for (;;) {} } f(); set_redirect('/a');")).toMatchObject({
      status: 500,
      body: expect.stringMatching(/main\.js:1:16/),
    });
  });
});

test("an html template escapes all but what is marked as trusted", async () => {
  expect(await output("t = `<'\"&${QUERY_STRING.n}`; print(html`<a>${t}${html.raw(t)}${t ? html`<b>` : '<'}`);")).toBe(
    `<a>&lt;&#39;&quot;&amp;5<'"&5<b>`,
  );
});

test("`in` tests the items of a list and the keys of a dictionary", async () => {
  expect(await output(`${INPUTS} print(n in [4, 5] ? 1 : 0, n in [6..9] ? 1 : 0, 'a' in { a: 0 } ? 1 : 0);`)).toBe(
    "101",
  );
});

test("a regex test leaves named captures alone", async () => {
  expect(await output(`${INPUTS} if (s matches '(l+)' as m && /(o)/.test(s)) print(m[1]);`)).toBe("ll");
});

test("a helper is emitted once, and only if it is used", () => {
  expect(esi("a = Math.abs(b - 1) + Math.abs(c - 1);").match(/<esi:function/g)).toHaveLength(1);
  expect(esi("a = b.toUpperCase();")).toBe('<esi:assign name="a" value="$upper($(b))"/>');
});

test("a build-time constant replaces a name that the program does not declare", async () => {
  expect(
    await output("const OWN = 1; print(STAGE, SIZE + 1, OWN);", { define: { STAGE: "live", SIZE: 2, OWN: 9 } }),
  ).toBe("live31");
});

test.each([
  ["const a = []; const b = a; a.push(1);", "shared-list"],
  ["function f(l) { l.push(1); }", "shared-list"],
  ["const l = []; function f() { l.push(1); }", "shared-list"],
  ["const l = [1]; for (const x of l) l.push(x);", "shared-list"],
  ["const d = { l: [] }; const e = d.l; d.l.push(1);", "shared-list"],
  ["function same(x) { return x; } const l = []; const m = same(l); l.push(1);", "shared-list"],
  ["const all = []; const l = []; for (const x of [1, 2]) { l.push(x); all.push(l); }", "shared-list"],
  ["let l = []; for (const x of [1, 2]) { l.push(x); kept = l; if (x) continue; l = []; }", "shared-list"],
  ["let l = []; kept = l; if (GEO) l = []; l.push(1);", "shared-list"],
  ["const l = []; const d = {}; function keep() { d.l = l; } keep(); l.push(1);", "shared-list"],
  ["function f(l) { if (!l) l = []; l.push(1); }", "shared-list"],
  ["function inline a() return b(); function inline b() return a(); x = a();", "recursive-inline"],
  ["for (x of l) l.forEach(() => { break; });", "misplaced"],
  ["return 1;", "misplaced"],
  ["x = print('a');", "no-value"],
  ["1 = x;", "invalid-target"],
  ["x %= 0;", "division-by-zero"],
  ["include(src='a', maxwait=1);", "unknown-parameter"],
  ["printraw(a);", "invalid-arguments"],
  ["x = a.trim(1);", "method-arguments"],
  ["x = a.sort();", "unknown-method"],
  ["x = /(/.test(a);", "invalid-regex"],
  ["if (a matches 'a' as m && b matches 'b' as k) {}", "two-captures"],
  ["x = f() || 'none';", "logical-value"],
  ["if (x === undefined) {}", "undefined-comparison"],
  ["HTTP_HOST = 1;", "read-only-variable"],
  ["function f() { include('a'); }", "fetch-in-function"],
  ["function f() { print('a'); return 1; }", "lost-text"],
  ["function g() { print('a'); } function f() { g(); return 1; }", "lost-text"],
  ["function f() { return 1; } function f() { return 2; }", "redefined-function"],
  ["function f() { try { return (a ? 1 : 2) + f() + (b ? f() : 3); } }", "try-scope"],
  ["let d = ''; d.x = 1; d.y = 2; l = Object.keys(n ? d : { a: 1, b: 2 });", "dictionary-order"],
  ["for (x of l) { const { k } = x; switch (k) { case '': print(1); } }", "assign-undefined"],
  ["d = {}; d[k] = 1; for (const key in d) print(key);", "dictionary-order"],
  ["d = n ? { a: 1, b: 2 } : { b: 1, a: 2 }; l = Object.keys(d);", "dictionary-order"],
  ["d = {}; if (n) d.a = 1; d.b = 1; d.a = 2; l = Object.values(d);", "dictionary-order"],
])("%s is reported", (source, code) => expect(codesOf(compile(source))).toEqual([code]));

test("a default answers the warning about an unset value that meets `''`", () =>
  expect(codesOf(compile("for (x of l) switch ((x ? a : b) ?? '') { case '': print(1); }"))).toEqual([]));

describe("imports", () => {
  const resolve = resolverOf({
    "paste.js": "pasted += 1;",
    "m.js":
      "const factor = 2; function own() { return 9; } export const twice = (v) => v * factor; export { own as nine };",
    "even.js": "import { odd } from './odd.js'; export function even(n) { return n ? odd(n - 1) : 'even'; }",
    "odd.js": "import { even } from './even.js'; export function odd(n) { return n ? even(n - 1) : 'odd'; }",
    "again.js": "export { twice as double } from './m.js';",
    "outer.js": "\nrequire('broken.js');",
    "broken.js": "a = ;",
    "self.js": "require('self.js', force=true);",
  });

  test.each([
    ["pasted = 0; require('paste.js'); import 'paste.js'; require('paste.js', force=true); print(pasted);", "2"],
    [
      "import { twice, nine } from './m.js'; let factor = 7; function own() { return 1; } print(twice(3), factor, nine(), own());",
      "6791",
    ],
    ["import { twice } from './m.js'; print('[', factor, ']', twice(1));", "[]2"],
    ["import { even } from './even.js'; print(even(3));", "odd"],
    ["print(double(2)); import { double } from './again.js';", "4"],
  ])("%s", async (source, body) => expect(await output(source, { resolve })).toBe(body));

  test("an error names the chain of imports", () => {
    const [{ file, notes }] = compile("require('outer.js');", { resolve, filename: "main.js" }).diagnostics;
    expect([file, ...notes.map((note) => `${note.file}:${note.line}`)]).toEqual([
      "broken.js",
      "outer.js:2",
      "main.js:1",
    ]);
  });

  test.each([
    ["import { twcie } from './m.js';", { code: "missing-export", hint: expect.stringMatching(/twice/) }],
    ["import { factor } from './m.js';", { code: "missing-export" }],
    ["require('self.js');", { code: "import-cycle" }],
    ["require('gone.js');", { code: "import-not-found" }],
  ])("%s is refused", (source, expected) => expect(compile(source, { resolve }).diagnostics).toMatchObject([expected]));
});
