// What runs while building, and what it leaves to the edge.
import { describe, expect, test } from "vitest";
import { compile, run } from "../../index.ts";
import { compareWithNode, DIRECTIVE, inNode, REQUEST, RIVAL_TARGETS, UNKNOWNS } from "../support/dialect.js";

const built = (source, options) => compile(source, { filename: "page.tsx", level: 9, banner: false, ...options });

const errorsOf = (source) => built(source).diagnostics.filter(({ severity }) => severity === "error");

test.each([
  "class A { static made = 0; #k; constructor(k) { this.#k = k; A.made++; } get k() { return this.#k; } static has(o) { return #k in o; } } class B extends A { get k() { return super.k * 1.5; } } print(new B(3).k, A.made, A.has({}));",
  "function Old(x) { this.x = x; } Old.prototype.times = function () { return this.x * arguments.length; }; print(new Old(0.1).times(0, 0, 0));",
  "function* g() { try { print(yield 1); yield* [2, 3]; } finally { print('end'); } } const it = g(); it.next(); print(it.next('a').value); it.return();",
  "const tag = (texts, ...all) => texts.raw.join('|') + all.length; print(tag`a${1}\\n`, 2n ** 70n, new Uint8Array([257])[0], Symbol('a').description);",
  "print(JSON.parse('[1.5]', (_, v) => (typeof v === 'number' ? v * 2 : v)), new Date('2026-03-01T12:00+02:00').toISOString(), 'Crème'.normalize('NFD').replace(/\\p{M}/gu, ''));",
  "print(new Intl.NumberFormat('de-DE', { style: 'percent' }).format(0.256), ['b', 'ä', 'a'].sort(new Intl.Collator('sv').compare));",
  "function f(missing) { return () => { try { return [missing, this]; } catch { return 'early'; } }; } print(f()());",
  "const { set } = Map.prototype; Map.prototype.set = function (k) { return set.call(this, k, 2); }; Boolean.prototype.length = 1; print(new Map([[0, 1]]).get(0), Array.prototype.map.call(true, String).length);",
  "function all() { return [...arguments]; } const r = /a/; print(all(1, 2), RegExp(r) === r);",
  "Array.prototype[Symbol.iterator] = function* () { yield 42; }; const [first] = [1]; print(first);",
  "function F() { print(typeof this, typeof arguments, typeof new.target === 'function'); } new F();",
  "const r = /a/g; r.test('aa'); print(r.lastIndex, Math, Object.create(null) instanceof Object);",
  "async function never() { await fetch(new Proxy({}, {})); } print(typeof never);",
])("%s leaves only its text", (source) => expect(built(source).code).toBe(inNode(source).body));

test("enums and parameter properties are TypeScript's", () =>
  expect(
    built(
      "enum Size { Small, Large = 5, Huge } class Box { constructor(readonly size: Size) {} } print(Size[new Box(6).size]);",
    ).code,
  ).toBe("Huge"));

test.each([
  "const rate = s === 'Hello' ? 0.081 : 0.19; print((49.9 * (1 + rate)).toFixed(2));",
  "const a = ({ Hello: { r: 10 }, b: { r: 20 } })[s] ?? { r: 30 }, b = z ? 17 : 255; print(Math.round(a.r + (b - a.r) * 0.8));",
  "class Tally { #k = 0; add(k) { this.#k += k; } get k() { return this.#k; } } const t = new Tally(); for (let i = 0; i < n; i++) t.add(i); print(t.k);",
  "let o; a: { o = { x: 1 }; if (n) { o.x = 2; break a; } o.x = 3; } print(o.x);",
  "let kept; function f() { const l = [1]; kept = l; if (z) { l.push(2); return; } l.push(3); } f(); print(kept);",
  "const v = { b: 'x', a: 7 }[s], log = []; if (v) { log.push('a'); log.push(v); } print(log.join(''), '.');",
  "const v = z ? { n } : n; print([...new Map([[v, v]])]);",
  "const set = new Set(['a']), same = [set]; if (n) set.add('b'); if (z) set.delete('a'); print([...same[0]], set === same[0], set.has(s));",
  "const o = { a: 1 }; if (n) o.b = 2; for (let i = 0; i < n; i++) o['k' + i] = i; print(JSON.stringify(o));",
  "const o = { a: 1 }, keys = new Map([[o, 'x']]); if (n) o.b = 2; print(keys.get(o), [o].indexOf(o));",
  "const c = n ? 'a' : 'b', l = [c], pairs = [[c, 1]]; if (c === 'a') print(l.includes('a'), new Map(pairs).get('a'), new Set(l).has('a'));",
  "const d = new Date(0); if (n) d.setUTCFullYear(2000); print(d.toISOString());",
  "class A { k = 1; up() { this.k++; return this; } } const a = new A(); s.split('').forEach(() => a.up()); print(a.k);",
  "print([0, -0, NaN][z] === 0, 1 / [0, -0][z + 1], Object.is([-0, 0][z], -0));",
  "const own = { k: 1, twice: () => own.k * 2 }; const all = s.split('').map(() => own); all[0].k = n; print(own.twice());",
  "const digits = /n=(\\d+)/.exec(`n=0${n}`); print(Number(digits?.[1] ?? 0) + 1, Number(/x(\\d)/.exec(s)?.[1] ?? 7));",
  "print(Object.keys(s.match(/e/)), 'valueOf' in s.match(/(?<first>.)/).groups);",
  "const found = /^(?<first>.)(x)?/.exec(s); print(found?.groups.first, found?.[2], found?.index, s.match(/q/)?.[0]);",
  "for (const key of ['index', 'input']) print(s.match(/e/)[key]);",
  "print(s.replace(/^(H)(x)?/, '$2$1$&'), s.replace(/^h.*$/i, '[$&]'), s.replace(/l/, '_'), s.replace(/l/g, '.'), s.split(/l/));",
  "print('a {x} b'.replace('{x}', s + '$&'), parseInt(s, 10) || 0, parseInt(QUERY_STRING.m, 10) || 0, Math.max.apply(null, [n, 2]));",
  "const trie = {}; let node = trie; for (const c of s) node = node[c] ??= {}; print(Object.keys(trie.H));",
])("%s", async (source) =>
  expect(await compareWithNode(UNKNOWNS + source, { targets: RIVAL_TARGETS })).toEqual({ outcome: "match" }),
);

test("a part of a digest is read as a number", async () => {
  const { code } = built("print(parseInt(digest_md5_hex(REQUEST_PATH).slice(0, 7), 16));");
  expect((await run(code, { url: "/" })).body).toBe(String(0x6666cd7));
});

describe("what is left", () => {
  test("of a table is one dictionary, with only what is read", async () => {
    const { code } =
      built(`const rows = Array.from({ length: 5000 }, (_, i) => ({ from: '/a' + i, to: '/b' + i, note: 'secret' }));
      print(rows.find(({ from }) => from === REQUEST_PATH)?.to ?? 'none');`);
    const { body, steps } = await run(code, { url: "/a4999" });
    expect([body, code.includes("secret"), steps < 20]).toEqual(["/b4999", false, true]);
  });

  test("of a large component that is used often is one function", () => {
    const uses = Array.from({ length: 30 }, (_, at) => `print(<Big t={REQUEST_PATH + ${at}} />);`).join("");
    expect(
      built(`const Big = ({ t }) => <div>${"<p>{t}</p>".repeat(30)}</div>;${uses}`).code.match(/<div>/g),
    ).toHaveLength(1);
  });

  test("of a long loop is a loop", () =>
    expect(
      built("let sum = 0; for (let i = 0; i < 900; i++) sum = (sum + i * (REQUEST_PATH.length % 5)) % 997; print(sum);")
        .code,
    ).toContain("esi:foreach"));

  test.each([
    ["print(m % 3, Math.trunc(m / 2));", { "negative-division": "truncates" }],
    ["print(Math.floor(m / 2));", { "negative-division": "floors" }],
    ["print(s === e, s + 1 === s + '1');", { "digit-comparison": "text", "empty-comparison": "unset-is-empty" }],
    ["if (z > 0 && 10 % z === 0) print(1); print(2);", { "short-circuit": "skips" }],
    ["print(HTTP_COOKIE.name ?? '');", { "encoded-request": "raw" }],
  ])("of %s is less where the target answers %o", async (text, answers) => {
    const [source, target] = [UNKNOWNS + text, { version: 1, answers }];
    const { code } = built(source, { target });
    expect(code.length).toBeLessThan(built(source).code.length);
    expect((await run(code, { ...REQUEST, target })).body).toBe(inNode(source).body);
  });
});

test("every refusal is reported, with the place where the request comes in", () => {
  const errors = errorsOf(`const raw = QUERY_STRING.p ?? '';
    print(new RegExp(raw).test('a'));
    if (raw) print(JSON.parse(raw).a);
    print(raw.length * 0.9);`);
  expect(errors.map(({ line, notes }) => [line, notes[0].line])).toEqual([
    [2, 1],
    [3, 1],
    [4, 1],
  ]);
});

test("a text file is imported as it is, and `process.env` has only what is defined", () => {
  const source =
    "import text from './a.txt' with { type: 'text' }; print(text.split('\\n').length, process.env.NODE_ENV, process.env.KEY, process.env.HOME);";
  const options = { resolve: () => ({ name: "a.txt", text: "a\n'b'\n" }), define: { KEY: "k" } };
  expect(built(source, options).code).toBe("3productionkundefined");
});

describe("a program", () => {
  test.each([
    "print([].constructor.constructor('return process')());",
    "print(Object.getPrototypeOf(function* () {}).constructor('yield process')().next().value);",
    "try { null.a; } catch (error) { print(error.constructor.constructor('return 1')()); }",
    "print(Reflect.construct(new URL('a:b').toString.constructor, ['return 1'])());",
    "print((async function* () {}).constructor('yield process')().next());",
    "print(RegExp.lastMatch);",
    "print(globalThis.process.cwd());",
  ])("cannot reach outside itself by %s", (source) => expect(built(source).code).toBeUndefined());

  test("changes only its own built-ins, and sees no stack", () => {
    expect(
      built("Object.prototype.spoiled = 1; Math.max = () => 0; print({}.spoiled, new Error('a').stack);").code,
    ).toBe("1Error");
    expect([{}.spoiled, Math.max(1), built("print({}.spoiled);").code]).toEqual([undefined, 1, "undefined"]);
  });

  test.each([
    "const all = []; for (;;) all.push('x'.repeat(1e6) + all.length);",
    "print(/^(a+)+$/.test('a'.repeat(60) + 'b'), 0.5 ** 0.5 * 1n);",
    "print(new Uint8Array(2 ** 31).length);",
    "print(7n ** 7n ** 12n);",
    "class A { constructor() { new A(); } } new A();",
  ])("that is endless or huge is left to the edge, or gets a located error: %s", (source) => {
    const { code, diagnostics } = compile(DIRECTIVE + source);
    if (code === undefined) expect(diagnostics).toContainEqual(expect.objectContaining({ code: "limit", line: 2 }));
    else expect(code.length).toBeLessThan(2000);
  });
});
