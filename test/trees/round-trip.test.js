import { readFileSync } from "node:fs";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { compile, parse, parseEsi, print, run } from "../../index.ts";
import { URL } from "../support/library.js";

const LAYOUT = new Set(["start", "end", "raw", "comments"]);
const withoutLayout = (tree) => JSON.parse(JSON.stringify(tree, (key, value) => (LAYOUT.has(key) ? undefined : value)));
const isClean = ({ diagnostics }) => diagnostics.every(({ severity }) => severity !== "error");

const parsed = (pattern, parser) =>
  globSync(`{test/fixtures,test/javascript/classics,examples}/**/${pattern}`)
    .sort()
    .map((filename) => ({ filename, source: readFileSync(filename, "utf8") }))
    .filter(({ source }) => source.length < 20_000)
    .map((file) => ({ ...file, ...parser(file.source, file) }))
    .filter(isClean);

test.each(parsed("*.{js,ts}", parse))("$filename prints as the same program", ({ filename, source, ast }) => {
  const kept = print(ast, { source });
  expect(kept.diagnostics).toEqual([]);
  expect(parse(kept.code, { filename }).ast.comments.length).toBe(ast.comments.length);
  expect(withoutLayout(parse(kept.code, { filename }).ast)).toEqual(withoutLayout(ast));
  const bare = withoutLayout(ast);
  expect(print(bare).diagnostics).toEqual([]);
  const options = { filename, level: 0 };
  // The message for a loop that runs too long names its line.
  const built = (input) => compile(input, options).code?.replace(/(?<=\.[jt]s):\d+/g, "");
  expect(built(bare)).toBe(built(source));
});

test.each(parsed("*.esi", parseEsi))("$filename prints as the same page", async ({ source, ast }) => {
  const { code, diagnostics } = print(ast);
  expect(diagnostics).toEqual([]);
  const respond = async (page) => {
    const { status, headers, body } = await run(page, { url: URL, seed: 1, now: 0, fetch: ({ url }) => url });
    return { status, headers, body };
  };
  expect(await respond(code)).toEqual(await respond(source));
});
