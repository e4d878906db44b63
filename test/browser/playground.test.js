import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { mockOrigin, project } from "../support/cli.js";
import { eventually, firstFormat, usePlayground } from "../support/playground.js";

const open = usePlayground();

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
    "Shop in TSX": /Welcome back, Ada.*£12\.05.*Persuasion/,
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
  const first = await open({ url: pathToFileURL(path("page.html")).href });
  await first.type("print('shared');");
  await first.shows("#body", /shared/);
  await (await open({ url: first.page.url() })).shows("#source", /print\('shared'\)/);
});

test("a rendered response can neither run a script nor make a request", async () => {
  const seen = [];
  const outside = await mockOrigin((request, response) => seen.push(request.url) && response.end());
  const { page, type, shows, tab } = await open();
  await tab("Response");
  await type(`print('<p>safe</p><img src="${outside}/a"><script>document.body.textContent = "ran"</script>');`);
  await shows("#body", /safe/);
  const frame = page.frameLocator("#rendered");
  await eventually(() => frame.locator("img").evaluate((image) => image.complete)).toBe(true);
  expect([await frame.locator("p").textContent(), seen]).toEqual(["safe", []]);
});

test("a runaway program is stopped, which every tab says, and the page goes on working", async () => {
  const { page, type, shows, tab } = await open();
  await type("if ('a' * 60 + '!' matches '^(?=a)(a+)+$') print('a');");
  await shows("#head", /Stopped/);
  for (const name of ["ESI", "Tokens", "Tree", "Response"]) {
    await tab(name);
    expect(await page.locator("#problems").innerText()).toMatch(/^Stopped: the program ran for more than 4 seconds/);
  }
  await type("print('again');");
  await shows("#body", /again/);
  expect(await page.locator("#problems li").count()).toBe(0);
});

/** Makes each worker's messages wait until the test lets them through, as on a slow machine. */
async function slowWorker(page) {
  await page.clock.install();
  await page.addInitScript(() => {
    window.held = [];
    window.Worker = class extends Worker {
      set onmessage(listener) {
        super.onmessage = listener && ((event) => held.push(() => listener(event)));
      }
    };
  });
}

test("neither starting nor compiling counts towards the program's 4 seconds", async () => {
  const { page, shows } = await open({ before: slowWorker, isReady: false });
  const deliver = (count) => page.evaluate((n) => held.splice(0, n).map((each) => each()), count);
  await eventually(() => page.evaluate(() => held.length)).toBe(4);
  await page.clock.fastForward(120_000);
  await deliver(1);
  await page.clock.fastForward(10_000);
  await deliver(3);
  await shows("#head", /^Status 200/);
  expect(await page.locator("#problems li").count()).toBe(0);
});

test("a compiler that never finishes is stopped too", async () => {
  const { page, shows } = await open({ before: slowWorker, isReady: false });
  await eventually(() => page.evaluate(() => held.length)).toBe(4);
  await page.evaluate(() => held[0]());
  await page.clock.fastForward(61_000);
  await shows("#problems", /^Stopped: the compiler ran for more than 60 seconds/);
});

test("the editors follow the system from light to dark and back", async () => {
  const { page, file } = await open({ device: { colorScheme: "light" } });
  const isLightOnDark = (selector) =>
    page.locator(`${selector} .cm-editor`).evaluate((editor) => {
      const red = (colour) => Number(/\d+/.exec(colour)[0]);
      const comment = editor.querySelector(".cm-line span");
      return red(getComputedStyle(editor).backgroundColor) > 0 && red(getComputedStyle(comment).color) > 100;
    });
  await file("footer.html");
  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme });
    for (const name of ["footer.html", "Page"]) {
      await file(name);
      for (const pane of ["#source", "#result"])
        await eventually(() => isLightOnDark(pane)).toBe(colorScheme === "dark");
    }
  }
});

test("a link in the response runs the page with its URL, and no link leaves the response", async () => {
  const seen = [];
  const outside = await mockOrigin((request, response) => seen.push(request.url) && response.end());
  const { page, type, shows, tab, errors } = await open();
  await tab("Response");
  await page.fill("#url", "/shop/list?n=1");
  await type(`print(html\`<a href="item?n=2" target="_top"><b>next</b></a> <a href="${outside}/a">away</a>
    <a href="javascript:top.document.title='ran'">script</a> <a href="#end">down</a>
    <p style="height: 200vh">\${REQUEST_PATH} \${QUERY_STRING.n}</p><p id="end">end</p>\`);`);
  await shows("#body", /\/shop\/list 1/);
  const frame = page.frameLocator("#rendered");
  await frame.getByText("away").click();
  await shows("#notice", `away from the site, to ${outside}/a`);
  await frame.getByText("script").click({ button: "middle" });
  await shows("#notice", "to javascript:");
  await frame.getByText("down").click();
  await eventually(() => frame.locator("html").evaluate(() => scrollY)).toBeGreaterThan(100);
  await frame.getByRole("link", { name: "next" }).press("Enter");
  await shows("#body", /\/shop\/item 2/);
  expect(await frame.locator("p").first().textContent()).toBe("/shop/item 2");
  expect(await page.inputValue("#url")).toBe("/shop/item?n=2");
  await page.goBack();
  await shows("#body", /\/shop\/list 1/);
  expect([seen, errors, await page.title(), page.context().pages().length]).toEqual([[], [], "jslite playground", 1]);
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
  const { page, type, shows } = await open({ device: { viewport: { width, height } } });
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
  const { page, errors, shows } = await open({ link: firstFormat(stored) });
  const lines = () => page.locator("#result .cm-line").count();
  await shows("#result", /name="b"/);
  expect(await lines()).toBe(2);
  await page.selectOption("#layout", "compact");
  await eventually(lines).toBe(1);
  await page.reload();
  await shows("#result", /name="b"/);
  expect([await lines(), await page.inputValue("#layout"), errors]).toEqual([1, "compact", []]);
});
