// Nothing that the user has written may be lost.
import { expect, test } from "vitest";
import { eventually, usePlayground } from "../support/playground.js";

const open = usePlayground();

async function withOwnWork() {
  const playground = await open();
  const { page, type, shows, settings } = playground;
  await type("print('mine ', html_encode(GEO.city));");
  await page.selectOption("#level", "3");
  await page.selectOption("#layout", "compact");
  await page.fill("#url", "/own?a=1");
  await page.fill("#headers", "Cookie: own=1");
  await page.fill("#geo", "city=BERN");
  await shows("#body", "mine BERN");
  return { ...playground, own: await settings() };
}

test.each([
  ["an example", (page) => page.selectOption("#example", "Hand-written ESI")],
  ["Swap", (page) => page.click("#swap")],
])("after %s, Back and Forward restore the program, the options and the request", async (_, act) => {
  const { page, settings, shows, own, errors } = await withOwnWork();
  await act(page);
  await page.fill("#url", "/later");
  const later = await settings();
  expect(later.language).toBe("esi");
  await page.goBack();
  await shows("#body", "mine BERN");
  expect(await settings()).toEqual(own);
  await page.goForward();
  await eventually(settings).toEqual(later);
  await page.reload();
  await page.goBack();
  await eventually(settings).toEqual(own);
  expect(errors).toEqual([]);
});

test("arrow keys and letters go through the closed menu, and one Back returns from there", async () => {
  const { page, settings, shows, own } = await withOwnWork();
  await page.focus("#example");
  for (const key of ["ArrowDown", "ArrowDown", "ArrowDown"]) await page.keyboard.press(key);
  await shows("#source", "Builds a page from fragments");
  await page.keyboard.press("t");
  await shows("#source", "Checks a link");
  await page.goBack();
  await eventually(settings).toEqual(own);
});

/** In one task, so that no timer can bring the address up to date in between. */
const typeThen = (editor, text, action) =>
  editor.evaluate(
    async (element, [typed, name]) => {
      element.focus();
      document.execCommand("selectAll");
      document.execCommand("insertText", false, typed);
      await null;
      if (name === "back") history.back();
      else location.reload();
    },
    [text, action],
  );

test("what is typed just before Back or a reload is kept, in its own entry", async () => {
  const { page, editor, text, settings, own } = await withOwnWork();
  await page.selectOption("#example", "Geo redirect");
  await typeThen(editor, "print('hurried');", "back");
  await eventually(settings).toEqual(own);
  await page.goForward();
  await eventually(text).toBe("print('hurried');");
  await Promise.all([page.waitForEvent("load"), typeThen(editor, "print('reloaded');", "reload")]);
  expect(await text()).toBe("print('reloaded');");
  expect(await (await open({ url: page.url() })).text()).toBe("print('reloaded');");
});

test("a program that the browser drops from Forward is still in the menu", async () => {
  const { page, type, settings, own } = await withOwnWork();
  await page.selectOption("#example", "Geo redirect");
  await type("'use javascript';\nprint('second');");
  const second = await settings();
  await page.goBack();
  await eventually(settings).toEqual(own);
  await page.selectOption("#example", "Hex codec");
  await page.reload();
  await page.selectOption("#example", "2. print('second');");
  expect(await settings()).toEqual(second);
});

test("there is nothing to undo after a reload, and undo stays within its entry", async () => {
  const { page, editor, text, type, own } = await withOwnWork();
  await page.reload();
  await editor.press("Control+z");
  expect(await text()).toBe(own.source);

  await page.selectOption("#example", "Geo redirect");
  await editor.press("Control+z");
  expect(await text()).toBe(own.source);
  await type("print('other');");
  await page.goBack();
  await eventually(text).toBe(own.source);
  await editor.press("Control+z");
  expect(await text()).toBe(own.source);
});

test("Back works in a browser that denies its storage", async () => {
  const deny = () =>
    Object.defineProperty(window, "sessionStorage", {
      get() {
        throw new DOMException("denied", "SecurityError");
      },
    });
  const { page, type, text, errors } = await open({ before: (tab) => tab.addInitScript(deny) });
  await type("print('mine');");
  await page.selectOption("#example", "Geo redirect");
  await page.reload();
  await page.goBack();
  await eventually(text).toBe("print('mine');");
  expect(errors).toEqual([]);
});
