import { expect, test } from "vitest";
import { decompile } from "../../index.ts";
import { codesOf, esi } from "../support/library.js";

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
  ["$(a)\\<esi:vars>\\$\\\\$(a)</esi:vars>", "print('$(a)\\\\');\nprintv(`$\\\\${a}`);"],
  ["<p>\n  a\n\n</p>\n  ", "print('<p>\\n', '  a\\n\\n', '</p>\\n  ');"],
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
