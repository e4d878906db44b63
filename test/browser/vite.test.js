import { existsSync } from "node:fs";
import jslite from "jslite/vite";
import { build, createServer, preview } from "vite";
import { expect, onTestFinished, test } from "vitest";
import { useChromium } from "../support/browser.js";
import { get, html, mockOrigin, project } from "../support/cli.js";

const newPage = useChromium();

const FILES = {
  "index.html": `<!doctype html><title>Shop</title><script type="module" src="/main.js"></script>
<esi:include src="nav.html"/><esi:include src="offer.esi" dca="esi"/><esi:include src="api/stock"/>
<esi:try><esi:attempt><esi:include src="gone.html"/></esi:attempt><esi:except><footer>No footer</footer></esi:except></esi:try>`,
  "main.js": "document.title = 'Loaded';",
  "public/nav.html": "<nav>Books</nav>",
  "draft.html": '<esi:include src="part.html"/>',
  "part.html": "<p>Part</p>",
  "edge/offer.tsx": "import { percent } from './lib/rates.ts';\nprint(<h1>{percent(GEO.country_code)}% off</h1>);",
  "edge/lib/rates.ts": "export const percent = (country) => (country === 'DE' ? 20 : 10);",
  "edge/offer.test.ts": "class NoPage {}",
};

async function settingsOf(folder, base = "/") {
  const target = await mockOrigin((_, response) => html(response, "<aside>In stock</aside>"));
  const server = { host: "127.0.0.1", port: 0, proxy: { [`${base}api`]: target } };
  const plugins = [jslite({ geo: { country_code: "DE" } })];
  return { root: folder, base, configFile: false, logLevel: "silent", plugins, server, preview: server };
}

async function open(server) {
  const page = await newPage();
  onTestFinished(() => page.close().then(() => server.close()));
  await page.goto(server.resolvedUrls.local[0]);
  return page;
}

async function expectShop(page) {
  await page.waitForFunction(() => document.title === "Loaded");
  expect(await page.locator("body > :not(script)").allInnerTexts()).toEqual([
    "Books",
    "20% off",
    "In stock",
    "No footer",
  ]);
}

test("the dev server runs ESI, reloads after an edit, and shows an error in the overlay", async () => {
  const { folder, write } = project(FILES);
  const server = await (await createServer(await settingsOf(folder))).listen();
  const page = await open(server);
  await expectShop(page);
  const { body } = await get(server.resolvedUrls.local[0], "/draft.html");
  expect([body.match(/@vite\/client/g).length, body.endsWith("<p>Part</p>")]).toEqual([1, true]);

  write("edge/lib/rates.ts", "export const percent = () => 30;");
  await page.getByText("30% off").waitFor();
  write("edge/offer.tsx", "print(<h1>{'</script>' + rate}</h1>);");
  const overlay = page.locator("vite-error-overlay");
  await overlay.locator(".file").getByText("offer.tsx:1:26").waitFor();
  expect(await overlay.locator(".frame").innerText()).toMatch(
    /^(?!.*Check the path)\s*1 \| print.*included from here/s,
  );
  write("edge/offer.tsx", "print(<h1>Mended</h1>);");
  await page.getByText("Mended").waitFor();
  expect(await page.locator("vite-error-overlay").count()).toBe(0);
});

test("the build compiles the edge sources, and the preview runs them, also under a base", async () => {
  const { folder, read, path } = project(FILES);
  const settings = await settingsOf(folder, "/shop/");
  await build(settings);
  expect(read("dist/offer.esi")).toMatch(/^<esi:comment.*GEO/s);
  expect(read("dist/index.html")).toContain('<esi:include src="offer.esi" dca="esi"/>');
  expect(["lib", "offer.test.esi"].filter((name) => existsSync(path(`dist/${name}`)))).toEqual([]);
  await expectShop(await open(await preview(settings)));
});

test("an error in an edge source fails the build, with its place", async () => {
  const { folder } = project({ ...FILES, "edge/lib/rates.ts": "export const percent = () => rate;" });
  await expect(build(await settingsOf(folder))).rejects.toThrow(/rates\.ts:1:30: error\[undeclared-name\]/);
});
