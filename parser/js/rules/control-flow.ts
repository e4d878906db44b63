import { returnOnNextLine } from "../../../grammar/diagnostics/syntax.js";
import type * as ast from "../../../grammar/js/ast.js";
import * as t from "../../../lexer/js/tokens.js";
import type { Rule } from "../../base-parser.js";
import { ModuleRules } from "./modules.js";

/** Branches, loops, jumps and `try`. */
export abstract class ControlFlowRules extends ModuleRules {
  protected abstract statements: Rule<ast.Statement[]>;
  protected abstract override terminator(optional?: boolean): number;

  private condition: Rule<ast.Expression> = this.RULE("condition", (): ast.Expression => {
    this.CONSUME(t.LParen);
    const test = this.SUBRULE(this.sequence);
    this.CONSUME(t.RParen);
    return test;
  });

  private branch: Rule<ast.Branch> = this.RULE("branch", (): ast.Branch => {
    const start = this.startOf(this.CONSUME(t.If));
    const test = this.SUBRULE(this.condition);
    const body = this.SUBRULE(this.statement);
    return { type: "Branch", start, end: body.end, test, body };
  });

  protected ifStatement: Rule<ast.If> = this.RULE("ifStatement", (): ast.If => {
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

  protected forStatement: Rule<ast.For | ast.ForEach> = this.RULE("forStatement", (): ast.For | ast.ForEach => {
    const start = this.startOf(this.CONSUME(t.For));
    const isAsync =
      this.mayStart(t.Inspecting) &&
      this.OPTION4({ GATE: () => this.LA(1).image === "await", DEF: () => this.CONSUME(t.Inspecting) }) !== undefined;
    this.CONSUME(t.LParen);
    const init =
      this.OPTION(() =>
        this.OR([{ ALT: () => this.SUBRULE(this.declaration) }, { ALT: () => this.SUBRULE(this.sequence) }]),
      ) ?? null;
    const head = this.OR2({
      ERR_MSG: "`of`, `in` or `;`",
      DEF: [
        {
          ALT: (): LoopHead => {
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
          ALT: (): LoopHead => {
            const over = this.OR3([{ ALT: () => this.CONSUME(t.Of) }, { ALT: () => this.CONSUME(t.In) }]).image as
              | "of"
              | "in";
            const collection = this.SUBRULE4(over === "of" ? this.expression : this.enclosed());
            this.CONSUME2(t.RParen);
            const kind = init?.type === "Declaration" ? init.kind : null;
            return {
              type: "ForEach",
              kind,
              target: loopTarget(init) ?? null,
              over,
              collection,
              ...(isAsync && { isAsync }),
            };
          },
        },
        {
          GATE: () => init !== null && init.type !== "Declaration",
          ALT: (): LoopHead => {
            this.CONSUME3(t.RParen);
            return bareLoopHead(init as ast.Expression);
          },
        },
      ],
    });
    const body = this.SUBRULE(this.statement);
    return { ...head, start, end: body.end, body };
  });

  protected whileStatement: Rule<ast.While> = this.RULE("whileStatement", (): ast.While => {
    const start = this.startOf(this.CONSUME(t.While));
    const test = this.SUBRULE(this.condition);
    const body = this.SUBRULE(this.statement);
    return { type: "While", start, end: body.end, testFirst: true, test, body };
  });

  protected doStatement: Rule<ast.While> = this.RULE("doStatement", (): ast.While => {
    const start = this.startOf(this.CONSUME(t.Do));
    const body = this.SUBRULE(this.statement);
    this.CONSUME(t.While);
    const test = this.SUBRULE(this.condition);
    return { type: "While", start, end: this.terminator(true), testFirst: false, test, body };
  });

  protected switchStatement: Rule<ast.Switch> = this.RULE("switchStatement", (): ast.Switch => {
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
    const test = this.OR([
      {
        ALT: () => {
          this.CONSUME(t.Case);
          return this.SUBRULE(this.enclosed());
        },
      },
      { ALT: () => this.CONSUME(t.Default) && null },
    ]);
    this.CONSUME(t.Colon);
    const body = this.SUBRULE(this.statements);
    return { type: "Case", start, end: this.end(), test, body };
  });

  protected jump: Rule<ast.Jump> = this.RULE("jump", (): ast.Jump => {
    const token = this.CONSUME(t.JumpKeyword);
    const label =
      this.OPTION({ GATE: () => !this.onNewLine(), DEF: () => this.identifier(this.CONSUME(t.Name)).name }) ?? null;
    return {
      type: "Jump",
      start: this.startOf(token),
      end: this.terminator(),
      keyword: token.image as ast.Jump["keyword"],
      label,
    };
  });

  protected returnStatement: Rule<ast.Return> = this.RULE("returnStatement", (): ast.Return => {
    const keyword = this.spanOf(this.CONSUME(t.Return));
    const resume = this.onNewLine() ? this.position : undefined;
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
    return { type: "Return", start: keyword.start, end: this.terminator(), value: value ?? null };
  });

  protected tryStatement: Rule<ast.Try> = this.RULE("tryStatement", (): ast.Try => {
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
