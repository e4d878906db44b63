import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { summaryOf, targetFileOf } from "../../cli/probe/pages/conclusions.ts";
import { FEATURE_QUESTIONS, UNASKED_FEATURES } from "../../cli/probe/pages/features.ts";
import { isProbeFile, PROBE_VERSION, probeFiles, queryFor } from "../../cli/probe/pages/pages.ts";
import { UNASKED_POINTS } from "../../cli/probe/pages/points.ts";
import { FEATURE_LISTS, REQUEST } from "../../cli/probe/pages/question.ts";
import { parseSaved } from "../../cli/probe/pages/replies.ts";
import { survey } from "../../cli/probe/pages/survey.ts";
import { engineOf, targetMistakes } from "../../grammar/esi/targets/targets.ts";
import { answersTo, POINTS, usualAnswer } from "../../grammar/esi/unknowns.ts";
import { run } from "../../index.ts";

const FILES = probeFiles();
const AKAMAI = engineOf("akamai");
const ASKED = POINTS.filter((point) => !UNASKED_POINTS[point]);
const USUAL = Object.fromEntries(ASKED.map((point) => [point, usualAnswer(point)]));
const NOT_FOUND = { status: 404, body: "<title>Not Found</title>" };
const FAILED = { status: 500, body: "<title>Internal Server Error</title>" };

const fetch = ({ url }) => FILES.get(new URL(url).pathname.replace("/probe/", "")) ?? NOT_FOUND;

/** The interpreter as an edge. */
const edge =
  (target, request = { url: `?${queryFor("t1")}`, headers: REQUEST.headers }) =>
  async (page) => {
    if (!FILES.has(page)) return NOT_FOUND;
    const options = { ...request, url: `/probe/${page}${request.url}`, geo: { country_code: "DE" }, target, fetch };
    const { status, headers, body } = await run(FILES.get(page), options);
    return status === 500 ? FAILED : { status, headers, body };
  };

const replies = new Map();

function replyOf(target, page) {
  const key = JSON.stringify([target, page]);
  if (!replies.has(key)) replies.set(key, edge(target)(page));
  return replies.get(key);
}

/** Surveys an edge whose responses `change` may alter. */
const altered = (change, target = "akamai") => survey(async (page) => change(await replyOf(target, page), page), "t1");
const only = (name, change, target) => altered((reply, page) => (page === name ? change(reply) : reply), target);
const saying = (text) => (reply) => ({
  ...reply,
  body: reply.body.replace(/answer:.*:end/s, () => `answer:${text}:end`),
});

test("every feature has a question or a reason for having none", () => {
  const covered = [...FEATURE_QUESTIONS.flatMap(({ names }) => names), ...Object.keys(UNASKED_FEATURES)];
  expect(covered.sort()).toEqual(FEATURE_LISTS.flatMap((list) => AKAMAI[list]).sort());
});

test("the files are small and known for the probe's own, unlike a response", async () => {
  expect([...FILES].filter(([, text]) => text.length > 4000 || !isProbeFile(text))).toEqual([]);
  expect(isProbeFile((await edge("akamai")("ask-start.html")).body)).toBe(false);
});

test("random answers and limits are recovered exactly", async () => {
  const targets = fc.record({
    answers: fc.record(Object.fromEntries(ASKED.map((point) => [point, fc.constantFrom(...answersTo(point))]))),
    limits: fc.record({
      callDepth: fc.integer({ min: 1, max: 32 }),
      includeDepth: fc.integer({ min: 1, max: 15 }),
      includes: fc.constantFrom(16, 20, 32, 50, 64, 65),
    }),
  });
  const seen = new Set();
  for (const { answers, limits } of fc.sample(targets, { seed: 7, numRuns: 20, unbiased: true })) {
    const findings = await survey(edge({ version: 1, answers, limits }), "t1");
    const found = targetFileOf(findings, "akamai");
    const expected = { ...answers, "call-depth": limits.callDepth > 5 ? "deep" : "shallow" };
    expect([...findings.doubts]).toEqual([]);
    expect(found.answers).toEqual(expected);
    expect(found.limits).toEqual({ ...limits });
    for (const list of FEATURE_LISTS) expect(found[list]).toEqual(AKAMAI[list]);
    expect(targetMistakes(found)).toEqual([]);
    for (const pair of Object.entries(answers)) seen.add(pair.join());
  }
  expect(seen.size).toBe(ASKED.flatMap(answersTo).length);
});

describe("limits", () => {
  const limited = (limits) => survey(edge({ version: 1, limits }), "t1");

  test("one between two rungs is given as the lower", async () => {
    const findings = await limited({ includes: 40 });
    expect(targetFileOf(findings, "akamai").limits.includes).toBe(33);
    expect(summaryOf(findings, "akamai").join("\n")).toContain("includes 33 (50 is too many)");
  });

  test("a low number of includes is not taken for a depth", async () => {
    expect(targetFileOf(await limited({ includes: 4 }), "akamai").limits).toEqual({ includes: 4 });
  });

  test("one of the base's is lifted if the edge goes past it", async () => {
    const findings = await limited({ includeDepth: null });
    const found = targetFileOf(findings, "fastly");
    expect(found.limits).toEqual({ callDepth: null, includeDepth: 15, nameLength: null });
    expect(engineOf(found).limits).toEqual({ includeDepth: 15 });
    expect(targetFileOf(findings, "akamai").limits).toEqual({ includeDepth: 15 });
    expect(summaryOf(findings, "fastly").join("\n")).toContain("nameLength none up to 257");
  });

  test("names that are cut short show their length", async () => {
    const { reaches } = await only("ask-limit-name-length-65.html", saying("bb"));
    expect(reaches.nameLength).toEqual({ works: 64, fails: 65 });
  });

  test("a rung that gives something unknown leaves it open", async () => {
    const { reaches, doubts } = await only("ask-limit-call-depth-9.html", saying("42"));
    expect([reaches.callDepth, doubts.get("callDepth")]).toEqual([undefined, expect.stringContaining('"42"')]);
  });

  test("a missing rung just below a failure leaves it open", async () => {
    const target = { version: 1, limits: { callDepth: 8 } };
    expect((await only("ask-limit-call-depth-8.html", () => undefined, target)).reaches.callDepth).toBeUndefined();
    expect((await only("ask-limit-call-depth-3.html", () => undefined, target)).reaches.callDepth.works).toBe(8);
  });
});

describe("what is no answer", () => {
  const rewritten = (from, to) => (reply) => ({ ...reply, body: reply.body.replace(from, to) });

  test.each([
    ["not saved", () => undefined],
    ["status 404", () => NOT_FOUND],
    ["status 503", () => ({ status: 503, body: "Busy" })],
    ["status 403", () => ({ status: 403, body: "Denied" })],
    ["not followed", () => ({ status: 302, headers: { location: "/login" }, body: "" })],
    ["not a probe page", () => ({ status: 200, body: "<title>Shop</title>" })],
    ["not a probe page", () => ({ status: 200, body: "" })],
    ["not a probe page", () => ({ body: NOT_FOUND.body })],
    ["was cut", () => new Error("the connection was cut")],
    ["unprocessed", () => ({ status: 200, body: FILES.get("ask-overflow.html") })],
    ["another version", rewritten(PROBE_VERSION, "0")],
    ["as a cache does", rewritten("run=t1", "run=t0")],
    ["the response of", rewritten("ask-overflow", "ask-negation")],
    ["cut short", rewritten(":end", "")],
    ['gave "42", which is no known answer', saying("42")],
  ])("%s: only that point stays open", async (reason, change) => {
    const { answers, doubts } = await only("ask-overflow.html", change);
    expect([...doubts]).toEqual([["overflow", expect.stringContaining(reason)]]);
    expect(answers).toEqual({ ...USUAL, overflow: undefined });
  });

  test("a fragment of another version", async () => {
    const { doubts } = await only(
      "ask-default-dca.html",
      rewritten(`<jslite-probe ${PROBE_VERSION}`, "<jslite-probe 0"),
    );
    expect(doubts.get("default-dca")).toContain("another version");
  });

  test("a server that has a page for every path cannot show a failed include", async () => {
    const { answers } = await only("part-absent.html", () => ({ status: 200, body: "Shop" }));
    expect(answers).toEqual({ ...USUAL, "include-failure": undefined });
  });

  test("a request without the query and the headers makes nothing seem absent", async () => {
    const { features, answers } = await survey(edge("akamai", { url: "" }), "t1");
    expect([...features].filter(([, isThere]) => !isThere)).toEqual([]);
    expect(answers).toEqual({ ...USUAL, "encoded-request": undefined, "repeated-parameter": undefined });
  });
});

describe("features", () => {
  const failing = { version: 1, answers: { overflow: "fails", "undefined-argument": "substr-fails" } };

  test("a failure for lack of a feature is not taken for an answer", async () => {
    const findings = await altered((reply, page) => (FILES.get(page)?.includes("$substr") ? FAILED : reply));
    expect(targetFileOf(findings, "akamai").functions).toEqual(AKAMAI.functions.filter((name) => name !== "substr"));
    expect(findings.moot.sort()).toEqual(["out-of-range", "substr-end", "undefined-argument"]);
  });

  test("nor is one while the feature is undecided", async () => {
    const { answers } = await only("ask-function-substr.html", () => undefined, failing);
    expect(answers).toEqual({ ...USUAL, overflow: "fails", "undefined-argument": undefined });
  });

  test("a function that gives another value stays as for the base", async () => {
    const findings = await only("ask-function-upper.html", saying("Ab"));
    expect(findings.doubts.get("`upper`")).toContain('gave "Ab"');
    expect(targetFileOf(findings, "akamai").functions).toContain("upper");
    expect(targetFileOf(findings, "varnish").functions).not.toContain("upper");
  });

  test("a variable that is not set may still be there, and the summary says why", async () => {
    expect(summaryOf(await only("ask-variable-geo.html", saying("n")), "akamai")).toContain(
      "  `GEO`: it was not set, so either the engine lacks it or it does not know where this client is",
    );
  });

  test("an engine without `||` is asked with `|`", async () => {
    const target = { version: 1, answers: { "logical-value": "operand" } };
    const { answers } = await altered((reply, page) => (FILES.get(page)?.includes("||") ? FAILED : reply), target);
    expect(answers["logical-value"]).toBe("operand");
  });

  test("without a status, an error page counts only if it is like that of the page that must fail", async () => {
    const bare = ({ body }) => ({ body });
    const expected = { ...USUAL, ...failing.answers, cachebusting: undefined };
    expect((await altered(bare, failing)).answers).toEqual(expected);
    const { answers } = await altered(
      (reply, page) => (page === "ask-failure.html" ? undefined : bare(reply)),
      failing,
    );
    expect(answers).not.toHaveProperty("overflow");
  });
});

test("a saved response may have several heads, or none", () => {
  const heads = "HTTP/1.1 200 Connection established\r\n\r\nHTTP/2 500 \r\nA: 1\r\na: 2:3\r\n\r\n";
  expect(parseSaved(`${heads}x\r\n\r\ny`)).toEqual({ status: 500, headers: { a: "1, 2:3" }, body: "x\r\n\r\ny" });
  expect(parseSaved("HTTP/1.1 404 Not Found\n\nx")).toEqual({ status: 404, headers: {}, body: "x" });
  expect(parseSaved("x\n\ny")).toEqual({ body: "x\n\ny" });
});
