import { notSupported } from "../../../grammar/diagnostics/javascript.js";
import type * as ast from "../../../grammar/js/ast.js";
import * as t from "../../../lexer/js/tokens.js";
import type { Rule } from "../../base-parser.js";
import { OTHER, TypeRules } from "./types.js";

type Declared = ast.TypeDeclaration["declares"];

/** TypeScript's statements that leave no code. */
export abstract class TypeDeclarationRules extends TypeRules {
  protected typeDeclaration: Rule<ast.TypeDeclaration> = this.RULE("typeDeclaration", (): ast.TypeDeclaration => {
    const start = this.here();
    const keyword = this.CONSUME(t.TypeWord).image;
    const declares = this.ACTION(() => (keyword === "declare" ? this.ambient() : this.declared(keyword)));
    return this.erased(start, declares, this.LA(0).image === "}");
  });

  protected erased(start: number, declares: Declared, isEnded = false): ast.TypeDeclaration {
    const end = this.ACTION(() => this.terminator(isEnded));
    return { type: "TypeDeclaration", start, end, text: this.textFrom(start), declares };
  }

  private nextImage(): string {
    const { image } = this.LA(1);
    if (!image) this.expect(";");
    this.position++;
    return image;
  }

  /** What follows `declare`. Of a body, the compiler has no use for anything. */
  private ambient(): Declared {
    this.take("abstract") || this.take("async") || (this.sees("enum", 2) && this.take("const"));
    const keyword = this.nextImage();
    if (!/^(?:global|module|namespace|enum|class)$/.test(keyword)) return this.declared(keyword);
    const name = keyword === "global" ? undefined : this.nextImage();
    while (this.take(".")) this.nextImage();
    this.typeList();
    while (this.take("extends") || this.take("implements") || this.take(",")) this.listType();
    if (this.at(t.LBrace) || keyword !== "module") this.skipBody();
    return name ? [{ name, as: "type", meaning: OTHER }] : [];
  }

  private skipBody(): void {
    if (!this.at(t.LBrace)) this.expect("{");
    this.skipBrackets();
  }

  /** A namespace leaves no code if all that it holds is types. */
  private namespace(): void {
    const keyword = this.spanOf(this.LA(0));
    do this.nextImage();
    while (this.take("."));
    if (!this.block().body.every(({ type }) => type === "TypeDeclaration" || type === "Empty" || type === "EsiComment"))
      this.refuse(notSupported(keyword, "namespace"));
  }

  private declared(keyword: string): Declared {
    const name = this.LA(1).image;
    if (keyword === "namespace" || keyword === "module") {
      this.namespace();
      return [{ name, as: "type", meaning: OTHER }];
    }
    this.nextImage();
    this.typeList();
    if (keyword === "interface") {
      const isExtended = this.take("extends");
      if (isExtended)
        do this.listType();
        while (this.take(","));
      const meaning = this.recordType();
      return [{ name, as: "type", meaning: isExtended ? OTHER : meaning }];
    }
    if (keyword === "function") this.skipBrackets();
    const as = keyword === "type" ? "type" : keyword === "function" ? "function" : "variable";
    // `declare const size = 3` has the type of its literal.
    const hasType = as === "type" ? this.take("=") : this.take(":") || (as === "variable" && this.take("="));
    const meaning = hasType ? this.type() : OTHER;
    return [{ name, as, meaning }, ...(as === "variable" && this.take(",") ? this.declared(keyword) : [])];
  }
}
