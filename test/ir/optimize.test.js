import { describe, expect, test } from "vitest";
import { compile } from "../../index.ts";
import { codesOf, esi, fetcherOf, INPUTS, output, page } from "../support/library.js";

const vars = (text) => `<esi:vars>${text}</esi:vars>`;

describe("level 8", () => {
  test.each([
    ["a = 2; b = a << 2; print(upper('n'), b, len([1, 2]));", "N82"],
    ["a = 1 < 2; if (a && 'x' has 'x') print('yes'); else print('no');", "yes"],
    ["a = 1; if (a) b = 2; else b = 3; if (b == 2) print('$');", "$"],
    ["function f() { return g(); } function g() { return f(); } a = GEO; b = a; print('x');", "x"],
    ["printv(GEO); printv('$', GEO);", vars("$(GEO)\\$$(GEO)")],
    [
      "rare = rand(); often = rand(); print(rare, often, often);",
      `<esi:assign name="b" value="$rand()"/><esi:assign name="a" value="$rand()"/>${vars("$(b)$(a)$(a)")}`,
    ],
    [
      "for (x of GEO) { print(x); break; print('never'); }",
      '<esi:foreach collection="$(GEO)" item="a">$(a)<esi:break/></esi:foreach>',
    ],
  ])("%s", (source, expected) => expect(esi(source, { level: 8 })).toBe(expected));
});

describe("level 9", () => {
  test.each([
    ["function f(a, b) { return a + b; } print(f(REQUEST_PATH, 'x'));", vars("$(REQUEST_PATH)x")],
    ["function fib(n) { if (n < 2) return n; return fib(n - 1) + fib(n - 2); } print(fib(4));", "3"],
    ["let sum = 0; for (let i = 1; i <= 10; i++) sum += i; print(sum);", "55"],
    ["//@esi-comment a\nd = { used: REQUEST_PATH + '!', unused: 1 }; print(d.used);", vars("$(REQUEST_PATH)!")],
    ["a = rand(); b = a + 1; print(str(b));", vars("$str($rand()+1)")],
  ])("%s", (source, expected) => expect(esi(source, { level: 9 })).toBe(expected));

  test("functions with the same code become one", () => {
    const body = (name) => `{ let ${name} = rand(ARGS[0]); if (${name}) return ${name}; return rand(); }`;
    expect(
      esi(`function f() ${body("a")} function g() ${body("b")} print(f(1), f(2), g(3), g(4));`, { level: 9 }).match(
        /<esi:function/g,
      ),
    ).toHaveLength(1);
  });
});

describe("nothing is folded across an unknown", () => {
  test.each([
    ["print(-7 / 2)", "-7/2"],
    ["print(2147483647 + 1)", "2147483647+1"],
    ["print(1 << 31)", "1<<31"],
    ["print(1 < 2)", "1<2"],
    ["if ('10' == 10) print('a')", "'10'==10"],
    ["if ('' == '') print('a')", "''==''"],
    ["if ([]) print('a')", "[]"],
    ["if (exists(0)) print('a')", "$exists(0)"],
    ["if (0 && rand()) print('a')", "$rand()"],
    ["print(len('é'))", "$len("],
    ["print(index('abc', 'bc'))", "$index("],
    ["print(url_decode('a+b'))", "$url_decode("],
    ["print([1, 2])", "[1,2]"],
    ["for (i of [3..1]) print(i)", "[3..1]"],
    ["a = ''; print(a ?? 'b')", "|'b')"],
    ["a = 'old'; a = QUERY_STRING.a; print(a)", "'old'"],
    ["a = 1; try { a = 2; } print(a)", "<esi:vars>$("],
    ["g = 1; function f() { g = 2; return 0; } print(f(), g)", "$(g)"],
    ["a = GEO + '!'; print(a)", "$(GEO)+'!'"],
    ["for (i of [1, 2]) {} print(i)", "$(i)"],
  ])("%s", (source, kept) => expect(esi(source, { level: 9 })).toContain(kept));
});

describe("what other ESI may see stays", () => {
  test.each([
    ["export const shown = 1;", {}],
    ["shown = 1;", { keep: ["shown"] }],
    ["shown = 1;", { keep: ["*"] }],
    ["shown = 1; printraw('$(shown)');", {}],
    ["shown = 1; eval('/a');", {}],
    ["shown = 1; include('/a');", {}],
    ["shown = 1; include('/a', dca='akamaizer->esi');", {}],
    ["shown = 1; definedElsewhere();", {}],
    ["if (rand()) shown = 1; print(shown);", {}],
    ["printraw('<esi:foreach collection=\"[1]\">'); shown = 1; printraw('</esi:foreach>');", {}],
  ])("%s %j", (source, options) =>
    expect(esi(source, { level: 9, ...options })).toContain('<esi:assign name="shown" value="1"/>'),
  );

  test("but not for a fragment that runs no ESI", () => {
    expect(esi("hidden = 1; include('/a', dca='none');", { level: 9 })).toBe('<esi:include src="/a" dca="none"/>');
  });

  test("and a note says why", () => {
    expect(codesOf(compile("eval('/a');", { level: 8, verbose: true }))).toEqual(["names-kept"]);
    expect(codesOf(compile("eval('/a');", { level: 8 }))).toEqual([]);
  });

  test("a fragment's own names meet none of the page's", async () => {
    const fetch = fetcherOf({ "/a": '<esi:assign name="a" value="9"/><esi:vars>$f(2)</esi:vars>' });
    expect(
      await output(
        `${INPUTS} function f(x) { return x * n; } for (const k in { p: 1 }) { eval('/a'); print(k); } print(f(1));`,
        { fetch },
      ),
    ).toBe("10p5");
  });
});

test.each([
  ["a = [1]; b = a; b[0] = n; print(a[0]);", "5"],
  ["function set(d) { d.k = 2; return 0; } d = { k: 1 }; old = d.k; print(set(d), old, d.k);", "012"],
  ["function make() { return [1]; } a = make(); b = make(); a[0] = 2; print(b[0]);", "1"],
  ["l = [1, 2, 3]; a = list_delitem(l, 0); b = list_delitem(l, 0); print(b, a);", "21"],
  ["try { unused = 1 / z; print('a'); } catch { print('b'); }", "b"],
  ["a = n; b = a; a = 1; print(a, b);", "15"],
  ["function f() { for (const row of [4, n]) r += row_number; return r; } r = 0; print(f());", "3"],
  ["if (1) printraw('$(n)');", "5"],
])("meaning is kept: %s", async (source, body) => expect(await output(INPUTS + source)).toBe(body));

describe("a change to a list stays before the list is used", () => {
  const LIST = "q = ['a', 'b', 'c']; function pop() { if (n) return list_delitem(q, 0); return 0; }";
  test.each([
    ["first = list_delitem(q, 0); print(q, first);", "b,ca"],
    ["d = { k: q }; first = pop(); print(d, first);", "k=b,ca"],
    ["print(q, pop());", "a,b,ca"],
    ["first = pop(); include(src=`/${q}/${first}`, dca='none');", "/b,c/a"],
    ["first = pop(); d = { [q]: 1, k: first }; print(d);", "b,c=1&k=a"],
    ["x = q + str(pop()); print(x);", "b,ca"],
  ])("%s", async (source, body) =>
    expect(await output(INPUTS + LIST + source, { fetch: ({ url }) => new URL(url).pathname })).toBe(body),
  );

  test("but may pass a string", () => {
    expect(esi("x = list_delitem(q, 0); print(REQUEST_PATH, x);", { level: 9 })).toBe(
      vars("$(REQUEST_PATH)$list_delitem($(q),0)"),
    );
  });

  test("even by a function that is defined elsewhere", async () => {
    const parent = '<esi:function name="set"><esi:assign name="l{0}" value="2"/></esi:function>';
    expect(await page(parent + esi("l = [1]; set(); print(l[0]);", { level: 9 }))).toBe("2");
  });
});

test.each([
  ["function at() { return row_number + '.'; } for (const row of ['a', 'b']) print(at(), row);", "1.a2.b"],
  ["function at() { return row_index; } t = n; for (row of [7, 7]) t += at(); print(t);", "6"],
  ["for (row of [1, 2]) { for (row of [7, 8]) print(row); print(row); }", "788788"],
  ["for (row of [n, z]) { t = 0; for (row of [7, 8]) t += row; print(t, row); }", "158158"],
  ["l = [1]; for (x of [l]) {} x[0] = 2; print(l[0]);", "2"],
])("a loop's variables last: %s", async (source, body) => expect(await output(INPUTS + source)).toBe(body));

test.each([
  ["function mark() { seen.a = 1; return 2; } x = mark(); print(seen.a, '|', x);", "|2"],
  ["g = 'text'; function mark() { g.a = 1; return g.a; } print(mark(), g);", "1text"],
  [
    "function peek() { return seen.a ?? '-'; } function mark() { seen.a = 1; return peek(); } print(mark(), mark());",
    "--",
  ],
  ["let g; function read() { return g.a; } g.a = n; print(read(), g.a);", "55"],
])("a key makes a dictionary where it is set: %s", async (source, body) =>
  expect(await output(INPUTS + source)).toBe(body),
);

test.each([
  ["if (s matches '(e)' as m) {} old = m; if (s matches '(o)' as m && old[1] == 'e') print('y');", "y"],
  [
    "function pair(l) { return [l, l]; } function make(x) { return [x]; } p = pair(make(n)); p[0][0] = 9; print(p[1][0]);",
    "9",
  ],
  ["function inline pair(l) return [l, l]; a = [1]; p = pair(a + a); p[0][0] = 9; print(p[1][0]);", "9"],
  ["function g() { return len(l); } function len(x) { x[0] = 2; return 0; } l = [1]; print(g(), l[0]);", "02"],
])("a value keeps its identity: %s", async (source, body) => expect(await output(INPUTS + source)).toBe(body));

describe("a large program", () => {
  const lines = (count, line) => Array.from({ length: count }, (_, at) => line(at)).join("");

  test("of appends becomes its text", () => {
    const item = (at) => `<li>item ${at}</li>`;
    const source = `s = ''; ${lines(19_000, (at) => `s += '${item(at)}';`)} print(s);`;
    expect(esi(source, { level: 9 })).toBe(lines(19_000, item));
  });

  test("of variables that are printed once loses them all", () => {
    const source = lines(14_000, (at) => `v${at} = GEO.k${at};`) + lines(14_000, (at) => `print(v${at});`);
    expect(esi(source, { level: 9 })).toBe(vars(lines(14_000, (at) => `$(GEO{'k${at}'})`)));
  });
});
