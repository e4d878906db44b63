// Node gives every expected value. `n` is 5, `z` 0, `m` -7, `s` is `Hello` and `e` is empty, none of them known to the build.
import { describe, expect, test } from "vitest";
import { run } from "../../index.ts";
import { compareWithNode, DIRECTIVE, RIVAL_TARGETS, UNKNOWNS } from "../support/dialect.js";

const r = String.raw;

const PROGRAMS = {
  "truth and choice": [
    "const editor = n < 0, author = n > 0; const may = editor || author; print(may, may ? 'y' : 'n', editor && author);",
    "print(z || 'none', e || n, n && s, z && s, e ?? 'x', QUERY_STRING.gone ?? z, null ?? undefined);",
    "let calls = ''; const note = (x) => { calls += x; return x; }; note(z) && note(1); note(n) || note(2); print(calls);",
    "print(!![], !!{}, !!'0', !!e, !!NaN, [z].filter((x) => x) ? 'true' : 'false');",
    "let a, b = z, c = s; a ??= n; b ||= m; c &&= e; print(a, b, '[', c, ']');",
  ],
  equality: [
    "print('05' === '0' + n, '5' === '0' + n, n == '5', n === '5', e == 0, null == z, undefined == null, NaN === +s);",
    "const a = [n], b = a, c = [n], o = {}, p = { ...o }; print(a === b, a === c, o === p, o !== o);",
    "const v = n > 1 ? '1' : 1; switch (v) { case 1: print('number'); break; case '1': print('string'); default: print('!'); }",
    "print('9' < '1' + z, 9 < '1' + z, s > 'Hell', undefined < n, null < n);",
  ],
  arithmetic: [
    "for (const h of ['ffffffff', '8000000A', ' -0xdeadbeefcafe1!', '000fffffffffffff', '0x', 'g', e, n]) print(parseInt(h + e, 16) % 100, ' ', Number.parseInt(h, 16) % 134217728, ' ');",
    "print(parseInt(QUERY_STRING.none, 16) % 7 || 'none'); { const parseInt = (x, by) => x * by; print(parseInt(n * 3, 16) % 7); }",
    "for (const h of [m, n, z, m * 306783378 - 2]) print((h >>> 0) % 100, ' ', (h >>> 0) % 7, ' ');",
    "let seen = HTTP_COOKIE.visits; seen++; print(seen, ' ', HTTP_COOKIE.visits * n, ' ', HTTP_COOKIE.visits + n, ' ', true + n);",
    "for (const d of [2, -2]) print(Math.floor(m / d), Math.ceil(m / d), Math.round(m / d), Math.trunc(m / d), m % d, ' ');",
    "let h = 0; for (const c of s.repeat(3)) h = (h * 31 + c.charCodeAt(0)) | 0; print(h, ' ', (m << 30) >> 3, ' ', m >>> 29);",
    "let best = Infinity; for (const x of [n, m].slice(z)) if (x < best) best = x; print(best, n * (n + 1) / 2);",
  ],
  "NaN before a default": [
    "print(parseInt(QUERY_STRING.none, 10) + 1 || 1, parseInt(HTTP_COOKIE.visits, 10) + 1 || 1, QUERY_STRING.none * 2 || 'no');",
    "print((Number(s) - 1) * n + 2 || 'nan', [n][n] + 1 || 'gap', s % 2 || n - s || m * e || 'last', s + n || 'text');",
    "const k = Number(s); if (k - 2 || z) print('y'); print(!(k + 1 || 0), k * 2 || 0 ? 'y' : 'n', n - 2 || z ? 'y' : 'n');",
    "let k = n; print(Number(s) * k++ - k++ || k, (k = 1) + +e + k++ || 0, k);",
  ],
  "lists of constants as text": [
    "const WORDS = ['bye', 'hel+o']; print(new RegExp(`^(?:${WORDS.join('|')})$`, 'i').test(s), WORDS.includes(s));",
    "print([1, null, undefined, true, 2.5, NaN].join(), [1, 2].join(null), [1, 2].join(undefined), [].join('-'));",
    "const a = ['x', 'y'], show = () => print(a.join('')); show(); a.reverse(); show(); a[0] = 'q'; show(); a.pop(); show();",
    "const a = ['x', 'y'], b = ['p']; function change(l) { l[0] = 'q'; b.length = 0; } print(a.join(), b.join()); if (n) change(a); print(a.join(), b.join());",
    "const a = ['x', 'y']; const make = () => { print('made'); return a; }; print(make().join((a[0] = 'q', '-')));",
    "const a = ['x', 'y']; for (let i = 0; i < 2; i++) { print(a.join('-')); a[1] = 'z'; } print((n ? ['a'] : ['a', 'b']).join());",
  ],
  "own keys, the old way": [
    "const t = { Hello: 1 }; for (const k of [s, e, 'toString']) print(Object.prototype.hasOwnProperty.call(t, k));",
    "{ const Object = { prototype: { hasOwnProperty: { call: (x) => x + 1 } } }; print(Object.prototype.hasOwnProperty.call(n)); }",
  ],
  prices: [
    "for (const c of [n, m, z, n * 381, m * 100, 2147483647 - z, -2147483647 - 1 + z]) print((c / 100).toFixed(2), ' ', (c / 1e9).toFixed(9), ' ');",
    "const euros = (cents) => (cents / 100).toFixed(2); print(euros(1905), euros(QUERY_STRING.n), (n * 3 / 10).toFixed(1), (2.5 / 10).toFixed(1));",
  ],
  closures: [
    "const visitor = (name) => ({ isBarred: () => name === 'Ada' }); print(visitor(HTTP_COOKIE.name).isBarred());",
    "const later = (x) => [() => x]; const [a] = later(s), [b] = later(n); print(a(), b(), a());",
    "function counter(from) { let at = from + 1; return { api: { next() { return at++; } } }; } const { api } = counter(n); print(api.next(), api.next());",
    "const shop = (() => { const path = REQUEST_PATH.slice(1); return { path: () => path }; })(); print(shop.path());",
    "const box = (x) => ({ get: () => x }); let held = box(n); print(held.get()); if (n) held = box(s); print(held.get());",
  ],
  variables: [
    "let total = 0; function add(k) { if (k > 0) { total += k; add(k - 2); } } add(n); print(total);",
    "let x = 1; const bump = () => ++x; print(x + bump() + x, [x, bump(), x].join());",
    "for (let i = 0; i < 2; i++) { let fresh; if (i === z) fresh = s; print(fresh); } { const s = 1; print(s); } print(s);",
    "print(a, b, c, d, f); w: for (var a of [n]) while (z) try { var b; } catch { switch (n) { case 1: var c; } } finally { if (z); else var d; } do { for (var f; z; ); } while (z);",
    "function make(k) { if (k < 0) return () => 0; const v = k + 1; function get() { return v; } return get; } print(make(n)(), make(m)());",
    "function total(k) { const get = () => v; if (k < 0) return 0; const v = k + 1; return get(); } print(total(n), total(m));",
    "function make(k) { if (k < 0) return undefined; const api = { k, get: () => api.k + v }; const v = [k].find((x) => x > 0); return api; } print(make(n)?.get(), make(m)?.get());",
    "print(early); var early = n; let [a, b] = [n, m]; [a, b] = [b, a]; print(early, a, b);",
  ],
  "lists and objects": [
    "const o = { k: 'a', i: 1 }; for (const x of [n, m]) { print(o.k, o.i, o.k === 'a', o.i > 0); o.k = e; o.i = x; }",
    "const o = { k: 'a', i: 1 }; if (n > 0) { o.k = e; o.i = z; } print(o.k || 'none', o.i || 'zero');",
    "const o = { k: 'a' }, p = { k: 'a' }; const get = (x) => x.k.length; get(p); o.k = s; print(get(n > 0 ? o : p));",
    "const cart = { lines: [] }; const lines = cart.lines; const put = (l, x) => l.push(x); put(lines, n); cart.lines.push(m); print(lines);",
    "const o = { z: 1 }; o[n] = 2; o[s] = 3; o[1] = 4; delete o.z; o.z = 5; print(JSON.stringify(o));",
    "const l = [1]; for (const x of l) if (x < n - 1) l.push(x + 1); l[6] = 0; print(l, l.length, 5 in l);",
    "const { a = n, b: [c, ...d], ...rest } = { b: [1, 2, m], x: s }; print(a, c, d, Object.keys(rest));",
    "print(Array(2).flat().length, Array(n).flat(Infinity), Array(n).concat().indexOf(undefined));",
    "const parts = s.split('l'); if (parts.length > 2) { parts.pop(); print(parts[2]); } const all = s.split(','); all.shift(); print(all[0], e.split(',')[0]);",
  ],
  functions: [
    "function show(k) { print('(', k); if (k > 3) show(k - 1); print(')'); return k; } print(show(n) + 1); show(z);",
    "const twice = (f) => (x) => f(f(x)); const ops = { inc: (x) => x + 1, dbl: (x) => x * 2 }; print(twice(ops.inc)(n), ops[n > 1 ? 'dbl' : 'inc'](m));",
    "function counter() { let count = 0; return () => ++count; } const a = counter(), b = counter(); a(); print(a(), b());",
    "const same = (x) => x; print(same(n) + 1, same(s) + 1, same([z]).length, same(undefined));",
  ],
  "lists that change while they are used": [
    "const a = [1, n]; print([...a, a.pop()], Math.max(...a, a.shift() * 0));",
    "const a = [1, n, m]; print(JSON.stringify([{ all: [...a] }, a.splice(1), [...a, ...a], (a.length = 0)]));",
    "const a = []; a.push(a); a.push([]); print(a[0].length, a[0] === a);",
    "const a = [1, n]; print(a.map(() => a.pop()).length); const b = [1, n]; print(b.findIndex((x) => (b.pop(), x === undefined)));",
    "const a = [1, n, m]; a.forEach((x) => print(x, a.shift())); print(a.filter(() => a.pop()).length);",
  ],
  unions: [
    "for (const [re, to] of [[/^(H)x/, '$1'], [/(l+)o/i, '[$1]'], ['e', '3']]) print(s.replace(re, to), s.split(re), REQUEST_PATH.replace(re, to));",
    "for (const [name, re] of Object.entries({ a: /x(.)/, b: /s=(.)/ })) print(name, QUERY_STRING.s?.match(re)?.[1], s.search(re));",
    "print(JSON.stringify({ s, ...(n > 1 && { on: true }), ...(z > 1 && { off: true }), ...(z ? { a: 1 } : e) }));",
    "const v = n < 0 ? 5 : undefined, w = n < 0 ? -7 : false; print(v === n, n !== v, w === m, w == m);",
    "const map = new Map([[z > 1, s]]); map.set(-1, 7); map.delete(1); print([...map]);",
    "const trie = {}; for (const word of [s, 'He']) { let node = trie; for (const c of word) node = node[c] ??= {}; node.end = true; } print(trie.H.e.end, trie.H.end);",
  ],
  errors: [
    "try { n.toString(z); } catch (x) { print(x.message); }",
    "function f(k) { try { if (k) throw new TypeError('t' + k); return 'fine'; } finally { print('.'); } } for (const k of [z, n]) try { print(f(k)); } catch (x) { print(x.name, x.message, x instanceof TypeError, x instanceof RangeError); }",
    "try { print(QUERY_STRING.gone.length); } catch (x) { print(x.message); }",
    "for (const make of [(x) => new Map(x), (x) => Object.fromEntries(x)]) try { make(s); } catch (x) { print(x.message); }",
    "for (const k of [1, 2]) { try { continue; } finally { print(k); } } try { throw { code: n }; } catch ({ code }) { print(code); }",
  ],
  "the request": [
    "const read = (from, key) => from[key] ?? '-'; print(read(QUERY_STRING, 's'), read(HTTP_COOKIE, 'name'), read(GEO, 'city'));",
    r`print(QUERY_STRING.path, decodeURIComponent(QUERY_STRING.path), /^\d+$/.test(QUERY_STRING.n + '\n'));`,
  ],
  "comparisons with fractions": [
    "const LOW = 0.2; print(1 / 3 < LOW, LOW < 1 / 3, LOW > 1 / 3, 1 / 3 >= LOW, 1 / 3 < n, Math.sqrt(2) > 6 / 5);",
    "print(n / 2 < '3', n / 2 >= [3], n / 2 < Infinity, (n * 2) / 2 < 5.5, n / 2 > null);",
  ],
  "loops over what changes meanwhile": [
    "for (const each of [new Map([[n, z]]), new Set([s]), new URLSearchParams('a=' + s), [m]]) { for (const x of each) print(x, ';'); print([...each].length); }",
    "const sets = new Map([[5, new Set([1])]]); for (const x of sets.get(n) ?? []) { sets.get(n).add(2); print(x); }",
    "const set = new Set([1, 2, 3]); for (const x of n ? set : []) { set.delete(2); print(x); } print(Array.from(n ? set : [1], (x) => set.delete(3) + x));",
    "const l = [1, 2]; for (const x of n ? l.values() : s) { if (l.length < 4) l.push(n); print(x); }",
    "const l = [1, 2, 3, 4]; for (const k in l) { print(k, l[k]); l.splice(+k | 0, 1); } for (const k in l) { delete l[1]; print(k); }",
    "for (const o of [{ a: 1, b: 2 }, null, [1, 2]]) for (const k in o) { if (Array.isArray(o)) o.pop(); else delete o.b; print(k); }",
  ],
  "corners of the library": [
    "for (const how of [0, 1, 2]) { const l = [n, , z, undefined, m]; print(l.sort((a, b) => { if (how === 0) l.length = 0; else if (how === 1) l.push(9); else l.reverse(); return a - b; }), ';'); }",
    "const l = [n, z, m]; function spoil() { l[2] = 9; } print(l.toSorted((a, b) => { spoil(); return a - b; }), l);",
    "for (const [name, message] of [[undefined, s], [s, QUERY_STRING.none], [z, z], [e, []], [null, null]]) print(Object.assign(new Error('a'), { name, message }), ';');",
    "for (const by of [e + '$<$1$&>', e + '$<k', e + '$<k>']) print(s.replace(/(e)/, by), s.replace(/(?<k>e)/, by), s.replaceAll('l', by));",
    "print(s.replace(/(e)/, '$<$1>'), s.replace(/(?<k>e)/, '$<k'), s.replace('e', '$<$$>'), s.replace(/(?<k>e)/, '$<k>$<x>$<'));",
    "print(s.search(), s.match(undefined), [...s.matchAll()].length, new RegExp(undefined).test(s));",
    "let list = []; function add(x) { list.push(x); } add(n); add(m); add(z); const rank = (x) => x * x; list = list.toSorted((a, b) => rank(a) - rank(b)); print(list.sort((a, b) => rank(b) - rank(a)));",
  ],
  "types that must settle": [
    "function down(k) { function again(j) { if (j > 2) down(j - 1); } again(k); print(k); } down(n);",
    "function merge(a, b) { const all = { ...a }; for (const key of Object.keys(b)) all[key] = typeof b[key] === 'object' ? merge(a[key] ?? {}, b[key]) : b[key]; return all; } print(JSON.stringify(merge({ ui: { a: 1, b: 2 } }, { ui: { b: s }, z })));",
  ],
};

describe.each(Object.entries(PROGRAMS))("%s", (_, programs) => {
  test.each(programs)("%s", async (source) =>
    expect(await compareWithNode(UNKNOWNS + source, { targets: RIVAL_TARGETS })).toEqual({ outcome: "match" }),
  );
});

test.each([
  ["print(n * 1073741824);", "32-bit"],
  ["print(Number(QUERY_STRING.price));", "32-bit"],
  ["print((s + 'ü').toUpperCase());", "not ASCII"],
  ["print([z][n] * 2);", "NaN or a missing value"],
  ["let i = 0; while (i !== n * 1000) i++; print(i);", "past its bound"],
  ["print(typeof { a: 1 }[e + 'valueOf']);", "inherited"],
  ["const o = {}; o[e + 'toString'] = 1; print(o);", "inherited"],
])("a run of %s warns", async (source, words) =>
  expect(await compareWithNode(UNKNOWNS + source)).toEqual({
    outcome: "warned",
    detail: expect.stringContaining(words),
  }),
);

test.each([
  ["switch (n) { case 0: const y = 7; break; case 5: print(y); }", "another `case`"],
  ["switch (n) { case 0: let y = n; function f() { return y; } break; case 5: print(f()); }", "another `case`"],
  [
    "function make() { const get = () => v; if (n) return get; let v = 1; return get; } print(make()());",
    "skipped its",
  ],
  ["let get; a: { get = () => v; if (n) break a; const v = s; } print(get());", "skipped its"],
  [
    "let get; a: { let inner; get = () => inner(); inner = () => v; if (n) break a; const v = s; } print(get());",
    "skipped its",
  ],
  ["const all = []; try { all.push(() => v); if (n) throw 1; const v = s; } catch {} print(all[0]());", "skipped its"],
  ["let get; switch (n) { case 5: get = () => v; if (s) break; const v = s; } print(get?.());", "skipped its"],
  [
    "for (let i = 0; i < n; i++) { const get = () => v; if (i > 0) print(get()); const v = i; }",
    "before its declaration",
  ],
  ["const x = { a: [1] }; for (const x of x.a) print(x);", "before its declaration"],
  ["print(s.match(/e/)[e + 'index']);", "keys of a match"],
  [
    "const set = new Set([undefined, n, z]); const [a = set.delete(n), b] = set; print(b);",
    "the collection that it reads",
  ],
  ["function f(a, b = () => a) { var a = 2; return b(); } print(f(n));", "declared twice"],
  ...["o instanceof Object", "o", "o.hasOwnProperty(s)"].map((use) => [
    `const o = Object.create(null); o[s] = 1; print(${use});`,
    "without a prototype",
  ]),
  ["print(QUERY_STRING.length);", "could be a key"],
  ["print(n / 2 < '2.5');", "with a fraction"],
])("%s is refused", async (source, words) =>
  expect(await compareWithNode(UNKNOWNS + source)).toEqual({
    outcome: "refused",
    detail: expect.stringContaining(words),
  }),
);

test("a division is whole only for as long as its test holds", async () => {
  const outcomeOf = async (body) =>
    (await compareWithNode(`${UNKNOWNS}let a = n * 2, d = 2 + z; if (a % d === 0) { ${body} }`)).outcome;
  expect(await outcomeOf("print(a / d);")).toBe("match");
  expect(await outcomeOf("for (let i = 0; i < n; i++) { print(a / d); d++; }")).toBe("refused");
});

test.each([
  [{}, "undefined,none,0,undefined,undefined"],
  [{ "user-agent": "Mobile", "accept-language": "de,en" }, "true,de,0,6,M"],
])("a request variable that has keys is also its text, with the headers %o", async (headers, body) => {
  const source = `print(HTTP_USER_AGENT?.includes('Mobile'), ',', HTTP_ACCEPT_LANGUAGE?.split(',')[0] ?? 'none', ',',
    QUERY_STRING?.split('&').length ?? 0, ',', HTTP_USER_AGENT && HTTP_USER_AGENT.length, ',', HTTP_USER_AGENT?.[0]);`;
  expect(await run(DIRECTIVE + source, { language: "js", headers })).toMatchObject({ body, diagnostics: [] });
});

test.each([
  ["Math.random() < 0.2", 0.2],
  ["Math.random() >= SHARE / 100", 0.75],
  ["0.005 > Math.random()", 0.005],
  ["Math.random() > 1 / 3", 2 / 3],
  ["Math.random() < 1", 1],
])("%s holds for its share of the draws", async (condition, share) => {
  const source = `const SHARE = 25; let hits = 0; for (let i = 0; i < 4000; i++) if (${condition}) hits++; print(hits);`;
  const { body, diagnostics } = await run(DIRECTIVE + source, { language: "js", seed: 1 });
  expect(diagnostics).toEqual([]);
  expect(Math.abs(body / 4000 - share)).toBeLessThan(Math.sqrt(share) / 25);
});
