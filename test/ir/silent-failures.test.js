import { describe, expect, test } from "vitest";
import { engineOf } from "../../grammar/esi/targets/targets.ts";
import { check, parseEsi } from "../../index.ts";
import { rawFragmentRule } from "../../ir/lint/rules/raw-fragment.ts";
import { esi, findings } from "../support/library.js";

const r = String.raw;
const PAGE = { language: "esi" };

function fixed(source, options) {
  const [{ fix }] = check(source, options).diagnostics;
  return fix && source.slice(0, fix.start) + fix.text + source.slice(fix.end);
}

describe("attribute-value", () => {
  const include = (argument) => `include('/a', ${argument});`;

  test.each([
    ["onError='contine'", "onError='continue'"],
    ["onError='Continue'", "onError='continue'"],
    ["onError='ignore'", undefined],
    ["dca='ESI'", "dca='esi'"],
    ["dca='akamaizer->eis'", undefined],
    ["ttl='4 hours'", "ttl='4h'"],
    ["ttl='500ms'", undefined],
    ["ttl=60", undefined],
    ["maxWait='2s'", "maxWait='2000'"],
    ["maxWait=-1", undefined],
    ["noStore='true'", "noStore='on'"],
    ["noStore=true", undefined],
    ["method='PSOT'", "method='POST'"],
    ["setHeader='X-A=1'", undefined],
    ["removeHeader='X-A: 1'", undefined],
    ["onError=GEO.city ? 'contine' : ''", "onError=GEO.city ? 'continue' : ''"],
  ])("flags %s", (argument, mended) => {
    expect(findings(include(argument))).toEqual(["attribute-value"]);
    expect(findings(esi(include(argument), { level: 0 }), PAGE)).toEqual(["attribute-value"]);
    expect(fixed(include(argument))).toBe(mended && include(mended));
  });

  test.each([
    "onError='continue', dca='none', ttl='30m', maxWait=200, noStore='on', method='post'",
    "dca='akamaizer->esi', ttl=0, setHeader=['X-A: 1', `X-B: ${GEO.city}`], removeHeader='Cookie'",
    "ttl=`${rand(9)}s`, maxWait=rand(9), onError=''",
  ])("passes %s", (argument) => {
    expect(findings(include(argument))).toEqual([]);
    expect(findings(esi(include(argument)), PAGE)).toEqual([]);
  });

  test("a page's chain gets its quotes", () =>
    expect(fixed('<esi:eval src="/a" dca="esi->xslt"/>', PAGE)).toBe(`<esi:eval src="/a" dca="'esi->xslt'"/>`));
});

describe("unknown-key", () => {
  test.each([
    ["GEO.countrycode", "GEO.country_code"],
    ["GEO['country']", "GEO['country_code']"],
    ["GEO.CITY", "GEO.city"],
    ["GEO.latitude", "GEO.lat"],
    ["GEO.currency", undefined],
    ["HTTP_USER_AGENT.OS", "HTTP_USER_AGENT.os"],
    ["HTTP_USER_AGENT.mobile", undefined],
  ])("flags %s", (read, mended) => {
    expect(findings(`print(${read});`)).toEqual(["unknown-key"]);
    expect(fixed(`print(${read});`)).toBe(mended && `print(${mended});`);
    expect(fixed(esi(`print(${read});`), PAGE)).toBe(mended && esi(`print(${mended});`));
  });

  test("passes real, computed and free keys", () =>
    expect(
      findings("print(GEO.zip, GEO[QUERY_STRING.k], GEO.length, HTTP_USER_AGENT.browser, len(HTTP_COOKIE.country));"),
    ).toEqual([]));
});

describe("unevaluated-text", () => {
  const SETS = '<esi:assign name="el" value="1"/><esi:function name="f"/><esi:vars>$(el)</esi:vars>';

  test.each([
    ["<p>$(HTTP_COOKIE{'who'})</p>", "$(HTTP_COOKIE{'who'})"],
    ['<a href="//$(HTTP_HOST)/">', "$(HTTP_HOST)"],
    ["$(theirs|'none')", "$(theirs|"],
    ["<b>$(el)</b>", "$(el)"],
    ["$(PMUSER_PLAN)", "$(PMUSER_PLAN)"],
    ["$add_header('A', 'b')", "$add_header("],
    ["$f()", "$f()"],
    ["<script>show('$(el)');</script>", "$(el)"],
    ["<script>var n = $(el);</script>", "$(el)"],
  ])("flags %s", (text, place) => {
    const found = check(SETS + text, PAGE).diagnostics;
    expect(found.map(({ code, start, end }) => [code, (SETS + text).slice(start, end)])).toEqual([
      ["unevaluated-text", place],
    ]);
  });

  test.each([
    "<script>$('.a'); $(document).ready(go); $(this); $(el).hide(); $(row); $(MENU); $(a||b); vm.$index(1);</script>",
    "<script>items.each(function (at, el) { wrap($(el)); });</script>",
    '<a onclick="hide($(this), $(MENU))">$5, or $(pwd)</a>',
    "Use the $(GEO) variable and $strftime().",
    r`<esi:text>$(HTTP_HOST)</esi:text><esi:vars>\$(HTTP_HOST)</esi:vars><!--esi $(HTTP_HOST) -->`,
  ])("passes %s", (text) => expect(findings(SETS + text, PAGE)).toEqual([]));

  test.each([
    ["print('Hi $(HTTP_HOST)');", ["unevaluated-text"]],
    ["printraw('$(HTTP_HOST)');", ["unevaluated-text"]],
    ["printraw('<esi:vars>$(HTTP_HOST)</esi:vars><esi:include src=\"/$(HTTP_HOST)\"/>');", []],
    ["if (GEO) printraw('$(HTTP_HOST)');", []],
    ["esi.text('$(HTTP_HOST)'); print('<script>$(el).hide()</script>');", []],
  ])("in JS lite: %s", (source, expected) => expect(findings(source)).toEqual(expected));
});

test.each([
  [r`if (GEO) printraw('/\\d/');`, ["lost-backslash"]],
  [r`printraw('<esi:vars>/\\d/</esi:vars>');`, ["lost-backslash"]],
  [r`printraw('/\\d/'); if (GEO) print('/\\d/');`, []],
  [r`if (GEO) printraw('\\$ <esi:text>\\d</esi:text>');`, []],
])("lost-backslash in JS lite: %s", (source, expected) => expect(findings(source)).toEqual(expected));

describe("undefined-variable", () => {
  const placesOf = (source, options) => check(source, options).diagnostics.map(({ line, column }) => [line, column]);

  test("is reported once for each name", () => {
    expect(placesOf("print(one, two);\nprint(one, two.a);")).toEqual([
      [1, 7],
      [1, 12],
    ]);
    expect(placesOf("<esi:vars>$(OUTER) $(OUTER{a})</esi:vars>", PAGE)).toEqual([[1, 11]]);
  });

  test("is reported at the first use that is not silenced", () =>
    expect(placesOf("// jslite-disable-next-line\nprint(one);\nprint(one);\nprint(one);")).toEqual([[3, 7]]));
});

test.each([
  ['<esi:include src="/esi"/>', "akamai", ["/esi"]],
  ['<esi:include src="/plain" alt="/esi"/>', "akamai", ["/esi"]],
  ['<esi:vars><esi:include src="/esi?city=$(GEO{city})"/></esi:vars>', "fastly", ["/esi"]],
  ['<esi:include src="/esi" dca="esi"/><esi:include src="/esi" dca="none"/><esi:eval src="/esi"/>', "akamai", []],
  ['<esi:include src="/esi$(a)"/><esi:include src="//other.test/esi"/><esi:include src=""/>', "akamai", []],
  ['<esi:include src="/esi"/>', "varnish", []],
])("raw-fragment: %s for %s", (source, target, paths) => {
  const found = [];
  const subject = {
    body: parseEsi(source).ast.body,
    engine: engineOf(target),
    fragmentHasEsi: (src) => src.includes("/esi"),
  };
  rawFragmentRule(subject, (problem) => found.push(problem));
  expect(found).toMatchObject(
    paths.map((path) => ({
      code: "raw-fragment",
      message: expect.stringContaining(`\`${path}\``),
      hint: expect.stringContaining("`dca`"),
    })),
  );
});
