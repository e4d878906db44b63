import fc from "fast-check";
import { expect, test } from "vitest";
import { decompile, format, run } from "../../index.ts";
import { FRAGMENTS, generateProgram } from "../support/generate-program.js";
import { esi, fetcherOf, URL } from "../support/library.js";
import { decisions, runs } from "../support/property.js";

async function respond(page) {
  const fetches = [];
  const fetch = (request) => fetches.push([request.method, request.url]) && fetcherOf(FRAGMENTS)(request);
  const { status, headers, body } = await run(page, { url: URL, seed: 3, fetch });
  return { status, headers, body, fetches };
}

async function expectRoundTrip(page) {
  const { code, diagnostics } = decompile(page);
  expect(diagnostics).toEqual([]);
  expect(code).not.toContain("printraw(");
  expect(format(code).code).toBe(code);
  expect(await respond(esi(code, { level: 0 }))).toEqual(await respond(page));
}

const NAMES = ["a", "b", "class", "for", "print", "item", "has", "this", "html", "a_index"];
const TEXTS = ["x", " ", "\n", "\\$", "\\\\", "`", "'", '"', "\\${", "<b>", "\r\n", "é"];

/** ESI as people write it: old operators, bare words, missing brackets. */
function handWritten(choose) {
  const variable = () =>
    `$(${choose.one(
      () => choose.pick(NAMES),
      () => `QUERY_STRING{${choose.pick(["n", "'s'", "none"])}}`,
    )}${choose.pick(["", "", "|1", "|word", "|$(b)"])})`;
  const expression = (depth) => {
    const leaf = () =>
      choose.one(
        () => String(choose.below(7) - 2),
        variable,
        variable,
        () => choose.pick(["word", "'a\\'b'", "'''\\d'''", "''", "'#$(a)'", "'5'"]),
      );
    if (depth === 0) return leaf();
    const inner = () => expression(depth - 1);
    const operator = () => choose.pick(["+", "-", "*", "/", "==", "!=", "<", "&", "|", "&&", "||", "has", "matches"]);
    return choose.one(
      leaf,
      () => `${inner()} ${operator()} ${inner()}`,
      () => `(${inner()} ${operator()} ${inner()})`,
      () => `!${inner()}`,
      () => `[${inner()},1..2]`,
      () => `{k:${inner()}}`,
      () => `$${choose.pick(["len", "upper", "str", "f"])}(${inner()})`,
    );
  };
  const body = (depth, inLoop) => choose.some(0, 3, () => statement(depth, inLoop)).join("");
  const statement = (depth, inLoop) =>
    choose.one(
      () => choose.pick(TEXTS),
      () => `<esi:vars>${variable()}${choose.pick(TEXTS)}$str(${expression(1)})$(MATCHES{0})$(m{0})</esi:vars>`,
      () => `<esi:assign name="${choose.pick(NAMES)}${choose.pick(["", "", "{k}"])}" value="${expression(2)}"/>`,
      () => `<esi:include src="/reads?${variable()}" onerror="continue"/>`,
      () =>
        choose.pick([
          "<esi:text>$(a)\\</esi:text>",
          "<esi:remove>gone</esi:remove>",
          "<!--esi $(a)\\$ -->",
          '<esi:comment text=" c\n d"/>',
        ]),
      inLoop && (() => "<esi:break/>"),
      depth > 0 &&
        (() =>
          `<esi:choose> <esi:when test="${expression(2)}"${choose.pick(["", ' matchname="m"'])}>${body(depth - 1, inLoop)}</esi:when> <esi:otherwise>${body(depth - 1, inLoop)}</esi:otherwise></esi:choose>`),
      depth > 0 &&
        (() =>
          `<esi:foreach collection="[1,${expression(0)}]" item="${choose.pick(NAMES)}">${body(depth - 1, true)}</esi:foreach>`),
      depth > 0 &&
        (() =>
          `<esi:try>${choose.some(1, 2, () => `<esi:attempt>${body(depth - 1, inLoop)}</esi:attempt>`).join("")}<esi:except>${body(depth - 1, inLoop)}</esi:except></esi:try>`),
    );
  const routine = `<esi:function name="f">\n<esi:assign name="${choose.pick(NAMES)}" value="$(ARGS{0}|2)"/>\n<esi:return value="$str(${expression(0)})"/></esi:function>`;
  return routine + choose.some(1, 6, () => statement(2, false)).join("");
}

test("a hand-written page responds the same after the way back and forth", () =>
  fc.assert(
    fc.asyncProperty(
      decisions(200).map((each) => handWritten(each.chooser())),
      expectRoundTrip,
    ),
    runs(300, 10_000),
  ));

test("so does a compiled page", () =>
  fc.assert(
    fc.asyncProperty(
      fc
        .tuple(decisions(150), fc.constantFrom(7, 9))
        .map(([each, level]) => esi(generateProgram(each, true), { level })),
      expectRoundTrip,
    ),
    runs(100, 3000),
  ));
