import { type IOrAlt, type IToken, isRecognitionException } from "chevrotain";
import { isError, type Problem, Refusal } from "../../grammar/diagnostics/diagnostic.js";
import { overLimit, returnOnNextLine } from "../../grammar/diagnostics/syntax.js";
import { unsupported } from "../../grammar/diagnostics/unsupported.js";
import type * as ast from "../../grammar/js/ast.js";
import { LIMITS } from "../../grammar/limits.js";
import { trimmed } from "../../grammar/lists.js";
import type { SourceFile } from "../../grammar/source/sources.js";
import { JS_VOCABULARY } from "../../lexer/js/lexer.js";
import * as t from "../../lexer/js/tokens.js";
import type { Rule } from "../base-parser.js";
import { END_OF_STATEMENT, explainFailure, isEnd, resumePoint } from "./errors.js";
import { JsModuleParser } from "./modules.js";

type Statement = ast.Statement;

/** The members of Chevrotain's parser that move through the tokens, which its typings leave out. */
interface Cursor {
  exportLexerState(): number;
  importLexerState(index: number): void;
}

const IN_LIST: { ARGS: [boolean] } = { ARGS: [true] };

/** The grammar of JS lite's statements. A statement that fails is reported and skipped. */
export class JsParser extends JsModuleParser {
  /** `//@esi-comment` groups that no statement list has taken yet, the last one first. */
  private esiComments: ast.EsiComment[] = [];
  private abandoned = false;

  constructor(validate: boolean) {
    super(JS_VOCABULARY, validate, LIMITS.nesting);
    this.performSelfAnalysis();
  }

  parse(
    file: SourceFile,
    tokens: IToken[],
    esiComments: ast.EsiComment[],
    problems: Problem[],
  ): { body: Statement[]; imports: (ast.Import | ast.Export)[] } {
    this.begin(tokens, file.base, file.text.length, problems);
    this.text = file.text;
    this.esiComments = esiComments.toReversed();
    this.imports = [];
    this.abandoned = false;
    try {
      return { body: this.statements(true), imports: this.imports };
    } finally {
      // The parser is reused, and must not keep the tokens alive.
      this.input = [];
      this.text = "";
    }
  }

  /** The index of the next token. */
  private get position(): number {
    return (this as unknown as Cursor).exportLexerState() + 1;
  }

  private set position(index: number) {
    (this as unknown as Cursor).importLexerState(index - 1);
  }

  private statements: Rule<Statement[], [boolean?]> = this.RULE("statements", (topLevel = false): Statement[] => {
    const body: Statement[] = [];
    const depth = this.depth;
    if (!topLevel) this.descend();
    // Not MANY, which would stop in silence at a token that cannot start a statement.
    if (this.RECORDING_PHASE) this.MANY(() => this.SUBRULE(this.statement));
    else
      while (!isEnd(this.LA(1)) && (topLevel || !(this.at(t.RBrace) || this.at(t.Case) || this.at(t.Default))))
        this.nextStatement(body);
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
    // Chevrotain pads its input with end markers.
    const tokens = this.input.slice(0, this.input.findLastIndex((token) => !isEnd(token)) + 1);
    const failure = { tokens, first, at: this.position, expected, text: this.text, base: this.base };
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

  protected statement: Rule<Statement, [boolean?]> = this.RULE("statement", (isListed = false): Statement => {
    const depth = this.depth;
    // A list of statements is one level, and so is a body without braces.
    if (!isListed && !this.at(t.LBrace)) this.descend();
    const node = this.OR(this.statementKinds);
    this.depth = depth;
    return node;
  });

  private readonly statementKinds: IOrAlt<Statement>[] = [
    { ALT: () => this.SUBRULE(this.block), IGNORE_AMBIGUITIES: true },
    { ALT: () => this.SUBRULE(this.functionDeclaration), IGNORE_AMBIGUITIES: true },
    { ALT: () => this.SUBRULE(this.expressionStatement) },
    { ALT: () => this.terminated(this.SUBRULE(this.declaration)) },
    { ALT: () => this.SUBRULE(this.ifStatement) },
    { ALT: () => this.SUBRULE(this.forStatement) },
    { ALT: () => this.SUBRULE(this.whileStatement) },
    { ALT: () => this.SUBRULE(this.doStatement) },
    { ALT: () => this.SUBRULE(this.switchStatement) },
    { ALT: () => this.SUBRULE(this.jump) },
    { ALT: () => this.SUBRULE(this.returnStatement) },
    { ALT: () => this.SUBRULE(this.tryStatement) },
    { ALT: () => this.SUBRULE(this.importStatement) },
    { ALT: () => this.SUBRULE(this.exportStatement) },
    { ALT: () => ({ type: "Empty", ...this.spanOf(this.CONSUME(t.Semicolon)) }) },
  ];

  protected terminated<Node extends Statement>(node: Node, optional = false): Node {
    if (this.RECORDING_PHASE) return node;
    if (this.at(t.Semicolon)) this.SKIP_TOKEN();
    else if (!(optional || this.at(t.RBrace) || isEnd(this.LA(1)) || this.onNewLine())) {
      this.CONSUME9(t.Semicolon, { ERR_MSG: END_OF_STATEMENT });
    }
    node.end = this.end();
    return node;
  }

  protected block: Rule<ast.Block> = this.RULE("block", (): ast.Block => {
    const start = this.startOf(this.CONSUME(t.LBrace));
    const body = this.SUBRULE(this.statements);
    this.CONSUME(t.RBrace);
    return { type: "Block", start, end: this.end(), body };
  });

  private expressionStatement: Rule<Statement> = this.RULE("expressionStatement", (): Statement => {
    const expression = this.commaSeparated();
    const { start, end } = expression;
    if (this.RECORDING_PHASE || (expression.type === "Identifier" && this.at(t.Colon)))
      return this.labeled(expression as ast.Identifier);
    return this.terminated(
      { type: "ExpressionStatement", start, end, expression },
      expression.type === "Update" || isInlineWord(expression),
    );
  });

  private labeled({ start, name }: ast.Identifier): ast.Labeled {
    const body = this.OPTION(() => this.CONSUME(t.Colon) && this.SUBRULE(this.statement)) as Statement;
    return { type: "Labeled", start, end: body.end, label: name, body };
  }

  private declaration: Rule<ast.Declaration> = this.RULE("declaration", (): ast.Declaration => {
    const keyword = this.CONSUME(t.Declare);
    const declarators = [this.SUBRULE(this.declarator)];
    if (this.RECORDING_PHASE || this.at(t.Comma))
      this.MANY(() => declarators.push(this.CONSUME(t.Comma) && this.SUBRULE2(this.declarator)));
    return {
      type: "Declaration",
      start: this.startOf(keyword),
      end: this.end(),
      kind: keyword.image as ast.DeclarationKind,
      declarators,
    };
  });

  private readonly targets = {
    ERR_MSG: "a name",
    DEF: [
      { ALT: (): ast.Expression => this.identifier(this.CONSUME(t.Name)) },
      { ALT: () => this.SUBRULE(this.list) },
      { ALT: () => this.SUBRULE(this.dictionary) },
    ],
  };

  private declarator: Rule<ast.Declarator> = this.RULE("declarator", (): ast.Declarator => {
    let target = this.OR(this.targets);
    // js2esi lets a declaration set a key: `let d['k'] = 1`.
    if (this.RECORDING_PHASE || (this.at(t.LBracket) && !this.onNewLine())) target = this.keyedTarget(target);
    const value = this.accept(0, t.Assign) ? this.SUBRULE2(this.expression) : null;
    return { type: "Declarator", start: target.start, end: this.end(), target, value };
  });

  private keyedTarget(object: ast.Expression): ast.Index {
    const index = this.OPTION(() => {
      this.CONSUME(t.LBracket);
      const key = this.SUBRULE(this.expression);
      this.CONSUME(t.RBracket);
      return key;
    }) as ast.Expression;
    return { type: "Index", start: object.start, end: this.end(), object, index };
  }

  private condition: Rule<ast.Expression> = this.RULE("condition", (): ast.Expression => {
    this.CONSUME(t.LParen);
    const test = this.commaSeparated();
    this.CONSUME(t.RParen);
    return test;
  });

  private branch: Rule<ast.Branch> = this.RULE("branch", (): ast.Branch => {
    const start = this.startOf(this.CONSUME(t.If));
    const test = this.SUBRULE(this.condition);
    const body = this.SUBRULE(this.statement);
    return { type: "Branch", start, end: body.end, test, body };
  });

  private ifStatement: Rule<ast.If> = this.RULE("ifStatement", (): ast.If => {
    const branches = [this.SUBRULE(this.branch)];
    this.MANY({
      GATE: () => this.at(t.If, 2),
      DEF: () => {
        this.CONSUME(t.Else);
        branches.push(this.SUBRULE2(this.branch));
      },
    });
    const otherwise = this.OPTION(() => {
      this.CONSUME2(t.Else);
      return this.SUBRULE(this.statement);
    });
    return { type: "If", start: branches[0].start, end: this.end(), branches, otherwise: otherwise ?? null };
  });

  private forStatement: Rule<ast.For | ast.ForEach> = this.RULE("forStatement", (): ast.For | ast.ForEach => {
    const start = this.startOf(this.CONSUME(t.For));
    this.CONSUME(t.LParen);
    const init =
      this.OPTION(() =>
        this.OR<ast.Declaration | ast.Expression>([
          { ALT: () => this.SUBRULE(this.declaration) },
          { ALT: () => this.SUBRULE(this.sequence) },
        ]),
      ) ?? null;
    const head = this.OR2<LoopHead>({
      ERR_MSG: "`of`, `in` or `;`",
      DEF: [
        {
          ALT: () => {
            this.CONSUME(t.Semicolon);
            const test = this.OPTION2(() => this.SUBRULE2(this.sequence)) ?? null;
            this.CONSUME2(t.Semicolon);
            const step = this.OPTION3(() => this.SUBRULE3(this.sequence)) ?? null;
            this.CONSUME(t.RParen);
            return { type: "For", init, test, step };
          },
        },
        {
          GATE: () => loopTarget(init) !== undefined,
          ALT: () => {
            const over = this.OR3([{ ALT: () => this.CONSUME(t.Of) }, { ALT: () => this.CONSUME(t.In) }]).image as
              | "of"
              | "in";
            const collection = this.SUBRULE(this.expression);
            this.CONSUME2(t.RParen);
            const kind = init?.type === "Declaration" ? init.kind : null;
            return { type: "ForEach", kind, target: loopTarget(init) ?? null, over, collection };
          },
        },
        {
          GATE: () => init !== null && init.type !== "Declaration",
          ALT: () => {
            this.CONSUME3(t.RParen);
            return bareLoopHead(init as ast.Expression);
          },
        },
      ],
    });
    const body = this.SUBRULE(this.statement);
    return { ...head, start, end: body.end, body };
  });

  private whileStatement: Rule<ast.While> = this.RULE("whileStatement", (): ast.While => {
    const start = this.startOf(this.CONSUME(t.While));
    const test = this.SUBRULE(this.condition);
    const body = this.SUBRULE(this.statement);
    return { type: "While", start, end: body.end, testFirst: true, test, body };
  });

  private doStatement: Rule<ast.While> = this.RULE("doStatement", (): ast.While => {
    const start = this.startOf(this.CONSUME(t.Do));
    const body = this.SUBRULE(this.statement);
    this.CONSUME(t.While);
    const test = this.SUBRULE(this.condition);
    return this.terminated({ type: "While", start, end: start, testFirst: false, test, body }, true);
  });

  private switchStatement: Rule<ast.Switch> = this.RULE("switchStatement", (): ast.Switch => {
    const start = this.startOf(this.CONSUME(t.Switch));
    const subject = this.SUBRULE(this.condition);
    const cases: ast.Case[] = [];
    this.CONSUME(t.LBrace);
    this.MANY({
      GATE: () => !this.at(t.Default) || cases.every((earlier) => earlier.test),
      DEF: () => cases.push(this.SUBRULE(this.switchCase)),
    });
    this.CONSUME(t.RBrace, { ERR_MSG: "`case` or `}`" });
    return { type: "Switch", start, end: this.end(), subject, cases };
  });

  private switchCase: Rule<ast.Case> = this.RULE("switchCase", (): ast.Case => {
    const start = this.here();
    const test = this.OR<ast.Expression | null>([
      {
        ALT: () => {
          this.CONSUME(t.Case);
          return this.SUBRULE(this.expression);
        },
      },
      { ALT: () => this.CONSUME(t.Default) && null },
    ]);
    this.CONSUME(t.Colon);
    const body = this.SUBRULE(this.statements);
    return { type: "Case", start, end: this.end(), test, body };
  });

  private jump: Rule<ast.Jump> = this.RULE("jump", (): ast.Jump => {
    const token = this.CONSUME(t.JumpKeyword);
    const label = this.OPTION({ GATE: () => !this.onNewLine(), DEF: () => this.CONSUME(t.Name).image }) ?? null;
    return this.terminated({ type: "Jump", ...this.spanOf(token), keyword: token.image as ast.Jump["keyword"], label });
  });

  private returnStatement: Rule<ast.Return> = this.RULE("returnStatement", (): ast.Return => {
    const keyword = this.spanOf(this.CONSUME(t.Return));
    const resume = this.ACTION(() => (this.onNewLine() ? this.position : undefined));
    const problemCount = this.problems.length;
    let value = this.OPTION({
      GATE: () => resume === undefined || !(this.at(t.FunctionKeyword) || this.at(t.Colon, 2)),
      DEF: () => this.SUBRULE(this.sequence),
    });
    this.ACTION(() => {
      if (resume === undefined || !value) return;
      // js2esi needs the semicolon and ignores the line break. Without one, this can only be JavaScript's bare `return`.
      if (this.at(t.Semicolon) && value.type !== "Assignment" && value.type !== "Update") {
        this.problems.push(returnOnNextLine(keyword));
      } else {
        value = undefined;
        this.position = resume;
        this.problems.length = problemCount;
      }
    });
    return this.terminated({ type: "Return", start: keyword.start, end: keyword.end, value: value ?? null });
  });

  private tryStatement: Rule<ast.Try> = this.RULE("tryStatement", (): ast.Try => {
    const start = this.startOf(this.CONSUME(t.Try));
    const node: ast.Try = {
      type: "Try",
      start,
      end: start,
      body: this.SUBRULE(this.statement),
      keyword: null,
      parameter: null,
      handler: null,
    };
    this.OPTION(() => {
      node.keyword = this.CONSUME(t.Handler).image as ast.Try["keyword"];
      this.OPTION2(() => {
        this.CONSUME(t.LParen);
        node.parameter = this.OPTION3(() => this.CONSUME(t.Name).image) ?? null;
        this.CONSUME(t.RParen);
      });
      node.handler = this.SUBRULE2(this.statement);
    });
    node.end = this.end();
    return node;
  });

  private functionDeclaration: Rule<ast.FunctionDeclaration> = this.RULE(
    "functionDeclaration",
    (): ast.FunctionDeclaration => {
      const keyword = this.CONSUME(t.FunctionKeyword);
      if (this.at(t.Star)) this.refuse(unsupported(this.spanOf(this.LA(1)), "yield"));
      const marked = this.OPTION({
        GATE: () => this.LA(1).image === "inline" && !this.at(t.LParen, 2),
        DEF: () => this.CONSUME(t.Name),
      });
      const name = this.identifier(this.CONSUME2(t.Name));
      this.CONSUME(t.LParen);
      const parameters = this.SUBRULE(this.argumentList);
      const body = this.SUBRULE(this.statement);
      const marker = this.ACTION(() => takeInlineMarker(body));
      return {
        type: "FunctionDeclaration",
        start: this.startOf(keyword),
        end: body.end,
        name,
        parameters,
        body,
        inline: marked ? "keyword" : marker,
      };
    },
  );
}

type LoopHead = Omit<ast.For, "start" | "end" | "body"> | Omit<ast.ForEach, "start" | "end" | "body">;

function loopTarget(init: ast.Declaration | ast.Expression | null): ast.Expression | undefined {
  if (init?.type !== "Declaration") return init ?? undefined;
  return init.declarators.length === 1 && !init.declarators[0].value ? init.declarators[0].target : undefined;
}

/** `for (list)`, or `for (key in dictionary)`, whose head has been read as one expression. */
function bareLoopHead(head: ast.Expression): LoopHead {
  if (head.type === "Binary" && head.operator === "in" && head.operands.length === 2) {
    return { type: "ForEach", kind: null, target: head.operands[0], over: "in", collection: head.operands[1] };
  }
  return { type: "ForEach", kind: null, target: null, over: "of", collection: head };
}

/** Removes an opening `"inline";` or `inline` from a function's body, and says which it was. */
function takeInlineMarker(body: Statement): ast.FunctionDeclaration["inline"] {
  const first = body.type === "Block" ? body.body[0] : undefined;
  if (body.type !== "Block" || first?.type !== "ExpressionStatement") return null;
  const { expression } = first;
  const isDirective = expression.type === "StringLiteral" && expression.value === "inline";
  if (!isDirective && !isInlineWord(expression)) return null;
  body.body.shift();
  return isDirective ? "directive" : "word";
}

const isInlineWord = (node: ast.Expression): boolean => node.type === "Identifier" && node.name === "inline";
