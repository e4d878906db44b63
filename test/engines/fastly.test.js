// fastly-recorded.json holds the bodies that fastly/esi 0.7.0 gave, run outside Fastly's platform. `null` is a page
// that failed, and `quirk` marks a form that it lacks or misreads.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { FASTLY } from "../../grammar/esi/targets/fastly.ts";
import { check, compile, parseEsi, run } from "../../index.ts";
import { avoidQuirks } from "../../ir/fit/full/avoid-quirks.ts";
import { DISPUTED, randomTarget } from "../support/answers.js";
import { FRAGMENTS, generateProgram } from "../support/generate-program.js";
import { esi, fetcherOf, INPUTS, LEVELS, output } from "../support/library.js";
import { decisions, runs } from "../support/property.js";

const RECORDED = JSON.parse(readFileSync(new URL("fastly-recorded.json", import.meta.url), "utf8"));
const url = "/?s=hi&n=3&p=a%20b&t=a&t=b";
const target = "fastly";

const misfits = ({ diagnostics }) => diagnostics.filter(({ code }) => code === "unsupported-on-target");
const judged = (source, options) => misfits(check(source, { language: "esi", target, ...options }));

describe.each([
  ["by name", target],
  ["as a target file", { version: 1, ...FASTLY, name: "Probed" }],
])("the recording, %s", (_, target) => {
  test.each(RECORDED.filter(({ quirk }) => !quirk))("$name", async (row) => {
    const { status, body } = await run(row.page, { url, target });
    expect(status === 200 ? body : null).toBe(row.body);
  });

  test.each(RECORDED.filter(({ quirk }) => quirk))("$name is reported", async (row) => {
    expect(misfits(await run(row.page, { url, target }))).not.toEqual([]);
  });
});

const value = (expression) => `<esi:assign name="r" value="${expression}"/>`;
const vars = (text) => `<esi:vars>${text}</esi:vars>`;
const loop = (body) => `<esi:foreach collection="[1]">${body}</esi:foreach>`;
const attempt = (body) => `<esi:try><esi:attempt>${body}</esi:attempt></esi:try>`;

test.each([
  [value("1==1 & 2==2"), value("(1==1) & (2==2)")],
  [value("1+(2)*(3)"), value("1+((2)*(3))")],
  [value("(1-$len('(')*2)-3"), value("1*2+($len(')')*2)")],
  [value("!($(a))==(1)"), value("!(($(a))==(1))")],
  [`<esi:assign name="a" value="4"/>${value("$(a)|$(b)")}`, value("$len($(a))&($(b)>1)")],
  [value("$(a{$len($(b))})"), value("$(a{$(b{0})})")],
  ['<esi:assign name="a{1+1}" value="1"/>', '<esi:assign name="a{$(b)}" value="1+1"/>'],
  [value("[1+1..3]"), value("[(1+1)..-3]+['$(a)']")],
  [value("[1..3,7]"), value("[1..3]+[7]")],
  [value("$len('')"), value("$index('','')")],
  [vars("a < b"), vars("a \\< b")],
  ["<p>1 <2", "<p>1 <2>"],
  ['<esi:comment text=""/>a', '<esi:comment text=""/>a<br>'],
  ["<!--esi a-->", "<!-- esi a-->"],
  [vars("$(GEO)"), vars("$(REMOTE_ADDR)")],
  [vars("$(HTTP_X_ID)"), vars("$(HTTP_XID)")],
  [vars("$(QUERY_STRING)"), vars("$(QUERY_STRING{a})")],
  [loop("$add_header('Set-Cookie','a=1')").replace("[1]", "[1,2]"), loop("$add_header('Set-Cookie','a=1')")],
  ['<esi:include src="a/$(b)"/>', '<esi:include src="http$(s)://a/b"/>'],
  ['<esi:include src="$(a)/$(b)"/>', '<esi:include src="$(a)/x$(b)"/>'],
  ['<esi:include src="/$(a)007"/>', '<esi:include src="/007$(a)"/>'],
  ['<esi:include src="/a" onerror="continue"/>', '<esi:eval src="/a" onerror="continue"/>'],
  [value("$(a) matches '''\\xc3'''"), value("$(a) matches '''\\x{c3}\\\\xc3'''")],
  [`<esi:function name="f">${attempt("a")}</esi:function>`, attempt("a")],
  [loop(attempt("$(item)")), loop(attempt("$(other)"))],
  [`<esi:include src="/a"/>${attempt(value(1))}${vars("$(r)")}`, `${attempt(value(1))}${vars("$(r)")}`],
  [attempt(`<esi:include src="/a"/>${value(1)}`), attempt(`${value(1)}<esi:include src="/a"/>`)],
  [loop(attempt(vars("<esi:break/>"))), attempt(loop("<esi:break/>"))],
  [loop("$(item_odd)"), loop("$(other_odd)")],
  [vars("$Upper(1)"), vars("$(Upper)")],
  ['<esi:foreach collection="[1]" item="_i"></esi:foreach>', '<esi:foreach collection="[1]" item="i_"></esi:foreach>'],
  [`<a href="${vars("$(a)")}">`, `<a href="/">${vars("$(a)")}</a>`],
  [vars('<a title="a>b" href="$(a)">'), vars("a > $(a) <i>it's $(a)</i>")],
  [vars('<a href="\\$5">'), '<a href="\\$5">'],
  [vars("<SCRIPT>$(a)</script>"), vars("<script>a</SCRIPT><style>$(a)</style><scripted>$(a)")],
  ['<!-- <esi:include src="/a"/> -->', '<!-- a --><esi:include src="/a"/>'],
  ["a $upper(b)", "$5 <script>$(a)</script><esi:text>$(a)</esi:text>"],
  [value("$(a) matches '''(?<!a)b'''"), value("$(a) matches '''\\(?=[(?!](?:a)'''")],
  [value("'''(a)\\1'''") + value("$(a) matches $(r)"), value("$(a) matches '''(a)\\\\1'''")],
  ['<esi:eval src="/a" alt="/b"/>', '<esi:eval src="/a"/>'],
  ['<esi:include src="/a" alt="/b"/>', '<esi:include src="/a"/>'],
])("%s is reported, and %s is not", (misread, read) => {
  expect(judged(misread)).toHaveLength(1);
  expect(judged(read)).toEqual([]);
});

test("`&` and `|` skip their right side only on an engine that has no bitwise ones", async () => {
  const source = `${value("(1==1)|($add_header('a','b')=='')")}${vars("$(r)")}`;
  expect((await run(source, { target })).headers).toEqual({});
  expect(Object.values((await run(source)).headers).flat()).toEqual(["b"]);
});

const TICK =
  "const log = { all: '' }; function tick(x) { log.all += x; return x; } const xs = [0, 1, 2, 3, 4, 5, 6, 7];";

test.each([
  ["logical operators", "if (n > 1 && z || len(s) && n) print('a'); if (z && 1 / z) print('b');", "a"],
  ["a logical `&`", "if ((n > 1) & (z < 1) | (n < 1)) print('a');", "a"],
  [
    "simple bitwise operators",
    "print(n & 3, ' ', -n & 7, ' ', -n >> 1, ' ', n << 2, ' ', ~n, ' ', n | 0);",
    "1 3 -3 20 -6 5",
  ],
  [
    "shifted effects",
    `${TICK} print(tick(1), ' ', int(tick(n)) >>> 1, ' ', int(tick(-n)) >> 31, ' ', z && int(tick(7)) >> 1 ? 'a' : log.all);`,
    "1 2 -1 15-5",
  ],
  ["the widest mask", "print(-n & 0x7fffffff, ' ', 0x7fffffff & n & 0x7fffffff);", "2147483643 5"],
  ["computed keys", `${TICK} xs[n + 1] = xs[xs[n - 1] - 1]; print(xs[6], { 'a"': 1 }['a"']);`, "31"],
  [
    "entries in order",
    `${TICK} const d = { a: tick(1), b: tick(2) + 1, c: tick(3) }; print(d.a, d.b, d.c, log.all);`,
    "133123",
  ],
  ["keys in order", `${TICK} print(tick(1), tick(2) + xs[tick(3) + 1] + tick(4), ' ', log.all);`, "110 1234"],
  ["keys that are skipped", `${TICK} if (z && xs[tick(1) + 1] || n || xs[tick(2) + 1]) print('a', log.all);`, "a"],
  [
    "keys in later tests",
    `${TICK} if (z) print('a'); else if (xs[tick(1) + 1]) print('b'); else if (xs[tick(2) + 1]) print('c'); print(log.all);`,
    "b1",
  ],
  ["keys in defaults", `${TICK} print(xs[n] ?? xs[tick(1) + 1], xs[n + 9] ?? xs[tick(2) + 1], log.all);`, "532"],
  ["captures beside a key", `${TICK} if (s matches '(l+)' as m && xs[n + 1]) print(m[1]);`, "ll"],
  [
    "names",
    "function myFn(_a) { return _a + 1; } function my_fn() { return 2; } function Len() { return 3; } let _b = n; let u_b = z; print(myFn(_b), my_fn(), Len(), u_b);",
    "6230",
  ],
  [
    "locals",
    "function g(a) { let n = a * 2; return n; } function f(a) { let n = a + 1; return g(n) + n; } print(f(n), n);",
    "185",
  ],
  [
    "a missing argument",
    "function f(a) { return (a ?? 'none') + a[0]; } print(f(s), f(QUERY_STRING.no));",
    "HelloHnone",
  ],
  [
    "a local that stays unset",
    "function f(k) { let v = QUERY_STRING[k]; return v ?? '-'; } print(f('s'), f('no'));",
    "Hello-",
  ],
  [
    "a local that starts as the page's",
    "count = n; function f() { count = count + 1; return count; } print(f(), f(), count);",
    "665",
  ],
  [
    "a function's captures",
    "function f(t) { if (t matches '(b)') return MATCHES[1]; return ''; } if (s matches '(H)') print(f(s + 'b'), MATCHES[1]);",
    "bH",
  ],
  [
    "recursion",
    "function f(k) { if (k < 1) return ''; let d = k * 2; let r = f(k - 1); return r + d; } print(f(n - 2));",
    "246",
  ],
  [
    "substr",
    "print(substr(s, 1, 2), substr(s, z + 2, n - 3), substr(s, -3, 2), substr(s, 1, z - 1), s.slice(z + 1, 3));",
    "elllllellel",
  ],
  [
    "loop variables",
    "for (x of [z..2]) { for (y of [z, z]) print(y_index); print(x_number, x_sequence_size); if (x_start) print('s'); if (x_end) print('e'); if (x_even) print('v'); }",
    "0113s0123v0133e",
  ],
  [
    "HTML",
    "print('<p><a href=\"/', s, '\"></a><script>a<b;', n, '</script><!-- ', z, ' --><'); print('b ', n, '>');",
    '<p><a href="/Hello"></a><script>a<b;5</script><!-- 0 --><b 5>',
  ],
  [
    "a name like a loop variable",
    "let p_number = n; function f() { let p = z + 1; return p + p_number; } print(f());",
    "6",
  ],
  ["dollars", "print('$(a) <i id=\"$(b)\\\\\">');", '$(a) <i id="$(b)\\">'],
])("a program keeps its meaning: %s", async (_, source, body) => {
  expect(await output(INPUTS + source)).toBe(body);
  expect(await output(INPUTS + source, { target })).toBe(body);
});

test.each([">>>", ">>", "<<"])("`%s` by a constant gives JavaScript's result", async (operator) => {
  const counts = operator === "<<" ? [31] : [1, 2, 3, 16, 30, 31];
  const source = `const n = int(QUERY_STRING.n); print([${counts.map((count) => `n ${operator} ${count}`)}].join());`;
  const shift = { ">>>": (n, by) => n >>> by, ">>": (n, by) => n >> by, "<<": (n, by) => n << by }[operator];
  const flooring = { version: 1, base: target, answers: { "negative-division": "floors" } };
  for (const level of [0, 9]) {
    const code = esi(source, { target, level });
    for (const n of [0, 1, -1, 2, -2, 5, -5, 2 ** 30, -(2 ** 30), -(2 ** 30) - 1, 2 ** 31 - 1, -(2 ** 31)])
      for (const engine of [target, flooring])
        expect((await run(code, { url: `/?n=${n}`, target: engine })).body).toBe(
          counts.map((count) => shift(n, count)).join(),
        );
  }
});

test.each([
  "(n & 0x7fffffff) & 255",
  "((n >> 1) & 0x7fffffff) >> 2",
  "~(n & 7) & 3",
  "(((n & 0x7fffffff) >>> 3) << 1) & 0x7fffffff & 15",
])("%s, where one mask works on another's result, gives JavaScript's", async (expression) => {
  const source = `const n = Number(QUERY_STRING.a); print(${expression});`;
  for (const n of [300, -5])
    expect(await output(source, { filename: "main.ts", url: `/?a=${n}`, target })).toBe(
      String(new Function("n", `return ${expression}`)(n)),
    );
});

test("shifts of shifts do not multiply the output", async () => {
  const source = `let x = int(QUERY_STRING.n); ${"x >>>= 1; ".repeat(12)} print(x >> 1 >> 1 >> 1);`;
  const code = esi(source, { target, level: 9 });
  expect(code.length).toBeLessThan(6000);
  expect((await run(code, { url: "/?n=-5", target })).body).toBe(String(-5 >>> 15));
});

test.each([
  ["QUERY_STRING[k]", "[1][1]"],
  ["QUERY_STRING[k] ?? ''", "[1][]"],
])("assigning %s in a loop gives %s", async (value, body) => {
  const source = `for (const k of ['a', 'zz']) { const x = ${value}; print('[', x, ']'); }`;
  expect((await run(source, { language: "js", url: "/?a=1", target })).body).toBe(body);
});

test("only a `<` that would hide something goes through a variable", () =>
  expect(esi("print('<p><a href=\"', HTTP_HOST, '\">');", { target })).toBe(
    `<esi:assign name="jsl_lt_1" value="'<'"/><esi:vars><p>$(jsl_lt_1)a href="$(HTTP_HOST)"></esi:vars>`,
  ));

test("a value stays in its attribute, and a dictionary holds no operation", () =>
  expect(esi(`export const a = { k: '<a href="' + HTTP_HOST };`, { target })).toBe(
    `<esi:assign name="jsl_value_1" value="('<a href='+$dquote())+$(HTTP_HOST)"/><esi:assign name="a" value="{'k':$(jsl_value_1)}"/>`,
  ));

test.each([["export const a = 1; include('/a', dca='esi');", "export const a = 1; include('/a');"]])(
  "%s gets a warning, and %s does not",
  (doubtful, safe) => {
    expect(misfits(compile(doubtful, { target }))).toMatchObject([{ severity: "warning" }]);
    expect(misfits(compile(safe, { target }))).toEqual([]);
  },
);

const CHAIN = [1, 2, 3, 4, 5].map((at) => `function f${at}(a) { return f${at + 1}(a); }`).join(" ");

test.each([
  ["", "function g(k) { try { return 1 / k; } catch {} return 0; } print(g(n));", /inside a function/],
  ["add_header('Set-Cookie', 'a=1');", "if (n) add_header('set-cookie', 'b=2');", /last value/],
  ["", "print(HTTP_USER_AGENT);", /hyphen/],
  ["", "print(GEO.city);", /no variable `GEO`/],
  ["const q = '?' + QUERY_STRING;", "set_redirect('/de' + q);", /sorted/],
  ["", "include('/a?' + QUERY_STRING);", /sorted/],
  ["", "include('//other.test/a');", /one `\/`/],
  ["", "if (s matches '\\\\xc3') print(1);", /not bytes/],
  ["", "print(n ^ z);", /no bitwise `\^`/],
  ["", "print(n >> z);", /no bitwise `>>`, which this needs/],
  ["", "print(n & 5);", /no bitwise `&`/],
  ["const xs = [n];", "print(list_delitem(xs, 0));", /list_delitem/],
  [`${CHAIN} function f6(a) { return a; } print(f2(n));`, "print(f1(n));", /at most 5 calls/],
  ["", "if (/a(?=b)/.test(s)) print(1);", /lookaround/],
  ["", "eval('/a', alt='/b');", /`alt`/],
  ["", "print(theirFn());", /capital/],
  ["", "function myFn() { return 1; } printraw('<esi:vars>$myFn()</esi:vars>');", /keep its name/],
  ["", "function f(k) { let a = k + 1; try { a += f(k - 1) / k; } catch {} return a; } print(f(n));", /recursive/],
])("%s %s is refused", (before, source, message) => {
  const { code, diagnostics } = compile(`${INPUTS}${before}\n${source}`, { target });
  expect(code).toBeUndefined();
  expect(misfits({ diagnostics })).toMatchObject([{ line: 3, message: expect.stringMatching(message) }]);
});

test.each(["myFn", "_a"])("the kept name %s is refused", (name) => {
  const { body } = parseEsi('<esi:function name="myFn"></esi:function><esi:assign name="_a" value="1"/>').ast;
  expect(avoidQuirks(body, FASTLY, [name]).problems).toMatchObject([{ message: expect.stringContaining(name) }]);
});

const programs = decisions(300).map((each) => generateProgram(each, true));

test("answers to points that are open for Akamai change nothing", () =>
  fc.assert(
    fc.property(programs, randomTarget, (source, answers) => {
      expect(esi(source, { level: 0, target: answers })).toBe(esi(source, { level: 0 }));
    }),
    runs(20, 1000),
  ));

/** Akamai, with Fastly's answers to the open points but for the two that are rewritten. */
function akamaiWith(more) {
  const open = DISPUTED.filter(
    (point) => FASTLY.answers[point] && !["function-scope", "loop-variables"].includes(point),
  );
  return {
    version: 1,
    answers: { ...Object.fromEntries(open.map((point) => [point, FASTLY.answers[point]])), ...more },
  };
}

async function respond(code, url, target) {
  const { status, headers, body } = await run(code, { url, target, seed: 3, fetch: fetcherOf(FRAGMENTS) });
  return { status, headers, body };
}

test("a generated program is refused, or responds as it does with Akamai's features", async () => {
  // A recursion may go past the limit on calls, which fails the page loudly.
  const deep = { version: 1, base: target, limits: { callDepth: 99 } };
  let built = 0;
  await fc.assert(
    fc.asyncProperty(programs, fc.constantFrom(...LEVELS), async (source, level) => {
      const { code, diagnostics } = compile(source, { level, target });
      const found = misfits({ diagnostics });
      if (code === undefined) {
        for (const { message } of diagnostics.filter(({ severity }) => severity === "error"))
          expect(message).toMatch(
            /no bitwise|list_delitem|nests at most|lookaround|recursive|may skip|inside a function/,
          );
        return;
      }
      built++;
      expect(judged(code)).toEqual([]);
      const scope = found.some(({ message }) => message.includes("included fragment"))
        ? { "include-scope": "hidden" }
        : {};
      const plain = esi(source, { level, target: akamaiWith({}) });
      for (const url of ["/?n=5&z=0&s=Hello", "/?n=0&z=1&s=", "/?n=-7&s=12&s=a"]) {
        // No answer stands for a loop's unset item, or for arithmetic on text. The run warns of both.
        const { diagnostics } = await run(code, { url, target: deep, seed: 3, fetch: fetcherOf(FRAGMENTS) });
        if (diagnostics.some(({ message }) => /a loop's item|converts no operand/.test(message))) continue;
        // Where the program itself assigns an unset value, either answer is right.
        const right = await Promise.all(
          ["keeps", "clears"].map((answer) =>
            respond(plain, url, akamaiWith({ ...scope, "assign-undefined": answer })),
          ),
        );
        expect(right).toContainEqual(await respond(code, url, deep));
      }
    }),
    runs(100, 10_000),
  );
  expect(built).toBeGreaterThan(20);
});
