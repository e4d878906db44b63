/** Prints a syntax tree as JS lite, for both `fmt` and `decompile`. */
import { builders, printer } from "prettier/doc";
import type * as ast from "../grammar/js/ast.js";
import { layoutOf } from "../grammar/js/dialects.js";
import { ESI_COMMENT_MARKER } from "../grammar/js/keywords.js";
import { isIdentifierName } from "../grammar/js/names.js";
import { Comments, type Doc } from "./js-comments.js";
import { JsExpressionPrinter } from "./js-expressions.js";

const { group, hardline, indent, join, line, softline } = builders;

const WIDTH = 100;
/** Keeps the layout from trimming spaces that belong to an ESI comment. No text holds it, since it is half a character. */
const KEEP_SPACES = "\udfff";
const INLINE_MARKERS = { directive: "'inline';", word: "inline;", keyword: undefined };

const layOut = (doc: Doc, printWidth: number): string =>
  printer.printDocToString(doc, { printWidth, tabWidth: 2, useTabs: false }).formatted;

type Line = ast.Statement | ast.ClassMember;

const isCompound = ({ type }: Line): boolean =>
  ["FunctionDeclaration", "ClassDeclaration", "If", "ForEach", "Try"].includes(type);

const exportedName = ({ name }: ast.Identifier): string => (isIdentifierName(name) ? name : JSON.stringify(name));

class JsPrinter extends JsExpressionPrinter {
  /** With no comments to hand out in order, blocks are filled in afterwards, so that depth costs no stack. */
  private readonly pending: (() => void)[] = [];
  private readonly isJavaScript: boolean;

  /** With no source to follow, empty lines go around the compound statements of the top level. */
  constructor(
    program: ast.Program,
    private readonly source: string | undefined,
  ) {
    super(new Comments(program.comments, layoutOf(source ?? "", program.dialect)));
    this.isJavaScript = program.dialect === "javascript";
  }

  protected flatten(node: ast.Expression): string {
    const waiting = this.pending.length;
    return this.finish(this.expression(node), Number.POSITIVE_INFINITY, waiting);
  }

  /** Fills in the blocks of `doc`, which are those after the first `waiting`, and lays it out. */
  private finish(doc: Doc, width: number, waiting = 0): string {
    while (this.pending.length > waiting) this.pending.pop()?.();
    return layOut(doc, width);
  }

  /** Each statement of the top level is laid out by itself, which keeps memory flat. */
  program({ body, end }: ast.Program): string {
    const chunks: string[] = [];
    for (const lines of this.lines(body, end, this.source === undefined)) chunks.push(this.finish(lines, WIDTH));
    const text = chunks.join("").replace(/(?<=[ \t])\udfff/g, "");
    return text && `${text.replace(/^\n/, "")}\n`;
  }

  /** The statements and comments up to `end`, each with the line break in front of it. */
  private *lines(body: Line[], end: number, spaced = false, afterMarker = false): Generator<Doc> {
    const { comments } = this;
    for (let at = 0; at < body.length; at++) {
      const node = body[at];
      const previous = body[at - 1];
      // Two ESI comments with nothing between them would be read back as one.
      const wouldJoin = previous?.type === "EsiComment" && node.type === "EsiComment" && !comments.peek(node.start);
      const isApart = spaced
        ? previous && (isCompound(previous) || isCompound(node)) && previous.type !== "EsiComment"
        : (previous || afterMarker) && comments.blankBefore(comments.startOf(node.start));
      const printed = [
        hardline,
        wouldJoin || isApart ? hardline : "",
        comments.leading(node.start, node.type === "EsiComment"),
        this.statement(node),
      ];
      while (node.type !== "EsiComment" && body[at + 1]?.type === "Empty" && !comments.peek(body[at + 1].start))
        printed.push(this.statement(body[++at]));
      yield [printed, node.type === "EsiComment" ? "" : comments.trailing(body[at].end, body[at + 1]?.start ?? end)];
    }
    yield comments.dangling(end, body.length === 0);
  }

  protected block({ body, end }: { body: Line[]; end: number }, marker?: string): Doc {
    if (body.length === 0 && !marker && !this.comments.peek(end)) return "{}";
    const inner: Doc[] = [marker ? [hardline, marker] : ""];
    const fill = (): void => {
      for (const doc of this.lines(body, end, false, marker !== undefined)) inner.push(doc);
    };
    if (this.comments.areNone) this.pending.push(fill);
    else fill();
    return ["{", indent(inner), hardline, "}"];
  }

  /** The body of an `if`, a loop or a function, with the space before it. */
  private body(node: ast.Statement, marker?: string): Doc {
    if (node.type === "Block") return [" ", this.block(node, marker)];
    if (this.comments.peek(node.start))
      return indent([hardline, this.comments.leading(node.start, true), this.statement(node)]);
    return node.type === "Empty" ? ";" : group(indent([line, this.statement(node)]));
  }

  /** What comes between one body and the `else`, `catch` or `while` that leads to the next. */
  private continuation(body: ast.Statement, next: number): Doc {
    const trailing = this.comments.trailing(body.end, next);
    const dangling = this.comments.dangling(next, true);
    return [trailing, dangling, body.type === "Block" && !trailing && dangling.length === 0 ? " " : hardline];
  }

  private condition(test: ast.Expression): Doc {
    return group(["(", indent([softline, this.comments.leading(test.start), this.operands(test)]), softline, ")"]);
  }

  private statement(node: Line): Doc {
    switch (node.type) {
      case "ExpressionStatement":
        return [this.expression(node.expression), ";"];
      case "Declaration":
        return [this.declaration(node), ";"];
      case "Block":
        return this.block(node);
      case "If":
        return this.if(node);
      case "For":
        return this.for(node);
      case "ForEach": {
        const target = node.target
          ? [node.kind ? `${node.kind} ` : "", this.expression(node.target), ` ${node.over} `]
          : "";
        return [
          node.isAsync ? "for await (" : "for (",
          target,
          this.expression(node.collection),
          ")",
          this.body(node.body),
        ];
      }
      case "While":
        if (node.testFirst) return ["while ", this.condition(node.test), this.body(node.body)];
        return [
          "do",
          this.body(node.body),
          this.continuation(node.body, node.test.start),
          "while ",
          this.condition(node.test),
          ";",
        ];
      case "Switch":
        return [
          "switch ",
          this.condition(node.subject),
          " {",
          indent([
            node.cases.map((each, at) => this.case(each, node.cases[at + 1]?.start ?? node.end, at)),
            this.comments.dangling(node.end, node.cases.length === 0),
          ]),
          hardline,
          "}",
        ];
      case "Jump":
        return `${node.keyword}${node.label ? ` ${node.label}` : ""};`;
      case "Labeled":
        return [node.label, ": ", this.statement(node.body)];
      case "Return":
        return node.value ? ["return ", this.expression(node.value), ";"] : "return;";
      case "Throw":
        return ["throw ", this.expression(node.value), ";"];
      case "Try":
        return this.try(node);
      case "TypeDeclaration":
        return [
          this.verbatim(node),
          /;$|^(?:export |declare |default )*(?:interface|global|module|namespace)\b/.test(node.text) ? "" : ";",
        ];
      case "FunctionDeclaration":
        return [
          node.inline === "keyword" ? "function inline " : this.functionKeyword(node),
          node.name.name,
          this.signature(node),
          this.body(node.body, INLINE_MARKERS[node.inline ?? "keyword"]),
        ];
      case "ClassDeclaration":
        return this.class(node);
      case "ClassMember":
        return this.classMember(node);
      case "Enum":
        return this.enum(node);
      case "Import":
        return this.import(node);
      case "Export":
        return this.export(node);
      case "EsiComment":
        return join(
          hardline,
          node.lines.map((text) => ESI_COMMENT_MARKER + text + (/[ \t]$/.test(text) ? KEEP_SPACES : "")),
        );
      case "Empty":
        return ";";
    }
  }

  protected class({ isAbstract, name, typeParameters, heritage, heritageTypes, members, end }: ast.ClassNode): Doc {
    return [
      isAbstract ? "abstract class" : "class",
      name ? ` ${name.name}` : "",
      this.verbatim(typeParameters),
      heritage ? [" extends ", this.expression(heritage)] : "",
      this.verbatim(heritageTypes, heritageTypes?.text.startsWith("<") ? "" : " "),
      " ",
      this.block({ body: members, end }),
    ];
  }

  private classMember(node: ast.ClassMember): Doc {
    const { role, value, mark, annotation } = node;
    const modifiers = node.modifiers.map((word) => `${word} `);
    if (value?.type === "Block") return [modifiers, this.block(value)];
    const head = [
      modifiers,
      this.key(node, role === "get" || role === "set" ? role : undefined),
      mark,
      this.verbatim(annotation, ": "),
    ];
    if (!value) return [head, ";"];
    return role === "field" ? [this.assigned(head, "=", value), ";"] : [head, this.expression(value)];
  }

  private enum({ isConst, name, members, end }: ast.Enum): Doc {
    const member = ({ name: key, value }: ast.EnumMember): Doc =>
      value ? this.assigned(this.expression(key), "=", value) : this.expression(key);
    return [
      isConst ? "const enum " : "enum ",
      name.name,
      " ",
      this.bracketed("{}", members, end, member, { broken: true }),
    ];
  }

  private declaration({ kind, declarators }: ast.Declaration): Doc {
    const printed = declarators.map(({ target, value }) =>
      value ? this.assigned(this.expression(target), "=", value) : this.expression(target),
    );
    return [kind, " ", printed.length === 1 ? printed : group(indent(join([",", line], printed)))];
  }

  private try({ body, keyword, parameter, binding, handler, finalizer }: ast.Try): Doc {
    const parts: Doc[] = ["try", this.body(body)];
    if (handler) {
      parts.push(this.continuation(body, handler.start), keyword ?? "");
      const name = binding ? this.expression(binding) : parameter;
      parts.push(name ? [" (", name, ")"] : handler.type === "Block" ? "" : " ()", this.body(handler));
    }
    return finalizer
      ? [parts, this.continuation(handler ?? body, finalizer.start), "finally", this.body(finalizer)]
      : parts;
  }

  private if({ branches, otherwise }: ast.If): Doc {
    const parts = branches.map(({ test, body }, at): Doc => {
      const next = branches[at + 1] ?? otherwise;
      return [
        at > 0 ? " if " : "if ",
        this.condition(test),
        this.body(body),
        next ? [this.continuation(body, next.start), "else"] : "",
      ];
    });
    return otherwise ? [parts, this.body(otherwise)] : parts;
  }

  private for({ init, test, step, body }: ast.For): Doc {
    const first = init?.type === "Declaration" ? this.declaration(init) : init ? this.expression(init) : "";
    const rest = [test, step].map((part) => [";", part ? [line, this.expression(part)] : ""]);
    return [group(["for (", indent([softline, first, rest]), softline, ")"]), this.body(body)];
  }

  private case({ start, test, body, end }: ast.Case, next: number, index: number): Doc {
    const { comments } = this;
    const gap = index > 0 && comments.blankBefore(comments.startOf(start)) ? hardline : "";
    const head = [
      hardline,
      gap,
      comments.leading(start, true),
      test ? ["case ", this.expression(test), ":"] : "default:",
    ];
    const [only] = body;
    if (body.length === 1 && only.type === "Block") return [head, " ", this.block(only), comments.trailing(end, next)];
    // A comment after the last statement belongs to the next case.
    return [head, indent([...this.lines(body, 0)]), comments.trailing(end, next)];
  }

  private specifiers(specifiers: ast.Specifier[]): Doc {
    return this.bracketed(
      "{}",
      specifiers,
      this.comments.closerAfter(specifiers),
      ({ name, alias, isType }) =>
        `${isType ? "type " : ""}${exportedName(name)}${alias ? ` as ${exportedName(alias)}` : ""}`,
      { padded: true },
    );
  }

  private export({ declaration, isDefault, star, specifiers, source }: ast.Export): Doc {
    if (declaration) return [isDefault ? "export default " : "export ", this.statement(declaration)];
    const names = star === undefined ? this.specifiers(specifiers) : star ? `* as ${exportedName(star)}` : "*";
    return ["export ", names, source ? [" from ", this.expression(source)] : "", ";"];
  }

  private import({ form, source, force, specifiers, defaultName, namespace, attributes }: ast.Import): Doc {
    if (form !== "import")
      return [form === "require" ? "require(" : "import(", this.expression(source), force ? ", force=true" : "", ");"];
    // Without its braces, an import of the js2esi dialect would paste the file.
    const hasBraces = specifiers && (specifiers.length > 0 || !this.isJavaScript);
    const names = [
      defaultName?.name,
      namespace && `* as ${namespace.name}`,
      hasBraces && this.specifiers(specifiers),
    ].filter((part): part is Doc => Boolean(part));
    const from = names.length > 0 ? [join(", ", names), " from "] : "";
    return ["import ", from, this.expression(source), attributes ? [" with ", this.expression(attributes)] : "", ";"];
  }
}

/** `source` is the text that the tree was parsed from, if there is one: its comments and empty lines are kept. */
export const printJs = (program: ast.Program, source?: string): string =>
  new JsPrinter(program, source).program(program);
