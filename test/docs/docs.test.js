import { existsSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { parseConfig } from "../../cli/settings/config-parser.ts";
import { catalogue, libraryCatalogue } from "../../grammar/diagnostics/catalogue.ts";
import { BUILTINS } from "../../grammar/esi/builtins.ts";
import { QUIRKS } from "../../grammar/esi/targets/quirks.ts";
import { engineOf, TARGETS } from "../../grammar/esi/targets/targets.ts";
import { answersTo, describeAnswer, POINTS } from "../../grammar/esi/unknowns.ts";
import { REQUEST_VARIABLES } from "../../grammar/esi/variables.ts";
import { compile } from "../../index.ts";
import { globalNames, staticNames } from "../../ir/javascript/library/globals.ts";
import { LIBRARY_METHODS, LIBRARY_STATICS, methodNames } from "../../ir/javascript/library/sources.ts";
import { esi } from "../support/library.js";

const read = (path) => readFileSync(path, "utf8");
const table = (heads, rows) =>
  [heads, heads.map(() => "---"), ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |\n`)
    .join("");
const GENERATED = "<!-- Generated from the source by `npm test -- -u`. -->";

const examples = [...read("docs/js2esi.md").matchAll(/```js\n(.*?)\n```\n\n```html\n(.*?)\n```/gs)].map((match) =>
  match.slice(1),
);

test.each(examples)("the js2esi page shows the true output of %s", (source, shown) => {
  expect(esi(source, { filename: "page.js" })).toBe(shown.replaceAll(">\n<", "><"));
});

test("the reference of diagnostics is the catalogue", async () => {
  const { rules, compiling, js2esi, javascript, pages, files } = catalogue();
  const section = (title, entries) =>
    `\n## ${title}\n\n${table(
      ["Code", "Default", "Meaning"],
      entries.map(({ code, severity, summary }) => [`\`${code}\``, severity, summary]),
    )}`;
  const intro =
    "Codes are stable. A rule or a warning can be [turned off](checking.md#turning-rules-off) or made an error by its code.\n`check` also reports `invalid-regex` for patterns in strings, and `output-size`.";
  const sections =
    section("Rules", rules) +
    section("Compiling", compiling) +
    section("Where the js2esi dialect differs from JavaScript", js2esi) +
    section("The javascript dialect", javascript) +
    section("Reading and running ESI", pages) +
    section("Files", files) +
    section("The library", libraryCatalogue());
  await expect(`${GENERATED}\n\n# Diagnostics\n\n${intro}\n${sections}`).toMatchFileSnapshot(
    resolve("docs/diagnostics.md"),
  );
});

test("the reference of built-ins is their table", async () => {
  const functions = table(
    ["Function", "Result"],
    [...BUILTINS].map(([name, { parameters, summary }]) => [`\`${name}(${parameters.join(", ")})\``, summary]),
  );
  const variables = table(
    ["Variable", "Holds"],
    [...REQUEST_VARIABLES].map(([name, summary]) => [`\`${name}\``, summary]),
  );
  const headers =
    "Their values are strings. Any other request header is `HTTP_` and its name in capitals, with `_` for `-`.";
  await expect(
    `${GENERATED}\n\n# Built-ins\n\n## Functions\n\n${functions}\n## Request variables\n\n${headers}\n\n${variables}`,
  ).toMatchFileSnapshot(resolve("docs/builtins.md"));
});

test("the reference of the standard library is its exports", async () => {
  const code = (names) => `\`${[...names].sort().join(" ")}\``;
  const methods = table(
    ["On", "Methods"],
    Object.keys(LIBRARY_METHODS).map((name) => [`\`${name}\``, code(methodNames(name))]),
  );
  const statics = table(
    ["Of", "Functions"],
    [...Object.keys(LIBRARY_STATICS), "console"].map((name) => [`\`${name}\``, code(staticNames(name))]),
  );
  const globals = globalNames().filter((name) => name in globalThis && name !== "Date");
  const [written] = read("docs/standard-library.md").split(GENERATED);
  await expect(
    `${written}${GENERATED}\n\n## Globals\n\n${code(globals)}\n\n## Methods\n\n${methods}\n## Functions\n\n${statics}`,
  ).toMatchFileSnapshot(resolve("docs/standard-library.md"));
});

test.each(
  [
    ...`${read("README.md")}${read("docs/javascript.md")}${read("docs/building.md")}`.matchAll(
      /```([jt]s)\n(.*?)```/gs,
    ),
  ].map((match) => match.slice(1)),
)("a sample in %s builds without a word", (extension, source) =>
  expect(compile(source, { filename: `page.${extension}` }).diagnostics).toEqual([]),
);

test("the tables of engines are the targets' data", async () => {
  const engines = TARGETS.map((name) => engineOf(name));
  const code = (items) => (items.length === 0 ? "None" : `\`${items.join(" ")}\``);
  const feature = (title, key) => [
    title,
    ...engines.map((engine, at) => {
      const lacking = engines[0][key].filter((item) => !engine[key].includes(item));
      if (at === 0 || lacking.length === 0) return "All";
      return lacking.length < engine[key].length / 2 ? `All but ${code(lacking)}` : code(engine[key]);
    }),
  ];
  const limits = ({ limits }) =>
    Object.entries(limits)
      .map(([name, most]) => `\`${name}\` ${most}`)
      .join(", ");
  const features = table(
    ["", ...TARGETS.map((name) => `\`${name}\``)],
    [
      ...["Tags", "Attributes", "Operators", "Functions", "Variables"].map((title) =>
        feature(title, title.toLowerCase()),
      ),
      ["Limits", ...engines.map(limits)],
    ],
  );
  const namesWhere = (test) => TARGETS.filter((_, at) => test(engines[at])).join(", ");
  const quirks = table(
    ["Quirk", "The engine", "Of"],
    Object.entries(QUIRKS).map(([key, text]) => [`\`${key}\``, text, namesWhere(({ quirks }) => quirks.includes(key))]),
  );
  const points = table(
    ["Point", "Answer", "Meaning", "Known for"],
    POINTS.flatMap((point) =>
      answersTo(point).map((answer, at) => [
        at === 0 ? `\`${point}\`` : "",
        `\`${answer}\``,
        describeAnswer(point, answer),
        namesWhere(({ answers }) => answers[point] === answer),
      ]),
    ),
  );
  const [written] = read("docs/engines.md").split(GENERATED);
  await expect(
    `${written}${GENERATED}\n\n## What each engine has\n\n${features}\n## Quirks\n\n${quirks}\n## Points and answers\n\n${points}`,
  ).toMatchFileSnapshot(resolve("docs/engines.md"));
});

test("the sample config follows the schema", () => {
  expect(parseConfig(/```json\n(.*?)```/s.exec(read("docs/cli.md"))[1]).problems).toEqual([]);
});

test.each(globSync(["README.md", "docs/*.md"]))("the links in %s lead somewhere", (page) => {
  const anchorsOf = (path) =>
    [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const links = [...read(page).matchAll(/\]\(([\w./-]+)(?:#([\w-]+))?\)/g)];
  const broken = links.filter(([, file, anchor]) => {
    const path = join(dirname(page), file);
    return !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the README shows the true output of its first example", () => {
  const [, source, shown] = /```ts\n(.*?)```.*?```html\n(.*?)\n```/s.exec(read("README.md"));
  expect(compile(source, { filename: "price.ts", level: 9, banner: false }).code).toBe(shown.replaceAll(">\n<", "><"));
});
