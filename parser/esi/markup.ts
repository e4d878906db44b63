import { EOF, type IOrAlt, type IToken } from "chevrotain";
import { type Problem, quoted, Refusal } from "../../grammar/diagnostics/diagnostic.js";
import { malformedEsi } from "../../grammar/diagnostics/esi.js";
import { LIMITS } from "../../grammar/limits.js";
import type { SourceFile } from "../../grammar/source/sources.js";
import type { Dialect } from "../../lexer/esi/dialect.js";
import * as t from "../../lexer/esi/markup.js";
import { BaseParser, type Rule } from "../base-parser.js";
import * as recordings from "../recordings.js";
import { reportTagCase } from "./case.js";
import { escapingCause, reportEscapedTags, reportTagAsComment } from "./mangled.js";
import type { Element, Excerpt, Markup, MarkupAttribute } from "./nodes.js";
import { TreeBuilder } from "./tree.js";

/** Parses a page into elements, without regard to what each tag means. It stops at the first error. */
export class MarkupParser extends BaseParser {
  private tree: TreeBuilder | undefined;
  private file: SourceFile | undefined;

  constructor(validate: boolean) {
    super(t.MARKUP_VOCABULARY, validate, LIMITS.esiNesting);
    this.prepare(recordings.markup);
  }

  /** Adds warnings to `problems`, and throws a `Refusal` if the page is malformed. */
  parse(file: SourceFile, problems: Problem[], dialect: Dialect): Markup[] {
    this.begin(t.lexMarkup(file.text, dialect), file.base, file.text.length, problems);
    this.tree = new TreeBuilder(file, problems);
    this.file = file;
    try {
      this.page();
      const [error] = this.errors;
      if (!error) return this.tree.finish();
      const { token, message } = error;
      const found = token.tokenType === EOF ? "the end of the page" : quoted(token.image);
      throw new Refusal(
        malformedEsi(
          this.spanOf(token),
          `Expected ${message}, but found ${found}`,
          escapingCause(file.text, token.startOffset) ??
            'Write attributes as name="value". Nothing escapes a double quote in one: use `$dquote()`.',
        ),
      );
    } finally {
      this.input = [];
      this.tree = this.file = undefined;
    }
  }

  private excerpt(token: IToken, trim = 0): Excerpt {
    const { start, end } = this.spanOf(token);
    return { start: start + trim, end: end - trim, text: trim ? token.image.slice(trim, -trim) : token.image };
  }

  private readonly pieces: IOrAlt<unknown>[] = [
    { ALT: () => this.SUBRULE(this.startTag) },
    {
      ALT: () => {
        const token = this.CONSUME(t.CloseTag);
        this.tree?.close(t.tagName(token), this.spanOf(token), token.image);
      },
    },
    {
      ALT: () => {
        const token = this.CONSUME(t.Text);
        const kind: t.TextKind = token.payload;
        const node: Markup = { type: "Text", ...this.excerpt(token), evaluated: kind === "evaluated" };
        if (kind !== "verbatim" && this.file) {
          reportTagCase(node, node.evaluated, this.problems);
          reportEscapedTags(node, this.file, this.problems);
        }
        this.tree?.add(node);
      },
    },
    {
      ALT: () => {
        const token = this.CONSUME(t.HiddenMarker);
        const opens = token.image !== "-->";
        if (opens && this.file) reportTagAsComment(this.spanOf(token), this.file, this.problems);
        this.tree?.add({ type: "Marker", ...this.spanOf(token), opens });
      },
    },
  ];

  private page: Rule<void> = this.RULE("page", (): void => this.MANY(() => this.OR(this.pieces)));

  private startTag: Rule<void> = this.RULE("startTag", (): void => {
    const open = this.CONSUME(t.OpenTag);
    const head = this.spanOf(open);
    const attributes: MarkupAttribute[] = [];
    this.MANY(() => {
      const attribute = this.excerpt(this.CONSUME(t.AttributeName));
      this.CONSUME(t.Equals);
      attributes.push({ name: attribute, value: this.excerpt(this.CONSUME(t.AttributeValue), 1) });
    });
    const isEmpty = this.CONSUME(t.TagEnd).image === "/>";
    const end = this.end();
    const element: Element = {
      type: "Element",
      start: head.start,
      end,
      name: t.tagName(open),
      head,
      attributes,
      children: [],
      content: { start: end, end },
    };
    if (isEmpty) this.tree?.add(element);
    else this.tree?.open(element);
  });
}
