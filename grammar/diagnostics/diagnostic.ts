import type { Position, Span } from "../source/span.js";

export type Severity = "error" | "warning" | "note";

export interface Location extends Span, Position {
  file: string;
  endLine: number;
  endColumn: number;
  /** The whole of the line on which the span starts. */
  lineText: string;
}

/** Replaces a span of the diagnostic's file. */
export interface Fix extends Span {
  text: string;
  /** A safe fix cannot change what a working program does, so `--fix` applies it. */
  safe: boolean;
}

export interface Diagnostic extends Location {
  /** A stable name such as `fraction`. */
  code: string;
  severity: Severity;
  message: string;
  hint: string;
  /** Related places, the import chain last. */
  notes: (Location & { message: string })[];
  fix?: Fix;
}

export interface Wording {
  message: string;
  hint: string;
  notes?: { span: Span; message: string }[];
  fix?: Fix;
}

/** A diagnostic whose place is still only a span. */
export interface Problem extends Wording {
  code: string;
  severity: Severity;
  span: Span;
}

export interface CatalogueEntry {
  code: string;
  severity: Severity;
  /** One sentence for the reference page. */
  summary: string;
}

export type ProblemFactory<Details extends unknown[]> = CatalogueEntry & ((span: Span, ...details: Details) => Problem);

/** Defines one entry of the catalogue. */
export function define<Details extends unknown[]>(
  code: string,
  severity: Severity,
  summary: string,
  word: (span: Span, ...details: Details) => Wording,
): ProblemFactory<Details> {
  const create = ({ start, end }: Span, ...details: Details): Problem => {
    const span = { start, end };
    return { code, severity, span, ...word(span, ...details) };
  };
  return Object.assign(create, { code, severity, summary });
}

/** Abandons the work in hand. Whoever catches it reports the problem. */
export class Refusal {
  constructor(readonly problem: Problem) {}
}

export const isError = (item: { severity: Severity }): boolean => item.severity === "error";

/** Quotes users' text in a message, on one line and shortened. */
export function quoted(text: string): string {
  const line = text.replace(/\s+/g, " ");
  return `\`${line.length > 60 ? `${line.slice(0, 57)}…` : line}\``;
}

export const plural = (count: number, noun: string): string =>
  `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${noun}${count === 1 ? "" : "s"}`;
