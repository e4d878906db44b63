// Compares programs of the javascript dialect with Node.
import { runInNewContext } from "node:vm";
import { compile, run } from "../../index.ts";

const QUERY = { n: "5", z: "0", m: "-7", s: "Hello", price: "19.99", path: "a%20b" };
const COOKIES = { visits: "7", name: "Ada" };
const pairs = (record, separator) =>
  Object.entries(record)
    .map((pair) => pair.join("="))
    .join(separator);

export const REQUEST = {
  url: `/shop/item?${pairs(QUERY, "&")}&empty=`,
  headers: { cookie: pairs(COOKIES, "; ") },
  geo: { country_code: "DE" },
};
export const DIRECTIVE = "'use javascript';\n";

/** Values that the compiler cannot know: 5, 0, -7, `Hello` and `''`. */
export const UNKNOWNS =
  "const n = parseInt(QUERY_STRING.n, 10) | 0, z = parseInt(QUERY_STRING.z, 10) | 0, m = parseInt(QUERY_STRING.m, 10) | 0, s = QUERY_STRING.s ?? '', e = QUERY_STRING.empty ?? '';\n";

/** What Node prints, and what it throws if it does. */
export function inNode(source) {
  let body = "";
  const print = (...values) => {
    body += values.map(String).join("");
  };
  const host = {
    QUERY_STRING: QUERY,
    HTTP_COOKIE: COOKIES,
    GEO: REQUEST.geo,
    REQUEST_PATH: "/shop/item",
    console: { log() {} },
  };
  try {
    runInNewContext(`"use strict";${source}`, { print, URLSearchParams, atob, btoa, ...host }, { timeout: 5000 });
    return { body };
  } catch (error) {
    return { body, thrown: [error] };
  }
}

const serious = ({ diagnostics }) => diagnostics.filter(({ severity }) => severity !== "note");

/**
 * `match`, `refused` or `warned`; `throws` if Node throws by itself, where the page may do anything; or `differs`.
 * The output is run under each of the `targets`, which stand for what Akamai may be.
 */
export async function compareWithNode(source, { levels = [0, 7, 9], targets = [undefined] } = {}) {
  const expected = inNode(source);
  const first = await run(DIRECTIVE + source, { language: "js", level: levels[0], ...REQUEST });
  const [complaint] = serious(first);
  const detail = complaint && `${complaint.code} at ${complaint.line - 1}:${complaint.column}: ${complaint.message}`;
  if (complaint && compile(DIRECTIVE + source).code === undefined)
    return { outcome: "refused", detail, code: complaint.code };
  if (expected.thrown)
    return {
      outcome: complaint?.code === "uncaught-error" ? "throws" : complaint ? "warned" : "differs",
      detail: detail ?? `Node throws ${expected.thrown[0]}`,
      code: complaint?.code,
    };
  if (complaint)
    return {
      outcome:
        complaint.code === "uncaught-error" ||
        (complaint.severity === "error" && serious(first).every(({ code }) => code !== "limit-met" && code !== "limit"))
          ? "differs"
          : "warned",
      detail,
      code: complaint.code,
    };
  for (const [at, level] of levels.entries()) {
    const { code } = compile(DIRECTIVE + source, { level });
    for (const target of targets.length === levels.length ? [targets[at]] : targets) {
      const response = await run(code, { ...REQUEST, target });
      if (response.body !== expected.body || response.status !== 200)
        return {
          outcome: "differs",
          detail: `at level ${level}: ${JSON.stringify(response.body)} for ${JSON.stringify(expected.body)} ${serious(response)[0]?.message ?? ""}`,
          target,
        };
    }
  }
  return { outcome: "match" };
}
