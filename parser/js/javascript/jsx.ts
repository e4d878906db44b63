import type { IToken } from "chevrotain";
import { quoted } from "../../../grammar/diagnostics/diagnostic.js";
import { brokenCharacter, unexpected, unterminated } from "../../../grammar/diagnostics/syntax.js";
import type * as ast from "../../../grammar/js/ast.js";
import * as jsx from "../../../lexer/js/jsx-tokens.js";
import * as t from "../../../lexer/js/tokens.js";
import type { Rule } from "../../base-parser.js";
import { hasLoneSurrogate, normalizeLineBreaks } from "../literals.js";
import { JavaScriptExpressionRules } from "./expressions.js";
import { decodeEntities, jsxTextOf } from "./jsx-text.js";

/** A name that starts with a small letter is a tag of HTML, unless it has a dot. */
function componentOf(name: string, start: number): ast.Expression | null {
  if (!/^(?:[A-Z_$][\w$]*|[\w$]+(?:\.[\w$]+)+)$/.test(name)) return null;
  const [first, ...properties] = name.split(".");
  return properties.reduce<ast.Expression>(
    (object, property) => ({ type: "Member", start, end: object.end + 1 + property.length, object, property }),
    { type: "Identifier", start, end: start + first.length, name: first },
  );
}

/** Only the lexer for `.jsx` and `.tsx` files gives these tokens. */
export abstract class JsxRules extends JavaScriptExpressionRules {
  constructor(validate: boolean) {
    super(validate);
    this.primaries.push({ ALT: () => this.SUBRULE(this.element) });
  }

  private jsxText(token: IToken, cook: (raw: string) => string): ast.JsxText {
    const raw = normalizeLineBreaks(token.image);
    const node: ast.JsxText = { type: "JsxText", ...this.spanOf(token), raw, value: cook(raw) };
    if (hasLoneSurrogate(node.value)) this.problems.push(brokenCharacter(node));
    return node;
  }

  private braced: Rule<ast.JsxValue> = this.RULE("braced", (): ast.JsxValue => {
    const start = this.startOf(this.CONSUME(t.LBrace));
    const expression = this.OPTION(() => this.SUBRULE(this.sequence)) ?? null;
    this.CONSUME(t.RBrace);
    return { type: "JsxValue", start, end: this.end(), expression };
  });

  private attribute: Rule<ast.JsxAttribute> = this.RULE("attribute", (): ast.JsxAttribute => {
    const name = this.CONSUME(jsx.JsxName);
    const value = this.OPTION(() => {
      this.CONSUME(jsx.JsxEquals);
      return this.OR({
        ERR_MSG: "a string, or a value in braces",
        DEF: [
          { ALT: () => this.jsxText(this.CONSUME(jsx.JsxString), (raw) => decodeEntities(raw.slice(1, -1))) },
          { ALT: () => this.SUBRULE(this.braced) },
        ],
      });
    });
    return { type: "JsxAttribute", start: this.startOf(name), end: this.end(), name: name.image, value: value ?? null };
  });

  private element: Rule<ast.JsxElement> = this.RULE("element", (): ast.JsxElement => {
    const { depth } = this;
    const start = this.startOf(this.CONSUME(jsx.JsxOpen));
    this.descend();
    const token = this.OPTION(() => this.CONSUME(jsx.JsxName));
    const name = token?.image ?? "";
    const component = token ? componentOf(name, this.startOf(token)) : null;
    const node: ast.JsxElement = {
      ...{ type: "JsxElement", start, end: this.end(), name, component },
      ...{ attributes: [], children: null, closing: null },
    };
    this.MANY(() =>
      node.attributes.push(
        this.OR([
          { ALT: () => this.SUBRULE(this.attribute) },
          {
            ALT: () => {
              this.CONSUME(t.LBrace);
              const spread = this.SUBRULE(this.spread);
              this.CONSUME(t.RBrace);
              return spread;
            },
          },
        ]),
      ),
    );
    this.OR2({
      ERR_MSG: "an attribute, `>` or `/>`",
      DEF: [{ ALT: () => void this.CONSUME(jsx.JsxEmptyEnd) }, { ALT: () => this.content(node) }],
    });
    this.depth = depth;
    return { ...node, end: this.end() };
  });

  private content(node: ast.JsxElement): void {
    const children: ast.JsxChild[] = [];
    this.CONSUME(jsx.JsxTagEnd);
    this.MANY2(() =>
      children.push(
        this.OR3([
          { ALT: () => this.jsxText(this.CONSUME(jsx.JsxText), jsxTextOf) },
          { ALT: () => this.SUBRULE(this.braced) },
          { ALT: () => this.SUBRULE(this.element) },
        ]),
      ),
    );
    node.children = children;
    const wanted = quoted(`</${node.name}>`);
    if (!this.at(jsx.JsxClose)) this.refuse(unterminated(node, "element", wanted));
    const close = this.CONSUME(jsx.JsxClose);
    const hint = "Close each element, and write one without children as `<br />`.";
    if (close.image.slice(2, -1).trim() !== node.name)
      this.refuse(unexpected(this.spanOf(close), wanted, quoted(close.image), hint));
    node.closing = componentOf(node.name, this.startOf(close) + close.image.indexOf(node.name));
  }
}
