/** Diagnostics as text, with code frames. */
import type { Diagnostic, Location } from "../../grammar/diagnostics/diagnostic.js";

type Style = (text: string) => string;
export type Palette = Record<"error" | "warning" | "note" | "strong" | "faint" | "hint", Style>;

const FRAME_WIDTH = 110;
const plain: Style = (text) => text;

export const NO_COLOURS: Palette = {
  error: plain,
  warning: plain,
  note: plain,
  strong: plain,
  faint: plain,
  hint: plain,
};

/** A file's own control characters must not reach the terminal. */
export const printable = (text: string): string => text.replace(/(?!\t)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, "\ufffd");

export const placeOf = ({ file, line, column }: Location): string => `${printable(file)}:${line}:${column}`;

function frame({ line, column, endLine, endColumn, lineText }: Location, mark: Style, { faint }: Palette): string[] {
  if (lineText.trim() === "") return [];
  // Of a very long line, only the part around the mark is shown.
  const from = column > FRAME_WIDTH - 20 ? column - 40 : 0;
  const cut = from > 0 ? "…" : "";
  const shown = lineText.slice(from, from + FRAME_WIDTH);
  const before = cut + shown.slice(0, column - 1 - from);
  const marked = shown.slice(column - 1 - from, endLine === line ? endColumn - 1 - from : undefined);
  const gutter = " ".repeat(String(line).length);
  return [
    `${faint(`  ${line} │`)} ${printable(cut + shown)}${from + FRAME_WIDTH < lineText.length ? "…" : ""}`,
    `${faint(`  ${gutter} │`)} ${before.replace(/[^\t]/gu, " ")}${mark("^".repeat(Math.max([...marked.trimEnd()].length, 1)))}`,
  ];
}

export function renderDiagnostic(diagnostic: Diagnostic, palette: Palette): string {
  const { severity, code, message, hint, notes } = diagnostic;
  if (code === "console")
    return `${palette.faint(`${placeOf(diagnostic)}:`)} ${message.split("\n").map(printable).join("\n")}\n`;
  const lines = [
    `${palette.strong(`${placeOf(diagnostic)}:`)} ${palette[severity](`${severity}[${code}]:`)} ${palette.strong(printable(message))}`,
    ...frame(diagnostic, palette[severity], palette),
    ...(hint ? [`  ${palette.hint("hint:")} ${printable(hint)}`] : []),
    ...notes.flatMap((note) => [
      `  ${palette.note("note:")} ${placeOf(note)}: ${printable(note.message)}`,
      ...frame(note, palette.note, palette),
    ]),
  ];
  return `${lines.join("\n")}\n\n`;
}
