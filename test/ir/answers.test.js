import { describe, expect, test } from "vitest";
import { answersTo } from "../../grammar/esi/unknowns.ts";
import { check, compile, run } from "../../index.ts";
import { DISPUTED } from "../support/answers.js";
import { project } from "../support/cli.js";
import { codesOf, esi, fetcherOf } from "../support/library.js";

const set = (name, value) => `<esi:assign name="${name}" value="${value}"/>`;
const show = (value) => `${set("r", value)}<esi:vars>$(r)</esi:vars>`;
const holds = (test) =>
  `<esi:choose><esi:when test="${test}">T</esi:when><esi:otherwise>F</esi:otherwise></esi:choose>`;
const loop = (collection, body) => `<esi:foreach collection="${collection}">${body}</esi:foreach>`;
const attempt = (body) => `<esi:try><esi:attempt>${body}</esi:attempt><esi:except>caught</esi:except></esi:try>`;
const REQUEST = { url: "/?p=a%20b", fetch: fetcherOf({ "/f": "<esi:vars>$len('ab')</esi:vars>" }) };

/** A page for each disputed point, and its body under each answer in turn. Null is a failure. */
const CASES = {
  overflow: [show("2147483647+1"), "-2147483648", null, "2147483648"],
  "negative-division": [show("$str(-7/2)+$str(-7%3)"), "-3-1", "-42"],
  "boolean-value": [show("(1<2)+1") + show("1<2"), "21", "true1true", "2true"],
  "logical-value": [show("''||'b'"), "1", "b"],
  "short-circuit": [holds("1==2&&1/0==1"), "F", null],
  precedence: [show("2+3*4%5"), "4", "0"],
  negation: [holds("!1==2"), "T", "F"],
  "bare-operation": [loop("[0..3-1]", "$(item)"), "012", null],
  "numeric-string": [holds("'3'<10") + holds("3<'10'"), "TT", "FF", "FT"],
  "digit-comparison": [holds("'10'>'9'"), "F", "T"],
  "empty-comparison": [holds("$(u)==''") + holds("''==''"), "FT", "TT", "FF"],
  "undefined-operand": [show("$(u)+'a'"), "a", "undefineda"],
  "undefined-text": [show("$str($(u))"), "", "None"],
  "undefined-argument": [show("$substr($(u),0,1)"), "", null],
  "assign-undefined": [set("r", "'old'") + show("$(u)"), "", "old"],
  "default-on-empty": [set("x", "''") + show("$(x|'d')"), "d", ""],
  "zero-exists": [holds("$exists(0)"), "T", "F"],
  "unset-is-empty": [holds("$is_empty($(u))"), "T", "F"],
  "empty-collection": [holds("[]"), "T", "F"],
  "print-collection": [show("[1,{'k':'v'}]"), "1,k=v", "[1, {'k': 'v'}]"],
  "string-substitution": [set("x", "1") + show("'a$(x)'"), "a1", "a$(x)"],
  "dictionary-order": [loop("{'a':1,'b':2}", "$(item{0})"), "ab", "ba"],
  "descending-range": [loop("[3..1]", "$(item)"), "321", ""],
  "loop-variables": [loop("[7]", "$(item_number)"), "1", ""],
  "string-loop": [loop("'hi'", "$(item)."), "h.i.", "hi.", "0,h.1,i."],
  "function-scope": [`<esi:function name="f">${set("x", "2")}</esi:function><esi:vars>$f()$(x)</esi:vars>`, "", "2"],
  "try-scope": [attempt(set("x", "1")) + show("$(x|0)"), "1", "0"],
  "try-errors": [attempt(show("1/0")), "caught", null],
  "try-break": [loop("[1,2]", attempt("$(item)<esi:break/>")), "1", "12"],
  "default-dca": ['<esi:include src="/f"/>', "<esi:vars>$len('ab')</esi:vars>", "2"],
  "int-prefix": [show("$int('12px')"), "0", "12"],
  "url-coding": [show("$url_encode('/-')"), "%2f-", "%2F-", "%2F%2D"],
  "url-plus": [show("$url_decode('a+b')"), "a b", "a+b"],
  "encoded-request": [show("$(QUERY_STRING{'p'})"), "a%20b", "a b"],
  "regex-end": [holds("'1\n' matches '^1$'"), "F", "T"],
};

test.each(DISPUTED)("each answer to %s is implemented, and --all-answers finds that it matters", async (point) => {
  const [page, ...expected] = CASES[point];
  const bodies = [];
  for (const answer of answersTo(point)) {
    const { status, body } = await run(page, { ...REQUEST, target: { version: 1, answers: { [point]: answer } } });
    bodies.push(status === 200 ? body : null);
  }
  expect(bodies).toEqual(expected);
  expect((await run(page, { ...REQUEST, allAnswers: true })).diagnostics).toContainEqual(
    expect.objectContaining({ code: "depends-on-answer", message: expect.stringContaining(`\`${point}\``) }),
  );
});

test("the place that matters is named, in the source", async () => {
  const source = "e = QUERY_STRING.e;\nunused = e ?? 'a';\nprint(e ?? 'b');";
  expect((await run(source, { language: "js", url: "/?e=", allAnswers: true })).diagnostics).toMatchObject([
    { line: 3 },
  ]);
});

test("a fragment is fetched once, and time and randomness stand still", async () => {
  let fetches = 0;
  const source = "include('/a', dca='none'); print(rand(), time()); unused = int(QUERY_STRING.n) / -2;";
  const result = await run(source, { language: "js", url: "/?n=3", allAnswers: true, fetch: () => String(++fetches) });
  expect([fetches, codesOf(result)]).toEqual([1, []]);
});

test("a point that the target answers is neither varied nor left unfolded", async () => {
  const target = { version: 1, answers: { "negative-division": "floors" } };
  expect(await run("print(-7 / 2);", { language: "js", target, allAnswers: true })).toMatchObject({
    body: "-4",
    diagnostics: [],
  });
  expect([esi("print(-7 / 2);", { level: 9, target }), esi("print(-7 / 2);", { level: 9 })]).toEqual([
    "-4",
    expect.stringContaining("-7/2"),
  ]);
});

test.each(["fastyl", { version: 2 }, { version: 1, answers: { overflow: "explodes" } }])(
  "%j is no target",
  async (target) => {
    expect(codesOf(compile("", { target }))).toEqual(["target"]);
    expect(codesOf(await run("", { target }))).toEqual(["target"]);
  },
);

test("the command line takes a target file from a flag or the config, and exits 1 if an answer matters", async () => {
  const { jslite } = project({
    "a.js": "print(-7 / 2);",
    "edge/jslite.config.json": '{ "target": "../edge.json" }',
    "edge/a.esi": show("-7/2"),
    "edge.json": '{ "version": 1, "answers": { "negative-division": "floors" } }',
  });
  expect(await jslite("run a.js --all-answers")).toMatchObject({
    status: 1,
    stdout: "-3",
    stderr: expect.stringMatching(/a\.js:1:1.*negative-division/),
  });
  expect(await jslite("run a.js --all-answers --target edge.json")).toMatchObject({ status: 0, stdout: "-4" });
  expect((await jslite("run edge/a.esi")).stdout).toBe("-4");
  expect((await jslite("build a.js --target fastyl")).status).toBe(2);
});

test("constants do not take the answers of an engine that never sees them", () =>
  expect(esi("if ('a' != '') print('<p>');", { level: 9, target: "esi-1.0" })).toBe("<p>"));

describe("call depth", () => {
  const DOWN = "function down(n) { if (n < 2) return 'end'; return down(n - 1); }\nprint(down(int(QUERY_STRING.n)));";
  const down = (depth, options) => run(DOWN, { language: "js", url: `/?n=${depth}`, allAnswers: true, ...options });

  test("--all-answers reports calls that nest more than 5 deep", async () => {
    expect(await down(5)).toMatchObject({ body: "end", diagnostics: [] });
    expect(await down(6)).toMatchObject({
      body: "end",
      diagnostics: [
        { line: 1, message: "The response depends on `call-depth`: if calls may nest at most 5 deep, the page fails" },
      ],
    });
  });

  test.each([
    [{ answers: { "call-depth": "deep" } }, 200],
    [{ answers: { "call-depth": "shallow" } }, 500],
    [{ limits: { callDepth: 6 } }, 200],
    [{ limits: { callDepth: 6 }, answers: { "call-depth": "shallow" } }, 200],
    [{ limits: { callDepth: 5 }, answers: { "call-depth": "deep" } }, 500],
  ])("%j settles it", async (file, status) => {
    const result = await down(6, { target: { version: 1, ...file } });
    expect([result.status, codesOf(result)]).toEqual([status, status === 200 ? [] : ["run-limit"]]);
  });
});

test("a note offers --all-answers only where there is another answer", async () => {
  const hintFor = async (value) => (await run(show(value), { verbose: true })).diagnostics[0].hint;
  expect(await hintFor("-7/2")).toContain("--all-answers");
  expect(await hintFor("$convert_to_unicode('a')")).toMatch(/^No other answer is known/);
});

test.each([
  ["add_header('A', '1'); add_header('B', str(-7 / 2));", "the header `B` is `-4` and not `-3`"],
  ["if (-7 / 2 == -3) add_header('A', '1');", "the header `A` is absent and not `1`"],
])("--all-answers names the header that differs: %s", async (source, change) =>
  expect((await run(source, { language: "js", allAnswers: true })).diagnostics[0].message).toContain(change),
);

describe("a target's own limit", () => {
  const named = (limits) => ({ version: 1, name: "My edge", limits });
  const INCLUDE = '<esi:include src="/a" dca="esi"/>';
  const RECURSION = '<esi:function name="f"><esi:return value="$f()"/></esi:function><esi:vars>$f()</esi:vars>';

  test.each([
    [RECURSION, { callDepth: 3 }, "My edge's limit on call depth (3 calls)", "`inline`"],
    [INCLUDE, { includes: 1 }, "My edge's limit on fragments (1 fragment)", "Merge"],
    [INCLUDE, { includeDepth: 2 }, "My edge's limit on include depth (2 levels)", "Nest"],
    [RECURSION, { callDepth: 99 }, "the limit on call depth (64 calls)", "never ends"],
  ])("is told from the interpreter's: %s with %j", async (page, limits, message, hint) =>
    expect((await run(page, { target: named(limits), fetch: () => INCLUDE })).diagnostics).toMatchObject([
      { code: "run-limit", message: `The page reached ${message}`, hint: expect.stringContaining(hint) },
    ]),
  );

  test.each([
    [{ includes: 1 }, "My edge's limit is 1"],
    [{}, "My edge is taken to allow 65, as is reported of Akamai"],
  ])("is named by check: %j", (limits, words) =>
    expect(check(INCLUDE.repeat(66), { language: "esi", target: named(limits) }).diagnostics).toMatchObject([
      { code: "akamai-limit", message: expect.stringContaining(words) },
    ]),
  );
});
