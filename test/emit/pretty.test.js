import { eachMapping, TraceMap } from "@jridgewell/trace-mapping";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compile, run } from "../../index.ts";
import { FRAGMENTS, generateProgram } from "../support/generate-program.js";
import { esi, fetcherOf, page, URL } from "../support/library.js";
import { decisions, runs } from "../support/property.js";

const SOURCE = `if (QUERY_STRING.s) {
  a = 1;
  print('x', a);
} else {
  try {
    include('/a');
  } catch {
    print('y');
  }
}`;

test("lines break inside start tags and between children", () =>
  expect(esi(SOURCE, { pretty: true })).toBe(`<esi:choose>
  <esi:when test="$(QUERY_STRING{'s'})"
    ><esi:assign name="a" value="1"
    />x$(a)</esi:when>
  <esi:otherwise
    ><esi:try>
      <esi:attempt
        ><esi:include src="/a"/></esi:attempt>
      <esi:except
        >y</esi:except>
    </esi:try></esi:otherwise>
</esi:choose>`));

test("the banner keeps its bytes", () => {
  const banner = compile("").code;
  expect(compile(SOURCE, { pretty: true }).code.slice(0, banner.length)).toBe(banner);
});

test.each(["fastly", "varnish", "trafficserver", "esi-1.0"])("the output for %s is left alone", (target) => {
  const source = "include('/a'); include('/b');";
  expect(esi(source, { target, pretty: true })).toBe(esi(source, { target }));
});

test("a target file that only answers points gets the layout", () =>
  expect(esi(SOURCE, { target: { version: 1, answers: { overflow: "wraps" } }, pretty: true })).toContain("\n"));

test.each([
  "printraw('<esi:text>'); a = 1; if (a) print('x'); printraw('</esi:text>');",
  "esi.hidden(() => { a = 1; if (a) print('--'); print('>'); });",
  "esi.inline({ name: '/i' }, () => { a = 1; if (a) print('x'); });",
  "function f(v) { if (v) print('x'); else print('y'); } print(len(f(1)));",
])("%s responds the same", async (source) =>
  expect(await page(esi(source, { pretty: true }))).toBe(await page(esi(source))),
);

test("a source map points at the same tags", () => {
  const mapped = (pretty) => {
    const { code, map } = compile(SOURCE, { sourceMap: true, pretty });
    const lines = code.split("\n");
    const found = [];
    eachMapping(new TraceMap(map), ({ generatedLine, generatedColumn, originalLine, originalColumn }) =>
      found.push([originalLine, originalColumn, /^<?[\w:]*/.exec(lines[generatedLine - 1].slice(generatedColumn))[0]]),
    );
    return found;
  };
  expect(mapped(true)).toContainEqual([2, 2, "<esi:assign"]);
  expect(mapped(true)).toEqual(mapped(false));
});

test("a generated program responds the same", () =>
  fc.assert(
    fc.asyncProperty(decisions(150), fc.constantFrom(0, 7, 9), async (each, level) => {
      const source = generateProgram(each, true);
      const respond = async (pretty) => {
        const options = { url: URL, seed: 3, fetch: fetcherOf(FRAGMENTS) };
        const { status, headers, body } = await run(esi(source, { level, pretty }), options);
        return { status, headers, body };
      };
      expect(await respond(true)).toEqual(await respond(false));
    }),
    runs(100, 3000),
  ));
