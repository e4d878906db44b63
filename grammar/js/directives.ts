/** The comments that turn rules off, and how far those for one line reach. */

import type { SourceFile } from "../source/sources.js";
import type { Span } from "../source/span.js";
import type { Comment, Node, Program } from "./ast.js";
import { walk } from "./walk.js";

const DIRECTIVE =
  /^(?:\/\/|#|\/\*+|<!--|<esi:comment\s+text=["'])\s*jslite-(disable-next-line|disable-line|disable|enable)(?![\w-])([\w\s,/-]*)/;

export interface Directive {
  comment: Comment;
  action: string;
  /** None means all. */
  codes: string[];
}

export interface LineDirective extends Directive {
  /** The line that it names. */
  line: Span;
  /** The statements on that line, or parts of them, in no order. They may overlap. */
  covers: { statement: Node; span: Span }[];
}

export const directivesIn = (comments: readonly Comment[]): Directive[] =>
  comments.flatMap((comment) => {
    const [, action, list] = DIRECTIVE.exec(comment.text) ?? [];
    // What follows `--` is the author's reason.
    return action ? { comment, action, codes: list.split("--")[0].match(/\w[\w/-]*/g) ?? [] } : [];
  });

const STATEMENTS: ReadonlySet<Node["type"]> = new Set([
  ...(["ExpressionStatement", "Declaration", "Jump", "Return", "Import", "Export", "EsiComment"] as const),
  ...(["If", "For", "ForEach", "While", "Switch", "Case", "Labeled", "Try", "FunctionDeclaration"] as const),
  ...(["ClassDeclaration", "ClassMember", "Enum"] as const),
]);

/** Whether a comment can stand on the line before the node, and stays there when the file is formatted. */
export function takesComment(node: Node, parent: Node | undefined): boolean {
  if (node.type === "Block") return parent?.type === "Program" || parent?.type === "Block";
  return STATEMENTS.has(node.type) && parent?.type !== "Export" && parent?.type !== "Labeled";
}

/** What stands between the start of a line and this offset. */
export const textBefore = (file: SourceFile, offset: number): string =>
  file.text.slice(offset - file.base - file.position(offset).column + 1, offset - file.base);

/** The comments that have no code on their lines, as the line after each by the line on which it starts. */
function commentLines(file: SourceFile, comments: readonly Comment[]): Map<number, number> {
  const lines = new Map<number, number>();
  for (const { start, end } of comments.toReversed()) {
    const { line, column } = file.position(end);
    if (
      textBefore(file, start).trim() ||
      file
        .lineText(line)
        .slice(column - 1)
        .trim()
    )
      continue;
    lines.set(file.position(start).line, lines.get(line + 1) ?? line + 1);
  }
  return lines;
}

/**
 * `fmt` spreads a line over several, so a comment for a line holds for the statements on it. `disable-next-line`
 * reaches to the end of each, bodies included. `disable-line` takes in all of one that ends on the line, and stops at
 * the body of one that goes on.
 */
function findCovers(file: SourceFile, tree: Program, byLine: ReadonlyMap<number, LineDirective[]>): void {
  /** `part` is the stretch of the statement that lies between two of the statements inside it. */
  const open: { statement: Node; part: Span }[] = [];
  const directivesAt = (offset: number): LineDirective[] => byLine.get(file.position(offset).line) ?? [];
  const touch = (offset: number): void => {
    if (open.length === 0) return;
    const { statement, part } = open[open.length - 1];
    for (const { action, covers } of directivesAt(offset))
      if (covers.at(-1)?.span.start !== part.start)
        covers.push({ statement, span: action === "disable-line" ? part : { start: part.start, end: statement.end } });
  };
  walk(tree, {
    enter(node, parent) {
      if (takesComment(node, parent)) {
        if (open.length > 0) open[open.length - 1].part.end = node.start;
        open.push({ statement: node, part: { start: node.start, end: node.end } });
      }
      touch(node.start);
    },
    leave(node) {
      if (node !== open.at(-1)?.statement) return touch(node.end);
      open.pop();
      const outer = open.at(-1);
      if (outer) outer.part = { start: node.end, end: outer.statement.end };
      for (const { action, covers } of node.type === "Case" ? [] : directivesAt(node.end))
        if (action === "disable-line") covers.push({ statement: node, span: node });
    },
  });
}

/** A page has no `tree`, and its comments hold for just their line. */
export function lineDirectives(file: SourceFile, all: Directive[], tree: Program | undefined): LineDirective[] {
  const wanted = all.filter(({ action }) => action.endsWith("line"));
  if (wanted.length === 0) return [];
  const alone = commentLines(file, tree?.comments ?? []);
  const byLine = new Map<number, LineDirective[]>();
  const directives = wanted.map((directive) => {
    let { line } = file.position(directive.comment.end);
    if (directive.action === "disable-next-line") line = alone.get(line + 1) ?? line + 1;
    // `fmt` moves a comment that follows an opening brace to the next line.
    else if (
      line > 1 &&
      alone.has(line) &&
      file
        .lineText(line - 1)
        .trimEnd()
        .endsWith("{")
    )
      line--;
    const [start, end] = [line, line + 1].map((each) => file.offset({ line: each, column: 1 }));
    // A problem may lie at the very end of the file.
    const isLast = file.position(end).line === line;
    const placed = { ...directive, line: { start, end: end + Number(isLast) }, covers: [] };
    byLine.set(line, [...(byLine.get(line) ?? []), placed]);
    return placed;
  });
  if (tree) findCovers(file, tree, byLine);
  return directives;
}

/** The text to insert at the start of a statement to put a comment on the line before it. */
export function commentBefore(file: SourceFile, statement: Span, comment: string): string {
  const before = textBefore(file, statement.start);
  const lineBreak = /\r\n?|\n/.exec(file.text)?.[0] ?? "\n";
  const newLine = lineBreak + before.slice(0, before.length - before.trimStart().length);
  return `${before.trim() ? newLine : ""}${comment}${newLine}`;
}
