import { BANNER, MARKUP } from "../grammar/esi/tags.js";
import { DEFAULT_ITEM } from "../grammar/esi/variables.js";
import type * as ir from "../ir/tree/nodes.js";
import { dependsOnBlock, RawTracker } from "../ir/tree/raw-text.js";
import { constantText } from "../ir/tree/template.js";
import {
  escapeCommentEnd,
  escapeInAttribute,
  escapeInBlock,
  escapeInComment,
  joinsIntoMarkup,
  literalAttributes,
  quoteLiteralAttribute,
  SEPARATOR,
} from "./esi-escape.js";
import { printExpression, printTemplate } from "./esi-expression.js";
import { EsiWriter, type Mark } from "./esi-writer.js";

const attribute = ({ name, value }: ir.Attribute): string =>
  ` ${name}="${printTemplate(value, "attribute", escapeInAttribute)}"`;

export class EsiPrinter extends EsiWriter {
  private blockDepth = 0;
  protected readonly raw = new RawTracker();
  /** The last few characters written, if they were text and not a tag. */
  private tail = "";
  private tailIsRaw = false;

  constructor(
    marks: Mark[] | undefined,
    private readonly shortAssigns: boolean,
  ) {
    super(marks);
  }

  protected tag(markup: string): void {
    this.tail = "";
    this.write(this.raw.hidden ? escapeCommentEnd(markup) : markup);
  }

  /** This and the next two are the places where `esi-pretty.ts` adds its layout. */
  protected startTag(head: string, closer: string): void {
    this.tag(head + closer);
  }

  protected indent(_levels: number): void {}

  protected betweenChildren(): void {}

  private text(content: string, isRaw: boolean): void {
    if (content === "") return;
    if (this.tail && !(isRaw && this.tailIsRaw) && joinsIntoMarkup(this.tail, content, this.raw.hidden))
      this.tag(SEPARATOR);
    this.tail = content.length >= 6 ? content.slice(-6) : (this.tail + content).slice(-6);
    this.tailIsRaw = isRaw;
    this.write(content);
  }

  private block(name: string, attributes: string, body: ir.Statement[]): void {
    // `esi:vars` is part of a line of text.
    if (name === "vars") this.tag("<esi:vars>");
    else this.startTag(`<esi:${name}${attributes}`, ">");
    this.blockDepth++;
    this.indent(1);
    this.statements(body);
    this.indent(-1);
    this.blockDepth--;
    this.tag(`</esi:${name}>`);
  }

  protected statement(node: ir.Statement): void {
    switch (node.type) {
      case "Print":
        return this.print(node.parts);
      case "Assign":
        return this.assign(node);
      case "Choose":
        return this.choose(node);
      case "Foreach": {
        const item = node.item === DEFAULT_ITEM ? "" : ` item="${node.item}"`;
        return this.block(
          "foreach",
          ` collection="${printExpression(node.collection, "attribute")}"${item}`,
          node.body,
        );
      }
      case "Function":
        return this.block("function", ` name="${node.name}"`, node.body);
      case "Return":
        return this.startTag(`<esi:return value="${printExpression(node.value, "attribute")}"`, "/>");
      case "Break":
        return this.startTag("<esi:break", "/>");
      case "Try":
        return this.try(node);
      case "Fetch":
        return this.fetch(node);
      case "Comment": {
        const head = `<esi:comment text="${escapeInComment(node.text)}"`;
        // Generated files are known by the exact bytes of the banner.
        return node.text === BANNER ? this.tag(`${head}/>`) : this.startTag(head, "/>");
      }
      case "Debug":
        return this.startTag("<esi:debug", "/>");
      case "Verbatim":
        this.tail = "";
        return this.write(`<esi:${node.tag}>${node.text}</esi:${node.tag}>`);
      case "Section":
        return this.section(node);
      case "Raw":
        this.text(node.text, true);
        return this.raw.feed(node.text);
    }
  }

  private print(parts: ir.Template): void {
    const { raw } = this;
    if (raw.unfinishedTag) return this.write(printTemplate(parts, "attribute", escapeInAttribute));
    const inBlock = this.blockDepth > 0 || raw.inBlock;
    if (!inBlock || raw.inVerbatim) {
      const plain = constantText(parts);
      const evaluated = plain !== undefined && raw.hidden && (dependsOnBlock(plain) || plain.includes("-->"));
      if (plain !== undefined && (raw.inVerbatim || !(evaluated || MARKUP.test(plain)))) return this.text(plain, false);
    }
    const escaped = printTemplate(parts, "content", escapeInBlock);
    if (!inBlock) this.tag(`<esi:vars>${escaped}</esi:vars>`);
    else this.text(raw.hidden ? escapeCommentEnd(escaped) : escaped, false);
  }

  private assign({ name, key, value }: ir.Assign): void {
    const target = key ? `${name}{${printExpression(key, "attribute")}}` : name;
    const short = printExpression(value, this.shortAssigns ? "attribute" : "bare");
    if (!this.shortAssigns && /["\n]/.test(short))
      this.tag(`<esi:assign name="${target}">${printExpression(value, "content")}</esi:assign>`);
    else this.startTag(`<esi:assign name="${target}" value="${short}"`, "/>");
  }

  private choose({ whens, otherwise }: ir.Choose): void {
    this.tag("<esi:choose>");
    this.indent(1);
    for (const when of whens) {
      this.betweenChildren();
      this.mark(when);
      const matchName = when.matchName ? ` matchname="${when.matchName}"` : "";
      this.block("when", ` test="${printExpression(when.test, "attribute")}"${matchName}`, when.body);
    }
    if (otherwise) this.child("otherwise", otherwise);
    this.endChildren("</esi:choose>");
  }

  private try({ attempts, except }: ir.Try): void {
    this.tag("<esi:try>");
    this.indent(1);
    for (const attempt of attempts) this.child("attempt", attempt);
    if (except) this.child("except", except);
    this.endChildren("</esi:try>");
  }

  private child(name: string, body: ir.Statement[]): void {
    this.betweenChildren();
    this.block(name, "", body);
  }

  private endChildren(endTag: string): void {
    this.indent(-1);
    this.betweenChildren();
    this.tag(endTag);
  }

  private fetch({ tag, attributes, foreign, params }: ir.Fetch): void {
    const opening = `<esi:${tag}${attributes.map(attribute).join("")}${literalAttributes(foreign)}`;
    const children = params.map(
      ({ name, value }) => `<esi:param name=${quoteLiteralAttribute(name)}${attribute({ name: "value", value })}/>`,
    );
    if (children.length > 0) this.tag(`${opening}>${children.join("")}</esi:${tag}>`);
    else this.startTag(opening, "/>");
  }

  private section({ tag, attributes, body }: ir.Section): void {
    if (tag === "vars") return this.block(tag, "", body);
    if (tag === "inline") {
      this.tag(`<esi:inline${literalAttributes(attributes)}>`);
      this.statements(body);
      return this.tag("</esi:inline>");
    }
    // Comments do not nest.
    if (this.raw.hidden) return this.statements(body);
    this.tag("<!--esi");
    this.raw.hidden = true;
    this.statements(body);
    this.raw.hidden = false;
    this.tag("-->");
  }
}

/**
 * Prints IR as ESI. `marks`, if given, is filled with the origin of each statement.
 * With `shortAssigns`, every value stands in an attribute, where nothing in it can be taken for HTML.
 */
export function printEsi(body: ir.Statement[], marks?: Mark[], shortAssigns = false): string {
  const printer = new EsiPrinter(marks, shortAssigns);
  printer.statements(body);
  return printer.finish();
}
