import { readFileSync } from "node:fs";
import lzString from "lz-string";
import { expect, test } from "vitest";
import { BLANK, decodeState, encodeState } from "../../cli/playground/state.ts";
import { eventually, usePlayground } from "../support/playground.js";

const open = usePlayground();

/** Made in the playgrounds of the first two releases, each with the response that it gave there. Never edit them. */
const RELEASED = JSON.parse(readFileSync(new URL("released-links.json", import.meta.url), "utf8"));

const STATE = { ...BLANK, source: "print('Grüße 😀');", files: [{ path: "/a", text: "<p>a</p>" }], geo: "city=BERN" };
const LINK = encodeState(STATE);

test.each(
  Object.entries(RELEASED).flatMap(([release, links]) =>
    Object.entries(links).map(([name, made]) => [release, name, made]),
  ),
)("the %s release's link opens whole: %s", async (_, __, { link, body }) => {
  // The editor draws only the lines that are in sight.
  const { page, settings } = await open({ link, device: { viewport: { width: 1280, height: 1600 } } });
  const { pretty = true, level, ...rest } = JSON.parse(lzString.decompressFromEncodedURIComponent(link.slice(1)));
  expect(await settings()).toMatchObject({ ...rest, level: String(level), layout: pretty ? "pretty" : "compact" });
  expect([await page.textContent("#body"), await page.textContent("#notice")]).toEqual([body, ""]);
  // An edit writes the present format, which must hold all that the old link implied.
  await page.fill("#geo", `${rest.geo} `);
  await eventually(() => page.url()).toContain("#v2.");
  expect(await (await open({ url: page.url() })).page.textContent("#body")).toBe(body);
});

test("a link is known to be damaged wherever it is cut or changed", () => {
  expect(decodeState(LINK, {})).toEqual(STATE);
  const changed = (at) => LINK.slice(0, at) + (LINK[at] === "A" ? "B" : "A") + LINK.slice(at + 1);
  const broken = [...LINK].flatMap((_, at) => [LINK.slice(0, at), changed(at)]);
  expect(broken.filter((link) => decodeState(link, {}) !== "damaged")).toEqual([]);
});

test("a link of the first format that is cut gives its own program or none", () => {
  const link = RELEASED.second.typed.link.slice(1);
  const results = [...link].map((_, at) => decodeState(link.slice(0, at), {}));
  expect(results.slice(0, -3).filter((result) => result !== "damaged")).toEqual([]);
  for (const result of results.slice(-3)) expect(["damaged", decodeState(link, {})]).toContainEqual(result);
});

test("a link survives escaping, and the full stop after it", () => {
  for (const link of [LINK, RELEASED.first["Hex codec"].link.slice(1)])
    expect(decodeState(`${encodeURIComponent(link)}).`, {})).toMatchObject(decodeState(link, {}));
});

test.each([
  ["cut short", `#${LINK.slice(0, -1)}`, /damaged or cut short/],
  ["of the first format and cut short", RELEASED.first["Hex codec"].link.slice(0, 500), /damaged or cut short/],
  ["not a program", `#${lzString.compressToEncodedURIComponent('{"source":1}')}`, /damaged or cut short/],
  ["from a later release", `#${LINK.replace("v2", "v3")}`, /newer release/],
])("a link that is %s is reported and kept", async (_, link, message) => {
  const { page, shows, type, text, errors } = await open({ link });
  const hash = () => new URL(page.url()).hash;
  await shows("#notice", message);
  expect([await text(), hash(), await page.isDisabled("#share")]).toEqual(["", link, true]);
  await type("print('new');");
  await shows("#body", "new");
  expect([await page.textContent("#notice"), await page.isDisabled("#share")]).toEqual(["", false]);
  await page.goBack();
  await shows("#notice", message);
  expect([await text(), hash(), errors]).toEqual(["", link, []]);
});

test("a damaged link that is pasted into an open playground leaves the program one step back", async () => {
  const { page, shows, type, text } = await open();
  await type("print('mine');");
  await page.goto(new URL(`#${LINK.slice(0, 40)}`, page.url()).href);
  await shows("#notice", /damaged/);
  await page.goBack();
  await eventually(text).toBe("print('mine');");
});
