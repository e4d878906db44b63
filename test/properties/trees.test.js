// Random trees, judged by what their text does.
import { readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compile, parse, parseEsi, print, run } from "../../index.ts";
import { esi, js } from "../../ir/pipeline/builders.ts";
import { runs } from "../support/property.js";

const RUNS = runs(200, 2000);
const PIECES = [
  ..."<>-$\\'\"`(){}/!|\n\r\ta é",
  ...["<esi:debug/>", "</esi:vars>", "</esi:assign>", "</esi:text>", "<esi:", "esi:", "<!--esi", "!--esi", "-->", "--"],
  ...["$(HTTP_HOST)", "$str(1)", "$" + "{1}", "'''", "*/", "&quot;"],
];
const hostile = fc.array(fc.constantFrom(...PIECES), { maxLength: 5 }).map((pieces) => pieces.join(""));

function printed(tree) {
  const { code, diagnostics } = print(tree);
  expect(diagnostics).toEqual([]);
  return code;
}

const OPERATORS = "?? || && | ^ & == !== < >= << >>> + - * / % **".split(" ");

/** Pairs of a node, and its text with every bracket. */
const { expression } = fc.letrec((tie) => {
  const sub = tie("expression");
  const form = (parts, make) => fc.tuple(...parts).map((each) => make(...each));
  return {
    expression: fc.oneof(
      { maxDepth: 4 },
      fc
        .oneof(fc.integer({ min: -3, max: 3 }), fc.constant(1.5), hostile)
        .map((v) => [js.value(v), `(${JSON.stringify(v)})`]),
      form([sub, fc.constantFrom(...OPERATORS), sub], ([l, x], op, [r, y]) => [js.binary(l, op, r), `(${x}${op}${y})`]),
      form([fc.constantFrom("-", "+", "!", "~", "typeof"), sub], (op, [n, x]) => [js.unary(op, n), `(${op}${x})`]),
      form([sub, sub, sub], ([t, x], [c, y], [a, z]) => [js.conditional(t, c, a), `(${x}?${y}:${z})`]),
      form([sub, sub], ([l, x], [r, y]) => [{ type: "Sequence", expressions: [l, r] }, `(${x},${y})`]),
      form([sub], ([n, x]) => [js.assign("v", n), `(v=${x})`]),
      form([sub], ([n, x]) => [js.call(js.arrow([], n)), `((()=>${x})())`]),
      form([sub], ([n, x]) => [js.call(js.member(n, "toString")), `(${x}.toString())`]),
      form([sub, hostile], ([n, x], key) => [js.member(js.object({ [key]: n }), key), x]),
      form([hostile, sub], (text, [n, x]) => [
        js.template([text, text], n),
        `([${JSON.stringify(text)}].flatMap(t=>[t,${x},t]).join(''))`,
      ]),
    ),
  };
});

test("an expression means to Node what its tree does", () =>
  fc.assert(
    fc.property(expression, ([node, bracketed]) => {
      const [ours, wanted] = runInNewContext(`[eval(code), ${bracketed}]`, {
        code: printed(js.program([js.id("undefined"), node])),
      });
      expect(ours).toBe(wanted);
    }),
    RUNS,
  ));

test.each(["javascript", "js2esi"])("a string of the %s dialect stays text", (dialect) =>
  fc.assert(
    fc.asyncProperty(hostile, async (text) => {
      const { code } = compile(js.program([js.call("print", text, js.template([text]))], dialect));
      expect((await run(code)).body).toBe(text + text);
    }),
    RUNS,
  ),
);

/** Pairs of statements, and what they print. */
const { body } = fc.letrec((tie) => {
  const text = (make) => hostile.map((each) => [make(each), each]);
  const silent = (make) => hostile.map((each) => [make(each), ""]);
  const around = (make) => tie("body").map(([nodes, output]) => [[make(nodes)], output]);
  const item = fc.oneof(
    { maxDepth: 3 },
    text((each) => [each]),
    text((each) => [esi.call("str", each)]),
    text((each) => [esi.variable("unset", undefined, each)]),
    text((each) => [esi.assign("v", each), esi.variable("v")]),
    text((each) => [esi.assign("d", esi.dictionary({})), esi.assign("d", each, each), esi.variable("d", each)]),
    text((each) => [esi.foreach("i", esi.list([each]), [esi.variable("i")])]),
    text((each) => [esi.include("/echo", { method: "POST", entity: each })]),
    text((each) => [{ type: "Verbatim", tag: "text", text: each }]),
    silent((each) => [esi.comment(each)]),
    silent((each) => [esi.remove(each)]),
    around(esi.hidden),
    around((nodes) => esi.choose([esi.when(1, nodes)])),
    around((nodes) => ({ type: "Section", tag: "vars", body: esi.document(nodes).body })),
  );
  const joined = (items) => [items.flatMap(([nodes]) => nodes), items.map(([, output]) => output).join("")];
  return { body: fc.array(item, { maxLength: 4 }).map(joined) };
});

test("text stays text wherever it stands in a page", () =>
  fc.assert(
    fc.asyncProperty(body, async ([nodes, output]) => {
      const code = printed(esi.document(nodes));
      expect((await run(code, { fetch: (request) => request.body ?? "" })).body, code).toBe(output);
    }),
    RUNS,
  ));

const objectsIn = (value) =>
  typeof value === "object" && value !== null ? [value, ...Object.values(value).flatMap(objectsIn)] : [];

test.each([
  ["test/fixtures/programs/modern-syntax.js", parse],
  ["test/fixtures/javascript/typed-page.ts", parse],
  ["test/fixtures/pages/every-tag.esi", parseEsi],
])("damage to the tree of %s gives code or an error, and never an exception", (filename, parser) => {
  const source = readFileSync(filename, "utf8");
  const { ast } = parser(source, { filename });
  const junk = fc.constantFrom(undefined, null, -1, 1e9, true, "", "a b", "Block", [], [null], {});
  fc.assert(
    fc.property(
      fc.noBias(fc.nat()),
      fc.noBias(fc.nat()),
      fc.option(junk, { nil: "other", freq: 2 }),
      (at, field, value) => {
        const tree = structuredClone(ast);
        const objects = objectsIn(tree);
        const victim = objects[at % objects.length];
        const keys = Object.keys(victim);
        victim[keys[field % keys.length] ?? 0] = value === "other" ? objects[field % objects.length] : value;
        const { code, diagnostics } = print(tree, at % 2 ? { source } : {});
        expect(diagnostics.map(({ code }) => code)).toEqual(code === undefined ? ["invalid-tree"] : []);
      },
    ),
    RUNS,
  );
});
