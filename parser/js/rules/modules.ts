import { badArguments, misplaced } from "../../../grammar/diagnostics/compile.js";
import { unexpected } from "../../../grammar/diagnostics/syntax.js";
import { unsupported } from "../../../grammar/diagnostics/unsupported.js";
import type * as ast from "../../../grammar/js/ast.js";
import * as t from "../../../lexer/js/tokens.js";
import type { Rule } from "../../base-parser.js";
import { DeclarationRules } from "./declarations.js";

/** The value of `force=true`. */
function forceValue(argument: ast.Expression): boolean | undefined {
  if (argument.type !== "Assignment" || argument.target.type !== "Identifier" || argument.target.name !== "force")
    return undefined;
  const { value } = argument;
  return value.type === "BooleanLiteral" || value.type === "IntegerLiteral" ? Boolean(value.value) : undefined;
}

/** `require`, `import` and `export`. */
export abstract class ModuleRules extends DeclarationRules {
  /** Collected here to spare the linker a walk of the tree. */
  protected imports: (ast.Import | ast.Export)[] = [];
  protected abstract terminator(): number;

  protected record<Node extends ast.Import | ast.Export>(node: Node): Node {
    const ended = { ...node, end: this.terminator() };
    this.imports.push(ended);
    return ended;
  }

  protected importStatement: Rule<ast.Statement> = this.RULE("importStatement", (): ast.Statement => {
    const span = this.spanOf(this.LA(1));
    const keyword = this.OR([{ ALT: () => this.CONSUME(t.Require) }, { ALT: () => this.CONSUME(t.Import) }]);
    if (this.at(t.Star) || this.at(t.Name))
      this.refuse(unsupported(this.spanOf(this.LA(1)), this.at(t.Star) ? "namespace-import" : "default-export"));
    const node = this.OR2([
      {
        ALT: () => {
          this.CONSUME(t.LParen);
          const args = this.SUBRULE(this.argumentList);
          return this.ACTION(() =>
            this.pastedImport(keyword.tokenType === t.Require ? "require" : "import-call", span.start, args),
          );
        },
      },
      {
        ALT: (): ast.Import => {
          const specifiers = this.OPTION(() => this.SUBRULE(this.specifiers)) ?? null;
          const source = this.SUBRULE(this.source, { ARGS: [specifiers !== null] });
          return { type: "Import", ...span, form: "import", source, force: false, specifiers };
        },
      },
    ]);
    return this.record(node);
  });

  protected pastedImport(
    form: ast.Import["form"],
    start: number,
    [source, option, extra]: ast.Expression[],
  ): ast.Import {
    const span = { start, end: this.end() };
    if (source?.type !== "StringLiteral") this.refuse(unsupported(source ?? span, "dynamic-import"));
    const force = option ? forceValue(option) : false;
    if (force === undefined || extra) {
      this.refuse(
        badArguments(
          extra ?? option,
          "require",
          "takes a path, and optionally `force`",
          "require('lib.js', force=true)",
        ),
      );
    }
    return {
      type: "Import",
      ...span,
      form,
      source: source as ast.StringLiteral,
      force: force === true,
      specifiers: null,
    };
  }

  protected source: Rule<ast.StringLiteral, [boolean?]> = this.RULE("source", (needsFrom = true): ast.StringLiteral => {
    const from = this.OPTION({ GATE: () => needsFrom && this.LA(1).image === "from", DEF: () => this.CONSUME(t.Name) });
    if (needsFrom && !from)
      this.refuse(
        unexpected(this.spanOf(this.LA(0)), "`from` after this", "none", "Write `{ name } from './file.js'`."),
      );
    return this.SUBRULE(this.string);
  });

  protected specifiers: Rule<ast.Specifier[]> = this.RULE("specifiers", (): ast.Specifier[] => {
    const list: ast.Specifier[] = [];
    let open = true;
    this.CONSUME(t.LBrace);
    this.MANY({
      GATE: () => open,
      DEF: () => {
        const name = this.identifier(this.CONSUME(t.Name));
        const alias = this.OPTION(() => this.CONSUME(t.As) && this.identifier(this.CONSUME2(t.Name))) ?? null;
        list.push({ type: "Specifier", start: name.start, end: this.end(), name, alias });
        open = this.accept(t.Comma);
      },
    });
    this.CONSUME(t.RBrace);
    return list;
  });

  protected exportStatement: Rule<ast.Statement> = this.RULE("exportStatement", (): ast.Statement => {
    const span = this.spanOf(this.CONSUME(t.Export));
    if (this.at(t.Star) || this.at(t.Default))
      this.refuse(unsupported(this.spanOf(this.LA(1)), this.at(t.Star) ? "namespace-import" : "default-export"));
    return this.OR([
      {
        IGNORE_AMBIGUITIES: true,
        ALT: (): ast.Export => {
          const specifiers = this.SUBRULE(this.specifiers);
          const source =
            this.OPTION({
              GATE: () => this.LA(1).image === "from" && this.at(t.StringLiteral, 2),
              DEF: () => this.SUBRULE(this.source),
            }) ?? null;
          return this.record({ type: "Export", ...span, declaration: null, specifiers, source });
        },
      },
      {
        ALT: (): ast.Export => {
          const declaration = this.SUBRULE(this.statement);
          if (declaration.type !== "Declaration" && declaration.type !== "FunctionDeclaration") {
            this.refuse(
              misplaced(span, "`export`", "before a declaration or a list of names", "Write `export const name = …`."),
            );
          }
          return { type: "Export", start: span.start, end: declaration.end, declaration, specifiers: [], source: null };
        },
      },
    ]);
  });
}
