import lzString from "lz-string";
import { expect } from "vitest";
import { useChromium } from "./browser.js";
import { project } from "./cli.js";

export const eventually = (read) => expect.poll(read, { timeout: 60_000 });

/** A link as the first two releases wrote it. */
export const firstFormat = (fields) => `#${lzString.compressToEncodedURIComponent(JSON.stringify(fields))}`;

const CONTROLS = ["language", "extension", "level", "layout", "url", "headers", "geo"];

/** Gives a function that opens the playground in a tab of its own, with ways to use it. */
export function usePlayground() {
  const newPage = useChromium();
  return async ({ url, link = "", device, before, isReady = true } = {}) => {
    const page = await newPage(device);
    const errors = [];
    page.on("pageerror", (error) => errors.push(error));
    await before?.(page);
    await page.goto(url ?? `${await project().serve("playground")}/${link}`);
    const shows = (selector, text) => eventually(() => page.locator(selector).textContent()).toMatch(text);
    if (isReady) await shows("#head", /Status/);
    const editor = page.locator("#source .cm-content");
    const text = async () => (await editor.locator(".cm-line").allTextContents()).join("\n");
    return {
      page,
      errors,
      editor,
      shows,
      text,
      type: (typed) => editor.fill(typed),
      tab: (name) => page.getByRole("tab", { name }).click(),
      file: (name) => page.locator("#sheets").getByRole("button", { name, exact: true }).click(),
      /** All that the user has set. */
      settings: async () => ({
        source: await text(),
        files: await page.locator("#sheets [title^='/']").evaluateAll((all) => all.map(({ title }) => title)),
        ...Object.fromEntries(await Promise.all(CONTROLS.map(async (id) => [id, await page.inputValue(`#${id}`)]))),
      }),
    };
  };
}
