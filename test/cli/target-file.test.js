import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { binPath, project } from "../support/cli.js";

const buildFor = (text) => project({ "a.js": "print(1);", "t.json": text }).jslite("build a.js --target t.json");

test.each([
  ["tags", "include", "inclde", "There is no tag `inclde`", "Did you mean `include`?"],
  ["attributes", "alt", "srcc", "There is no attribute `srcc`", "Did you mean `src`?"],
  ["operators", "+", "===", "There is no operator `===`", "Did you mean `==`?"],
  ["functions", "int", "lenn", "There is no function `lenn`", "Did you mean `len`?"],
  ["quirks", "raw-src", "no-escape", "There is no quirk `no-escape`", "Did you mean `no-escapes`?"],
  ["variables", "HTTP_*", "QUERY-STRING", "is not the name of a variable", "Did you mean `QUERY_STRING`?"],
  ["variables", "EDGE_REGION", "x y", "`x y` is not the name of a variable", "Write letters"],
])("in %s, %s is accepted and %s is pointed at", async (list, right, wrong, message, hint) => {
  const { status, stderr } = await buildFor(`{ "version": 1, "${list}": ["${right}",\n  "${wrong}"] }`);
  expect([status, stderr.match(/^t\.json:\d+:\d+/gm)]).toEqual([1, ["t.json:2:3"]]);
  expect(stderr).toContain(message);
  expect(stderr).toContain(hint);
});

test.each([
  ['{"version":1 "base":"akamai"}', "1:14: error[target]: This is not valid JSON: comma expected"],
  ['{"version":one}', "1:12: error[target]: This is not valid JSON: invalid symbol"],
  ["", "1:1: error[target]: This is not valid JSON: value expected"],
  ["[]", "1:1: error[target]: This is not a JSON object"],
])("%j is no target file", async (text, message) => expect((await buildFor(text)).stderr).toContain(message));

test("a missing one is traced to the config, if that names it", async () => {
  const { jslite } = project({ "a.js": "print(1);", "jslite.config.json": '{ "target": "gone.json" }' });
  expect((await jslite("build a.js")).stderr).toContain("It is the `target` of jslite.config.json.");
  expect((await jslite("build a.js --target other.json")).stderr).not.toContain("jslite.config.json");
});

test("a pipe serves for a page and its fragments", () => {
  const { folder } = project({ "a.js": "print(-7 / 2); include('/b.js', dca='esi');", "b.js": "print(-9 / 2);" });
  const target = '{ "version": 1, "answers": { "negative-division": "floors" } }';
  const script = 'echo "$2" | "$0" "$1" run a.js --target /dev/stdin';
  const output = execFileSync("sh", ["-c", script, process.execPath, binPath(), target], { cwd: folder });
  expect(String(output)).toBe("-4-5");
});

test.each([
  ["bad.json", "There is no target `fastley`"],
  ["gone.json", "there is no such file"],
])("`serve --target %s` does not start", async (name, message) => {
  const { jslite } = project({ "bad.json": '{ "version": 1, "base": "fastley" }' });
  expect(await jslite(`serve --port 0 --target ${name}`)).toEqual({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});
