import type { IToken } from "chevrotain";
import { needsTypeScript } from "../../../grammar/diagnostics/javascript.js";
import { unexpected } from "../../../grammar/diagnostics/syntax.js";
import type * as ast from "../../../grammar/js/ast.js";
import { unescapeName } from "../../../grammar/js/names.js";
import { breaksLine, tokenEnd } from "../../../lexer/js/neighbours.js";
import * as t from "../../../lexer/js/tokens.js";
import type { Rule } from "../../base-parser.js";
import { type Flags, type Head, TypedFunctionRules } from "./functions.js";
import { OTHER } from "./types.js";

/** All of a method or a field up to and with its key. */
interface MemberHead extends Pick<ast.ClassMember, "key" | "style"> {
  /** The first token of the key. */
  first: IToken;
  accessor: ast.Entry["accessor"];
  flags: Flags | undefined;
}

const TYPE_MODIFIER = /^(?:public|private|protected|readonly|override|abstract|declare)$/;
const STARTS_KEY = /^[\w$#'"[\\\u0080-\uffff]|^\.\d/;

/** Classes and `enum`, and the methods that objects have too. */
export abstract class ClassRules extends TypedFunctionRules {
  protected privateName(token: IToken): ast.PrivateName {
    return { type: "PrivateName", ...this.spanOf(token), name: unescapeName(token.image).slice(1) };
  }

  /** Takes a word that says what kind of member follows. Before anything else, it is the member's own name. */
  private takePrefix(word: string, mayBreak: boolean, others = ""): boolean {
    const next = this.LA(2);
    const isFollowed =
      this.sees(word) && (STARTS_KEY.test(next.image) || (next.image !== "" && others.includes(next.image)));
    return (
      isFollowed && (mayBreak || !breaksLine(this.layout, tokenEnd(this.LA(1)), next.startOffset)) && this.take(word)
    );
  }

  protected memberHead: Rule<MemberHead> = this.RULE("memberHead", (): MemberHead => {
    const isAsync = this.takePrefix("async", false, "*");
    const isGenerator = this.OPTION(() => this.CONSUME(t.Star)) !== undefined;
    const flags =
      isAsync || isGenerator ? { ...(isAsync && { isAsync }), ...(isGenerator && { isGenerator }) } : undefined;
    const accessor = flags ? undefined : (["get", "set"] as const).find((word) => this.takePrefix(word, true));
    const first = this.LA(1);
    const key = this.OR(this.keys);
    const isWord = key.type === "StringLiteral" && first.tokenType !== t.StringLiteral;
    const style = first.tokenType === t.LBracket ? "computed" : isWord ? "word" : "literal";
    return { key: first.tokenType === t.PrivateName ? this.privateName(first) : key, style, first, accessor, flags };
  });

  protected method(start: number, head: Head, flags: Flags | undefined): ast.FunctionExpression {
    const body = this.block();
    return { type: "FunctionExpression", start, end: body.end, arrow: false, method: true, ...flags, ...head, body };
  }

  private modifiers(): string[] {
    const words: string[] = [];
    for (;;) {
      const word = this.LA(1).image;
      const isTaken =
        word === "static"
          ? !words.includes(word) && this.takePrefix(word, true, "*{")
          : this.hasTypes && TYPE_MODIFIER.test(word) && this.takePrefix(word, false, "*");
      if (!isTaken) return words;
      words.push(word);
    }
  }

  /** One that leaves no code, such as an overload or an abstract member, is kept as its text. */
  private classMember(): ast.ClassMember | ast.TypeDeclaration {
    const start = this.here();
    const modifiers = this.modifiers();
    const made = (
      parts: Pick<ast.ClassMember, "role" | "key" | "style" | "value"> & Partial<ast.ClassMember>,
    ): ast.ClassMember => ({
      type: "ClassMember",
      start,
      end: this.end(),
      modifiers,
      mark: "",
      annotation: null,
      ...parts,
    });
    if (modifiers.includes("static") && this.at(t.LBrace))
      return made({ role: "block", key: { type: "Hole", start, end: start }, style: "word", value: this.block() });
    const isIndexSignature = this.hasTypes && this.at(t.LBracket) && this.sees(":", 3);
    if (isIndexSignature) return this.skipBrackets() && this.annotation() && this.erased(start, []);
    const { key, style, accessor, flags } = this.memberHead();
    const mark = (this.hasTypes && (["?", "!"] as const).find((each) => this.take(each))) || "";
    if (accessor || flags || this.sees("(") || this.sees("<")) {
      const [from, head] = [this.here(), this.head()];
      if (this.hasTypes && !this.at(t.LBrace)) return this.erased(start, []);
      return made({ role: accessor ?? "method", key, style, mark, value: this.method(from, head, flags) });
    }
    const annotation = this.at(t.Colon) ? this.annotation() : null;
    const value = this.take("=") ? this.expression() : null;
    if (modifiers.includes("declare") || modifiers.includes("abstract")) return this.erased(start, []);
    this.terminator();
    return made({ role: "field", key, style, mark, annotation, value });
  }

  private heritageTypes(): ast.Annotation | undefined {
    if (!this.sees("<") && !this.sees("implements")) return undefined;
    return this.annotated(() => {
      this.typeList();
      while (this.take("implements") || this.take(",")) this.listType();
      return OTHER;
    });
  }

  protected classExpression: Rule<ast.ClassExpression> = this.RULE("classExpression", (): ast.ClassExpression => {
    const keyword = this.CONSUME(t.Class);
    const isAbstract = keyword.image === "abstract" && this.take("class");
    const name = this.OPTION({
      GATE: () => !this.sees("extends") && !this.sees("implements"),
      DEF: () => this.identifier(this.CONSUME(t.Name)),
    });
    const typeParameters = this.typeList();
    const heritage = this.take("extends") ? this.operand() : null;
    const heritageTypes = this.heritageTypes();
    const members: ast.ClassExpression["members"] = [];
    this.CONSUME(t.LBrace);
    this.ACTION(() => {
      while (!this.at(t.RBrace)) if (!this.take(";")) members.push(this.classMember());
    });
    this.CONSUME(t.RBrace);
    return {
      ...{ type: "ClassExpression", start: this.startOf(keyword), end: this.end(), heritage, members },
      ...(name && { name }),
      ...(isAbstract && { isAbstract }),
      ...(typeParameters && { typeParameters }),
      ...(heritageTypes && { heritageTypes }),
    };
  });

  protected classDeclaration: Rule<ast.ClassDeclaration> = this.RULE("classDeclaration", (): ast.ClassDeclaration => {
    const { depth } = this;
    this.descend();
    const node = this.SUBRULE(this.classExpression);
    this.depth = depth;
    if (!node.name) this.refuse(unexpected(node, "a name after `class`", "none", "Write `class Name { … }`."));
    return { ...node, type: "ClassDeclaration", name: node.name as ast.Identifier };
  });

  private enumMember: Rule<ast.EnumMember> = this.RULE("enumMember", (): ast.EnumMember => {
    const name: ast.EnumMember["name"] = this.OR([
      { ALT: () => this.identifier(this.CONSUME(t.Word)) },
      { ALT: () => this.SUBRULE(this.string) },
    ]);
    const value = this.accept(t.Assign) ? this.SUBRULE(this.expression) : null;
    return { type: "EnumMember", start: name.start, end: this.end(), name, value };
  });

  protected enum: Rule<ast.Enum> = this.RULE("enum", (): ast.Enum => {
    const keyword = this.CONSUME(t.Enum);
    if (!this.hasTypes) this.refuse(needsTypeScript(this.spanOf(keyword)));
    const isConst = keyword.image === "const" && this.take("enum");
    const name = this.identifier(this.CONSUME(t.Name));
    const members: ast.EnumMember[] = [];
    let open = true;
    this.CONSUME(t.LBrace);
    this.MANY({
      GATE: () => open,
      DEF: () => {
        members.push(this.SUBRULE(this.enumMember));
        open = this.accept(t.Comma);
      },
    });
    this.CONSUME(t.RBrace, { ERR_MSG: open ? "a name or `}`" : "`,` or `}`" });
    return { type: "Enum", start: this.startOf(keyword), end: this.end(), isConst, name, members };
  });
}
