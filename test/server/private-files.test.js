import { symlinkSync } from "node:fs";
import express from "express";
import { middleware } from "jslite/node";
import { expect, onTestFinished, test, vi } from "vitest";
import { get, html, mockOrigin, project } from "../support/cli.js";

const AS_SCRIPT = { "sec-fetch-dest": "script" };

const PRIVATE = {
  "jslite.config.json": '{ "defines": { "KEY": "SECRET" }, "libraryPaths": ["library"] }',
  "shop/jslite.config.json": '{ "defines": { "KEY": "SECRET" } }',
  "lib/keys.js": "import { salt } from './salt.js';\nexport const key = 'SECRET' + salt;",
  "lib/salt.js": "export const salt = 'SECRET';",
  "lib/typed.ts": "export const typed = 'SECRET';",
  "lib/marked.js": "'use javascript'; export const more = 'SECRET';",
  "lib/prices.json": '{ "a": "SECRET" }',
  "library/pasted.js": "token = 'SECRET';",
  "other.mjs": "'use javascript'; print('SECRET'.length);",
  "late.tsx": "import './lib/typed';\n'use javascript'; // SECRET",
  "quiet.js": "require('old.js'); // SECRET",
};
const PAGES = {
  "page.js": `'use javascript'; // SECRET
import { key } from './lib/keys.js';
import { more } from './lib/marked.js';
import prices from './lib/prices.json';
import { shared } from './lib/shared.js';
import { linked } from './linked.js';
print(key.length, more.length, prices.a.length, shared, linked, '<script src="/linked.js"></script>');`,
  "old.js": "require('pasted.js'); print(len(token)); // SECRET",
  "typed.tsx": "'use javascript'; print(<p />); // SECRET",
};
const PUBLIC = {
  "app.js": "import { shared } from './lib/shared.js'; fetch('/data.json');",
  "lib/shared.js": "'use javascript'; export const shared = 1;",
  "linked.js": "export const linked = 2;",
  "data.json": "{}",
  "plain.ts": "export class Plain {}",
};

test("the config, a page's source and what only pages import are never sent", async () => {
  const { serve, path, write } = project({
    ...{ ...PRIVATE, ...PAGES, ...PUBLIC },
    "printer.js": "class Job {}\nprint(document.title);",
    "lib/keys.test.js": "import { key } from './keys.js';",
    "any.html": "<esi:include src=\"$(QUERY_STRING{'src'})\"/>",
  });
  symlinkSync("jslite.config.json", path("settings.txt"));
  const address = await serve("serve");
  const statuses = async (files, headers) =>
    Object.fromEntries(
      await Promise.all(files.map(async (name) => [name, (await get(address, `/${name}`, headers)).status])),
    );
  const expectAll = async (files, headers, status) =>
    expect(await statuses(files, headers)).toEqual(Object.fromEntries(files.map((name) => [name, status])));
  for (const headers of [{}, AS_SCRIPT]) {
    await expectAll([...Object.keys(PRIVATE), "settings.txt", "jslite%2econfig.json"], headers, 404);
    for (const [name, text] of Object.entries(PUBLIC))
      expect((await get(address, `/${name}`, headers)).body).toBe(text);
  }
  await expectAll(Object.keys(PAGES), AS_SCRIPT, 404);
  await expectAll(Object.keys(PAGES), {}, 200);
  await expectAll(["printer.js"], AS_SCRIPT, 200);
  expect((await get(address, "/any?src=/jslite.config.json")).status).toBe(500);

  write("index.html", '<script type="module">import "./lib/keys.js";</script>');
  await expectAll(["lib/keys.js", "lib/salt.js"], AS_SCRIPT, 200);
});

test("nor does an application that serves the middleware's folder send them, though its own files may share a name", async () => {
  const { folder } = project({ ...PRIVATE, ...PAGES, ...PUBLIC });
  const app = express().use(middleware({ root: folder }));
  app.get("/old.js", (_, response) => response.type("js").send("own();")).use(express.static(folder));
  const address = await mockOrigin(app);
  for (const path of ["/jslite.config.json", "/page.js", "/lib/keys.js", "/lib%2fkeys.js", "/lib/../page.js"])
    expect((await get(address, path, { ...AS_SCRIPT, range: "bytes=1-" })).status, path).toBe(404);
  expect((await get(address, "/old.js", AS_SCRIPT)).body).toBe("own();");
  expect((await get(address, "/lib/shared.js", AS_SCRIPT)).body).toBe(PUBLIC["lib/shared.js"]);
});

const UNMARKED = {
  "late.tsx": "import './a.ts';\n'use javascript';",
  "spelt/index.ts": '\n"use JavaScript";',
  "bare.ts": "print(1);",
  "page.html": '<esi:include src="/late.esi"/>',
};

const textOf = ({ status, body }) => `${status} ${body.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))}`;

async function expectExplained(address) {
  for (const [path, reason] of [
    ["/late", /^404.*late\.tsx is not a page, because 'use javascript' on line 2 is not its first statement/s],
    ["/spelt/", /^404.*index\.ts is not a page, because line 2 says "use JavaScript"/s],
    ["/bare.esi", /^404.*bare\.ts is not a page, because its first statement is not 'use javascript'/s],
  ])
    expect(textOf(await get(address, path))).toMatch(reason);
}

const app = ({ url }, response) => html(response, "the app", {}, url === "/bare" ? 200 : 404);

test("a 404 names the source that lacks the directive, and says why", async () => {
  const { serve } = project(UNMARKED);
  const alone = await serve("serve");
  await expectExplained(alone);
  expect(textOf(await get(alone, "/page"))).toMatch(/^500.*late\.tsx is not a page/s);
  await expectExplained(await serve(`serve . --origin ${await mockOrigin(app)}`));
});

test("the middleware says so too, unless the application has the page or it runs in production", async () => {
  const mounted = () => {
    const esi = middleware({ root: project(UNMARKED).folder });
    return mockOrigin((request, response) => esi(request, response, () => app(request, response)));
  };
  const address = await mounted();
  await expectExplained(address);
  expect([textOf(await get(address, "/bare")), textOf(await get(address, "/none"))]).toEqual([
    "200 the app",
    "404 the app",
  ]);
  vi.stubEnv("NODE_ENV", "production");
  onTestFinished(() => vi.unstubAllEnvs());
  expect(textOf(await get(await mounted(), "/late"))).toBe("404 the app");
});

test("a `.js` file that hides a TypeScript page is pointed out", async () => {
  const seen = [];
  const files = {
    "a.js": "print('old');",
    "a.ts": "'use javascript'; print('new');",
    "b.js": "print('b');",
    "b.ts": "",
  };
  const esi = middleware({ root: project(files).folder, onDiagnostics: (found) => seen.push(...found) });
  const address = await mockOrigin((request, response) => esi(request, response, () => app(request, response)));
  expect([textOf(await get(address, "/a")), textOf(await get(address, "/b"))]).toEqual(["200 old", "200 b"]);
  expect(seen).toMatchObject([{ code: "shadowed-page", message: expect.stringContaining("a.ts") }]);
});
