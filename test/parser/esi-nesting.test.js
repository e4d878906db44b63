import { describe, expect, test } from "vitest";
import { LIMITS } from "../../grammar/limits.ts";
import { parseEsi } from "../../index.ts";
import { project } from "../support/cli.js";
import { codesOf } from "../support/library.js";

const EXPRESSION_LEVELS = 240;

const VARS = ["<esi:vars>", "</esi:vars>"];
const LOOP = ['<esi:foreach collection="[1]">', "</esi:foreach>"];
const WHEN = ['<esi:choose><esi:when test="1">', "</esi:when></esi:choose>"];
const OTHERWISE = ['<esi:choose><esi:when test="0"/><esi:otherwise>', "</esi:otherwise></esi:choose>"];
const ATTEMPT = ["<esi:try><esi:attempt/><esi:attempt>", "</esi:attempt></esi:try>"];
const INLINE = ['<esi:inline name="a">', "</esi:inline>"];

/** The kinds in turn until the limit is reached, each with a dot in front so that no level can be merged away. */
function deepest(kinds, middle) {
  const tagsEach = kinds.map(([, close]) => close.split("</").length - 1).reduce((a, b) => a + b);
  const rounds = LIMITS.esiNesting / tagsEach;
  const open = kinds.map(([start]) => `.${start}`).join("");
  const close = kinds.map(([, end]) => end).reduce((all, end) => end + all);
  return { source: open.repeat(rounds) + middle + close.repeat(rounds), dots: ".".repeat(rounds * kinds.length) };
}

const nested = (open, close, levels = EXPRESSION_LEVELS) =>
  `<esi:assign name="_v" value="${open.repeat(levels)}1${close.repeat(levels)}"/>`;

/** Each command is a process of its own, whose frames are at their largest since nothing has been optimized. */
async function expectEveryCommand(source, body) {
  expect(parseEsi(source).diagnostics).toEqual([]);
  const { jslite } = project({ "p.esi": source });
  expect(await jslite("run p.esi")).toEqual({ status: 0, stdout: body, stderr: "" });
  expect(await jslite("check p.esi")).toEqual({ status: 0, stdout: "", stderr: "" });
  expect(await jslite("decompile p.esi")).toEqual({ status: 0, stdout: expect.stringContaining("_v ="), stderr: "" });
}

describe.each([
  ["vars", [VARS], EXPRESSION_LEVELS],
  ["foreach", [LOOP], EXPRESSION_LEVELS],
  ["when", [WHEN], EXPRESSION_LEVELS],
  ["otherwise", [OTHERWISE], EXPRESSION_LEVELS],
  ["try", [ATTEMPT], EXPRESSION_LEVELS],
  ["inline", [INLINE], EXPRESSION_LEVELS],
  ["mixed", [VARS, LOOP, WHEN, ATTEMPT, INLINE, LOOP], EXPRESSION_LEVELS],
])("%s tags", (_, kinds, levels) => {
  test("work at the limit", () => {
    const { source, dots } = deepest(kinds, `${nested("$str(", ")", levels)}é`);
    return expectEveryCommand(source, `${dots}é`);
  });
  test("are refused one past it", () =>
    expect(parseEsi(deepest(kinds, VARS.join("")).source).diagnostics).toMatchObject([
      { code: "limit", message: expect.stringMatching(/limit is 640/) },
    ]));
});

describe.each([
  ["sums", "1+(", ")", "241"],
  ["mixed operators", "0==1+1*(", ")", "0"],
  ["lists", "[", "]", "1"],
  ["dictionaries", "{a:", "}", `${"a=".repeat(EXPRESSION_LEVELS)}1`],
  ["keys", "$(GEO{", "})", ""],
  ["defaults", "$(unset|", ")", "1"],
  ["negations", "!", "", "1"],
])("%s in an expression", (_, open, close, body) => {
  test("work at the limit", () => expectEveryCommand(`${nested(open, close)}<esi:vars>$(_v)</esi:vars>`, body));
  test("are refused one past it", () =>
    expect(codesOf(parseEsi(nested(open, close, EXPRESSION_LEVELS + 1)))).toEqual(["limit"]));
});
