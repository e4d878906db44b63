import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { encodeState } from "../../cli/playground/state.ts";
import { useChromium } from "../support/browser.js";
import { mockOrigin, project } from "../support/cli.js";

const newPage = useChromium();

async function open(url, device) {
  const page = await newPage(device);
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  await page.goto(url ?? (await project().serve("playground")));
  const shows = (selector, text) =>
    expect.poll(() => page.locator(selector).textContent(), { timeout: 60_000 }).toMatch(text);
  await shows("#head", /Status/);
  return {
    page,
    errors,
    shows,
    type: (text) => page.getByLabel("Source").fill(text),
    tab: (name) => page.getByRole("tab", { name }).click(),
  };
}

test("the source is compiled, shown in every form and run against the request", async () => {
  const { page, errors, shows, type, tab } = await open();
  await type("unused = 1;\nprint(html`<b>${QUERY_STRING.q}</b>`);");
  await shows("#result", /name="unused"/);
  await shows("#problems", /unused-variable/);
  expect(await page.locator(".cm-lintRange-warning").textContent()).toBe("unused");
  await shows("#level", /-O7 · 1\d\d bytes.*-O9 · \d\d bytes/);
  await page.selectOption("#level", "9");
  await shows("#result", /^(?!.*unused).*esi:vars/);
  await tab("Tokens");
  await shows("#result", /SYMBOL: 'unused'/);
  await tab("Tree");
  await shows("#result", /TemplateLiteral/);
  await tab("Response");
  await page.fill("#url", "/?q=hello");
  await shows("#body", /<b>hello<\/b>/);
  expect(await page.frameLocator("#rendered").locator("b").textContent()).toBe("hello");
  expect(errors).toEqual([]);
});

test("every example runs cleanly, and the direction can be swapped", async () => {
  const { page, shows } = await open();
  const expected = {
    "Geo redirect": /location: \/de\/shop/,
    "Page assembly": /Ada/,
    "Hex codec": /48656c6c6f/,
    "Base64 codec": /SGVsbG8/,
    "Token check": /forged/,
    "Hand-written ESI": /Hallo/,
  };
  for (const [name, response] of Object.entries(expected)) {
    await page.selectOption("#example", name);
    await shows("#response", response);
    expect(await page.locator("#problems li").count()).toBe(0);
  }
  await shows("#result", /HTTP_ACCEPT_LANGUAGE\.de/);
  await page.click("#swap");
  await shows("#result", /esi:choose/);
});

test("the URL holds the state, also for a copy of the page that is just a file", async () => {
  const { jslite, path } = project();
  await jslite("playground -o page.html");
  const first = await open(pathToFileURL(path("page.html")).href);
  await first.type("print('shared');");
  await first.shows("#body", /shared/);
  await (await open(first.page.url())).shows("#source", /print\('shared'\)/);
});

test("a rendered response can neither run a script nor make a request", async () => {
  const seen = [];
  const outside = await mockOrigin((request, response) => seen.push(request.url) && response.end());
  const { page, type, shows, tab } = await open();
  await tab("Response");
  await type(`print('<p>safe</p><img src="${outside}/a"><script>document.body.textContent = "ran"</script>');`);
  await shows("#body", /safe/);
  const frame = page.frameLocator("#rendered");
  await expect.poll(() => frame.locator("img").evaluate((image) => image.complete), { timeout: 60_000 }).toBe(true);
  expect([await frame.locator("p").textContent(), seen]).toEqual(["safe", []]);
});

test("a runaway program is stopped, and the page goes on working", async () => {
  const { type, shows } = await open();
  await type("if ('a' * 60 + '!' matches '^(?=a)(a+)+$') print('a');");
  await shows("#head", /Stopped/);
  await type("print('again');");
  await shows("#body", /again/);
});

/** Types and presses Swap in one task, so that no timer and no worker can get in between. */
const typeAndSwap = (page, text) =>
  page.getByLabel("Source").evaluate(async (editor, typed) => {
    editor.focus();
    document.execCommand("selectAll");
    document.execCommand("insertText", false, typed);
    // The editor learns of the change in a microtask.
    await null;
    document.getElementById("swap").click();
  }, text);

test("Swap straight after typing takes the edit, and leaves a source that has errors", async () => {
  const { page, shows } = await open();
  await typeAndSwap(page, "print(broken");
  await shows("#problems", /unterminated/);
  expect(await page.getByLabel("Source").textContent()).toBe("print(broken");
  expect(await page.inputValue("#language")).toBe("js");
  await typeAndSwap(page, "typed = 1;");
  await shows("#source .cm-content", /^<esi:assign name="typed" value="1"\/>$/);
  await shows("#result .cm-content", /^typed = 1;$/);
});

test.each([
  [320, 568],
  [390, 844],
  [667, 375],
  [1280, 720],
])("at %i by %i the source and the start of the output are on the first screen", async (width, height) => {
  const { page, type, shows } = await open(undefined, { viewport: { width, height } });
  await type("print(a, b, c, d, e);\n".repeat(40));
  await shows("#problems", /undefined-variable/);
  const source = await page.locator("#source").boundingBox();
  const output = await page.locator("#result").boundingBox();
  expect(source.height).toBeGreaterThan(100);
  expect(output.y + 40).toBeLessThan(height);
  expect(await page.evaluate(() => [scrollY, document.documentElement.scrollWidth])).toEqual([0, width]);
});

test("ESI is pretty unless the link says otherwise, also for a link that has no such setting", async () => {
  const stored = { language: "js", source: "a = 1; b = 2;", level: 0, url: "/", headers: "", geo: "" };
  const { page, errors, shows } = await open(`${await project().serve("playground")}#${encodeState(stored)}`);
  const lines = () => page.locator("#result .cm-line").count();
  await shows("#result", /name="b"/);
  expect(await lines()).toBe(2);
  await page.selectOption("#layout", "compact");
  await expect.poll(lines, { timeout: 60_000 }).toBe(1);
  await page.reload();
  await shows("#result", /name="b"/);
  expect([await lines(), await page.inputValue("#layout"), errors]).toEqual([1, "compact", []]);
});
