// Compares programs of the javascript dialect with Node.
import { runInNewContext } from "node:vm";
import { printEsi } from "../../emit/esi.ts";
import { AKAMAI } from "../../grammar/esi/targets/akamai.ts";
import { answersTo } from "../../grammar/esi/unknowns.ts";
import { ParseCache } from "../../grammar/source/parse-cache.ts";
import { SourceFile } from "../../grammar/source/sources.ts";
import { run } from "../../index.ts";
import { Compilation } from "../../ir/lower/compilation.ts";
import { optimize } from "../../ir/optimize/optimize.ts";
import { lowerJavaScript } from "../../ir/specialize/program.ts";
import { parseJs } from "../../parser/js/parse.ts";
import { DISPUTED } from "./answers.js";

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

/** `URLSearchParams` comes from outside the program's context, and so do the lists that it makes. */
const ONE_REALM = `for (const name of ['Object', 'Array']) Object.defineProperty(globalThis[name], Symbol.hasInstance, {
  value: (value) => [globalThis, outerRealm].some((realm) => realm[name].prototype.isPrototypeOf(value)) });`;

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
    const globals = { print, URLSearchParams, atob, btoa, outerRealm: globalThis, ...host };
    runInNewContext(`"use strict";${ONE_REALM}${source}`, globals, { timeout: 5000 });
    return { body };
  } catch (error) {
    return { body, thrown: [error] };
  }
}

const serious = ({ diagnostics }) => diagnostics.filter(({ severity }) => severity !== "note");

const describe = ({ code, line, column, message }) => `${code} at ${line - 1}:${column}: ${message}`;

const library = new ParseCache(parseJs);

/** The ESI at each level, from one lowering, which takes most of the time and is the same for them all. */
function builds(source, levels) {
  const compilation = new Compilation(parseJs(new SourceFile("page.js", DIRECTIVE + source, 0)), library, {});
  const lowered = compilation.failed || lowerJavaScript(compilation);
  if (compilation.failed) return { refusal: compilation.diagnostics()[0] };
  const options = {
    keep: [],
    generated: lowered.generated,
    engine: AKAMAI,
    measure: (body) => printEsi(body).length,
  };
  return { codes: levels.map((level) => printEsi(optimize(lowered.body, { ...options, level }).body)) };
}

/**
 * `match`; `refused`; `warned` of a limit; `throws`, where Node does and the run says so; or `differs`.
 * The output of each level is run under each of the `targets`, or under its own if they are as many.
 * With `trustsMatch`, a program that prints what Node prints is not asked for warnings, which halves the time.
 */
export async function compareWithNode(source, { levels = [0, 7, 9], targets = [undefined], trustsMatch = false } = {}) {
  const { refusal, codes } = builds(source, levels);
  if (refusal) return { outcome: "refused", detail: describe(refusal) };
  const expected = inNode(source);
  let difference = expected.thrown && `Node throws ${expected.thrown[0]}`;
  for (const [at, code] of codes.entries())
    for (const target of difference || (at > 0 && code === codes[at - 1] && targets.length !== levels.length)
      ? []
      : targets.length === levels.length
        ? [targets[at]]
        : targets) {
      const response = await run(code, { ...REQUEST, target });
      if (response.body !== expected.body || response.status !== 200)
        difference ??= `at level ${levels[at]}: ${JSON.stringify(response.body)} for ${JSON.stringify(expected.body)} ${serious(response)[0]?.message ?? ""}`;
    }
  if (!difference && trustsMatch) return { outcome: "match" };
  const complaints = serious(await run(DIRECTIVE + source, { language: "js", level: 0, ...REQUEST }));
  const limit = complaints.find(({ code }) => ["limit-met", "run-limit", "inherited-key"].includes(code));
  const error = complaints.find(({ code }) => code === "uncaught-error");
  if (limit) return { outcome: "warned", detail: describe(limit) };
  if (error) return { outcome: expected.thrown ? "throws" : "differs", detail: describe(error) };
  return difference ? { outcome: "differs", detail: difference } : { outcome: "match" };
}

/** The first answer to every open point, the second, the last, and a mix. */
export const RIVAL_TARGETS = [0, 1, -1, undefined].map((at) => ({
  version: 1,
  answers: Object.fromEntries(DISPUTED.map((point, index) => [point, answersTo(point).at(at ?? index % 2)])),
}));
