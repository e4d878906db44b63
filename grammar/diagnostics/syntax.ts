/** Problems in reading JS lite. */
import { LIMITS } from "../limits.js";
import type { Span } from "../source/span.js";
import { define, type Problem, plural, quoted } from "./diagnostic.js";
import { didYouMean } from "./suggest.js";

export const unexpected = define(
  "syntax",
  "error",
  "The source is not JS lite at this point.",
  (_, expected: string, found: string, hint: string) => ({ message: `Expected ${expected}, but found ${found}`, hint }),
);

export const misspeltKeyword = define(
  "misspelt-keyword",
  "error",
  "A statement starts with something close to a keyword.",
  (span, word: string, keyword: string) => ({
    message: `${quoted(word)} is not a keyword`,
    hint: didYouMean(keyword, ""),
    fix: { ...span, text: keyword, safe: false },
  }),
);

export const unterminated = define(
  "unterminated",
  "error",
  "A string, template, comment, bracket or tag is never closed.",
  (_, what: string, closer: string) => ({ message: `This ${what} is never closed`, hint: `Close it with ${closer}.` }),
);

export const strayCharacter = define(
  "stray-character",
  "error",
  "A character that has no meaning outside a string.",
  (_, character: string) => {
    const point = (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0");
    if (/[‘’‚“”„]/.test(character))
      return {
        message: `${quoted(character)} is a curly quote`,
        hint: "Use a straight quote at both ends of the string.",
      };
    const shown = /\p{C}/u.test(character) ? "An invisible character" : quoted(character);
    return { message: `${shown} (U+${point}) has no meaning here`, hint: "Remove it, or put it inside a string." };
  },
);

export const curlyQuotes = define(
  "curly-quotes",
  "error",
  "A string is in typographic quotes, as word processors write them.",
  (span, straight: string, safe: boolean) => ({
    message: "This string is in curly quotes",
    hint: `Use straight quotes: ${quoted(straight)}.${safe ? " `jslite check --fix` replaces them." : ""}`,
    fix: { ...span, text: straight, safe },
  }),
);

export const fraction = define("fraction", "error", "ESI has only integers.", (_, raw: string) => ({
  message: `${quoted(raw)} is a fraction, and ESI has only integers`,
  hint: "Count in smaller units (cents, thousandths), or keep the value as a string.",
}));

export const leadingZero = define(
  "leading-zero",
  "warning",
  "A number with a leading zero is decimal, unlike in JavaScript.",
  (span, value: number) => ({
    message: `This is read as the decimal number ${value}, where JavaScript may read octal`,
    hint: "Drop the zero, or write `0o` for octal.",
    // The file may be a script for the browser, where only a digit that octal lacks makes the number decimal.
    fix: { ...span, text: String(value), safe: /[89]/.test(String(value)) },
  }),
);

export const brokenCharacter = define(
  "invalid-escape",
  "error",
  "An escape names something that is not a Unicode character.",
  () => ({
    message: "This text holds a code that is not a whole Unicode character, so it cannot be written as UTF-8",
    hint: "Write the character itself, or its code point as `\\u{…}`.",
  }),
);

export const returnOnNextLine = define(
  "return-line-break",
  "warning",
  "The value of a `return` starts on the next line, where JavaScript would not look for it.",
  () => ({
    message: "This returns the value on the next line, as in js2esi; JavaScript would return nothing",
    hint: "Start the value on the same line, or write `return;`.",
  }),
);

export const strayDirective = define(
  "stray-directive",
  "warning",
  "`'use javascript'` or `'use js2esi'` is misspelt or is not the file's first statement, so it has no effect.",
  (span, dialect: string, isSpeltRightly: boolean) => ({
    message: `This does not choose the ${dialect} dialect, because it is ${isSpeltRightly ? "not the file's first statement" : "spelt otherwise"}`,
    hint: `Start the file with exactly \`'use ${dialect}';\`, above its imports. Without that, a folder's TypeScript and JSX files are neither built nor served.`,
    fix: isSpeltRightly ? undefined : { ...span, text: `'use ${dialect}'`, safe: false },
  }),
);

export const wrongLanguage = define(
  "wrong-language",
  "error",
  "The input is ESI or HTML where JS lite is expected.",
  () => ({
    message: "This is ESI or HTML, not JS lite",
    hint: "`jslite decompile` turns a page into JS lite, and `jslite run` runs it. For ESI in a `.js` file, add `--language esi`.",
  }),
);

export const binaryInput = define("binary-file", "error", "The input is not text.", () => ({
  message: "This is a binary file, not text",
  hint: "Check the path. For text in an unusual encoding, name it with `--encoding`.",
}));

export const overLimit = define(
  "limit",
  "error",
  "The input is past one of jslite's limits on size, nesting, import depth or inline expansion.",
  (_, what: string, hint: string) => ({ message: what, hint }),
);

export const tooLarge = (span: Span): Problem =>
  overLimit(
    span,
    `This file is too large: the size limit is ${plural(LIMITS.sourceCharacters, "character")}`,
    "Split it into several pages.",
  );

export const tooDeep = (span: Span, limit: number): Problem =>
  overLimit(
    span,
    `This is nested too deeply: the limit is ${limit} levels`,
    "Move the inner parts into variables or functions.",
  );
