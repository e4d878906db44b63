// Node runs the same program with a counter written at each place, so it says how often that place ran.
import { parse } from "acorn";
import fc from "fast-check";
import { expect, test } from "vitest";
import { run } from "../../index.ts";
import { DIRECTIVE, inNode, REQUEST } from "../support/dialect.js";
import { generateJavaScript } from "../support/generate-javascript.js";
import { generateProgram } from "../support/generate-program.js";
import { nodeOutput, URL } from "../support/library.js";
import { decisions, runs } from "../support/property.js";

/** The statements and the arms of expressions, each with its count. */
function placesOf({ statementMap, branchMap, s, b }) {
  const statements = Object.entries(statementMap).map(([key, range]) => ({ range, count: s[key] }));
  const arms = Object.entries(branchMap).flatMap(([key, { type, locations }]) =>
    type.endsWith("-expr") ? locations.map((range, at) => ({ range, count: b[key][at] })) : [],
  );
  return [...statements, ...arms];
}

function withCounters(source, places) {
  const holders = new Map();
  const visit = (node, parent) => {
    if (/Statement$|^VariableDeclaration$/.test(node.type)) holders.set(`${node.start} ${node.end}`, parent);
    for (const child of Object.values(node).flat()) if (child?.type) visit(child, node);
  };
  visit(parse(source, { ecmaVersion: "latest" }));
  const lines = source.split(/(?<=\n)/);
  const offsetOf = ({ line, column }) => lines.slice(0, line - 1).join("").length + column;
  const edits = places.flatMap(({ range }, at) => {
    const [start, end] = [offsetOf(range.start), offsetOf(range.end)];
    const holder = holders.get(`${start} ${end}`);
    const count = `counts[${at}]++`;
    const isInList = /^(?:Program|BlockStatement|SwitchCase|LabeledStatement)$/.test(holder?.type);
    const [before, after] = !holder ? [`(${count},`, ")"] : isInList ? [`${count};`, ""] : [`{${count};`, "}"];
    const from = holder?.type === "LabeledStatement" ? holder.start : start;
    return [
      [from, start - end, before],
      [end, -1e9 - start, after],
    ];
  });
  edits.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  const edited = edits.reduceRight((text, [at, , piece]) => text.slice(0, at) + piece + text.slice(at), source);
  return `const counts = Array(${places.length}).fill(0);${edited}\nprint('#' + counts);`;
}

async function expectCountsOfNode(source, request, outputOf) {
  const { coverage, diagnostics } = await run(source, { ...request, filename: "page.js", level: 0, coverage: true });
  fc.pre(
    !diagnostics.some(({ code, severity }) => severity === "error" || /^(?:limit-met|uncaught-error)$/.test(code)),
  );
  const places = placesOf(coverage["page.js"]);
  const counts = outputOf(withCounters(source, places)).split("#").at(-1).split(",");
  const labelled = (count, at) => `${places[at].range.start.line}:${places[at].range.start.column} ran ${count} times`;
  expect(places.map(({ count }, at) => labelled(count, at))).toEqual(counts.map(labelled));
}

test("coverage of the javascript dialect has Node's counts", () =>
  fc.assert(
    fc.asyncProperty(decisions(80).map(generateJavaScript), (source) =>
      expectCountsOfNode(DIRECTIVE + source, REQUEST, (counting) => inNode(counting).body),
    ),
    runs(40, 3000),
  ));

test("coverage of the js2esi dialect has Node's counts", () =>
  fc.assert(
    fc.asyncProperty(
      decisions(200).map((each) => generateProgram(each, false, true)),
      (source) => expectCountsOfNode(source, { url: URL }, nodeOutput),
    ),
    runs(60, 3000),
  ));
