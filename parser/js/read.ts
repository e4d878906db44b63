/** From the text of a file to its tree, by either grammar. */
import type { IToken } from "chevrotain";
import { isError, type Problem } from "../../grammar/diagnostics/diagnostic.js";
import { unexpected, wrongLanguage } from "../../grammar/diagnostics/syntax.js";
import type * as ast from "../../grammar/js/ast.js";
import { mayHaveDirective } from "../../grammar/js/dialects.js";
import { ESI_COMMENT_MARKER } from "../../grammar/js/keywords.js";
import type { ParsedFile } from "../../grammar/js/parsed-file.js";
import { LIMITS } from "../../grammar/limits.js";
import type { SourceFile } from "../../grammar/source/sources.js";
import { lexInChunks } from "../../lexer/js/chunks.js";
import { refuseInput } from "../input-checks.js";
import { strayDirectives } from "./directive.js";
import { isEsiComment, normalizeLineBreaks } from "./literals.js";
import { JsParser, type ProgramRules } from "./parser.js";

/** Adds the ordinary comments to `comments`, and returns the others. */
function sortComments(tokens: IToken[], { text, base }: SourceFile, comments: ast.Comment[]): ast.EsiComment[] {
  const esiComments: ast.EsiComment[] = [];
  for (const { image, startOffset } of tokens) {
    const start = base + startOffset;
    const end = start + image.length;
    if (!isEsiComment(image)) {
      comments.push({ type: "Comment", start, end, text: normalizeLineBreaks(image) });
      continue;
    }
    const line = image.slice(ESI_COMMENT_MARKER.length);
    const last = esiComments.at(-1);
    if (last && /^(?:\r\n?|\n)[^\S\r\n]*$/.test(text.slice(last.end - base, startOffset))) {
      last.lines.push(line);
      last.end = end;
    } else esiComments.push({ type: "EsiComment", start, end, lines: [line] });
  }
  return esiComments;
}

const hasEsiTag = (tokens: IToken[]): boolean =>
  tokens.some(({ image }, at) => image === "esi" && tokens[at - 1]?.image === "<" && tokens[at + 1]?.image === ":");

function markupProblem({ text, base }: SourceFile, anywhere: boolean): Problem | undefined {
  const match = (anywhere ? /^[^'"`]*?(?=<esi:\w)/ : /^\s*(?=<[a-zA-Z!?])/).exec(text);
  return match ? wrongLanguage({ start: base + match[0].length, end: base + match[0].length + 1 }) : undefined;
}

/** An empty tree, with the problem if the file cannot be JS lite at all. */
export function beginFile(file: SourceFile): ParsedFile {
  const program: ast.Program = {
    type: "Program",
    start: file.base,
    end: file.base + file.text.length,
    body: [],
    comments: [],
  };
  const refusal = refuseInput(file) ?? markupProblem(file, false);
  return { file, program, imports: [], problems: refusal ? [refusal] : [] };
}

export function readStatements(parsed: ParsedFile, parser: ProgramRules, chunkSize?: number): ParsedFile {
  const { file, program, problems } = parsed;
  for (const { piece, tokens, comments } of lexInChunks(file, parser.dialect, chunkSize)) {
    const { body, imports } = parser.parse(piece, tokens, sortComments(comments, piece, program.comments), problems);
    if (mayHaveDirective(piece.text)) problems.push(...strayDirectives(file, piece, tokens));
    for (const statement of body) program.body.push(statement);
    for (const statement of imports) parsed.imports.push(statement);
    const markup =
      problems.some(({ code }) => code === unexpected.code) && hasEsiTag(tokens) && markupProblem(file, true);
    if (markup) return { ...parsed, problems: [markup] };
    if (problems.filter(isError).length >= LIMITS.reportedErrors) break;
  }
  return parsed;
}

let parser: JsParser | undefined;

export function parseJs2esi(file: SourceFile, chunkSize?: number): ParsedFile {
  const begun = beginFile(file);
  parser ??= new JsParser(false);
  return begun.problems.length > 0 ? begun : readStatements(begun, parser, chunkSize);
}
