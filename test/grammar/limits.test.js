import { describe, expect, test } from "vitest";
import { LIMITS } from "../../grammar/limits.ts";
import { check, compile, decompile, format, parseEsi } from "../../index.ts";
import { codesOf, esi, output } from "../support/library.js";

const times = (count, make, separator = "") => Array.from({ length: count }, (_, at) => make(at)).join(separator);
const nested = (open, middle, close) => (depth) => open.repeat(depth) + middle + close.repeat(depth);
const printed = (make) => (depth) => `n = int(QUERY_STRING.n); print(${make(depth)});`;

async function expectEverythingWorks(source, body) {
  expect(await output(source)).toBe(body);
  expect(format(source).diagnostics).toEqual([]);
  expect(codesOf(check(source))).not.toContain("limit");
}

describe("nesting", () => {
  describe.each([
    ["brackets", printed(nested("(", "n", ")")), "5", 1],
    ["calls", printed(nested("int(", "n", ")")), "5", 2],
    ["operators", printed(nested("0 + (", "n", ")")), "5", 1],
    ["ternaries", printed(nested("!n ? 0 : ", "n", "")), "5", 1],
    ["templates", printed(nested("`${", "n", "}`")), "5", 1],
    ["blocks", nested("if (QUERY_STRING) {", "print(5);", "}"), "5", 1],
    ["loops", nested("for (const i of [QUERY_STRING]) {", "print(5);", "}"), "5", 1],
  ])("of %s", (_, make, body, levelsEach) => {
    test("works just below the limit", () =>
      expectEverythingWorks(make(Math.floor((LIMITS.nesting - 6) / levelsEach)), body));
    test("is refused far past it", () =>
      expect(compile(make(20_000)).diagnostics).toMatchObject([
        { code: "limit", message: expect.stringMatching(/limit is 200/) },
      ]));
  });

  test("of tags", () => {
    const page = nested("<esi:vars>", "a", "</esi:vars>");
    expect(decompile(page(LIMITS.esiNesting)).code).toBe("printv('a');\n");
    expect(parseEsi(page(20_000)).diagnostics).toMatchObject([
      { code: "limit", message: expect.stringMatching(/limit is 640/) },
    ]);
  });
});

test.each([
  ["a sum", `n = int(QUERY_STRING.n); print(${times(20_000, () => "n", " + ")});`, "100000"],
  [
    "a disjunction",
    `n = int(QUERY_STRING.n); if (${times(5000, (at) => `n == ${4999 - at}`, " || ")}) print('a');`,
    "a",
  ],
  [
    "else if",
    `n = int(QUERY_STRING.n); ${times(3000, (at) => `if (n == ${2999 - at}) print(${at});`, " else ")}`,
    "2994",
  ],
  [
    "else if with statements in its tests",
    `n = int(QUERY_STRING.n); ${times(1000, (at) => `if ((n ? n : 0) == ${999 - at}) print(${at});`, " else ")}`,
    "994",
  ],
  ["variables", `v0 = QUERY_STRING.s; ${times(5000, (at) => `v${at + 1} = v${at};`)} print(v5000.slice(1));`, "ello"],
  ["assignments", `v = int(QUERY_STRING.n); ${times(5000, () => "v = v % 7 + 7;")} print(v);`, "12"],
])("a long chain is not nesting: %s", (_, source, body) => expectEverythingWorks(source, body));

test.each([
  ["size", " ".repeat(LIMITS.sourceCharacters + 1), /too large/],
  ["import depth", "require('0');", /depth limit/],
  ["inline depth", `${times(100, (at) => `function inline f${at}() return f${at + 1}();`)} f0();`, /limit of 64/],
  [
    "inline expansion",
    `${times(40, (at) => `function inline f${at}() return f${at + 1}() + f${at + 1}();`)} f0();`,
    /total size/,
  ],
])("the limit on %s", (_, source, message) => {
  const resolve = (path) => ({ name: path, text: `require('${Number(path) + 1}');` });
  expect(compile(source, { resolve }).diagnostics).toMatchObject([
    { code: "limit", message: expect.stringMatching(message) },
  ]);
});

test.each(["constructor", "__proto__", "toString", "hasOwnProperty", "valueOf"])(
  "`%s` is an ordinary name",
  async (name) => {
    const source = `function ${name}(${name}) { return ${name}; } ${name} = { ${name}: ${name}(QUERY_STRING.n) }; print(${name}.${name}, QUERY_STRING.${name} ?? '-');`;
    await expectEverythingWorks(source, "5-");
    expect(await output(decompile(esi(source)).code)).toBe("5-");
    expect(codesOf(compile(`a.${name}(1, 2);`))).toHaveLength(1);
    expect(codesOf(parseEsi(`<esi:${name}/>`))).toEqual(["unknown-tag"]);
  },
);
