import { describe, expect, test } from "vitest";
import { LIMITS } from "../../grammar/limits.ts";
import { check, compile, decompile, format, parse, parseEsi, walk } from "../../index.ts";
import { codesOf, esi, output } from "../support/library.js";

const times = (count, make, separator = "") => Array.from({ length: count }, (_, at) => make(at)).join(separator);
const nested = (open, middle, close) => (depth) => open.repeat(depth) + middle + close.repeat(depth);
const printed = (make) => (depth) => `n = int(QUERY_STRING.n); x = ${make(depth)}; print(x);`;
const inside = (open, close) => (depth) =>
  `${open.repeat(depth)} x = QUERY_STRING; ${close.repeat(depth)} print(x ? 5 : 0);`;

const ternaries = (count, subject) => `${times(count, (at) => `${subject} == ${count - 1 - at} ? ${at} : `)}-1`;

async function expectEverythingWorks(source, body) {
  expect(await output(source)).toBe(body);
  expect(format(source).diagnostics).toEqual([]);
  expect(codesOf(check(source))).not.toContain("limit");
}

describe("nesting", () => {
  describe.each([
    ["brackets", printed(nested("(", "n", ")"))],
    ["calls", printed(nested("int(", "n", ")"))],
    ["lists", printed(nested("[", "n", "]"))],
    ["operators", printed(nested("0 + (", "n", ")"))],
    ["changes of operator", printed((depth) => `n${times(depth + 1, (at) => (at % 2 ? " - 0" : " + 0"))}`)],
    ["prefixes", printed(nested("+ ", "n", ""))],
    ["assignments", printed(nested("y = ", "n", ""))],
    ["the middle of `?:`", printed(nested("n ? ", "n", " : 0"))],
    ["templates", printed(nested("`${", "n", "}`"))],
    ["method calls", printed(nested("", "n", ".trim()"))],
    ["keys", (depth) => `d = { n: 5 }; d.d = d; x = d${".d".repeat(depth - 1)}.n; print(x);`],
    ["blocks", inside("if (QUERY_STRING) {", "}")],
    ["bodies without braces", inside("if (QUERY_STRING) ", "")],
    ["loops", inside("for (const i of ONE) {", "}")],
    ["`try`", inside("try {", "}")],
  ])("of %s", (_, make) => {
    const source = (depth) => `ONE = [1]; ${make(depth)}`;
    test("works at the limit", () => expectEverythingWorks(source(LIMITS.nesting), "5"));
    test.each([LIMITS.nesting + 1, 20_000])("is refused at %i", (depth) =>
      expect(compile(source(depth)).diagnostics).toMatchObject([
        { code: "limit", message: expect.stringMatching(/limit is 200/) },
      ]),
    );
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
  ["`?:`", `n = int(QUERY_STRING.n); print(${ternaries(5000, "n")});`, "4994"],
  ["`?:` with statements in its tests", `n = int(QUERY_STRING.n); print(${ternaries(1000, "(n ? n : 0)")});`, "994"],
  [
    "`?:` in a function that is defined twice, in a loop that pushes",
    `${`function f(n) { return ${ternaries(5000, "n")}; }`.repeat(2)} l = []; for (let i = 0; i < 1; i++) l.push(f(5) + (${ternaries(5000, "i")})); print(l[0]);`,
    "9993",
  ],
  ["`??`", `print(${times(1000, (at) => `QUERY_STRING.${at === 700 ? "n" : "none"}`, " ?? ")} ?? 0);`, "5"],
  ["`||` as a default", `print(${times(224, () => "QUERY_STRING.none", " || ")} || 'last');`, "last"],
  ["`>>>`", `n = int(QUERY_STRING.n); print(n${" >>> 1".repeat(1000)});`, "0"],
  ["`Math.max`", `n = int(QUERY_STRING.n); print(Math.max(${times(1000, (at) => `n + ${at % 900}`, ", ")}));`, "904"],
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

describe.each([
  ["size", LIMITS.sourceCharacters, (size) => compile(" ".repeat(size))],
  [
    "size with imports, at 1000 characters more for each",
    LIMITS.sourceCharacters,
    (size) => compile("require('a');", { resolve: (name) => ({ name, text: " ".repeat(size - 1013) }) }),
  ],
  [
    "import depth",
    LIMITS.importDepth,
    (depth) =>
      compile("require('1');", {
        resolve: (name) => ({ name, text: name < depth ? `require('${Number(name) + 1}');` : "" }),
      }),
  ],
  [
    "inline depth",
    LIMITS.inlineDepth,
    (depth) => compile(`${times(depth, (at) => `function inline f${at}() return f${at + 1}();`)} f0();`),
  ],
  ["groups in a regex", LIMITS.nesting, (depth) => compile(`x = /${nested("(", "a", ")")(depth)}/.test(s);`)],
])("the limit on %s", (_, limit, build) => {
  test("is exact", () => expect([codesOf(build(limit)), codesOf(build(limit + 1))]).toEqual([[], ["limit"]]));
});

test("errors are reported up to the limit", () => {
  const reported = (count) => compile("x = ;\n".repeat(count)).diagnostics.length;
  expect([reported(LIMITS.reportedErrors), reported(LIMITS.reportedErrors + 1)]).toEqual([100, 100]);
});

test("a chain of `?:` is a tree of conditionals, and `walk` visits them all", () => {
  const events = [];
  walk(parse(`x = ${ternaries(20_000, "n")};`).ast, {
    Conditional: (node, parent) => events.push(parent.alternate === node || parent.type),
    leave: (node) => node.type === "Assignment" && events.push("left"),
  });
  expect(events).toEqual(["Assignment", ...Array(19_999).fill(true), "left"]);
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
