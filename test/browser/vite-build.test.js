import { readdirSync } from "node:fs";
import jslite from "jslite/vite";
import { build, createLogger, createServer, preview } from "vite";
import { expect, onTestFinished, test } from "vitest";
import { useChromium } from "../support/browser.js";
import { get, html, mockOrigin, project } from "../support/cli.js";

const newPage = useChromium();

const noting = (name) => `(window.ran ??= []).push("${name}");`;
const SOURCES = {
  "src/main.js": `import "./main.css"; import "./shared.js"; ${noting("main")}`,
  "src/main.css": "h1 { margin: 7px }",
  "src/shared.js": noting("shared"),
  ...Object.fromEntries(
    ["a", "b", "hidden", "removed"].map((name) => [`src/${name}.js`, `import "./shared.js"; ${noting(name)}`]),
  ),
  "src/base.css": "h1 { color: rgb(0, 0, 1) }",
  "src/a.css": '@import "./red.css";',
  "src/red.css": "h1 { color: rgb(255, 0, 0) }",
};

function site(files, more) {
  const own = project({ ...SOURCES, "index.html": "<!doctype html>", ...files });
  const warnings = [];
  const customLogger = { ...createLogger("silent"), warn: (text) => warnings.push(text) };
  const server = { host: "127.0.0.1", port: 0 };
  const settings = {
    root: own.folder,
    configFile: false,
    customLogger,
    logLevel: "warn",
    plugins: [jslite()],
    server,
    preview: server,
    ...more,
  };
  return { ...own, warnings, settings };
}

/** Gives a function that loads a path, and tells which scripts ran and how the heading looks. */
async function visitor(server) {
  const page = await newPage();
  onTestFinished(() => page.close().then(() => server.close()));
  return async (path) => {
    await page.goto(server.resolvedUrls.local[0] + path);
    return page.evaluate(() => {
      const { color, marginTop } = getComputedStyle(document.querySelector("h1"));
      return `${window.ran} ${color} ${marginTop}`;
    });
  };
}

const BRANCHING = `<!doctype html><html><head><link rel="stylesheet" href="/src/base.css">
<esi:choose><esi:when test="$(QUERY_STRING)=='a'">
  <script type="module" src="/src/a.js"></script><link rel=stylesheet href="./src/a.css">
</esi:when><esi:otherwise>
  <script type="module">import "./src/b.js";</script>
</esi:otherwise></esi:choose>
<esi:remove><script type="module" src="/src/removed.js"></script></esi:remove>
<!--esi <script type="module" src="/src/hidden.js"></script> -->
<script type="module">window.ran.push("<esi:vars>q=$(QUERY_STRING)</esi:vars>");</script>
<!-- <script type="module" src="/src/gone.js"></script> -->
</head><body><h1>Shop</h1><script type="module" src="/src/main.js"></script></body></html>`;

test.each(["/", "/shop/", "./"])("a script or stylesheet stays in its branch, under the base %s", async (base) => {
  const { settings, path, warnings } = site({ "index.html": BRANCHING }, { base });
  await build(settings);
  expect([readdirSync(path("dist")).sort(), warnings]).toEqual([["assets", "index.html"], []]);
  const visit = await visitor(await preview(settings));
  expect(await visit("?a")).toBe("shared,a,hidden,q=a,main rgb(255, 0, 0) 7px");
  expect(await visit("?b")).toBe("shared,b,hidden,q=b,main rgb(0, 0, 1) 7px");
});

test("an edge page gets the built names of its scripts and stylesheets, and a warning for other files", async () => {
  const { settings, warnings, read } = site({
    "edge/page.tsx": `const head = <script type="module" src="/src/main.js" id="app" />;
print(<html><head>{head}{QUERY_STRING.red && <link rel="stylesheet" href="/src/a.css" />}</head><h1>Shop</h1></html>);`,
    "edge/written.esi": "<h1>é</h1><script type='module' src='/src/a.js'></script>",
    "edge/picture.tsx": 'print(<p><img src="/logo.svg" /><img src="/src/logo.svg" /><a href="/index.html" /></p>);',
    "src/logo.svg": "<svg/>",
    "public/logo.svg": "<svg/>",
  });
  await build(settings);
  expect(warnings).toEqual([
    expect.stringMatching(/^[^\n]*picture\.tsx:1:43: warning\[not-in-build\]: `\/src\/logo\.svg`(?!.*warning)/s),
  ]);
  expect(read("dist/page.esi")).toContain('id="app"');
  expect(read("dist/written.esi")).toContain("é");
  const visit = await visitor(await preview(settings));
  expect(await visit("page.esi?red=1")).toBe("shared,main rgb(255, 0, 0) 7px");
  expect(await visit("page.esi")).toBe("shared,main rgb(0, 0, 0) 7px");
  expect(await visit("written.esi")).toMatch(/^shared,a /);
});

const IN_BRANCH = '<esi:remove><link rel="stylesheet" href="/src/a.css"></esi:remove>';

test.each([
  ["index.html", "<p>\n<esi:choose>", /index\.html:2:1: error\[unterminated\]/],
  ["index.html", '<esi:inclde src="/a"/>', /index\.html:1:\d+: error\[unknown-tag\]/],
  ["edge/part.esi", "<esi:vars>$(</esi:vars>", /part\.esi:1:\d+: error\[esi-syntax\]/],
  ["public/part.html", "</esi:try>", /part\.html:1:1: error/],
  [
    "index.html",
    '<script type="module">import "/src/a.js"; f("<esi:vars>$(A)</esi:vars>")</script>',
    /1:1: error\[unbundlable\]/,
  ],
  ["index.html", IN_BRANCH, /1:13: error\[unbundlable\].*cssCodeSplit/],
])("the build is refused if %s holds %j", async (name, text, error) => {
  const { settings } = site({ [name]: text }, { build: { cssCodeSplit: text !== IN_BRANCH } });
  await expect(build(settings)).rejects.toThrow(error);
});

test("the dev server keeps back what is for the edge alone, and a private fragment makes its page private", async () => {
  const target = await mockOrigin((_, response) =>
    html(response, "Ada", { "cache-control": "private", vary: "Cookie" }),
  );
  const { settings, folder } = site({
    "index.html": '<h1><esi:include src="/api/me"/></h1><script type="module" src="/src/app.js"></script>',
    "src/app.js": 'import { name } from "../edge/lib/both.ts"; window.ran = name;',
    "jslite.config.json": '{ "defines": { "KEY": "SECRET" } }',
    "edge/shop/index.tsx": "print(1); // SECRET",
    "edge/offer.tsx":
      "import { key } from '../keys.ts'; import { name } from './lib/both.ts'; print(key, name); // SECRET",
    "edge/lib/both.ts": "export const name = 'both';",
    "keys.ts": "export const key = 'SECRET';",
  });
  settings.server.proxy = { "/api": target };
  const server = await (await createServer(settings)).listen();
  expect(await (await visitor(server))("")).toMatch(/^both /);
  const [address] = server.resolvedUrls.local;
  const paths = [
    "/jslite.config.json",
    "/jslite.config.json?import",
    "/edge/offer.tsx",
    "/edge/offer",
    "/edge/offer.js",
  ];
  paths.push(
    "/edge/offer.tsx?raw",
    "/edge/shop/?import",
    "/keys.ts",
    `/@fs${folder}/keys.ts`,
    `${folder}/keys.ts`,
    "/@id/keys.ts",
  );
  for (const path of paths)
    for (const headers of [{}, { "sec-fetch-dest": "script" }])
      expect((await get(address, path, headers)).status, path).toBe(404);
  expect((await get(address, "/")).headers).toMatchObject({
    "cache-control": expect.stringContaining("private"),
    vary: expect.stringContaining("Cookie"),
  });
});
