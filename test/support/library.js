import { runInNewContext } from "node:vm";
import { expect } from "vitest";
import { check, compile, run } from "../../index.ts";

export const LEVELS = [0, 7, 8, 9];
export const URL = "/shop/item?n=5&z=0&s=Hello";
/** Values that the optimizer cannot know. */
export const INPUTS = "let n = int(QUERY_STRING.n); let z = int(QUERY_STRING.z); let s = QUERY_STRING.s;\n";

export const resolverOf = (files) => (path) => {
  const name = path.replace("./", "");
  return name in files ? { name, text: files[name] } : undefined;
};

export const fetcherOf =
  (files) =>
  ({ url }) =>
    files[new globalThis.URL(url).pathname];

export function esi(source, options = {}) {
  const { code, diagnostics } = compile(source, { banner: false, filename: "main.js", ...options });
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  return code;
}

export const codesOf = ({ diagnostics }) => diagnostics.map(({ code }) => code);

export const findings = (source, options) => codesOf(check(source, options));

export async function page(source, options = {}) {
  const result = await run(source, { url: URL, ...options });
  expect(result.diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  return result.body;
}

/** The body, which must be the same at every level. */
export async function output(source, options = {}) {
  const bodies = [];
  for (const level of LEVELS) bodies.push(await page(source, { filename: "main.js", seed: 1, level, ...options }));
  expect(bodies).toEqual(LEVELS.map(() => bodies[0]));
  return bodies[0];
}

/** What Node prints for a program that is also JavaScript. */
export function nodeOutput(source, query = { n: "5", z: "0", s: "Hello" }) {
  let printed = "";
  const print = (...values) => {
    printed += values.join("");
  };
  runInNewContext(source, { print, printv: print, QUERY_STRING: query, int: Number, str: String }, { timeout: 5000 });
  return printed;
}
