import type { Diagnostic, Location, Problem } from "../diagnostics/diagnostic.js";
import { lastAtOrBefore, type Position, type Span } from "./span.js";

export const isJsFile = (name: string): boolean => /\.(?:m?[jt]s|[jt]sx)$/i.test(name);

export const LINE_BREAK: RegExp = /\r\n?|\n/g;
const NEXT_LINE = new RegExp(LINE_BREAK);

/** One text, placed at `base` in the offsets that all files of a compilation share. */
export class SourceFile {
  /** Found only as far as they have been needed. */
  private readonly lineStarts: number[];
  private isScanned = false;

  constructor(
    readonly name: string,
    readonly text: string,
    readonly base: number,
  ) {
    this.lineStarts = [text.startsWith("\uFEFF") ? 1 : 0];
  }

  position(offset: number): Position {
    const starts = this.scanUntil((_, start) => start > offset - this.base);
    const index = lastAtOrBefore(starts, offset - this.base, (start) => start);
    return { line: index + 1, column: Math.max(offset - this.base - starts[index], 0) + 1 };
  }

  offset({ line, column }: Position): number {
    return this.base + (this.scanUntil((lines) => lines >= line)[line - 1] ?? this.text.length) + column - 1;
  }

  lineText(line: number): string {
    const starts = this.scanUntil((lines) => lines > line);
    const next = starts[line];
    const lineBreak = next === undefined ? 0 : this.text.endsWith("\r\n", next) ? 2 : 1;
    return this.text.slice(starts[line - 1], (next ?? this.text.length) - lineBreak);
  }

  private scanUntil(isFarEnough: (lines: number, lastStart: number) => boolean): number[] {
    const starts = this.lineStarts;
    while (!this.isScanned && !isFarEnough(starts.length, starts[starts.length - 1])) {
      NEXT_LINE.lastIndex = starts[starts.length - 1];
      if (NEXT_LINE.test(this.text)) starts.push(NEXT_LINE.lastIndex);
      else this.isScanned = true;
    }
    return starts;
  }
}

/** The files of one compilation or run. Each has its own range of offsets, so a span alone says which file it is in. */
export class Sources {
  private readonly files: SourceFile[] = [];

  add(file: SourceFile): SourceFile {
    const before = this.files.findLastIndex(({ base }) => base <= file.base);
    if (this.files[before] !== file) this.files.splice(before + 1, 0, file);
    return file;
  }

  fileAt(offset: number): SourceFile {
    return this.files[lastAtOrBefore(this.files, offset, (file) => file.base)];
  }

  text(span: Span): string {
    const { text, base } = this.fileAt(span.start);
    return text.slice(span.start - base, span.end - base);
  }

  /** Stands for a statement of which only the start is known. */
  restOfLine(start: number): Span {
    const file = this.fileAt(start);
    const { line, column } = file.position(start);
    return { start, end: start + Math.max(file.lineText(line).trimEnd().length - column + 1, 0) };
  }

  locate(span: Span): Location {
    const file = this.fileAt(span.start);
    const { line, column } = file.position(span.start);
    const last = file.position(span.end);
    return {
      file: file.name,
      start: span.start - file.base,
      end: span.end - file.base,
      line,
      column,
      endLine: last.line,
      endColumn: last.column,
      lineText: file.lineText(line),
    };
  }

  /** Turns offsets into files, lines and columns. `importers` holds the statement that brought each file in. */
  describe(problem: Problem, importers?: ReadonlyMap<SourceFile, Span>): Diagnostic {
    const { code, severity, message, hint, fix } = problem;
    const notes = (problem.notes ?? []).map((note) => ({ message: note.message, ...this.locate(note.span) }));
    const file = this.fileAt(problem.span.start);
    for (let site = importers?.get(file); site; site = importers?.get(this.fileAt(site.start))) {
      notes.push({ message: "imported from here", ...this.locate(site) });
    }
    const diagnostic: Diagnostic = { code, severity, message, hint, ...this.locate(problem.span), notes };
    if (fix) diagnostic.fix = { ...fix, start: fix.start - file.base, end: fix.end - file.base };
    return diagnostic;
  }
}
