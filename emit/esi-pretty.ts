/**
 * Lays ESI out for review. White space between tags would be printed, so a line breaks only before the closer of a
 * start tag, and between the children of `choose` and `try`.
 */
import { type Engine, isBasic } from "../grammar/esi/targets/engine.js";
import type * as ir from "../ir/tree/nodes.js";
import { EsiPrinter } from "./esi.js";
import type { Mark } from "./esi-writer.js";

/** Keeps the size of deeply nested output linear. */
const DEEPEST_INDENT = 40;

/** An engine that misreads some forms is not trusted with more of them. */
export const takesLayout = (engine: Engine): boolean => !isBasic(engine) && engine.quirks.length === 0;

class PrettyPrinter extends EsiPrinter {
  private depth = 0;
  private inlineDepth = 0;
  /** The closer of the last start tag. It goes on a new line if a statement comes next. */
  private closer = "";

  /** Inside what raw text has opened, or in an inline fragment, a tag may be mere text. */
  private get isFree(): boolean {
    const { open, unfinishedTag, strayEnd } = this.raw;
    return open.length === 0 && !unfinishedTag && !strayEnd && this.inlineDepth === 0;
  }

  private get lineBreak(): string {
    return `\n${"  ".repeat(Math.min(this.depth, DEEPEST_INDENT))}`;
  }

  private close(space = ""): void {
    if (this.closer) super.write(space + this.closer);
    this.closer = "";
  }

  protected override startTag(head: string, closer: string): void {
    if (!this.isFree) return super.startTag(head, closer);
    this.tag(head);
    this.closer = closer;
  }

  protected override indent(levels: number): void {
    this.depth += levels;
  }

  protected override betweenChildren(): void {
    if (this.isFree) this.write(this.lineBreak);
  }

  protected override write(piece: string): void {
    this.close();
    super.write(piece);
  }

  protected override mark(node: { start: number }): void {
    this.close(this.lineBreak);
    super.mark(node);
  }

  protected override statement(node: ir.Statement): void {
    const inline = Number(node.type === "Section" && node.tag === "inline");
    this.inlineDepth += inline;
    super.statement(node);
    this.inlineDepth -= inline;
  }

  override finish(): string {
    this.close();
    return super.finish();
  }
}

export function printPrettyEsi(body: ir.Statement[], marks?: Mark[]): string {
  const printer = new PrettyPrinter(marks, false);
  printer.statements(body);
  return printer.finish();
}
