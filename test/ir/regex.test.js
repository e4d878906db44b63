import { RE2JS } from "re2js";
import { describe, expect, test } from "vitest";
import { compile, parseEsi, walk } from "../../index.ts";
import { esi, nodeOutput, output, page } from "../support/library.js";
import { literal } from "../support/property.js";

const r = String.raw;

function patternOf(source) {
  let pattern;
  walk(parseEsi(esi(source)).ast, {
    Binary({ operator, operands }) {
      if (operator.startsWith("matches")) pattern = operands[1].value;
    },
  });
  return pattern;
}

describe("a regex literal means what it does in JavaScript", () => {
  test.each([
    [r`/(?<a>a)\k<a>1/`, "aa1", "aa1~a"],
    [r`/(a)\1\x31/`, "aa1", "aa1~a"],
    [r`/\k<a>(?<a>a)/`, "a", "a~a"],
    [r`/(a)?b\1c/`, "bc", "bc~"],
    [r`/(a)(b)(c)(d)(e)(f)(g)(h)(i)(j)\10/`, "abcdefghijj", "abcdefghijj~a~b~c~d~e~f~g~h~i~j"],
    ["/a.b/", "a\rb", "none"],
    ["/a.b/s", "a\rb", "a\rb"],
    ["/.+/", "\u2028é€\u2029b", "é€"],
    ["/[a-zäö]+/", "Üäbö€", "äbö"],
    ["/[^a-zà-ÿ]+/", "éa€Ü-b", "€Ü-"],
    [r`/[\W€]{2}|[^\Sé\u00a0]/`, "a\u00a0b\u3000", "\u3000"],
    ["/(?<=[€$])[^€]/", "é€€é", "é"],
    ["/^[^a]{2}$/", "é€", "é€"],
    [r`/^\d+$/`, "12\n", "none"],
    ["/^b$/m", "a\r\nb\r\nc", "b"],
    ["/^b$/m", "a\rb\u2028c", "b"],
    [r`/a\s+b/`, "a\v\u00a0\ufeffb", "a\v\u00a0\ufeffb"],
    [r`/\S+/`, "\v\u3000é…\u00a0", "é…"],
    [r`/\cj\c\101\8\z/`, "\n\\cA8z", "\n\\cA8z"],
    ["/a{,2}{/", "a{,2}{", "a{,2}{"],
    [r`/[]*[^][\b]/`, "\n\b", "\n\b"],
    ["/[[:alpha:]]/", "b:]", ":]"],
    ["/(?:(a)|b)+/", "ab", "ab~"],
    ["/(a*)*b/", "aab", "aab~aa"],
    [r`/a(\s|$)+/`, "a ", "a ~ "],
    [r`/(?<=^|\s|ab?)c/`, "xc ac", "c"],
    [r`/(?<=\d+)px/`, "px 12px", "px"],
    [r`/\B/`, "aéa", "none"],
    ['/(?:😀)+"/', '😀😀"', '😀😀"'],
  ])("%s on %j", async (regex, subject, captures) => {
    const source = `s = ${literal(subject)}; m = s.match(${regex}); print(m ? m.join('~') : 'none', ${regex}.test(s) ? '+' : '-');`;
    const expected = captures + (captures === "none" ? "-" : "+");
    expect([await output(source), nodeOutput(source)]).toEqual([expected, expected]);
  });

  test("with flags for a part of it", async () => {
    expect(
      await output("for (const s of ['Ab', 'AB']) print(/(?i:a)b/.test(s) ? 1 : 0, /a(?-i:B)/i.test(s) ? 1 : 0);"),
    ).toBe("1001");
  });
});

test.each([
  [r`/^\d+$/`, r`^\d+\z`],
  [r`/^\/shop\/([^/]+)\.html?$/i`, r`^/shop/([^/]+)\.html?\z`],
  ["/^[a-zA-Z0-9_-]{1,8}$/", r`^[\w\-]{1,8}\z`],
  ["/(?:)/", "(?:)"],
  [r`/(a)?b\1/`, r`(a)?b(?(1)\1)`],
  [r`/(a*)+\1/`, r`(?|(a+)+|(a*))\1`],
])("%s stays short", (regex, pattern) => expect(patternOf(`m = s.match(${regex});`)).toBe(pattern));

test.each([r`/^a.*\s\S+$/`, "/^(a|b)$/m", r`/\bx.{2,5}?\B-/s`])("a test of %s needs no backtracking", (regex) => {
  expect(() => RE2JS.compile(patternOf(`if (${regex}.test(s)) x = 1;`))).not.toThrow();
});

test.each([
  ["/(?<=a.*)b/", /bounded length/],
  [r`/(a)(?<=\1)/`, /back-reference/],
  ["/a{70000}/", /counts past/],
  ["/😀?/", /half of a character/],
  [r`/(a)(?i:\1)/`, /ignores case/],
])("%s is refused", (regex, message) =>
  expect(compile(`m = s.match(${regex});`).diagnostics).toMatchObject([
    { code: "unsupported-javascript", message: expect.stringMatching(message) },
  ]),
);

test.each([
  [r`(?m)\Ab(?=)`, "a\nb", ""],
  [r`(?m)a\z(?=)`, "a\nb", ""],
  [r`(?m)^b$(?=)`, "a\nb\nc", "b"],
  [r`(?m)^b(?=)`, "a\rb", ""],
  [r`a\Z(?=)`, "a\n", "a"],
  [r`(?|(a)|(b))(c)\1`, "bcb", "bcb,b,c"],
])("the backtracking matcher reads %s as Perl does", async (pattern, subject, captures) => {
  const choice = `<esi:choose><esi:when test="$(s) matches '''${pattern}'''">$join($(MATCHES),',')</esi:when></esi:choose>`;
  expect(await page(choice, { variables: { s: subject } })).toBe(captures);
});

test("captures that engines may fill differently are a warning", async () => {
  const source = String.raw`print('/a/b'.match(/^\/(\w+)(?:\/?(\w*))*$/)[1]);`;
  expect(compile(source).diagnostics).toMatchObject([{ code: "regex-captures", severity: "warning" }]);
  expect(await output(source)).toBe("a");
});
