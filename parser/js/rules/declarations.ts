import type * as ast from "../../../grammar/js/ast.js";
import * as t from "../../../lexer/js/tokens.js";
import type { Rule } from "../../base-parser.js";
import { ExpressionRules } from "./expressions.js";

/** `let`, `var` and `const`. */
export abstract class DeclarationRules extends ExpressionRules {
  protected declaration: Rule<ast.Declaration> = this.RULE("declaration", (): ast.Declaration => {
    const keyword = this.CONSUME(t.Declare);
    const declarators = [this.SUBRULE(this.declarator)];
    this.MANY(() => declarators.push(this.CONSUME(t.Comma) && this.SUBRULE2(this.declarator)));
    return {
      type: "Declaration",
      start: this.startOf(keyword),
      end: this.end(),
      kind: keyword.image as ast.DeclarationKind,
      declarators,
    };
  });

  protected readonly targets = {
    ERR_MSG: "a name",
    DEF: [
      { ALT: (): ast.Expression => this.identifier(this.CONSUME(t.Name)) },
      { ALT: () => this.SUBRULE(this.list) },
      { ALT: () => this.SUBRULE(this.dictionary) },
    ],
  };

  protected declarator: Rule<ast.Declarator> = this.RULE("declarator", (): ast.Declarator => {
    const name = this.OR(this.targets);
    // js2esi lets a declaration set a key: `let d['k'] = 1`.
    const target =
      (this.mayStart(t.LBracket) && this.OPTION({ GATE: () => !this.onNewLine(), DEF: () => this.index(name) })) ||
      name;
    const value = this.accept(t.Assign) ? this.SUBRULE2(this.expression) : null;
    return { type: "Declarator", start: target.start, end: this.end(), target, value };
  });
}
