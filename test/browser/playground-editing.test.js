import { expect, test } from "vitest";
import { adviceFor } from "../../cli/playground/advice.ts";
import { check } from "../../index.ts";
import { eventually, usePlayground } from "../support/playground.js";

const open = usePlayground();

test("JSX without the directive shows the compiler's hint, and runs as TSX", async () => {
  const { page, type, shows } = await open();
  const source = "print(<b>{1 + 1}</b>);";
  const [problem] = check(source, { filename: "page", language: "js" }).diagnostics;
  await type(source);
  await shows("#problems", `${problem.message}. ${adviceFor(problem)}`);
  expect(adviceFor(problem)).not.toBe("");
  await page.selectOption("#extension", "TSX");
  await shows("#body", "<b>2</b>");
});

test("TypeScript that is not TSX runs too, and Swap leaves the file type behind", async () => {
  const { page, type, shows } = await open();
  await page.selectOption("#extension", "TypeScript");
  await type("const same = <T>(x: T): T => x;\nprint(same('ts'), [1, 2].join());");
  await shows("#body", "ts1,2");
  await page.click("#swap");
  await page.click("#swap");
  await eventually(() => page.inputValue("#language")).toBe("js");
  await shows("#body", "ts1,2");
  expect(await page.inputValue("#extension")).toBe("");
});

test.each([
  ["js", "print(<><b>x</b><i>y</i></>);"],
  ["esi", '<esi:vars><b class="a">$(x)</b></esi:vars>'],
])("end tags come out as they are typed, in %s", async (language, typed) => {
  const { page, editor, type, text } = await open();
  await page.selectOption("#language", language);
  await type("");
  await editor.pressSequentially(typed);
  expect(await text()).toBe(typed);
});

test("repeated headers are joined", async () => {
  const { page, type, shows } = await open();
  await page.fill("#headers", "Cookie: a=1\nX-A: b\n\ncookie: b=2\nCookie: c=3\nX-A: c");
  await type("print(HTTP_COOKIE.a, HTTP_COOKIE.b, HTTP_COOKIE.c, HTTP_X_A);");
  await shows("#body", /^123b, c$/);
});

test("each malformed header and GEO entry is reported, and the others count", async () => {
  const { page, type, shows } = await open();
  await type("print(html`${HTTP_COOKIE.a} ${GEO.city}`);");
  await page.fill("#headers", "Cookie a=2\nCookie: a=1\nMy Name: x\n: y");
  await page.fill("#geo", "country_code:DE, city=A, city=BERN, a=1; b=2,");
  await shows("#body", /^1 BERN$/);
  expect((await page.locator("#problems li").allTextContents()).map((row) => row.split(". Write")[0])).toEqual([
    "Headers, line 1: `Cookie a=2` is left out, because it has no `:`",
    "Headers, line 3: `My Name: x` is left out, because `My Name` cannot be the name of a header",
    "Headers, line 4: `: y` is left out, because it has no name",
    "GEO: `country_code:DE` is left out, because it has no `=`",
    "GEO: This replaces the earlier value of `city`",
    "GEO: All of `1; b=2` is the value of `a`, as no comma ends it",
  ]);
  await page.getByRole("button", { name: "line 3" }).click();
  const selected = ({ value, selectionStart, selectionEnd }) => value.slice(selectionStart, selectionEnd);
  expect(await page.locator("#headers:focus[aria-invalid=true]").evaluate(selected)).toBe("My Name: x");
});

test("fragments can be seen, added, edited, renamed and removed, and the link holds them", async () => {
  const { page, type, text, shows, file, errors } = await open();
  await file("footer.html");
  expect(await text()).toContain("Free delivery");
  await type("[foot]");
  await file("Page");
  await type("include('/fragments/footer.html', dca='none'); include('/menü?a=1', dca='esi');");
  await shows("#problems", /fragment-failed.*\+ button/);
  await page.getByRole("button", { name: "Add a fragment" }).click();
  await type("<esi:vars>[$(QUERY_STRING{a})]</esi:vars>");
  await shows("#body", /^\[foot\]\[1\]$/);

  await page.fill("#path", "fragments/footer.html");
  await shows("#problems", "Another fragment is at `/fragments/footer.html`");
  await page.fill("#path", "/menü");
  await shows("#body", /^\[foot\]\[1\]$/);
  await (await open({ url: page.url() })).shows("#body", /^\[foot\]\[1\]$/);

  await file("footer.html");
  await page.getByRole("button", { name: "Remove" }).click();
  await shows("#problems", "`/fragments/footer.html` failed: not found");
  await page.goBack();
  await shows("#body", /^\[foot\]\[1\]$/);
  expect(errors).toEqual([]);
});

test("a file can be imported, and has its own undo", async () => {
  const { page, editor, type, text, shows, file } = await open();
  const source = "'use javascript';\nimport { word } from './lib/own.js';\nprint(word);";
  await type(source);
  await page.click("#add-file");
  await page.keyboard.type("/lib/own.ts");
  await type("export const word: string = 'own';");
  await shows("#body", /^own$/);
  await file("Page");
  await file("own.ts");
  for (const _ of [1, 2]) await editor.press("Control+z");
  expect(await text()).toBe("");
  await file("Page");
  expect(await text()).toBe(source);
});

test("pasted ESI gets advice for the playground", async () => {
  const { page, type, shows } = await open();
  await type('<esi:vars>pasted$(plan)</esi:vars><esi:include src="/fragments/footer.html">');
  await shows("#problems", /not JS lite\. Set the direction to “ESI → JS lite”/);
  expect(await page.textContent("#problems")).not.toMatch(/jslite |--/);
  await page.getByRole("button", { name: "Read it as ESI" }).click();
  await shows("#body", /^pasted<footer>/);
  await shows("#problems", /jslite-disable undefined-variable.*End it with `\/>`/);
  expect(await page.textContent("#problems")).not.toMatch(/config|--fix/);
});

test.each([
  ["print(‘a’);", "Use straight quotes: `'a'`."],
  [
    "print(rand(9) & 1);",
    "Turn that setting off in the property, then put `jslite-disable legacy-operators` in a comment above.",
  ],
])("the hint for %s leaves the command line out", (source, hint) =>
  expect(check(source).diagnostics.map(adviceFor)).toContain(hint),
);

const isInSight = (line) => {
  const { x, y, height } = line.getBoundingClientRect();
  return line.contains(document.elementFromPoint(x + 10, y + height / 2));
};

test.each([
  [1280, 720],
  [390, 844],
])("at %i by %i, choosing a problem goes to its file and its line", async (width, height) => {
  const { page, editor, type, shows, file } = await open({ device: { viewport: { width, height } } });
  await file("footer.html");
  await type(`${"<p>a</p>\n".repeat(200)}<esi:asign/>${"\n<p>b</p>".repeat(200)}`);
  await file("Page");
  await type(`${"\n".repeat(300)}print(nowhere);${"\n".repeat(300)}include('/fragments/footer.html', dca='esi');`);
  await shows("#problems", /\/fragments\/footer\.html:201:1/);
  const cursorLine = editor.locator(".cm-activeLine");
  for (const [name, line, act] of [
    ["301:7", "print(nowhere);", (row) => row.click()],
    ["footer.html:201:1", "<esi:asign/>", (row) => row.press("Enter")],
  ]) {
    await act(page.getByRole("button", { name }).first());
    await eventually(() => cursorLine.textContent()).toBe(line);
    await eventually(() => cursorLine.evaluate(isInSight)).toBe(true);
    expect(await editor.evaluate((element) => element === document.activeElement)).toBe(true);
  }
});
