import fc from "fast-check";
import { expect, test } from "vitest";
import { formatJs } from "../../emit/js-format.ts";
import { SourceFile } from "../../grammar/source/sources.ts";
import { check, format, parse } from "../../index.ts";
import { parseJs } from "../../parser/js/parse.ts";
import { runs } from "../support/property.js";

const NEXT = "// jslite-disable-next-line undefined-variable";
const HERE = "// jslite-disable-line undefined-variable";
const LONG = `'${"long ".repeat(18)}'`;

const formatted = (source) => formatJs(parseJs(new SourceFile("page.js", source, 0)), parseJs);
const unset = (source) =>
  check(source)
    .diagnostics.filter(({ code }) => code === "undefined-variable")
    .map(({ start, end, line }) => ({ name: source.slice(start, end), line }));
const reported = (source) => unset(source).map(({ name }) => name);

test.each([
  ["a template", `${NEXT}\nprint(\`\n\${a}\n\${b}\`);\nprint(c);`, "c"],
  ["a call that gets wrapped", `${NEXT}\nprint(${LONG}, a, b, ${LONG});\nprint(c);`, "c"],
  ["a call that gets wrapped, from its end", `print(${LONG}, a, b, ${LONG}); ${HERE}\nprint(c);`, "c"],
  ["a call that gets joined", `print(a,\n${NEXT}\nb);\nprint(c);`, "c"],
  ["an if on one line", `${NEXT}\nif (a) { print(b); } else { print(d); }\nprint(c);`, "c"],
  ["an if on one line, from its end", `if (a) { print(b); } else { print(d); } ${HERE}\nprint(c);`, "c"],
  ["a function", `${NEXT}\nexport function f() { return a; }\nprint(c);`, "c"],
  ["the head of an if, and not its body", `if (a && ${LONG} && b) { ${HERE}\n  print(c);\n}`, "c"],
  ["a later branch", `if (c) {\n  print(d);\n  ${NEXT}\n} else if (a) { print(b); }`, "c d"],
  ["one statement of a body", `if (c) {\n  ${NEXT}\n  print(a);\n  print(d);\n}`, "c d"],
  ["one statement of a callback", `c.forEach((x) => {\n  ${NEXT}\n  print(a);\n  print(x, d);\n});`, "c d"],
  ["one statement of a case", `switch (c) {\n  case 1:\n    print(d);\n    print(a); ${HERE}\n}`, "c d"],
  ["the statement after other comments", `${NEXT}\n// jslite-disable-next-line other\n/* why */\nprint(a);`, ""],
  ["a line that another comment names too", `${NEXT}\nprint(a); // jslite-disable-line other`, ""],
  ["nothing after an empty line", `${NEXT}\n\nprint(c);`, "c"],
  ["nothing from the end of a body", `if (c) {\n  print(d);\n  ${NEXT}\n}\nprint(e);`, "c d e"],
  ["two statements", `${NEXT}\nprint(a); print(b);\nprint(c);`, "c"],
  ["two statements, from their end", `print(a); print(b); ${HERE}\nprint(c);`, "c"],
  ["a choice, from inside", `printv(a\n  ? 1\n  ${NEXT}\n  : b);\nprint(c);`, "c"],
  ["a declaration, from inside", `export const x = 1,\n  ${NEXT}\n  y = a;\nprint(c);`, "c"],
])("a comment for a line covers %s, before and after formatting", (_, source, names) =>
  expect([source, formatted(source)].map((text) => reported(text).join(" "))).toEqual([names, names]),
);

test("formatting moves a comment only where it would lose its code", () => {
  expect(formatted(`if(a){print(b)} ${HERE}`)).toBe(`if (a) {\n  print(b);\n} ${HERE}\n`);
  expect(formatted(`print(a); print(b); ${HERE} -- why`)).toBe(
    `${NEXT} -- why\nprint(a);\n${NEXT} -- why\nprint(b);\n`,
  );
});

test("in a page, a comment covers one line", () => {
  const page = "<!-- jslite-disable-next-line -->\n<esi:vars>$(a)\n$(b)</esi:vars>";
  expect(check(page, { language: "esi" }).diagnostics).toMatchObject([{ code: "undefined-variable", line: 3 }]);
});

/** `?` is a name that nothing sets, `_` a statement, and each space a place for a line break or a comment. */
const SIMPLE = [
  "print( ? , ? );",
  `print( ? , '${"long".repeat(25)}' , ? );`,
  "x = ? + ? ;",
  "let y = ? , z = [ ? , { k: ? } ] ;",
  "x = ? .trim() .split( ? ) ;",
  "print(`a\n${ ? }\n${?}`);",
];
const COMPOUND = [
  "if ( ? && ? ) _",
  "if ( ? ) { _ _ } else if ( ? ) { _ } else { _ }",
  "for ( const\tv\tof ? ) { _ _ }",
  "do { _ } while ( ? );",
  "switch ( ? ) { case ? : _ _ default: { _ } }",
  "try { _ } catch { _ }",
  "?.forEach( (each)=> { _ _ } );",
  "{ _ _ }",
];
const GAPS = [
  ...Array(24).fill(" "),
  ...Array(6).fill("\n"),
  ...[`\n${NEXT}\n`, ` ${NEXT}\n`, ` ${HERE}\n`, " /* jslite-disable-line */ ", " /* jslite-disable-next-line */ "],
];

function generate(choices) {
  let used = 0;
  let names = 0;
  const pick = (items) => items[choices[used++ % choices.length] % items.length];
  const statement = (depth) =>
    pick(depth > 0 ? [...SIMPLE, ...COMPOUND] : SIMPLE).replace(/_/g, () =>
      statement(depth - 1).replace(/^let.*/, "{ $& }"),
    );
  return ` ${statement(2)} ${statement(1)} `.replace(/[ ?]/g, (mark) => (mark === "?" ? `u${names++}` : pick(GAPS)));
}

test("all that is on a comment's line is silenced, and formatting brings nothing back", () =>
  fc.assert(
    fc.property(fc.array(fc.noBias(fc.nat()), { minLength: 200, maxLength: 200 }).map(generate), (source) => {
      expect(parse(source).diagnostics).toEqual([]);
      const lines = ["", ...source.split("\n")];
      const before = unset(source);
      const isNamed = ({ line }) => /disable-line/.test(lines[line]) || /disable-next-line/.test(lines[line - 1]);
      expect(before.filter(isNamed)).toEqual([]);
      const code = formatted(source);
      expect(reported(code).filter((name) => !before.some((each) => each.name === name))).toEqual([]);
      expect(formatted(code)).toBe(code);
    }),
    { ...runs(300, 10_000), endOnFailure: true },
  ));

test("two comments that move before one statement both hold", () => {
  const source =
    "// jslite-disable-next-line unused-variable\nx = a; y = b; // jslite-disable-line undefined-variable\n";
  expect(check(format(source).code).diagnostics).toEqual([]);
});
