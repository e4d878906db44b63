import { describe, expect, test } from "vitest";
import { check, decompile, parseEsi, run } from "../../index.ts";
import { codesOf, esi, fetcherOf, page } from "../support/library.js";

const r = String.raw;
const fetch = fetcherOf({ "/a": "A", "/b": "B", "/set": '<esi:assign name="v" value="7"/>' });

const fixed = (source) =>
  parseEsi(source).diagnostics.reduceRight(
    (text, { fix }) => (fix ? text.slice(0, fix.start) + fix.text + text.slice(fix.end) : text),
    source,
  );

/** Every command gives these warnings, and the page responds alike before and after a round trip. */
async function expectRead(source, codes, body) {
  const decompiled = decompile(source);
  const response = await run(source, { fetch });
  const checked = check(source, { language: "esi", rules: { "unused-variable": "off" } });
  expect([decompiled, response, checked].map(codesOf)).toEqual([codes, codes, codes]);
  expect(response.body).toBe(body);
  expect(await page(esi(decompiled.code), { fetch })).toBe(body);
}

describe("a tag that is not in lower case", () => {
  test.each([
    ["<ESI:INCLUDE SRC=\"/A\" OnError='Go'/>", 1, "<esi:include src=\"/A\" onerror='Go'/>"],
    ['a<esi:Include src="/a"/>', 1, 'a<esi:include src="/a"/>'],
    ["<Esi:vars>a</esi:VARS>", 2, "<esi:vars>a</esi:vars>"],
    ["<!--ESI a -->", 1, "<!--esi a -->"],
    [r`\<ESI:DEBUG/>`, 1, r`\<esi:debug/>`],
  ])("%s is text", async (source, count, lowered) => {
    await expectRead(source, Array(count).fill("tag-case"), source);
    expect(fixed(source)).toBe(lowered);
    expect(parseEsi(source).diagnostics[0].fix.safe).toBe(false);
  });

  test.each([
    "<esi:text><ESI:DEBUG/></esi:text>",
    "<esi:remove><ESI:DEBUG/></esi:remove>",
    r`<esi:vars>\<ESI:DEBUG/></esi:vars>`,
    "<P>ESI: a</P><!--ESIGN-->",
  ])("%s is meant so", (source) => expect(parseEsi(source).diagnostics).toEqual([]));

  test("explains the error that it causes", () =>
    expect(codesOf(parseEsi("<esi:vars>a</ESI:VARS>"))).toEqual(["unterminated", "tag-case"]));
});

describe("a tag without its slash", () => {
  test.each([
    ['<p><esi:include src="/a">b</p>', 1, "<p>Ab</p>"],
    ['<esi:eval src="/set"><esi:vars>$(v)</esi:vars>', 1, "7"],
    ['<esi:assign name="v" value="1"><esi:comment text="c"><esi:vars>$(v)</esi:vars>', 2, "1"],
    ['<esi:foreach collection="[1,2]">$(item)<esi:break></esi:foreach>', 1, "1"],
    ['<esi:function name="f"><esi:return value="2"></esi:function><esi:debug><esi:vars>$f()</esi:vars>', 2, "2"],
    ['<esi:include src="/a"><esi:param name="p" value="1"><esi:param name="q" value="2"></esi:include>b', 2, "Ab"],
    ['<!--esi <esi:include src="/a"> -->', 1, " A "],
    ['<i><esi:include src="/a">-<esi:include src="/b">+</esi:include></esi:include></i>', 2, "<i>A-B+</i>"],
    ['<esi:include src="/a"><esi:include src="/b"></esi:include></esi:include>c', 1, "ABc"],
    [
      '<esi:assign name="v" value="1"><esi:assign name="w" value="2"><esi:vars>$(v)$(w)</esi:vars></esi:assign></esi:assign>',
      2,
      "12",
    ],
    ['<esi:choose><esi:comment text="c"><esi:when test="1">a</esi:when></esi:comment></esi:choose>', 1, "a"],
    [
      '<esi:include src="/a"><esi:param name="p" value="1"><esi:param name="q" value="2"></esi:param></esi:param></esi:include>',
      1,
      "A",
    ],
  ])("%s", async (source, count, body) => {
    await expectRead(source, Array(count).fill("missing-slash"), body);
    await expectRead(fixed(source), [], body);
  });

  test.each([
    ['<esi:include src="/a"></esi:include>', "A"],
    ['<esi:include src="/a">\n<!-- none yet -->\n</esi:include>', "A"],
    ['<esi:include src="/a"> first <esi:param name="p" value="1"/></esi:include>', "A"],
    ["<esi:comment>words</esi:comment>", ""],
    ["<esi:assign name=\"v\">'<esi:x>'</esi:assign><esi:vars>$len($(v))</esi:vars>", "7"],
  ])("%j has its own end tag", (source, body) => expectRead(source, [], body));

  test("text inside a closed tag stays dropped, with a fix that moves it out", async () => {
    const source = '<esi:include src="/a">Loading</esi:include>!';
    await expectRead(source, ["dropped-text"], "A!");
    await expectRead(source.slice(0, -1), ["dropped-text"], "A");
    expect(parseEsi(source).diagnostics[0].fix.safe).toBe(false);
    expect(fixed(source)).toBe('<esi:include src="/a"/>Loading!');
  });

  test.each(['<esi:assign name="v">1', '<esi:include src="/a"><esi:param name="p" value="1"/>', "<esi:vars>a"])(
    "%s has no plain meaning",
    (source) => expect(codesOf(parseEsi(source))).toEqual(["unterminated"]),
  );

  test("thousands that swallowed one another are no nesting, and share one fix", () => {
    const source = '<esi:include src="/a">b'.repeat(5000) + "</esi:include>".repeat(5000);
    const { diagnostics } = parseEsi(source);
    expect(diagnostics).toHaveLength(5000);
    expect(diagnostics.filter(({ fix }) => fix)).toMatchObject([{ fix: { safe: true } }]);
    expect(fixed(source)).toBe('<esi:include src="/a"/>b'.repeat(5000));
  });
});

describe("a backslash", () => {
  test.each([
    [
      r`<esi:vars><script>/^\d/</script></esi:vars>`,
      "lost-backslash",
      "<script>/^d/</script>",
      r`<script>/^\d/</script>`,
    ],
    [r`<!--esi 'it\'s' -->`, "lost-backslash", " 'it's' ", r` 'it\'s' `],
    [r`<esi:foreach collection="[1]"><\/b></esi:foreach>`, "lost-backslash", "</b>", r`<\/b>`],
    [r`<esi:vars>$str('logo-png' matches 'logo\.png')</esi:vars>`, "useless-escape", "1", "0"],
    [r`<esi:vars>$str('a' matches_i ('\w'))</esi:vars>`, "useless-escape", "0", "1"],
    [r`<esi:vars>$str('a\nb')</esi:vars>`, "useless-escape", "anb", "anb"],
  ])("is lost in %s", async (source, code, body, mended) => {
    await expectRead(source, [code], body);
    await expectRead(fixed(source), [], mended);
  });

  test.each([
    r`<script>/^\d/</script><esi:vars><esi:text>\d</esi:text></esi:vars>`,
    r`<esi:vars>\$5 \\d \<esi:x> <\esi:x> <\/esi:x></esi:vars><!--esi --\> -->`,
    r`<esi:vars>$str('a' matches '''\d''') $str('\\d \' \$(a) $\(a) <\esi:x')</esi:vars>`,
  ])("is kept or needed in %s", (source) => expect(parseEsi(source).diagnostics).toEqual([]));
});

describe("hints", () => {
  const hintsOf = (source) => check(source, { language: "esi" }).diagnostics.map(({ hint }) => hint);

  test.each([
    "$(function () { start(); })",
    "$('.a').hide()",
    "$(() => start())",
    "$(e.target)",
    "$(el, parent)",
    "$.ajax(url)",
    "$el.hide()",
    "`${a}`",
    "$(document).ready(start)",
    "$(this)",
    "$(el).hide()",
    "$timeout(function () {})",
    "scope.$apply()",
  ])("%s in a block is a script", (script) =>
    expect(hintsOf(`<esi:vars><script>${script}</script></esi:vars>`)).toEqual([
      expect.stringMatching(/jQuery.*esi:text/),
    ]),
  );

  test.each([
    ["$(QUERY_STRING{&#39;a&#39;})", "&#39;"],
    ["$(a) == &#x27;b&#x27;", "&#x27;"],
    ["$(a) == &quot;b&quot;", "&quot;"],
    ["$(a) &amp;&amp; $(b)", "&amp;"],
    ["$(a) &lt; 3", "&lt;"],
    ["$(a) &gt;= 3", "&gt;"],
  ])("%s was escaped as HTML", (expression, entity) => {
    for (const source of [`<esi:assign name="v" value="${expression}"/>`, `<esi:vars>$str(${expression})</esi:vars>`])
      expect(hintsOf(source)).toEqual([expect.stringContaining(`\`${entity}\` is an HTML escape`)]);
  });

  test.each([
    ["$5", /plain dollar sign/],
    ["$(a{'k')", /brackets/],
    ["&amp; $str('&lt;' = 1)", /To compare/],
    ["$(nobody).", /globals/],
  ])("%s is neither", (text, hint) =>
    expect(hintsOf(`<esi:vars>${text}</esi:vars>`)).toEqual([expect.stringMatching(hint)]),
  );
});
