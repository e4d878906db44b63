import { describe, expect, test } from "vitest";
import { check, compile, parseEsi, walk } from "../../index.ts";
import { analyze } from "../../ir/analyze/analyze.ts";
import { findBoundary } from "../../ir/analyze/boundary.ts";
import { localize } from "../../ir/optimize/localize.ts";
import { esi, INPUTS, output } from "../support/library.js";

function factsOf(source, keep = [], more = []) {
  const body = [...parseEsi(esi(source, { level: 0 })).ast.body, ...more];
  return analyze(body, findBoundary(body, keep, []));
}

const definitionIn = ({ body }, name) => body.find((node) => node.type === "Function" && node.name === name);
const usageIn = (facts, name) => facts.usageOf(facts.symbols.variable(name));

describe("symbols", () => {
  test("say what a name is", () => {
    const raw = { type: "Raw", start: 0, end: 0, text: "$(seen)" };
    const { symbols } = factsOf("for (row of GEO) print(row_index, shown);", ["shown"], [raw]);
    const kinds = ["row", "GEO", "HTTP_X", "ARGS", "MATCHES"].map((name) => symbols.variable(name).kind);
    expect(kinds).toEqual(["global", "request", "request", "arguments", "captures"]);
    expect(symbols.variable("row_index").companionOf).toBe(symbols.variable("row"));
    expect(symbols.variable("shown")).toMatchObject({ isPinned: true, isInRawText: false });
    expect(symbols.variable("seen")).toMatchObject({ isPinned: false, isInRawText: true });
  });

  test("tell apart locals of one name, and leave a global one symbol", () => {
    const facts = factsOf("g = 1; function a(x) { return x + g; } function b(x) { return x - g; }");
    const { variables } = facts.after(localize(facts));
    expect([...variables.values()].map(({ symbol, users }) => [symbol.name, symbol.kind, users.length]).sort()).toEqual(
      [
        ["g", "global", 2],
        ["x#0", "local", 1],
        ["x#1", "local", 1],
      ],
    );
  });

  test("have readable names in the passes' output, and none of those in the result", () => {
    const passes = new Map();
    const source = "function a(x) { return x + rand(); } function b(x) { return x - rand(); } print(a(GEO), b(GEO));";
    const { code } = compile(source, { level: 8, onPass: (pass, text) => passes.set(pass, text) });
    expect(new Set(passes.get("localize").match(/x#\d+/g)).size).toBe(2);
    expect(code).not.toContain("#");
  });

  test("stay out of the tree that parseEsi returns", () => {
    const keys = new Set();
    const { ast } = parseEsi(esi("function f(x) { return x; } for (a of GEO) print(f(a));"));
    walk(ast, {
      enter(node) {
        for (const key of Object.keys(node)) keys.add(key);
      },
    });
    expect(keys).toContain("item");
    expect(keys).not.toContain("symbol");
  });

  test("survive the unrolling of a loop", async () => {
    const source = `${INPUTS} let t = s; for (x of ['a', 'b']) t = t + x + n; print(t);`;
    expect(esi(source, { level: 9 })).not.toContain("foreach");
    expect(await output(source, { level: 9 })).toBe("Helloa5b5");
  });

  test("are found for a name with any number of a loop's suffixes", () => {
    const { diagnostics } = check(`print(a${"_end".repeat(30_000)});`);
    expect(diagnostics.map(({ code }) => code)).toEqual(["undefined-variable"]);
  });
});

describe("analysing again", () => {
  const source = "g = 1; function a() { return g; } function b() { g = 2; return a() + g; } print(b());";
  const withoutStore = (facts) =>
    facts.body.map((node) => (node === definitionIn(facts, "b") ? { ...node, body: node.body.slice(1) } : node));

  test("keeps the summary of a function that has not changed", () => {
    const before = factsOf(source);
    const after = before.after(withoutStore(before));
    const summaryIn = (facts, name) => facts.summaries.get(definitionIn(facts, name));
    expect(summaryIn(after, "a").returns).toHaveLength(1);
    expect(summaryIn(after, "a")).toBe(summaryIn(before, "a"));
    expect(summaryIn(after, "b")).not.toBe(summaryIn(before, "b"));
    expect(after.summaries.size).toBe(2);
  });

  test("draws new conclusions, and leaves the old ones and the shared summaries as they were", () => {
    const before = factsOf(source);
    const after = before.after(withoutStore(before));
    const counts = (facts) => [usageIn(facts, "g").assigns.length, usageIn(facts, "g").reads.length];
    const g = before.symbols.variable("g");
    expect([counts(before), before.isVolatile(g)]).toEqual([[2, 2], true]);
    expect([counts(after), after.isVolatile(g)]).toEqual([[1, 2], false]);
    expect(after.summaries.get(definitionIn(after, "a")).variables[0].reads).toHaveLength(1);
  });

  test("a pass that skips unchanged functions comes back to one that another pass has changed", () => {
    // The comparison folds only once the argument has moved in, which takes the second round.
    const late = "function f(k) { if (k == 1) return rand(); add_header('X-Late', 'y'); return 0; }";
    const code = esi(`${late} function one() { return 1; } print(f(one()), f(one()));`, { level: 9 });
    expect(code).toContain("$rand()");
    expect(code).not.toContain("X-Late");
  });
});
