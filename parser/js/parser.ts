import { EOF, type IToken, isRecognitionException } from "chevrotain";
import { isError, type Problem, Refusal } from "../../grammar/diagnostics/diagnostic.js";
import { overLimit } from "../../grammar/diagnostics/syntax.js";
import type * as ast from "../../grammar/js/ast.js";
import { layoutOf } from "../../grammar/js/dialects.js";
import { LIMITS } from "../../grammar/limits.js";
import { trimmed } from "../../grammar/lists.js";
import type { SourceFile } from "../../grammar/source/sources.js";
import { JS_VOCABULARY } from "../../lexer/js/lexer.js";
import * as t from "../../lexer/js/tokens.js";
import type { Rule } from "../base-parser.js";
import * as recordings from "../recordings.js";
import { explainFailure, isEnd, resumePoint } from "./errors.js";
import { StatementRules } from "./rules/statements.js";

type Statement = ast.Statement;

const IN_LIST: { ARGS: [boolean] } = { ARGS: [true] };

/**
 * Reads lists of statements, in which one that fails is reported and skipped. The rest of the grammar is in `rules/`,
 * where each class extends the one before it, from literals up to statements.
 */
export abstract class ProgramRules extends StatementRules {
  /** `//@esi-comment` groups that no statement list has taken yet, the last one first. */
  private esiComments: ast.EsiComment[] = [];
  private abandoned = false;

  constructor(validate: boolean) {
    super(JS_VOCABULARY, validate, LIMITS.nesting);
  }

  parse(
    file: SourceFile,
    tokens: IToken[],
    esiComments: ast.EsiComment[],
    problems: Problem[],
  ): { body: Statement[]; imports: (ast.Import | ast.Export)[] } {
    this.begin(tokens, file.base, file.text.length, problems);
    this.text = file.text;
    this.layout = layoutOf(file.text, this.dialect);
    this.esiComments = esiComments.toReversed();
    this.imports = [];
    this.abandoned = false;
    try {
      return { body: this.statements(true), imports: this.imports };
    } finally {
      // The parser is reused, and must not keep the tokens alive.
      this.input = [];
      this.text = this.layout = "";
    }
  }

  protected statements: Rule<Statement[], [boolean?]> = this.RULE("statements", (topLevel = false): Statement[] => {
    const body: Statement[] = [];
    const depth = this.depth;
    if (!topLevel) this.descend();
    this.manyWhile(
      0,
      () => !this.at(EOF) && (topLevel || !(this.at(t.RBrace) || this.at(t.Case) || this.at(t.Default))),
      () => this.nextStatement(body),
    );
    this.takeEsiComments(body);
    this.depth = depth;
    return trimmed(body);
  });

  private nextStatement(body: Statement[]): void {
    this.takeEsiComments(body);
    const first = this.position;
    const depth = this.depth;
    try {
      body.push(this.SUBRULE(this.statement, IN_LIST));
    } catch (error) {
      this.depth = depth;
      this.recover(error, first);
    }
  }

  private takeEsiComments(body: Statement[]): void {
    const pending = this.esiComments;
    while (pending.length > 0 && pending[pending.length - 1].start < this.here())
      body.push(pending.pop() as ast.EsiComment);
  }

  private recover(error: unknown, first: number): void {
    if (!(error instanceof Refusal || (error instanceof Error && isRecognitionException(error)))) throw error;
    const expected =
      error instanceof Refusal ? "" : error.message || (this.position === first ? "a statement" : "an expression");
    const tokens = this.input;
    const failure = { tokens, first, at: this.position, expected, text: this.layout, base: this.base };
    if (!this.abandoned) {
      const problem = error instanceof Refusal ? error.problem : explainFailure(failure);
      this.problems.push(problem);
      this.position =
        problem.code === overLimit.code || this.problems.filter(isError).length >= LIMITS.reportedErrors
          ? tokens.length
          : resumePoint(failure);
    }
    // Once the end is reached, every enclosing block would repeat that it is not closed.
    this.abandoned = isEnd(this.LA(1));
  }
}

/** The js2esi dialect. */
export class JsParser extends ProgramRules {
  readonly dialect = "js2esi";

  constructor(validate: boolean) {
    super(validate);
    this.prepare(recordings.js2esi);
  }
}
