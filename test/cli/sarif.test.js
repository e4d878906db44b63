import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { sarifReport } from "../../cli/report/sarif.ts";
import { catalogue } from "../../grammar/diagnostics/catalogue.ts";
import { check } from "../../index.ts";
import { project } from "../support/cli.js";

const [FINDING] = check("print(unset);", { filename: "./src/a.js" }).diagnostics;

test("every code has one rule, with the texts that GitHub requires and within its limits", () => {
  const codes = Object.values(catalogue()).flatMap((entries) => entries.map(({ code }) => code));
  const { rules } = sarifReport(codes.map((code) => ({ ...FINDING, code }))).runs[0].tool.driver;
  expect(rules.map(({ id }) => id)).toEqual([...new Set(codes)]);
  for (const { id, shortDescription, fullDescription, help } of rules)
    for (const { text } of [shortDescription, fullDescription, help])
      expect(text, id).toMatch(/^(?=.{10,1024}$)([^{}]|\{\{|\}\})+$/);
  expect(rules.find(({ id }) => id === "undefined-variable")).toMatchObject({
    shortDescription: { text: "A variable is read but never set, so it is empty." },
    fullDescription: { text: expect.stringMatching(/^A variable is read.*`globals`/) },
    help: { text: expect.stringContaining("jslite-disable-next-line undefined-variable") },
  });
});

test("braces are doubled in messages, and not in the text of a fix", () => {
  const notes = [{ ...FINDING, message: "in `{}`" }];
  const finding = { ...FINDING, message: "`$(a{0})`", hint: "Use `{`.", notes, fix: { start: 0, end: 1, text: "{}" } };
  expect(sarifReport([finding]).runs[0].results).toMatchObject([
    {
      message: { text: "`$(a{{0}})`. Use `{{`." },
      locations: [{ physicalLocation: { artifactLocation: { uri: "src/a.js" } } }],
      relatedLocations: [{ message: { text: "in `{{}}`" } }],
      fixes: [{ artifactChanges: [{ replacements: [{ insertedContent: { text: "{}" } }] }] }],
    },
  ]);
});

test("only a report with an absolute path names the working folder", async () => {
  const { jslite, path, folder } = project({ "a.js": "print(unset);" });
  const invocations = async (file) =>
    JSON.parse((await jslite(["check", file, "--format", "sarif"])).stdout).runs[0].invocations;
  expect(await invocations("a.js")).toBeUndefined();
  expect(await invocations(path("a.js"))).toMatchObject([{ workingDirectory: { uri: `${pathToFileURL(folder)}/` } }]);
});
