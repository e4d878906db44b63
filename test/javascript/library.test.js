// Each function of the standard library against the built-in that it stands for: its source under Node, and compiled.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compile, parseEsi, run, walk } from "../../index.ts";
import { staticNames } from "../../ir/javascript/library/globals.ts";
import { each } from "../../ir/javascript/library/iterators.js";
import { exportsOf, LIBRARY_METHODS, LIBRARY_STATICS, methodNames } from "../../ir/javascript/library/sources.ts";
import { DIRECTIVE, RIVAL_TARGETS } from "../support/dialect.js";
import { EFFECTS, FORMS } from "../support/generate-javascript-expressions.js";
import { CALLS, RECEIVERS } from "../support/library-calls.js";
import { runs } from "../support/property.js";

const MODULES = import.meta.glob("../../ir/javascript/library/*.js", { eager: true });
const filesOf = (owner) =>
  owner === "global" ? [owner] : (LIBRARY_METHODS[owner] ?? [LIBRARY_STATICS[owner.replace(/\.$/, "")]]);
const ownFunction = (owner, name) =>
  filesOf(owner)
    .map((file) => MODULES[`../../ir/javascript/library/${file}.js`][name])
    .find(Boolean);

const text = fc
  .array(fc.constantFrom(...'aabbA10 ,-+%&="\\\n$.', "$&", "$1", "%41", "0x", "ab"), { maxLength: 6 })
  .map((pieces) => pieces.join(""));
const small = fc.integer({ min: -4, max: 8 });
const inputs = fc.record({
  t: text,
  u: text.map((each) => each.slice(0, 2)),
  i: small,
  j: small,
  k: fc.oneof(small, fc.integer({ min: -(2 ** 31) + 1, max: 2 ** 31 - 1 })),
  l: fc.array(fc.integer({ min: -3, max: 11 }), { maxLength: 7 }),
});

const READ_INPUTS = `const text = (key) => decodeURIComponent(QUERY_STRING[key] ?? ''), number = (key) => parseInt(text(key), 10) | 0;
const t = text('t'), u = text('u'), i = number('i'), j = number('j'), k = number('k');
const l = text('l').split(',').filter(Boolean).map((each) => parseInt(each, 10) | 0);\n`;

const isCollection = (owner) => /^(?:Map|Set|URLSearchParams)$/.test(owner);
const givesIterable = (owner, name) =>
  (!owner.endsWith(".") && /^(?:keys|values|entries|matchAll|add)$/.test(name)) || `${owner}.${name}` === "Map.set";

/** Prints the result and what has become of the receiver, or the kind of error. */
function programFor(owner, name, args, isOwn) {
  const isMethod = owner in RECEIVERS;
  const spread = (code) => (isOwn ? `listed(${code})` : `[...${code}]`);
  const made = isCollection(owner) ? `${isOwn ? "construct" : `new ${owner}`}(${RECEIVERS[owner]})` : RECEIVERS[owner];
  const path = isMethod ? `receiver.${name}` : owner === "global" ? name : owner + name;
  const call = isOwn ? `own(${isMethod ? "receiver, " : ""}${args})` : `${path}(${args})`;
  const after = isCollection(owner) ? spread("receiver") : /^(?:Array|Object)$/.test(owner) ? "receiver" : "0";
  return `const receiver = ${made ?? 0};
    try { const result = ${givesIterable(owner, name) ? spread(call) : call}; print(typeof result, JSON.stringify(result), JSON.stringify(${after})); } catch { print('throws'); }`;
}

function listed(collection) {
  const items = [];
  each(collection, (item) => items.push(item));
  return items;
}

function underNode(source, names) {
  let printed = "";
  const all = {
    ...structuredClone(names.values),
    ...names.functions,
    listed,
    print: (...parts) => (printed += parts.map(String).join("")),
  };
  new Function(...Object.keys(all), `"use strict";${source}`)(...Object.values(all));
  return printed;
}

function libraryDepth(code) {
  const callees = new Map();
  walk(parseEsi(code).ast, {
    Function(node) {
      const names = callees.set(node.name, []).get(node.name);
      walk({ type: "Document", body: node.body }, { Call: ({ name }) => names.push(name) });
    },
  });
  const depthOf = (name, open) =>
    name.startsWith("jsl_") && !open.includes(name)
      ? 1 + Math.max(0, ...callees.get(name).map((callee) => depthOf(callee, [...open, name])))
      : 0;
  return Math.max(0, ...[...callees.keys()].map((name) => depthOf(name, [])));
}

const ROWS = Object.entries(CALLS).flatMap(([owner, calls]) =>
  Object.entries(calls).flatMap(([name, forms]) => [forms].flat().map((args) => [owner, name, args])),
);

describe.each(ROWS)("%s %s(%s)", (owner, name, args) => {
  const source = programFor(owner, name, args, false);
  const functions = { own: ownFunction(owner, name), construct: ownFunction(owner, "construct") };

  // The compiler itself provides the others.
  test.runIf(functions.own)("under Node", () =>
    fc.assert(
      fc.property(inputs, (values) => {
        expect(underNode(programFor(owner, name, args, true), { values, functions })).toBe(
          underNode(source, { values }),
        );
      }),
      runs(100, 5000),
    ),
  );

  test("compiled", async () => {
    const { code, diagnostics } = compile(DIRECTIVE + READ_INPUTS + source);
    expect(diagnostics).toEqual([]);
    expect(libraryDepth(code)).toBeLessThanOrEqual(2);
    await fc.assert(
      fc.asyncProperty(inputs, fc.constantFrom(...RIVAL_TARGETS), async (values, target) => {
        const url = `/?${Object.entries(values)
          .map(([key, value]) => `${key}=${encodeURIComponent(value)}`)
          .join("&")}`;
        expect((await run(code, { url, target })).body).toBe(underNode(source, { values }));
      }),
      runs(25, 1000),
    );
  });
});

const SUPPORTED = [
  ...Object.keys(LIBRARY_METHODS).flatMap((owner) => methodNames(owner).map((name) => [owner, name])),
  ...Object.keys(LIBRARY_STATICS).flatMap((owner) => staticNames(owner).map((name) => [`${owner}.`, name])),
  ...exportsOf("global").map((name) => ["global", name]),
];

test("every supported function has a row", () =>
  expect(SUPPORTED.filter(([owner, name]) => CALLS[owner]?.[name] === undefined)).toEqual([]));

test("the generator of programs calls every supported function", () => {
  const forms = [...Object.values(FORMS).flat(), ...EFFECTS].join(" ");
  const spelling = ([owner, name]) => `${owner === "global" ? "" : owner.endsWith(".") ? owner : "."}${name}(`;
  expect(SUPPORTED.filter((entry) => !forms.includes(spelling(entry)))).toEqual([]);
});
