import fc from "fast-check";
import { expect, test } from "vitest";
import { format, parse, tokenize } from "../../index.ts";
import { generateProgram } from "../support/generate-program.js";
import { esi } from "../support/library.js";
import { decisions, runs } from "../support/property.js";

const shapeOf = (source) =>
  JSON.stringify(parse(source).ast.body, (key, value) => (["start", "end", "raw"].includes(key) ? undefined : value));
const commentsOf = (source) => parse(source).ast.comments.map(({ text }) => text);
// A loop's failure message holds its line and column, which formatting moves.
const compiled = (source) => esi(source).replace(/main\.js:\d+:\d+/g, "");

const FILLERS = [
  "/* block */",
  "// line\n",
  "\n# own line\n",
  "\n\n",
  "\n/* own */\n\n",
  "/* a */ /* b */",
  "\n//@esi-comment kept \n",
];

/** Puts comments and empty lines between tokens, wherever that leaves the program as it was. */
function withFillers(source, fillers) {
  const { tokens } = tokenize(source);
  const places = tokens.filter(
    (token, at) =>
      at > 0 &&
      !/TEMPLATE|SUBSTITUTION|STEP/.test(token.type) &&
      !/^(return|break|continue|void|inline)$/.test(tokens[at - 1].value) &&
      token.value !== "inline",
  );
  const edits = fillers
    .map(([place, filler]) => [places[place % places.length].start, filler])
    .sort((a, b) => b[0] - a[0]);
  return edits.reduce((text, [at, filler]) => `${text.slice(0, at)} ${filler}${text.slice(at)}`, source);
}

test("formatting keeps the tree, the comments and the output, and is idempotent", () =>
  fc.assert(
    fc.property(
      fc
        .tuple(decisions(120), fc.array(fc.tuple(fc.noBias(fc.nat()), fc.constantFrom(...FILLERS))))
        .map(([each, fillers]) => withFillers(generateProgram(each, true), fillers)),
      (source) => {
        const { code } = format(source);
        expect(shapeOf(code)).toBe(shapeOf(source));
        expect(commentsOf(code)).toEqual(commentsOf(source));
        expect(compiled(code)).toBe(compiled(source));
        expect(format(code).code).toBe(code);
      },
    ),
    runs(200, 10_000),
  ));
