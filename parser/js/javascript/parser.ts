import { misplaced } from "../../../grammar/diagnostics/compile.js";
import { notJavaScript, notSupported } from "../../../grammar/diagnostics/javascript.js";
import type * as ast from "../../../grammar/js/ast.js";
import * as t from "../../../lexer/js/tokens.js";
import type { Rule } from "../../base-parser.js";
import * as recordings from "../../recordings.js";
import { JsxRules } from "./jsx.js";

type Exporting = ast.Export | ast.TypeDeclaration;

/** The javascript dialect: the js2esi grammar, with the rules in which JavaScript and TypeScript differ replaced. */
export class JavaScriptParser extends JsxRules {
  readonly dialect = "javascript";

  constructor(validate: boolean) {
    super(validate);
    this.statementKinds.push(
      { ALT: () => this.SUBRULE(this.throwStatement) },
      { ALT: () => this.SUBRULE(this.typeDeclaration) },
      { ALT: () => this.SUBRULE(this.enum) },
    );
    this.statementKinds.unshift({ ALT: () => this.SUBRULE(this.classDeclaration), IGNORE_AMBIGUITIES: true });
    this.prepare(recordings.javascript);
  }

  protected override endsByItself(): boolean {
    return false;
  }

  protected override returnStatement: Rule<ast.Return> = this.OVERRIDE_RULE("returnStatement", (): ast.Return => {
    const start = this.startOf(this.CONSUME(t.Return));
    const value = this.OPTION({ GATE: () => !this.onNewLine(), DEF: () => this.SUBRULE(this.sequence) }) ?? null;
    return { type: "Return", start, end: this.terminator(), value };
  });

  private throwStatement: Rule<ast.Throw> = this.RULE("throwStatement", (): ast.Throw => {
    const keyword = this.spanOf(this.CONSUME(t.Throw));
    if (this.onNewLine()) this.refuse(notJavaScript(keyword, "A line break after `throw`"));
    const value = this.SUBRULE(this.sequence);
    return { type: "Throw", start: keyword.start, end: this.terminator(), value };
  });

  protected override tryStatement: Rule<ast.Try> = this.OVERRIDE_RULE("tryStatement", (): ast.Try => {
    const start = this.startOf(this.CONSUME(t.Try));
    const body = this.SUBRULE(this.block);
    const node: ast.Try = { type: "Try", start, end: start, body, keyword: null, parameter: null, handler: null };
    this.OPTION(() => {
      node.keyword = this.CONSUME(t.Handler).image as ast.Try["keyword"];
      this.OPTION2(() => {
        this.CONSUME(t.LParen);
        node.parameter = this.at(t.Name) ? this.LA(1).image : null;
        node.binding = this.SUBRULE(this.binding);
        this.CONSUME(t.RParen);
      });
      node.handler = this.SUBRULE2(this.block);
    });
    this.OPTION3(() => {
      node.finalizer = this.CONSUME(t.Finally) && this.SUBRULE3(this.block);
    });
    node.end = this.end();
    return node;
  });

  /** Other files may know a value by any text. */
  private exportedName: Rule<ast.Identifier> = this.RULE(
    "exportedName",
    (): ast.Identifier =>
      this.OR({
        ERR_MSG: "a name",
        DEF: [
          { ALT: () => this.identifier(this.CONSUME(t.Word)) },
          {
            ALT: (): ast.Identifier => {
              const { start, end, value } = this.SUBRULE(this.string);
              return { type: "Identifier", start, end, name: value };
            },
          },
        ],
      }),
  );

  protected override specifiers: Rule<ast.Specifier[]> = this.OVERRIDE_RULE("specifiers", (): ast.Specifier[] => {
    const list: ast.Specifier[] = [];
    let open = true;
    this.CONSUME(t.LBrace);
    this.MANY({
      GATE: () => open,
      DEF: () => {
        const start = this.here();
        const isRenamed = this.sees("as", 2) && /^[,}]$/.test(this.LA(4).image);
        const isType = this.hasTypes && !isRenamed && !/^[,}]$/.test(this.LA(2).image) && this.take("type");
        const name = this.SUBRULE(this.exportedName);
        const alias = this.take("as") ? this.exportedName() : null;
        list.push({ type: "Specifier", start, end: this.end(), name, alias, ...(isType && { isType }) });
        open = this.accept(t.Comma);
      },
    });
    this.CONSUME(t.RBrace);
    return list;
  });

  /** Takes the `type` of `import type …` or `export type {…}`. */
  private takeTypeOnly(): boolean {
    const isName = this.sees(",", 2) || (this.sees("from", 2) && this.at(t.StringLiteral, 3));
    return this.hasTypes && !this.at(t.TypeWord) && !isName && this.take("type");
  }

  protected override importStatement: Rule<ast.Import | ast.TypeDeclaration> = this.OVERRIDE_RULE(
    "importStatement",
    (): ast.Import | ast.TypeDeclaration => {
      const span = this.spanOf(this.CONSUME(t.Import));
      const isTypeOnly = this.takeTypeOnly();
      const isBare = this.at(t.StringLiteral);
      const defaultName = this.OPTION(() => this.identifier(this.CONSUME(t.Name)));
      if (this.hasTypes && this.take("=")) {
        if (!isTypeOnly) this.refuse(notSupported(span, "export-assignment"));
        return this.expression() && this.erased(span.start, []);
      }
      if (defaultName) this.take(",");
      const namespace = this.OPTION2(
        () => this.CONSUME(t.Star) && this.CONSUME(t.As) && this.identifier(this.CONSUME2(t.Name)),
      );
      const specifiers = this.OPTION3(() => this.SUBRULE(this.specifiers)) ?? [];
      const source = this.SUBRULE(this.source, { ARGS: [!isBare] });
      const attributes = this.take("with") && this.dictionary();
      if (isTypeOnly || (isBare && this.ACTION(() => source.value === "jslite/globals")))
        return this.erased(span.start, []);
      return this.record({
        type: "Import",
        ...span,
        form: "import",
        source,
        force: false,
        specifiers,
        ...(defaultName && { defaultName }),
        ...(namespace && { namespace }),
        ...(attributes && { attributes }),
      });
    },
  );

  protected override exportStatement: Rule<Exporting> = this.OVERRIDE_RULE("exportStatement", (): Exporting => {
    const span = this.spanOf(this.CONSUME(t.Export));
    if (this.hasTypes && this.sees("=")) this.refuse(notSupported(span, "export-assignment"));
    const isTypeOnly = this.takeTypeOnly();
    const node: ast.Export = { type: "Export", ...span, declaration: null, specifiers: [], source: null };
    const listed = (): Exporting => (isTypeOnly ? this.erased(span.start, []) : this.record(node));
    return this.OR([
      {
        IGNORE_AMBIGUITIES: true,
        ALT: () => {
          node.specifiers = this.SUBRULE(this.specifiers);
          if (this.sees("from") && this.at(t.StringLiteral, 2)) node.source = this.SUBRULE(this.source);
          return listed();
        },
      },
      {
        ALT: () => {
          this.CONSUME(t.Star);
          node.star = this.OPTION(() => this.CONSUME(t.As) && this.SUBRULE(this.exportedName)) ?? null;
          node.source = this.SUBRULE2(this.source);
          return listed();
        },
      },
      {
        ALT: () =>
          this.CONSUME(t.Default) && this.exporting({ ...node, isDefault: true }, this.SUBRULE(this.defaultExport)),
      },
      { ALT: () => this.exporting(node, this.SUBRULE(this.statement)) },
    ]);
  });

  /** Whether a function or a class follows that has a name. */
  private seesNamed(): boolean {
    let ahead = 1;
    while (
      this.at(t.Class, ahead) ||
      this.at(t.AsyncFunction, ahead) ||
      this.at(t.FunctionKeyword, ahead) ||
      (ahead > 1 && this.at(t.Star, ahead))
    )
      ahead++;
    return ahead > 1 && this.at(t.Name, ahead) && !this.sees("extends", ahead) && !this.sees("implements", ahead);
  }

  private defaultExport: Rule<ast.Statement> = this.RULE("defaultExport", (): ast.Statement => {
    if (this.seesNamed() || this.at(t.TypeWord)) return this.statement();
    const start = this.here();
    const isSignature = (): true | undefined =>
      (this.take("function") && this.head() && !this.at(t.LBrace)) || undefined;
    if (this.hasTypes && this.attempt(isSignature)) return this.erased(start, []);
    const expression = this.SUBRULE(this.expression);
    const end = this.terminator(
      expression.type === "ClassExpression" || (expression.type === "FunctionExpression" && !expression.arrow),
    );
    return { type: "ExpressionStatement", start: expression.start, end, expression };
  });

  private exporting(node: ast.Export, declaration: ast.Statement): Exporting {
    const { start } = node;
    if (declaration.type === "TypeDeclaration") return { ...declaration, start, text: this.textFrom(start) };
    if (!node.isDefault && !/^(?:(?:Function|Class)?Declaration|Enum)$/.test(declaration.type))
      this.refuse(
        misplaced(node, "`export`", "before a declaration or a list of names", "Write `export const name = …`."),
      );
    return { ...node, end: declaration.end, declaration };
  }
}
