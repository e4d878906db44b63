import { expect, test } from "vitest";
import { get, project } from "../support/cli.js";
import { connect, save } from "../support/lsp.js";

const PAGE = "'use javascript';\nconst n: number = 2;\nprint(n > 1);\n";
const APPLICATION = "export class App {}\n";

test("the flag and the config choose the dialect, for every command", async () => {
  const { jslite, write } = project({ "page.js": "print(typeof 1, 2 ** 3);" });
  expect(await jslite("build page.js")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("'use javascript'"),
  });
  expect((await jslite("run page.js --dialect javascript")).stdout).toBe("number8");
  write("jslite.config.json", '{ "dialect": "javascript" }');
  expect((await jslite("build page.js -w")).stdout).toBe("number8");
  expect((await jslite("fmt page.js")).stdout).toBe("print(typeof 1, 2 ** 3);\n");
  expect(await jslite("check page.js")).toMatchObject({ status: 0, stderr: "" });
  expect((await jslite("build page.js --node")).stdout).toContain("typeof");
});

test("a js2esi page that imports the other dialect builds at every level", async () => {
  const { jslite } = project({
    "page.js": "import { a } from './a.ts'; print(a);",
    "a.ts": "export const a = `${1 < 2}`;",
  });
  for (const level of ["-O7", "-O9"])
    expect(await jslite(`build page.js -w ${level}`)).toMatchObject({
      stdout: expect.stringContaining("true"),
      stderr: "",
    });
});

test("a folder gives only the TypeScript that is meant for the edge", async () => {
  const { jslite, read, path } = project({
    "src/page.ts": PAGE,
    "src/app.ts": APPLICATION,
    "src/edge/named.mts": "print(1 as number);",
    "jslite.config.json": '{ "language": { "src/edge/**": "js" } }',
  });
  expect(await jslite("build src --out-dir out -w")).toMatchObject({ status: 0, stderr: "" });
  expect([read("out/page.esi"), read("out/edge/named.esi")]).toEqual(["true", "1"]);
  expect(() => read("out/app.esi")).toThrow(path("out/app.esi"));
  expect(await jslite("check src")).toMatchObject({ status: 0, stderr: "" });
});

test("serve runs that TypeScript, and sends the rest as it is", async () => {
  const address = await project({ "page.ts": PAGE, "shop/index.ts": PAGE, "app.ts": APPLICATION }).serve("serve");
  const replies = await Promise.all(
    ["/page", "/page.ts", "/page.html", "/shop/", "/app.ts"].map((path) => get(address, path)),
  );
  expect(replies.map(({ body }) => body)).toEqual(["true", "true", "true", "true", APPLICATION]);
  expect((await get(address, "/app")).status).toBe(404);
});

test("run prints each log, and warns of a limit", async () => {
  const { jslite } = project({ "page.ts": "for (const k of 'aa') console.log(k);\nprint(QUERY_STRING.a!.length);" });
  const { stdout, stderr, status } = await jslite("run page.ts --url /?a=é");
  expect({ stdout, status }).toEqual({ stdout: "2", status: 0 });
  expect(stderr).toMatch(/^page.ts:1:23: a\npage.ts:1:23: a\npage.ts:2:7: warning\[limit-met\]/);
});

test("the language server shows inferred types, and renames across dialects", async () => {
  const folder = project({
    "lib.ts":
      "/** Adds tax. */\nexport function gross(net, rate = 19) {\n  return Math.round((net * (100 + rate)) / 100);\n}\n",
    "page.js":
      "'use javascript';\nimport { gross } from './lib.js';\nconst plan = HTTP_COOKIE.plan;\nconst prices = { gross, list: [gross(10)] };\nprint(prices.list, plan === 'a');\n",
    "old.js": "import { gross } from './lib.ts';\nprint(gross(1));\n",
  });
  const { open, uri } = await connect(folder);
  const page = await open("page.js");
  expect(await page.diagnostics()).toEqual([]);
  const hover = async (word) => (await page.ask("hover", page.on(word))).contents.value;
  expect(await hover("plan ===")).toContain("const plan: string | undefined");
  expect(await hover("prices.list")).toContain("list: number[]");
  expect(await hover("gross(10)")).toContain("function gross(net: number, rate = 19): number\n```\nAdds tax.");
  expect((await page.ask("definition", page.on("gross(10)"))).uri).toBe(uri("lib.ts"));
  const labels = async (word) => (await page.ask("completion", page.on(word))).map(({ label }) => label);
  expect(await labels("list, plan")).toContain("padStart");
  expect(await labels("print")).toEqual(expect.arrayContaining(["prices", "URLSearchParams", "add_header"]));
  expect((await page.ask("documentSymbol")).map(({ name }) => name)).toEqual(["plan", "prices"]);
  await expect(page.ask("rename", { ...page.on("plan ==="), newName: "prices" })).rejects.toThrow("already in use");

  save(await page.ask("rename", { ...page.on("gross(10)"), newName: "withTax" }));
  expect(folder.read("page.js")).toContain("{ gross: withTax, list: [withTax(10)] }");
  expect(folder.read("lib.ts")).toContain("function withTax(");
  expect(folder.read("old.js")).toBe("import { withTax } from './lib.ts';\nprint(withTax(1));\n");
  expect(await (await open("lib.ts")).ask("formatting", { options: {} })).toEqual([]);
});

test("the language server renames a component in both of its tags", async () => {
  const folder = project({
    "page.tsx": "const Card = (props: { children: JSX.Child }) => <p>{props.children}</p>;\nprint(<Card>a</Card>);\n",
  });
  const page = await (await connect(folder)).open("page.tsx");
  expect(await page.diagnostics()).toEqual([]);
  expect(await page.ask("formatting", { options: {} })).toEqual([]);
  save(await page.ask("rename", { ...page.on("Card>a"), newName: "Box" }));
  expect(folder.read("page.tsx")).toContain("print(<Box>a</Box>);");
});

test("a folder's page that is passed over for a stray directive gets a warning", async () => {
  const late = "import './z.js';\n'use javascript';\nprint(1);";
  const { jslite } = project({
    "s/a.js": "x = 1;",
    "s/p.tsx": late,
    "s/app.ts": "const page = `\n'use javascript';\n`;",
    "t/q.ts": "'use Javascript'\nprint(1);",
  });
  const { status, stderr } = await jslite("build s --out-dir out");
  expect([status, stderr.match(/^\S+ warning\S+/gm)]).toEqual([0, ["s/p.tsx:2:1: warning[stray-directive]:"]]);
  expect((await jslite("build s !s/p.tsx --out-dir out")).stderr).toBe("");
  expect((await jslite("check t")).stderr).toMatch(/q\.ts:1:1: warning.*holds no/s);
});

test("a refusal for the config's target says how to build for Akamai", async () => {
  const { jslite } = project({ "jslite.config.json": '{ "target": "varnish" }', "a.js": "print(QUERY_STRING.a);" });
  expect(await jslite("build a.js")).toMatchObject({ status: 1, stderr: expect.stringContaining("--target akamai") });
  expect((await jslite("build a.js --target varnish")).stderr).not.toContain("--target akamai");
  expect((await jslite("build a.js --target akamai")).status).toBe(0);
});
