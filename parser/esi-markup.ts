import { EOF, type IOrAlt, type IToken } from "chevrotain";
import { quoted, Refusal } from "../grammar/diagnostics/diagnostic.js";
import { malformedEsi } from "../grammar/diagnostics/esi.js";
import { unterminated } from "../grammar/diagnostics/syntax.js";
import { LIMITS } from "../grammar/limits.js";
import type { SourceFile } from "../grammar/sources.js";
import type { Span } from "../grammar/span.js";
import * as t from "../lexer/esi-markup.js";
import { BaseParser, type Rule } from "./base-parser.js";

/** A piece of the page, with the offset at which it starts. */
export interface Excerpt extends Span {
  text: string;
}

export interface MarkupAttribute {
  name: Excerpt;
  value: Excerpt;
}

export interface Element extends Span {
  type: "Element";
  name: string;
  /** `<esi:name`, for pointing at. */
  head: Span;
  attributes: MarkupAttribute[];
  children: Markup[];
  /** Where the children start and end. */
  content: Span;
}

export type Markup =
  Element | (Excerpt & { type: "Text"; evaluated: boolean }) | (Span & { type: "Marker"; opens: boolean });

/** Parses a page into elements, without regard to what each tag means. It stops at the first error. */
export class MarkupParser extends BaseParser {
  constructor(validate: boolean) {
    super(t.MARKUP_VOCABULARY, validate, LIMITS.esiNesting);
    this.performSelfAnalysis();
  }

  /** Throws a `Refusal` if the page is malformed. */
  parse(file: SourceFile): Markup[] {
    this.begin(t.lexMarkup(file.text), file.base, file.text.length, []);
    try {
      const nodes = this.content();
      const [error] = this.errors;
      if (!error) return nodes;
      const { token, message } = error;
      const span = this.spanOf(token);
      if (token.tokenType === t.CloseTag)
        throw new Refusal(
          malformedEsi(
            span,
            `${quoted(token.image)} closes nothing`,
            "Remove it, or add the tag that it should close.",
          ),
        );
      const found = token.tokenType === EOF ? "the end of the page" : quoted(token.image);
      throw new Refusal(
        malformedEsi(
          span,
          `Expected ${message}, but found ${found}`,
          'Write attributes as name="value". Nothing escapes a double quote in one: use `$dquote()`.',
        ),
      );
    } finally {
      this.input = [];
    }
  }

  private excerpt(token: IToken, trim = 0): Excerpt {
    const { start, end } = this.spanOf(token);
    return { start: start + trim, end: end - trim, text: trim ? token.image.slice(trim, -trim) : token.image };
  }

  private readonly nodeKinds: IOrAlt<Markup>[] = [
    { ALT: () => this.SUBRULE(this.element) },
    {
      ALT: () => {
        const token = this.CONSUME(t.Text);
        return { type: "Text", ...this.excerpt(token), evaluated: token.payload };
      },
    },
    {
      ALT: () => {
        const token = this.CONSUME(t.HiddenMarker);
        return { type: "Marker", ...this.spanOf(token), opens: token.image !== "-->" };
      },
    },
  ];

  private content: Rule<Markup[]> = this.RULE("content", (): Markup[] => {
    const nodes: Markup[] = [];
    this.MANY(() => nodes.push(this.OR(this.nodeKinds)));
    return nodes;
  });

  private element: Rule<Element> = this.RULE("element", (): Element => {
    const open = this.CONSUME(t.OpenTag);
    const head = this.spanOf(open);
    const name = t.tagName(open);
    const attributes: MarkupAttribute[] = [];
    this.MANY(() => {
      const attribute = this.excerpt(this.CONSUME(t.AttributeName));
      this.CONSUME(t.Equals);
      attributes.push({ name: attribute, value: this.excerpt(this.CONSUME(t.AttributeValue), 1) });
    });
    const isEmpty = this.CONSUME(t.TagEnd).image === "/>";
    const content = { start: this.end(), end: this.end() };
    let children: Markup[] = [];
    if (!isEmpty) {
      this.descend();
      children = this.SUBRULE(this.content);
      this.depth--;
      content.end = this.here();
      this.ACTION(() => this.expectEnd(name, head));
      this.CONSUME(t.CloseTag);
    }
    return { type: "Element", start: head.start, end: this.end(), name, head, attributes, children, content };
  });

  private expectEnd(name: string, head: Span): void {
    const close = this.LA(1);
    const closes = close.tokenType === t.CloseTag;
    if (closes && t.tagName(close) === name && close.image.endsWith(">")) return;
    const problem = unterminated(head, quoted(`<esi:${name}>`), `\`</esi:${name}>\`, or end it with \`/>\``);
    if (closes) problem.notes = [{ span: this.spanOf(close), message: "this comes first" }];
    throw new Refusal(problem);
  }
}
