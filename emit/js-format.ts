/** Formats a source so that each comment which turns a rule off for a line still holds for the code that was on it. */
import type { Node, Program } from "../grammar/js/ast.js";
import {
  commentBefore,
  directivesIn,
  type LineDirective,
  lineDirectives,
  textBefore,
} from "../grammar/js/directives.js";
import type { ParsedFile } from "../grammar/js/parsed-file.js";
import { walk } from "../grammar/js/walk.js";
import { SourceFile } from "../grammar/source/sources.js";
import { contains, lastAtOrBefore, type Span } from "../grammar/source/span.js";
import { printJs } from "./js.js";

type Source = Pick<ParsedFile, "file" | "program">;
type Edit = Span & { text: string };

const directivesOf = ({ file, program }: Source): LineDirective[] =>
  lineDirectives(file, directivesIn(program.comments), program);

/** Gives the nodes that start in a span, by their numbers, which formatting keeps. */
function numberNodes(program: Program): (span: Span) => number[] {
  const starts = [-1];
  walk(program, { enter: ({ type, start }) => type === "Program" || type === "Empty" || starts.push(start) });
  const countBefore = (offset: number): number => lastAtOrBefore(starts, offset - 1, (start) => start);
  return ({ start, end }) => {
    const first = countBefore(start);
    return Array.from({ length: countBefore(end) - first }, (_, at) => first + at);
  };
}

function removal(file: SourceFile, { start, end }: Span): Edit {
  const indent = textBefore(file, start);
  const rest = /[^\S\r\n]*(\r\n?|\n)/y;
  rest.lastIndex = end;
  if (!indent.trim() && rest.test(file.text)) return { start: start - indent.length, end: rest.lastIndex, text: "" };
  // A line break in a comment may be what ends a statement.
  return { start, end, text: /[\r\n]/.test(file.text.slice(start, end)) ? "\n" : " " };
}

/** Takes a comment from where it is, and puts it before each of these statements that is not inside another. */
function move(file: SourceFile, { comment }: LineDirective, statements: Node[]): Edit[] {
  const text = comment.text.replace(/jslite-disable(-next)?-line/, "jslite-disable-next-line");
  const outermost: Node[] = [];
  for (const statement of statements.sort((a, b) => a.start - b.start))
    if (outermost.length === 0 || !contains(outermost[outermost.length - 1], statement)) outermost.push(statement);
  return [
    removal(file, comment),
    ...outermost.map((each) => ({ start: each.start, end: each.start, text: commentBefore(file, each, text) })),
  ];
}

function applyEdits(source: string, edits: Edit[]): string {
  let result = "";
  let done = 0;
  for (const { start, end, text } of edits.sort((a, b) => a.start - b.start)) {
    // A second comment before one statement needs no new line of its own.
    const follows = start === done && start === end && /[\r\n][^\S\r\n]*$/.test(result.slice(-200));
    result += source.slice(done, start) + (follows ? text.trimStart() : text);
    done = end;
  }
  return result + source.slice(done);
}

/** For each list of codes, the nodes for which some comment turns it off. */
function silencedNodes(source: Source): Map<string, Set<number>> {
  const nodesIn = numberNodes(source.program);
  const silenced = new Map<string, Set<number>>();
  for (const { codes, covers } of directivesOf(source)) {
    const nodes = silenced.get(codes.join()) ?? new Set();
    for (const { span } of covers) for (const node of nodesIn(span)) nodes.add(node);
    silenced.set(codes.join(), nodes);
  }
  return silenced;
}

export function formatJs(source: Source, parse: (file: SourceFile) => Source): string {
  const { file, program } = source;
  let code = printJs(program, file.text);
  const unmoved = new Set(code === file.text ? [] : directivesOf(source));
  if (unmoved.size === 0) return code;
  const reread = (text: string): Source => parse(new SourceFile(file.name, text, 0));
  const nodesIn = numberNodes(program);
  const edits: Edit[] = [];
  // Moving one comment changes the layout, which may detach another.
  for (;;) {
    const silenced = silencedNodes(reread(code));
    const detached = [...unmoved].filter(({ codes, covers }) => {
      const kept = silenced.get(codes.join());
      return covers.some(({ span }) => nodesIn(span).some((node) => !kept?.has(node)));
    });
    if (detached.length === 0) return code;
    for (const directive of detached) {
      const statements = directive.covers.flatMap(({ statement, span }) => (nodesIn(span).length > 0 ? statement : []));
      for (const edit of move(file, directive, statements)) edits.push(edit);
      unmoved.delete(directive);
    }
    const moved = applyEdits(file.text, edits);
    code = printJs(reread(moved).program, moved);
  }
}
