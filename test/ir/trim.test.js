import fc from "fast-check";
import { expect, test } from "vitest";
import { decompile } from "../../index.ts";
import { codesOf, esi, page } from "../support/library.js";
import { decisions, runs } from "../support/property.js";

const SET = '<esi:assign name="v" value="1"/>';
const when = (test, body) => `<esi:choose><esi:when test="${test}">${body}</esi:when></esi:choose>`;
const twice = (body) => `<esi:foreach collection="[1,2]">${body}</esi:foreach>`;
const respond = (source) => page(source, { fetch: ({ url }) => (url.endsWith("/f") ? "F" : undefined) });
const trimmed = (source) => respond(esi(decompile(source, { trim: true }).code));

test.each([
  [`<p>\n  ${SET}\n  ${SET}\n  a\n</p>\n`, "<p>\n  a\n</p>\n"],
  [`<p>\r\n\t${SET}\r\n</p>`, "<p>\r\n</p>"],
  [`  ${SET}\n\n${SET}\n<!doctype html>`, "<!doctype html>"],
  [`a${SET}\n  ${SET}b`, "a\nb"],
  [`a\n${when("1", "b")}\n  ${SET}c`, "a\nb\nc"],
  [twice("\n  a"), "\n  a\n  a"],
  ['<esi:include src="/f"/>\n  <esi:include src="/f"/>', "F\nF"],
  ["<esi:vars>\n  $add_header('a', 'b')\n  $add_header('c', 'd')\n</esi:vars>\na", "a"],
  [`<pre>a</pre>\n  ${SET}\n<!-- <pre> -->\n  ${SET}\nb`, "<pre>a</pre>\n<!-- <pre> -->\nb"],
])("%j responds with %j", async (source, body) => expect(await trimmed(source)).toBe(body));

const LAID_OUT = `\n  ${SET}\n  ${SET}\n`;

test.each([
  ...["pre", "PRE id=a", "textarea", "script", "style"].map((tag) => `<${tag}>${LAID_OUT}`),
  `<pre><pre></pre>${LAID_OUT}`,
  `<pre><!-- </pre> -->${LAID_OUT}`,
  `<script>"</pre>"${LAID_OUT}`,
  `<a title="a>${LAID_OUT}">`,
  when("1", "<pre>") + LAID_OUT,
  twice(`${LAID_OUT}<pre>`),
  `<esi:text><pre></esi:text>${LAID_OUT}`,
  `<esi:assign name="p" value="'<pre>'"/><esi:vars>$(p)</esi:vars>${LAID_OUT}`,
  `<esi:function name="f">${LAID_OUT}</esi:function><esi:vars>$len($f())</esi:vars>`,
  `a${SET} ${SET}b`,
  "\n  a\n  ",
])("%j stays as it is", (source) => expect(decompile(source, { trim: true })).toEqual(decompile(source)));

test("the note counts the bytes", async () => {
  const source = `é${LAID_OUT}b`;
  const result = decompile(source, { trim: true });
  expect(codesOf(result)).toEqual(["layout-trimmed"]);
  const lost = (await respond(source)).length - (await trimmed(source)).length;
  expect(result.diagnostics[0].message).toContain(` ${lost} bytes`);
});

function laidOut(choose, depth, inLoop) {
  const inner = (loops = inLoop) => laidOut(choose, depth - 1, loops);
  const test = () => choose.pick(["1==1", "1==2"]);
  const piece = () =>
    choose.one(
      () => choose.pick(["\n", "\n  ", " ", "\r\n\t"]),
      () => choose.pick(["a", "\n b\n ", "<pre>", "</pre>"]),
      () => choose.pick([SET, "<esi:vars>$(v)</esi:vars>", '<esi:include src="/f"/>']),
      inLoop && (() => when(test(), "<esi:break/>")),
      depth > 0 && (() => when(test(), inner())),
      depth > 0 && (() => twice(inner(true))),
      depth > 0 &&
        (() =>
          `<esi:try><esi:attempt>${inner()}${choose.pick(["", '<esi:include src="/gone"/>'])}</esi:attempt><esi:except>${inner()}</esi:except></esi:try>`),
    );
  return choose.some(1, 6, piece).join("");
}

test("the words of a response stay apart, and what is preformatted stays exact", () =>
  fc.assert(
    fc.asyncProperty(decisions(200), async (each) => {
      const source = laidOut(each.chooser(), 2, false);
      const reading = (body) => body.trim().match(/<pre>.*?<\/pre>|\S/gs);
      const words = (body) => body.trim().split(/\s+/);
      const [before, after] = [await respond(source), await trimmed(source)];
      expect([words(after), reading(after)]).toEqual([words(before), reading(before)]);
    }),
    runs(300, 10_000),
  ));
