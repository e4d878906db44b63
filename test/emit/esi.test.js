import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { expect, test } from "vitest";
import { compile } from "../../index.ts";
import { codesOf, esi, output } from "../support/library.js";

const assigned = (value) => `<esi:assign name="v" value="${value}"/>`;

test.each([
  ["v = a + b + (c + d)", assigned("$(a)+$(b)+($(c)+$(d))")],
  ["v = a - b - c * !d", assigned("($(a)-$(b))-($(c)*(!$(d)))")],
  ["v = a === true", assigned("$(a)==1")],
  ["v = 2 * 3 * a + 1 + 2", assigned("(6*$(a))+1+2")],
  ["v = 2147483647 + 1", assigned("2147483647+1")],
  ["v = -7 / 2", assigned("-7/2")],
  ["v = a.b || c['d'] || 1", assigned("$(a{'b'}|$(c{'d'}|1))")],
  ["v = (a) || b", assigned("$(a)||$(b)")],
  ["v = a.b | 4", assigned("$(a{'b'})|4")],
  ["v = a.b | []", assigned("$(a{'b'}|[])")],
  ["v = a.charAt(1).length + a.indexOf('b')", assigned("$len($(a{1}))+$index($(a),'b')")],
  ["v = '$5 $(a) $f( \\\\'", assigned("'$5 \\$(a) \\$f( \\\\'")],
  [`v = '</esi:assign>"'`, `<esi:assign name="v">'<\\/esi:assign>"'</esi:assign>`],
  [`function f() return '"a';`, `<esi:function name="f"><esi:return value="$dquote()+'a'"/></esi:function>`],
  ["print('$5 \\\\')", "$5 \\"],
  ["print('$', a)", "<esi:vars>\\$$(a)</esi:vars>"],
  ["print('<esi:x>')", "<esi:vars>\\<esi:x></esi:vars>"],
  ["print('<es'); print('i:x>')", '<es<esi:comment text=""/>i:x>'],
  ["printv(1 + a + 'b' + c)", "<esi:vars>$str(1+$(a))b$(c)</esi:vars>"],
  ["printraw('<esi:vars>'); print('$', a); printraw('</esi:vars>')", "<esi:vars>\\$$(a)</esi:vars>"],
  [`printraw('<esi:include src="'); print(a); printraw('"/>')`, '<esi:include src="$(a)"/>'],
  [`include(ttl='1h', src='/"$' + a, dca='a->esi')`, `<esi:include src="/$dquote()\\$$(a)" dca="'a->esi'" ttl="1h"/>`],
  ['//@esi-comment  a "b"\n//@esi-comment    c', '<esi:comment text="a &quot;b&quot;\n  c"/>'],
  ["for (l) print(item)", '<esi:foreach collection="$(l)">$(item)</esi:foreach>'],
])("%s", (source, expected) => expect(esi(source)).toBe(expected));

test("output opens with the banner unless that is turned off", () => {
  expect(compile("print('a')").code).toBe('<esi:comment text="\n---- WARNING: GENERATED ESI ----\n"/>a');
});

test("text cannot finish a tag that raw text has begun", async () => {
  expect(await output("printraw('<'); print('esi:break/>');")).toBe("<esi:break/>");
});

test("the size warning counts bytes", () => {
  const sized = (text) => codesOf(compile(`print('${text}')`, { banner: false }));
  expect(sized("a".repeat(999_999))).toEqual([]);
  expect(sized("é".repeat(500_000))).toEqual(["output-size"]);
});

test("a source map survives renaming", () => {
  const { code, map } = compile("let first = rand();\n\n  let second = rand();\nprint(first, second, first, second);", {
    filename: "a.js",
    level: 9,
    banner: false,
    sourceMap: true,
  });
  expect(code).not.toContain("second");
  expect(originalPositionFor(new TraceMap(map), { line: 1, column: code.lastIndexOf("<esi:assign") })).toMatchObject({
    source: "a.js",
    line: 3,
    column: 6,
  });
});
