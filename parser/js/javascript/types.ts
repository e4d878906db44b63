import { type IOrAlt, type IToken, isRecognitionException } from "chevrotain";
import { Refusal } from "../../../grammar/diagnostics/diagnostic.js";
import { needsTypeScript } from "../../../grammar/diagnostics/javascript.js";
import { unexpected } from "../../../grammar/diagnostics/syntax.js";
import type * as ast from "../../../grammar/js/ast.js";
import { isTypeScriptFile } from "../../../grammar/js/dialects.js";
import { retype } from "../../../lexer/js/classify.js";
import * as t from "../../../lexer/js/tokens.js";
import type { Rule } from "../../base-parser.js";
import { normalizeLineBreaks } from "../literals.js";
import { ProgramRules } from "../parser.js";

type Meaning = ast.TypeMeaning;
type Field = Extract<Meaning, { kind: "record" }>["fields"][number];

export const OTHER: Meaning = { kind: "other" };
const named = (name: string, ...args: Meaning[]): Meaning => ({ kind: "name", name, args });
const TYPE_OPERATORS = ["keyof", "typeof", "readonly", "unique", "infer", "asserts"];

/** TypeScript's types. Operators and soft keywords go by their spelling, since their tokens are those of expressions. */
export abstract class TypeRules extends ProgramRules {
  protected hasTypes = false;
  /** What puts together again each token that `closeAngle` has split. */
  private readonly rejoinings: (() => void)[] = [];

  override parse(...input: Parameters<ProgramRules["parse"]>): ReturnType<ProgramRules["parse"]> {
    this.hasTypes = isTypeScriptFile(input[0].name);
    this.rejoinings.length = 0;
    return super.parse(...input);
  }

  protected sees(image: string, ahead = 1): boolean {
    return this.LA(ahead).image === image;
  }

  /** Takes the next token if it is spelt so. */
  protected take(image: string): boolean {
    if (this.RECORDING_PHASE || !this.sees(image)) return false;
    this.position++;
    return true;
  }

  protected expect(image: string): void {
    if (this.take(image)) return;
    const found = this.LA(1);
    this.refuse(
      unexpected(
        this.spanOf(found),
        `\`${image}\``,
        found.image ? `\`${found.image}\`` : "the end of the file",
        "Check the brackets before it.",
      ),
    );
  }

  protected textFrom(start: number): string {
    return normalizeLineBreaks(this.text.slice(start - this.base, this.end() - this.base));
  }

  /** What `read` gives, or undefined, with nothing taken, if it does not parse. */
  protected attempt<Result>(read: () => Result | undefined): Result | undefined {
    const [position, depth, problems] = [this.position, this.depth, this.problems.length];
    const splits = this.rejoinings.length;
    try {
      const result = read();
      if (result !== undefined) return result;
    } catch (error) {
      if (!(error instanceof Refusal || (error instanceof Error && isRecognitionException(error)))) throw error;
    }
    [this.position, this.depth, this.problems.length] = [position, depth, problems];
    for (const rejoin of this.rejoinings.splice(splits).reverse()) rejoin();
    return undefined;
  }

  /** The index of the token after the bracket that closes the next one. */
  protected afterBrackets(): number {
    let ahead = 1;
    for (let open = 0; this.LA(ahead).image; ahead++) {
      const { image } = this.LA(ahead);
      open += Number(/^(?:[([{]|\$\{)$/.test(image)) - Number(/^[)\]}]$/.test(image));
      if (open === 0) break;
    }
    return ahead + 1;
  }

  protected skipBrackets(): Meaning {
    this.ACTION(() => {
      this.position += this.afterBrackets() - 1;
    });
    return OTHER;
  }

  protected annotated(read: () => Meaning): ast.Annotation {
    const start = this.here();
    if (!this.hasTypes) this.refuse(needsTypeScript(this.spanOf(this.LA(1))));
    const meaning = read();
    return { start, end: this.end(), text: this.textFrom(start), meaning };
  }

  protected annotation: Rule<ast.Annotation> = this.RULE("annotation", (): ast.Annotation => {
    this.CONSUME(t.Colon);
    return this.annotated(() => this.SUBRULE(this.type));
  });

  protected type: Rule<Meaning> = this.RULE("type", (): Meaning => {
    const depth = this.depth;
    this.descend();
    const members: Meaning[] = [];
    let isUnion = true;
    this.take("|") || this.take("&");
    members.push(this.SUBRULE(this.listType));
    this.manyWhile(
      0,
      () => this.sees("|") || this.sees("&"),
      () => {
        isUnion &&= this.sees("|");
        this.CONSUME(t.BinaryOperator);
        members.push(this.SUBRULE2(this.listType));
      },
    );
    this.ACTION(() => {
      if (this.onNewLine() && !this.sees("extends")) return;
      if (this.take("is")) members.splice(0, members.length, this.type() && named("boolean"));
      else if (this.take("extends")) isUnion = !this.conditionalType();
    });
    this.depth = depth;
    return !isUnion ? OTHER : members.length === 1 ? members[0] : { kind: "union", members };
  });

  /** What follows `A extends`: a constraint, or a test with its two outcomes. */
  private conditionalType(): true {
    this.type();
    if (!this.take("?")) return true;
    this.type();
    this.expect(":");
    this.type();
    return true;
  }

  protected listType: Rule<Meaning> = this.RULE("listType", (): Meaning => {
    if (this.sees("new", 2)) this.take("abstract");
    const isOperator = TYPE_OPERATORS.includes(this.LA(1).image) && /^[\w$[({]/.test(this.LA(2).image);
    const operator = isOperator && this.take(this.LA(1).image) && this.LA(0).image;
    if (operator) this.descend();
    let meaning = operator ? this.ACTION(() => this.listType()) : this.OR(this.primaryTypes);
    this.manyWhile(
      0,
      () => this.at(t.LBracket) && !this.onNewLine(),
      () => {
        this.CONSUME(t.LBracket);
        meaning = this.at(t.RBracket) ? named("Array", meaning) : this.SUBRULE(this.type) && OTHER;
        this.CONSUME(t.RBracket);
      },
    );
    return operator && operator !== "readonly" ? OTHER : meaning;
  });

  private readonly primaryTypes: { ERR_MSG: string; DEF: IOrAlt<Meaning>[] } = {
    ERR_MSG: "a type",
    DEF: [
      { ALT: () => this.CONSUME(t.New) && this.SUBRULE(this.functionType), IGNORE_AMBIGUITIES: true },
      { ALT: () => this.typeName(this.CONSUME(t.Word)) },
      { ALT: () => named(this.CONSUME(t.ArrowParameter).image) },
      { ALT: () => this.CONSUME(t.StringLiteral) && named("string") },
      { ALT: () => this.CONSUME(t.NumberLiteral) && named("number") },
      { ALT: () => this.CONSUME(t.Minus) && this.CONSUME2(t.NumberLiteral) && named("number") },
      { ALT: () => this.SUBRULE(this.templateType) },
      { ALT: () => this.SUBRULE(this.recordType) },
      { ALT: () => this.SUBRULE(this.tupleType) },
      { ALT: () => this.SUBRULE2(this.functionType) },
      { ALT: () => this.SUBRULE(this.bracketedType) },
    ],
  };

  private typeName(first: IToken): Meaning {
    return this.ACTION(() => {
      if (first.image === "import" && this.at(t.LParen)) this.skipBrackets();
      while (this.take(".")) this.take(this.LA(1).image);
      const name = first.image === "true" || first.image === "false" ? "boolean" : this.LA(0).image;
      return named(name, ...(this.sees("<") && !this.onNewLine() ? this.angleBrackets() : []));
    });
  }

  /** Type arguments, or type parameters with their defaults. */
  protected angleBrackets(): Meaning[] {
    const meanings: Meaning[] = [];
    this.expect("<");
    while (!this.LA(1).image.startsWith(">")) {
      while (/^(?:const|in|out)$/.test(this.LA(1).image) && /^(?!extends$)[\w$]/.test(this.LA(2).image))
        this.position++;
      meanings.push(this.type());
      if (this.take("=")) this.type();
      if (!this.take(",")) break;
    }
    this.closeAngle();
    return meanings;
  }

  /** Takes a `>`, which may be only the start of a token such as `>>` or `>=`. */
  protected closeAngle(): void {
    const [token, at] = [this.LA(1), this.position];
    if (/^>./.test(token.image)) {
      const rest = { ...token, image: token.image.slice(1), startOffset: token.startOffset + 1 };
      if (rest.image === "=") retype(rest, t.Assign);
      this.replaceTokens(at, 1, [{ ...token, image: ">" }, rest]);
      this.rejoinings.push(() => this.replaceTokens(at, 2, [token]));
    }
    this.expect(">");
  }

  protected typeList(): ast.Annotation | undefined {
    if (this.RECORDING_PHASE || !this.sees("<")) return undefined;
    return this.annotated(() => this.angleBrackets() && OTHER);
  }

  private templateType: Rule<Meaning> = this.RULE("templateType", (): Meaning => {
    this.CONSUME(t.TemplateStart);
    this.MANY(() =>
      this.OR([
        { ALT: () => this.CONSUME(t.TemplateText) },
        { ALT: () => this.CONSUME(t.Substitution) && this.SUBRULE(this.type) && this.CONSUME(t.RBrace) },
      ]),
    );
    this.CONSUME(t.TemplateEnd);
    return named("string");
  });

  private bracketedType: Rule<Meaning> = this.RULE("bracketedType", (): Meaning => {
    this.CONSUME(t.LParen);
    const meaning = this.SUBRULE(this.type);
    this.CONSUME(t.RParen);
    return meaning;
  });

  /** After a `(`, as TypeScript decides it. */
  private seesParameters(): boolean {
    if (this.sees(")") || this.sees("...")) return true;
    const after = this.sees("{") || this.sees("[") ? this.afterBrackets() : /^[\w$]/.test(this.LA(1).image) ? 2 : 0;
    return after > 0 && /^[:,?=)]$/.test(this.LA(after).image);
  }

  private functionType: Rule<Meaning> = this.RULE("functionType", (): Meaning => {
    const first = this.OR([{ ALT: () => this.CONSUME(t.ArrowParen) }, { ALT: () => this.CONSUME(t.TypeParameters) }]);
    return this.ACTION(() => {
      // In `(): (A | B) => …` the brackets hold the result, and the arrow is that of the function around it.
      const result = first.tokenType === t.ArrowParen && !this.seesParameters() && this.type();
      if (result) this.expect(")");
      if (result) return result;
      this.position--;
      this.typeList();
      this.skipBrackets();
      this.expect("=>");
      return this.type() && OTHER;
    });
  });

  private tupleType: Rule<Meaning> = this.RULE("tupleType", (): Meaning => {
    const members: Meaning[] = [];
    this.CONSUME(t.LBracket);
    this.manyWhile(
      0,
      () => !this.at(t.RBracket),
      () => {
        const isRest = this.take("...");
        if (this.sees(":", 2) || (this.sees("?", 2) && this.sees(":", 3))) this.position += this.sees("?", 2) ? 3 : 2;
        const member = this.SUBRULE(this.type);
        members.push(isRest ? OTHER : member);
        this.take("?");
        if (!this.at(t.RBracket)) this.CONSUME(t.Comma);
      },
    );
    this.CONSUME(t.RBracket);
    return named("Array", { kind: "union", members });
  });

  protected recordType: Rule<Meaning> = this.RULE("recordType", (): Meaning => {
    const fields: (Field | undefined)[] = [];
    this.CONSUME(t.LBrace);
    this.ACTION(() => {
      while (!this.at(t.RBrace)) {
        fields.push(this.typeMember());
        if (!(this.take(";") || this.take(",") || this.onNewLine())) break;
      }
    });
    this.CONSUME(t.RBrace);
    return fields.every((field) => field !== undefined) ? { kind: "record", fields } : OTHER;
  });

  /** Undefined for a method or an index signature. */
  private typeMember(): Field | undefined {
    this.take("-") || this.take("+");
    if (/^(?:readonly|get|set)$/.test(this.LA(1).image) && /^[\w$['"]/.test(this.LA(2).image)) this.position++;
    const key = this.LA(1).image;
    if (key === "[") this.skipBrackets();
    else if (/^[\w$'"\u0080-\uffff]/.test(key)) this.position++;
    else if (key !== "(" && key !== "<") this.expect("}");
    this.take("-") || this.take("+");
    const optional = this.take("?");
    const isMethod = this.typeList() !== undefined || this.sees("(");
    if (isMethod) this.skipBrackets();
    const meaning = this.take(":") ? this.type() : OTHER;
    return isMethod || key === "[" ? undefined : { name: key.replace(/^['"]|['"]$/g, ""), optional, meaning };
  }
}
