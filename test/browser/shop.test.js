import { resolve } from "node:path";
import { expect, test } from "vitest";
import { useChromium } from "../support/browser.js";
import { mockOrigin, project } from "../support/cli.js";

const newPage = useChromium();
const NAME = `<img src=a onerror="document.title='taken'">`;

test("the shop example greets a visitor, and does without a fragment that fails", async () => {
  const origin = await mockOrigin((request, response) => {
    response.statusCode = request.headers.cookie ? 200 : 503;
    response.end('<p id="picked">Persuasion</p>');
  });
  const url = new URL("/shop", await project().serve(["serve", resolve("examples"), "--origin", origin])).href;
  const page = await newPage();
  const texts = (selector) => page.locator(selector).allTextContents();

  await page.goto(url);
  expect(await texts("#books li")).toEqual(["Emma £8.99", "Pride & Prejudice £12.05"]);
  expect(await texts("li.new b, a, #fallback, #picked")).toEqual([
    "Sign in",
    "£12.05",
    "Our recommendations will be back soon.",
  ]);

  await page.context().addCookies([{ name: "name", value: encodeURIComponent(NAME), url }]);
  await page.reload();
  expect(await texts("#greeting, img, #fallback, #picked")).toEqual([`Welcome back, ${NAME}.`, "Persuasion"]);
  expect(await page.title()).toBe("The Book Shop");
});
