import fc from "fast-check";
import { expect, test } from "vitest";
import { createJsLexer, JS_VOCABULARY, LEXER_NAMES } from "../../lexer/js/lexer.js";
import { lexerFrom, recordLexer } from "../../lexer/recorded-lexer.js";

const PIECES = [
  ..."aZ_09.'\"`${}()<>/\\*=!&|?+-;#,: \n\t\0é\u00a0\u00d7\u2028“”‘’漢\ufeff😀\ud800",
  "<a ",
  "/>",
  "</a>",
  "${",
  "//",
];

test.each(LEXER_NAMES)("the recording of %s lexes as the lexer does", (name) => {
  const lexer = createJsLexer(name, false);
  const recorded = lexerFrom(JSON.stringify(recordLexer(lexer)), JS_VOCABULARY, "code");
  const outcome = (each, text) => {
    const { tokens, groups, errors } = each.tokenize(text);
    return [[...tokens, ...groups.comments].map(({ image, tokenType }) => [image, tokenType.name]), errors];
  };
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 30 }), (text) => {
      expect(outcome(recorded, text)).toEqual(outcome(lexer, text));
    }),
    { seed: 1, numRuns: 1500 },
  );
});
