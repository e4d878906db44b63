import { expect, test } from "vitest";
import { parseEsi, walk } from "../../index.ts";
import { codesOf, page } from "../support/library.js";

test.each([
  ["$(a) \\ $5 <b>", "$(a) \\ $5 <b>"],
  ["<esi:vars>\\$(a) \\\\ \\<esi:x></esi:vars>", "$(a) \\ <esi:x>"],
  [`<esi:assign name='a'\n value='1 < 2 & 2 > 1'></esi:assign><esi:vars name="a"/>`, "1"],
  [`<esi:assign name="a">\n'''\\n"'''\n</esi:assign><esi:vars>$(a)</esi:vars>`, '\\n"'],
  ["<esi:vars>$(x|$(y{k}|en-US)) $(QUERY_STRING{'' + s})</esi:vars>", "en-US Hello"],
  ["<esi:vars>$str(2 + 3 * 4) $str(!1 == 2) $str('#$(QUERY_STRING{n})') $str('''$(n)''')</esi:vars>", "14 1 #5 $(n)"],
  ["<!--esi <esi:vars> -->$(QUERY_STRING{n})<!--esi </esi:vars>-->", "  5 "],
  ['<esi:choose> <!-- a --> <esi:comment text="b"/> <esi:when test="1">c</esi:when> d </esi:choose>', "c"],
])("%s", async (source, body) => expect(await page(source)).toBe(body));

test.each([
  ["a\n<esi:vars>", "unterminated", 2, 1],
  ["<esi:vars></esi:choose>", "unterminated", 1, 1],
  ["a</esi:vars>", "esi-syntax", 1, 2],
  ["<!--esi a", "unterminated", 1, 1],
  ["<esi:vars>$5</esi:vars>", "esi-syntax", 1, 11],
  ['<esi:assign name="a" value="1 +"/>', "esi-syntax", 1, 32],
  ["<esi:include src=a/>", "esi-syntax", 1, 18],
  ["<esi:include/>", "esi-syntax", 1, 1],
  ["<esi:break/>", "esi-syntax", 1, 1],
  ['<esi:when test="1"/>', "esi-syntax", 1, 1],
])("%j is malformed", (source, code, line, column) => {
  expect(parseEsi(source).diagnostics).toMatchObject([{ code, line, column, severity: "error" }]);
});

test("errors in several tags are all reported", () => {
  expect(codesOf(parseEsi('<esi:assign name="1"/><esi:foreach/><esi:inclde/>'))).toEqual([
    "esi-syntax",
    "esi-syntax",
    "unknown-tag",
  ]);
});

test("walk visits a page", () => {
  const names = [];
  walk(parseEsi('<esi:choose><esi:when test="$(a)">$f($(b))</esi:when></esi:choose>').ast, {
    Variable: ({ name }) => names.push(name),
  });
  expect(names).toEqual(["a", "b"]);
});
