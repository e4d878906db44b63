/** Lexes a large file in pieces, so that the tokens of one are garbage before those of the next are made. */
import type { IToken } from "chevrotain";
import type { Dialect } from "../../grammar/js/dialects.js";
import { SourceFile } from "../../grammar/source/sources.js";
import { lexJs } from "./lexer.js";
import { tokenEnd } from "./neighbours.js";
import { Semicolon } from "./tokens.js";

const CHUNK_CHARACTERS = 16_384;
/** A semicolon at the end of a line, before an unindented line that cannot continue its statement. */
const LIKELY_BOUNDARY = /;(?=[\r\n]+(?!else|catch|except|while|finally)[A-Za-z_])/g;

export interface Chunk {
  /** The piece of text, at its own place among the offsets. */
  piece: SourceFile;
  tokens: IToken[];
  comments: IToken[];
}

export function* lexInChunks(
  { name, text, base }: SourceFile,
  dialect: Dialect,
  size = CHUNK_CHARACTERS,
): Generator<Chunk> {
  let reach = size;
  for (let from = 0; from < text.length; ) {
    LIKELY_BOUNDARY.lastIndex = from + reach;
    const to = LIKELY_BOUNDARY.test(text) ? LIKELY_BOUNDARY.lastIndex : text.length;
    const piece = new SourceFile(name, text.slice(from, to), base + from);
    const { tokens, comments, isBalanced } = lexJs(piece, dialect);
    const last = tokens.at(-1);
    // The semicolon may turn out to be inside a string, a comment or a block. Doubling keeps the retries linear.
    if (to < text.length && !(isBalanced && last?.tokenType === Semicolon && tokenEnd(last) === piece.text.length))
      reach = 2 * (to - from);
    else {
      yield { piece, tokens, comments };
      [from, reach] = [to, size];
    }
  }
}
