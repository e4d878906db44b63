/** Splits a page into tags and the text between them. Expressions are lexed afterwards, by `expression.ts`. */
import { type CustomPatternMatcherReturn, createToken, type IToken, Lexer, type TokenType } from "chevrotain";
import { BLOCK_TAGS, TAGS, takesNoBody, VERBATIM_TAGS } from "../../grammar/esi/tags.js";
import { lexerOptions } from "../options.js";
import { AKAMAI_DIALECT, type Dialect } from "./dialect.js";

export const OpenTag: TokenType = createToken({ name: "TAG_OPEN", pattern: /<esi:[\w:.-]*/, push_mode: "tag" });
export const CloseTag: TokenType = createToken({ name: "TAG_CLOSE", pattern: /<\/esi:[\w:.-]*(?:\s*>)?/ });
export const HiddenMarker: TokenType = createToken({ name: "HIDDEN_MARKER", pattern: /<!--esi|-->/ });
export const AttributeName: TokenType = createToken({ name: "ATTRIBUTE", pattern: /[A-Za-z_][\w:.-]*/ });
export const Equals: TokenType = createToken({ name: "EQUALS", pattern: "=", label: "`=`" });
export const AttributeValue: TokenType = createToken({
  name: "VALUE",
  pattern: /"[^"]*"|'[^']*'/,
  label: "a value in quotes",
});
export const TagEnd: TokenType = createToken({
  name: "TAG_END",
  pattern: /\/?>/,
  pop_mode: true,
  label: "an attribute, `>` or `/>`",
});
const TagSpace = createToken({ name: "SPACE", pattern: /\s+/, group: Lexer.SKIPPED });
const TagStray = createToken({ name: "STRAY", pattern: /[\s\S]/ });

export const tagName = (token: IToken): string => /esi:([^\s>]*)/.exec(token.image)?.[1] ?? "";

/** Where text ends depends on the tags before it, so this follows the tokens as they are made. */
class Surroundings {
  private seen = 0;
  private lastOpened = "";
  private hasValue = false;
  private blocks = 0;
  private vars = 0;
  hidden = false;
  /** The tag that has just opened, if its body is not markup. */
  verbatim: string | undefined;

  constructor(readonly dialect: Dialect) {}

  get evaluated(): boolean {
    return this.dialect.varsOnly ? this.vars > 0 : this.blocks > 0 || this.hidden;
  }

  catchUp(tokens: IToken[]): void {
    for (; this.seen < tokens.length; this.seen++) {
      const token = tokens[this.seen];
      this.verbatim = undefined;
      if (token.tokenType === OpenTag) [this.lastOpened, this.hasValue] = [tagName(token), false];
      else if (token.tokenType === AttributeName) this.hasValue ||= token.image === "value";
      else if (token.tokenType === HiddenMarker) this.hidden = token.image !== "-->";
      else if (token.tokenType === CloseTag && BLOCK_TAGS.has(tagName(token))) {
        this.blocks--;
        if (tagName(token) === "vars") this.vars--;
      } else if (token.tokenType === TagEnd && token.image === ">") {
        if (this.lastOpened === "vars") this.vars++;
        if (BLOCK_TAGS.has(this.lastOpened)) this.blocks++;
        else if (VERBATIM_TAGS.has(this.lastOpened) && !takesNoBody(this.lastOpened, this.hasValue))
          this.verbatim = this.lastOpened;
      }
    }
  }
}

/** Those of the page that is being lexed. Chevrotain passes a pattern nothing of the caller's. */
let around = new Surroundings(AKAMAI_DIALECT);
const BOUNDARY = /<\/?esi:([\w:.-]*)|<!--esi|-->|\\/g;

/** `<esi:Include>` is text, as `<ESI:INCLUDE>` is. */
const isMiscased = (name = ""): boolean => !TAGS.has(name) && TAGS.has(name.toLowerCase());

function textEnd(text: string, offset: number): number {
  if (around.verbatim) {
    const closing = new RegExp(`</esi:${around.verbatim}(?![\\w:.-])`, "g");
    closing.lastIndex = offset;
    return closing.exec(text)?.index ?? text.length;
  }
  BOUNDARY.lastIndex = offset;
  for (let match = BOUNDARY.exec(text); match; match = BOUNDARY.exec(text)) {
    if (match[0] === "\\") BOUNDARY.lastIndex += around.evaluated && around.dialect.escapes ? 1 : 0;
    else if (match[0] === "-->" ? around.hidden : !isMiscased(match[1])) return match.index;
  }
  return text.length;
}

export type TextKind = "evaluated" | "plain" | "verbatim";

/** The payload is the text's kind. */
function matchText(text: string, offset: number, tokens: IToken[]): CustomPatternMatcherReturn | null {
  around.catchUp(tokens);
  const end = textEnd(text, offset);
  if (end === offset) return null;
  const match: CustomPatternMatcherReturn = [text.slice(offset, end)];
  match.payload = (around.verbatim ? "verbatim" : around.evaluated ? "evaluated" : "plain") satisfies TextKind;
  return match;
}

export const Text: TokenType = createToken({ name: "TEXT", pattern: matchText, line_breaks: true });

const modes = {
  content: [Text, OpenTag, CloseTag, HiddenMarker],
  tag: [TagSpace, AttributeName, Equals, AttributeValue, TagEnd, TagStray],
};

export const MARKUP_VOCABULARY: TokenType[] = [...modes.content, ...modes.tag];

/** Text can start with any character, which rules out Chevrotain's first-character table. */
export const createMarkupLexer = (validate: boolean): Lexer =>
  new Lexer(
    { modes, defaultMode: "content" },
    { ...lexerOptions(validate), ensureOptimizations: false, safeMode: true },
  );

let lexer: Lexer | undefined;

export function lexMarkup(text: string, dialect = AKAMAI_DIALECT): IToken[] {
  around = new Surroundings(dialect);
  lexer ??= createMarkupLexer(false);
  return lexer.tokenize(text).tokens;
}
