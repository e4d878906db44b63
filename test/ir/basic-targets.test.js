// Varnish, Traffic Server and ESI 1.0, as far as no engine is needed. test/engines/ asks the engines themselves.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { check, compile, run } from "../../index.ts";
import { basicPrograms, fragmentAt, PLAIN_REQUESTS } from "../support/generate-basic.js";
import { codesOf, esi, LEVELS } from "../support/library.js";

const [VARNISH, ATS, ESI_1] = ["varnish", "trafficserver", "esi-1.0"];
const APART = '<esi:comment text=""/>';
const choose = (...branches) => `<esi:choose>${branches.join("")}</esi:choose>`;
const when = (test, body = "") => `<esi:when test="${test}">${body}</esi:when>`;
const otherwise = (body) => `<esi:otherwise>${body}</esi:otherwise>`;
const attempt = (body, except) =>
  `<esi:try><esi:attempt>${body}</esi:attempt><esi:except>${except}</esi:except></esi:try>`;
const [A, B] = ["$(QUERY_STRING{a})", "$(QUERY_STRING{b})"];
const errorsOf = ({ diagnostics }) => diagnostics.filter(({ severity }) => severity === "error");

test.each([
  [VARNISH, "function f(n) { return n < 2 ? 1 : n * f(n - 1); } print(f(8));", "40320"],
  [VARNISH, "let i = 0; while (i < 3) print(i++); print([1, 2].map((n) => n * 2).join('-'));", "0122-4"],
  [VARNISH, "const a = [1]; const b = a; b[0] = 2; for (const k in { x: 1, y: 2 }) print(k, a[0]);", "x2y2"],
  [VARNISH, "let s = ''; if (s == '') s = 'é<'; print(html`${s}`, 'a-b'.split('-')[1].toUpperCase());", "é&lt;B"],
  [VARNISH, "const unused = int(QUERY_STRING.n); try { print('a'); } catch { print('b'); }", "a"],
  [
    VARNISH,
    "print('a'); include('/a?p=$5\\\\&amp;b c>', dca='esi');",
    `${APART}a<esi:include src="/a?p=$5\\&amp;amp;b%20c%3E"/>`,
  ],
  [VARNISH, "esi.hidden(() => { print('a'); }); esi.hidden(() => { print('-->'); });", "<!--esia-->-->"],
  [
    ATS,
    "const a = QUERY_STRING.a; print(` '${a}-${QUERY_STRING.b ?? 'd'} `);",
    ` '<esi:vars>${A}-$(QUERY_STRING{b}|'d')</esi:vars> `,
  ],
  [ATS, "print(QUERY_STRING.a ?? ':)');", choose(when(`${A}!=''`, `<esi:vars>${A}</esi:vars>`), otherwise(":)"))],
  [
    ATS,
    "if (QUERY_STRING.a == 'x' && QUERY_STRING.b) print('$(');",
    choose(when(`${A}!='x'`), when(`${B}!=''`, `$${APART}(`)),
  ],
  [ATS, "print('<esi:vars>');", `<${APART}esi:vars>`],
  [ATS, "if (QUERY_STRING.a > -1) print('y');", choose(when(`${A}>-1`, "y"))],
  [ATS, "if ('p' + QUERY_STRING.a == 'px') print('y');", choose(when(`${A}=='x'`, "y"))],
  [ATS, "if (['de'].includes(QUERY_STRING.a)) print('y');", choose(when(`${A}=='de'`, "y"))],
  [ATS, "include('/a', alt='/b');", attempt('<esi:include src="/a"/>', '<esi:include src="/b"/>')],
  [ATS, "try { include('/a'); }", attempt('<esi:include src="/a"/>', "")],
  [ESI_1, "print({ x: 'X' }[QUERY_STRING.a] ?? 'other');", choose(when(`${A}=='x'`, "X"), otherwise("other"))],
  [ESI_1, "if (QUERY_STRING.a != 'x') print('y');", choose(when(`!(${A}=='x')`, "y"))],
  [
    ESI_1,
    "let to = '/a'; if (HTTP_ACCEPT_LANGUAGE.de) to = '/b'; include(to);",
    choose(when("$(HTTP_ACCEPT_LANGUAGE{de})", '<esi:include src="/b"/>'), otherwise('<esi:include src="/a"/>')),
  ],
])("for %s, %s", (target, source, expected) => {
  expect(LEVELS.map((level) => esi(source, { target, level }))).toEqual(LEVELS.map(() => expected));
});

test.each([
  [VARNISH, "print(HTTP_HOST);", /no variable `HTTP_HOST`/],
  [VARNISH, "print('<a href=\"');\ninclude('/a');", /inside an HTML tag/],
  [VARNISH, "print('<!-- a --->');\ninclude('/a');", /inside an HTML comment/],
  [VARNISH, "print('<esi:include src=\"/a\"/>');", /looks like ESI/],
  [VARNISH, "include('/a', dca='none');", /no `dca`/],
  [VARNISH, "include('https://localhost/a');", /starts with `http:/],
  [VARNISH, "try { include('/a'); }", /no `esi:try`/],
  [VARNISH, "print(time());", /no function `time`/],
  [VARNISH, "print(url_encode('/'));", /not known whether `url_encode`/],
  [VARNISH, "print(len('é'));", /outside ASCII/],
  [VARNISH, "print(user);", /does not set it/],
  [VARNISH, "let z = 0;\nprint(1 / z);", /Division by zero/],
  [VARNISH, "function f() { return f() + 1; } print(f());", /call depth/],
  [ATS, "print(html`${QUERY_STRING.a}`);", /cannot apply `\w+` to a value from the request/],
  [ATS, "const a = QUERY_STRING.a;\nprint(a.startsWith('x') ? 1 : 2);", /a value from the request/],
  [ATS, "print(QUERY_STRING.a + 1);", /cannot apply `\+`/],
  [ATS, "print(HTTP_COOKIE);", /only by key/],
  [ATS, "print(QUERY_STRING['1a']);", /without quotes/],
  [ATS, "if (QUERY_STRING.a != 'x==y') print(1);", /inside an operand/],
  [ATS, "try { include('/a');\ntry { include('/b'); } }", /`try` inside a `try`/],
  [ATS, "try { include('/a');\ninclude('/b', onError='continue'); }", /ignores `onerror`/],
  [
    ATS,
    "for (const n of [1..12]) { if (QUERY_STRING['a' + n]) continue; if (QUERY_STRING['b' + n]) break; print(n); }",
    /too many cases/,
  ],
  [ATS, "include(QUERY_STRING.a);", /starts with `\/`/],
  [ESI_1, "include('/a?b=$(HTTP_HOST)');", /no way to write `\$\(`/],
  [ESI_1, "if (QUERY_STRING.a == \"x'=='y\") print(1);", /no way to write `'`/],
  [ESI_1, "let ok = 'n'; try { include('/a'); ok = 'y'; }\nprint(ok);", /whether an include has failed/],
  [ESI_1, "let s = ''; for (const k of [1..20]) s += QUERY_STRING['k' + k] ? 'y' : 'n'; print(s);", /too many cases/],
])("%s refuses %s on its last line", (target, source, reason) => {
  for (const level of [0, 7])
    expect(errorsOf(compile(source, { target, level }))).toMatchObject([
      {
        code: "unsupported-on-target",
        file: "<input>",
        line: source.split("\n").length,
        message: expect.stringMatching(reason),
      },
    ]);
});

test("a target file may answer the point that a constant rests on", () => {
  expect(
    esi("print(url_encode('/'));", {
      target: { version: 1, base: VARNISH, answers: { "url-coding": "upper" } },
      level: 0,
    }),
  ).toBe("%2F");
});

describe("a page written by hand", () => {
  const misfitsOf = (page, target) =>
    check(page, { language: "esi", target }).diagnostics.flatMap(({ code, message }) =>
      code === "unsupported-on-target" ? message : [],
    );
  const limited = { version: 1, functions: ["lower"], variables: ["HTTP_*"], limits: { nameLength: 11 } };

  test.each([
    [
      VARNISH,
      '<p><esi:include src="a" onerror="continue"/><esi:remove><b></esi:remove><!--esi a--><esi:comment text="a"/>',
    ],
    [ESI_1, choose(when(`!(${A}=='a')&(1<2|$(HTTP_USER_AGENT{os})=='MAC')`, "$(HTTP_COOKIE{'a'}|b)"))],
    [ATS, choose(when(`${A} <= 'a'`, "$('p')"), " ", when(`!${B}`))],
    [limited, '<esi:assign name="a" value="$lower($(HTTP_X))"/><esi:vars>$(a)</esi:vars>'],
  ])("suits %j: %s", (target, page) => expect(misfitsOf(page, target)).toEqual([]));

  test.each([
    [VARNISH, 'a<esi:include src="/a"/>', /starts with `<`/],
    [VARNISH, '<esi:include src="/$(HTTP_HOST)"/>', /substitutes nothing/],
    [VARNISH, '<esi:comment text="a>b"/>', /first `>`/],
    [VARNISH, '<![CDATA[<esi:include src="/a"/>]]>', /inside CDATA/],
    [VARNISH, '<esi:include src="/a">b</esi:include>', /prints the text inside/],
    [VARNISH, "<!--esi a--->", /follows a dash/],
    [VARNISH, "<!--esi $(HTTP_HOST)-->", /only inside `esi:vars`/],
    [ATS, `<esi:vars> ${A}</esi:vars>`, /strips white space/],
    [ATS, "<esi:vars>$(QUERY_STRING{'a'})</esi:vars>", /without quotes/],
    [ATS, `<esi:vars>$(QUERY_STRING{a}|${B})</esi:vars>`, /only a literal/],
    [ATS, choose(when(`(${A}=='a')`)), /no brackets/],
    [ATS, choose(when(A, B)), /only inside `esi:vars`/],
    [ATS, choose(when(A, choose(when(B)))), /inside a `choose`/],
    [ATS, choose(when(A), "text"), /between branches/],
    [ATS, choose(when(A, "<esi:remove></esi:when></esi:remove>")), /even inside `esi:remove`/],
    [ATS, "<esi:try><esi:attempt></esi:attempt></esi:try>", /one `except`/],
    [ATS, "<!--esi<b>-->", /needs white space/],
    [ESI_1, "<esi:vars>\\$5</esi:vars>", /prints a backslash/],
    [ESI_1, choose(when(`${A}&&${B}`)), /no operator `&&`/],
    [ESI_1, '<esi:assign name="a" value="1"/>', /no `esi:assign`/],
    [limited, "<esi:vars>$upper('a')</esi:vars>", /no function `upper`/],
    [limited, "<esi:vars>$(GEO)</esi:vars>", /no variable `GEO`/],
    [limited, '<esi:assign name="much_too_long" value="1"/>', /more than 11 characters/],
  ])("does not suit %j: %s", (target, page, reason) =>
    expect(misfitsOf(page, target)).toEqual([expect.stringMatching(reason)]),
  );

  test.each([
    [VARNISH, '<esi:include src="/a?b=$(c)&amp;d=\\$"/><!--esi \\n-->', "(/a?b=$(c)&d=\\$) \\n"],
    [ATS, `<!--esi  \\${A}<esi:vars>\\${A}</esi:vars>-->`, ` \\${A}\\1.50`],
    [ATS, choose(when(B, "b"), when("$(QUERY_STRING{u})<'a'", "u"), when(`${A}==1.5`, "a")), "a"],
    [ATS, '<esi:vars>$(HTTP_COOKIE{c})</esi:vars><esi:include src="/a?$(HTTP_COOKIE{c})"/>', "q r"],
    [ATS, attempt('a<esi:include src="/missing"/>', 'b<esi:include src="/missing"/>c'), "bc"],
  ])("runs as %s reads it: %s", async (target, page, body) => {
    const fetch = ({ url }) => fragmentAt(new URL(url));
    expect(await run(page, { target, url: "/?a=1.50&b=0", headers: { cookie: 'c="q r"' }, fetch })).toMatchObject({
      status: 200,
      body,
    });
  });
});

test.each([VARNISH, ATS, ESI_1])(
  "what builds for %s responds as on Akamai, unless that is open or fails",
  async (target) => {
    const abilities = { readsRequest: target !== VARNISH, hasTry: target !== VARNISH };
    let compared = 0;
    for (const { source, ...options } of fc.sample(basicPrograms(abilities), { seed: 2, numRuns: 80 })) {
      const { code } = compile(source, { ...options, target });
      for (const request of code === undefined ? [] : PLAIN_REQUESTS) {
        let hasFailure = false;
        const fetch = ({ url }) => {
          const fragment = fragmentAt(new URL(url));
          hasFailure ||= fragment.status !== 200;
          return fragment;
        };
        const asked = { ...request, dca: "esi", fetch };
        const onAkamai = (more) => run(source, { ...options, ...asked, filename: "main.js", ...more });
        const [expected, actual] = [await onAkamai(), await run(code, { ...asked, target })];
        // Varnish inserts the body of a failed include.
        if (expected.status !== 200 || (target === VARNISH && hasFailure)) continue;
        if (
          abilities.readsRequest &&
          actual.body !== expected.body &&
          codesOf(await onAkamai({ allAnswers: true })).includes("depends-on-answer")
        )
          continue;
        expect(actual.body, `${source}\n${code}\n${request.url}`).toBe(expected.body);
        compared++;
      }
    }
    expect(compared).toBeGreaterThan(75);
  },
);

describe("request data on an engine that cannot escape it", () => {
  const found = (source) => check(source, { target: ATS }).diagnostics;

  test.each([
    ["print(QUERY_STRING.a);", "html_encode"],
    ["include('/a/' + QUERY_STRING.a);", "url_encode"],
  ])("%s is not told to use %s", (source, encoder) =>
    expect(found(source)).toMatchObject([
      { code: "unescaped-input", hint: expect.stringContaining(`Traffic Server has no \`${encoder}\`. Compare`) },
    ]),
  );

  test.each([
    "if (QUERY_STRING.a == 'x') print(QUERY_STRING.a);",
    "const names = { x: 'Ex' }; print(names[QUERY_STRING.a]);",
  ])("the hint leads to %s, which passes", (source) => expect(found(source)).toEqual([]));
});

test("Fastly's CDN has `include`, `comment` and `remove`, and nothing else", async () => {
  const target = "fastly-vcl";
  const source = "for (const p of ['a', 'b']) include('/' + p); esi.remove('x'); esi.hidden(() => { print('<p>'); });";
  expect(esi(source, { target })).toBe('<esi:include src="/a"/><esi:include src="/b"/><esi:remove>x</esi:remove><p>');
  for (const refused of ["include('/a', onError='continue');", "print(HTTP_HOST);", "try { include('/a'); } catch {}"])
    expect(codesOf(compile(refused, { target }))).toEqual(["unsupported-on-target"]);
  expect(codesOf(await run("<p><!--esi a-->", { target }))).toEqual(["unsupported-on-target"]);
});

test("Traffic Server sends the tags of a fragment at depth 3 as they are, and Akamai stops at 5", async () => {
  const nested = (depth, last) => `<i>${depth}${depth < last ? `<esi:include src="/${depth + 1}"/>` : ""}`;
  const respond = (target, last) =>
    run(nested(0, last), { target, dca: "esi", fetch: ({ url }) => nested(Number(url.at(-1)), last) });
  expect(await respond(ATS, 3)).toMatchObject({ body: "<i>0<i>1<i>2<i>3", diagnostics: [] });
  expect(await respond(ATS, 4)).toMatchObject({
    body: '<i>0<i>1<i>2<i>3<esi:include src="/4"/>',
    diagnostics: [{ severity: "warning", message: expect.stringContaining("3 levels deep") }],
  });
  expect([(await respond("akamai", 5)).status, (await respond("akamai", 6)).status]).toEqual([200, 500]);
});
