import type { IToken } from "chevrotain";
import type * as ast from "../grammar/ast.js";
import type { Problem } from "../grammar/diagnostics/diagnostic.js";
import { wrongLanguage } from "../grammar/diagnostics/syntax.js";
import { ESI_COMMENT_MARKER } from "../grammar/keywords.js";
import type { ParsedFile } from "../grammar/parsed-file.js";
import type { SourceFile } from "../grammar/sources.js";
import { lexJs } from "../lexer/js-lexer.js";
import { refuseInput } from "./input-checks.js";
import { isEsiComment, normalizeLineBreaks } from "./js-literals.js";
import { JsParser } from "./js-statements.js";

let parser: JsParser | undefined;

function sortComments(tokens: IToken[], { text, base }: SourceFile): [ast.Comment[], ast.EsiComment[]] {
  const comments: ast.Comment[] = [];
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
  return [comments, esiComments];
}

function markupProblem({ text, base }: SourceFile, anywhere: boolean): Problem | undefined {
  const match = (anywhere ? /^[^'"`]*?(?=<esi:\w)/ : /^\s*(?=<[a-zA-Z!?])/).exec(text);
  return match ? wrongLanguage({ start: base + match[0].length, end: base + match[0].length + 1 }) : undefined;
}

/** Always gives a tree: statements that do not parse are reported and left out. */
export function parseJs(file: SourceFile): ParsedFile {
  const program: ast.Program = {
    type: "Program",
    start: file.base,
    end: file.base + file.text.length,
    body: [],
    comments: [],
  };
  const refusal = refuseInput(file) ?? markupProblem(file, false);
  if (refusal) return { file, program, imports: [], problems: [refusal] };

  const lexed = lexJs(file);
  const [comments, esiComments] = sortComments(lexed.comments, file);
  const problems: Problem[] = [];
  parser ??= new JsParser(false);
  const { body, imports } = parser.parse(file, lexed.tokens, esiComments, problems);
  const markup =
    problems.some(({ code }) => code === "syntax") &&
    lexed.tokens.some(
      ({ image }, at, all) => image === "esi" && all[at - 1]?.image === "<" && all[at + 1]?.image === ":",
    ) &&
    markupProblem(file, true);
  return { file, program: { ...program, body, comments }, imports, problems: markup ? [markup] : problems };
}
