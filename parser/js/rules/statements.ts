import { EOF, type IOrAlt } from "chevrotain";
import type * as ast from "../../../grammar/js/ast.js";
import * as t from "../../../lexer/js/tokens.js";
import type { Rule } from "../../base-parser.js";
import { END_OF_STATEMENT } from "../errors.js";
import { ControlFlowRules } from "./control-flow.js";
import { isInlineWord } from "./functions.js";

type Statement = ast.Statement;

/** The kinds of statement, and how one ends. */
export abstract class StatementRules extends ControlFlowRules {
  protected statement: Rule<Statement, [boolean?]> = this.RULE("statement", (isListed = false): Statement => {
    const depth = this.depth;
    // A list of statements is one level, and so is a body without braces.
    if (!isListed && !this.at(t.LBrace)) this.descend();
    const node = this.OR(this.statementKinds);
    this.depth = depth;
    return node;
  });

  protected readonly statementKinds: IOrAlt<Statement>[] = [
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

  protected block: Rule<ast.Block> = this.RULE("block", (): ast.Block => {
    const start = this.startOf(this.CONSUME(t.LBrace));
    const body = this.SUBRULE(this.statements);
    this.CONSUME(t.RBrace);
    return { type: "Block", start, end: this.end(), body };
  });

  private expressionStatement: Rule<Statement> = this.RULE("expressionStatement", (): Statement => {
    const expression = this.SUBRULE(this.sequence);
    const labeled =
      this.mayStart(t.Colon) &&
      this.OPTION({
        GATE: () => expression.type === "Identifier",
        DEF: () => this.labeled(expression as ast.Identifier),
      });
    if (labeled) return labeled;
    const end = this.terminator(this.endsByItself(expression));
    return { type: "ExpressionStatement", start: expression.start, end, expression };
  });

  private terminated(node: ast.Declaration): ast.Declaration {
    const end = this.terminator();
    if (!this.RECORDING_PHASE) node.end = end;
    return node;
  }

  /** js2esi needs no `;` after these. */
  protected endsByItself(expression: ast.Expression): boolean {
    return expression.type === "Update" || isInlineWord(expression);
  }

  private labeled({ start, name }: ast.Identifier): ast.Labeled {
    this.CONSUME(t.Colon);
    const body = this.SUBRULE(this.statement);
    return { type: "Labeled", start, end: body.end, label: name, body };
  }

  /** The `;`, which a line break, a `}` or the end of the file can stand for. Returns where the statement ends. */
  protected terminator(optional = false): number {
    const implied = optional || this.at(t.RBrace) || this.at(EOF) || this.onNewLine();
    if (this.at(t.Semicolon) || !implied) this.CONSUME9(t.Semicolon, { ERR_MSG: END_OF_STATEMENT });
    return this.end();
  }
}
