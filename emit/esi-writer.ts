/** What both printers of ESI share: the text so far, and where each statement came from. */
import type * as ir from "../ir/tree/nodes.js";

/** Says that the output from offset `generated` on came from offset `source`. */
export interface Mark {
  generated: number;
  source: number;
}

const PIECES_PER_CHUNK = 2048;

export abstract class EsiWriter {
  private readonly chunks: string[] = [];
  private pieces: string[] = [];
  private length = 0;

  constructor(private readonly marks: Mark[] | undefined) {}

  protected abstract statement(node: ir.Statement): void;

  finish(): string {
    return this.chunks.join("") + this.pieces.join("");
  }

  protected write(piece: string): void {
    this.length += piece.length;
    // Joining now and then frees the many small strings that each piece is made of.
    if (this.pieces.push(piece) === PIECES_PER_CHUNK) {
      this.chunks.push(this.pieces.join(""));
      this.pieces = [];
    }
  }

  protected mark({ start }: { start: number }): void {
    this.marks?.push({ generated: this.length, source: start });
  }

  statements(body: ir.Statement[]): void {
    for (const node of body) {
      this.mark(node);
      this.statement(node);
    }
  }
}
