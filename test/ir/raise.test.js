import { expect, test } from "vitest";
import { decompile } from "../../index.ts";
import { codesOf, esi, page as respond } from "../support/library.js";

const assign = (value) => `<esi:assign name="v" value="${value}"/>`;

test.each([
  [assign("$(a|$(b{k}|c))"), "v = a ?? b.k ?? 'c';"],
  [assign("$(a)||$(b)"), "v = (a) || b;"],
  [assign("$(a)|$(b)"), "v = (a) | b;"],
  [assign("$(a)==1 | $(b)==2 & $(c)==3"), "v = a == 1 || b == 2 && c == 3;"],
  [assign("(($(a)+1)*2)-($(b)-1)"), "v = (a + 1) * 2 - (b - 1);"],
  [assign("$(v)*2"), "v *= 2;"],
  [assign("$(if{length})+$print($(new))"), "v = $if['length'] + $print($new);"],
  [assign("'#$(a)'"), "v = '#' + a;"],
  ["$(a)\\<esi:vars>\\$\\\\$(a)</esi:vars>", "print(`$(a)\\\\$\\\\${a}`);"],
  ["<esi:vars>a$(b)</esi:vars>", "printv(`a${b}`);"],
  ["<p>\n\ta \n\n</p>\n  ", "print(`<p>\n\ta \n\n</p>\n  `);"],
  ["<p>\n  <esi:vars>$(a)</esi:vars>\n</p>", "print(`<p>\n  ${a}\n</p>`);"],
  [`<esi:vars>${assign(1)}$(v)</esi:vars>!`, "v = 1;\nprint(`${v}!`);"],
  ["`${a}\\\r\n$<esi:vars>{</esi:vars>", "print(`\\`\\${a}\\\\\\r\n\\${`);"],
  ["a\n// jslite-charset big5", "print(`a\n\\// jslite-charset big5`);"],
  ["<esi:text>a\nb</esi:text>\n", "esi.text(`a\nb`);\nprint('\\n');"],
  [
    `<esi:choose><esi:when test="$(a)">${assign(1)}</esi:when><esi:otherwise>${assign(2)}</esi:otherwise></esi:choose>`,
    "v = a ? 1 : 2;",
  ],
])("%s", (page, source) => expect(decompile(page).code).toBe(`${source}\n`));

test.each([
  ['<esi:environment src="/a" name="b"/>', "unknown-tag"],
  ['<esi:include src="/a" defer="yes"/>', "unknown-attribute"],
  ['<esi:assign name="a" value="1" scope="page"/>', "unknown-attribute"],
])("another dialect's %s is carried through with a warning", (page, code) => {
  const result = decompile(page);
  expect(codesOf(result)).toEqual([code]);
  expect(esi(result.code)).toBe(page);
});

test("a malformed page gives no code", () => expect(decompile("<esi:choose>")).not.toHaveProperty("code"));

test.each([
  [assign("1==1"), "$(v)"],
  [assign("[1,2]"), "$(v)"],
  [assign("{'k':1==1}"), "$(v{k})"],
  [`${assign("[[1,2]]")}<esi:assign name="w" value="$(v{0})"/>`, "$(w)"],
  ['<esi:function name="f"><esi:return value="$(ARGS{0})"/></esi:function>', "$f(1==1)"],
  ["", "$exists($(v))$string_split('a b')"],
])("after %s, the text of %s is still the engine's own", async (setUp, value) => {
  const page = `${setUp}<p>\n<esi:vars>${value}</esi:vars>\n</p>`;
  const target = { version: 1, answers: { "boolean-value": "word", "print-collection": "brackets" } };
  expect(await respond(esi(decompile(page).code), { target })).toBe(await respond(page, { target }));
});
