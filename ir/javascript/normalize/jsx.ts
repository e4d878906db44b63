import { badArguments, misplaced } from "../../../grammar/diagnostics/compile.js";
import { unsupportedFeature } from "../../../grammar/diagnostics/javascript.js";
import { escaped } from "../../../grammar/html/escape.js";
import { attributeName, contentProps, RAW_CONTENT, VOID_ELEMENT } from "../../../grammar/html/jsx-names.js";
import type { Tag } from "../../../grammar/html/places.js";
import type * as ast from "../../../grammar/js/ast.js";
import { stringValue, unwrap } from "../../../grammar/js/ast-queries.js";
import { spanOf } from "../../../grammar/source/span.js";
import { ifElse, literal, truthy, use } from "../core/build.js";
import type * as core from "../core/nodes.js";
import { AttributeBuilder } from "./attributes.js";
import { hasOptional } from "./chains.js";

const textNode = (node: ast.JsxText): ast.StringLiteral => ({
  type: "StringLiteral",
  ...spanOf(node),
  value: node.value,
  raw: [],
});

/** Without comments, and the white space that is only layout. */
const childrenOf = ({ children }: ast.JsxElement): ast.Expression[] =>
  (children ?? []).flatMap((child): ast.Expression | [] => {
    if (child.type === "JsxText") return child.value ? textNode(child) : [];
    return child.type === "JsxValue" ? (child.expression ?? []) : child;
  });

/** Undefined for empty braces. */
function valueOfAttribute(node: ast.JsxAttribute): ast.Expression | undefined {
  const { value } = node;
  if (!value) return { type: "BooleanLiteral", ...spanOf(node), value: true };
  return value.type === "JsxText" ? textNode(value) : (value.expression ?? undefined);
}

export function isElement(source: ast.Expression): boolean {
  const node = unwrap(source);
  return node.type === "Conditional"
    ? isElement(node.consequent) && isElement(node.alternate)
    : node.type === "JsxElement";
}

/** `list.map(f)`, whose results can be shown as they come. */
const isMapping = (node: ast.Expression): node is ast.Call =>
  node.type === "Call" &&
  node.callee.type === "Member" &&
  node.callee.property === "map" &&
  node.args.length === 1 &&
  !hasOptional(node);

/** Whether some outcome of it is made of JSX. */
function leadsToJsx(source: ast.Expression): boolean {
  const node = unwrap(source);
  for (let link = node; link.type === "Conditional"; link = link.alternate)
    if (leadsToJsx(link.consequent) || (link.alternate.type !== "Conditional" && leadsToJsx(link.alternate)))
      return true;
  if (node.type === "Binary" && node.operator === "&&") return leadsToJsx(node.operands[node.operands.length - 1]);
  return node.type === "JsxElement" || isMapping(node);
}

/** JSX, as a row of pieces of text. */
export abstract class JsxBuilder extends AttributeBuilder {
  /** Those of the nearest `Compose`. */
  private pieces: core.Operand[] = [];

  protected compose(used: core.Use, work: () => void): core.Operand {
    const { at, pieces: outer } = this;
    const pieces: core.Operand[] = [];
    this.pieces = pieces;
    const [body, target] = [this.collect(work), this.temporary()];
    this.pieces = outer;
    this.emit({ kind: "compose", at, target, use: used, body, pieces });
    return use(target);
  }

  private piece(text: core.Operand): core.Operand {
    return this.compute({ name: "piece" }, [text]);
  }

  private addPiece(text: core.Operand): void {
    const last = this.out.at(-1);
    const follows =
      last?.kind === "compute" && last.operation.name === "piece" && last.target === this.pieces.at(-1)?.binding;
    if (follows && !text.binding && !last.operands[0].binding)
      last.operands = [literal(`${last.operands[0].value}${text.value}`)];
    else this.pieces.push(this.piece(text));
  }

  /** Gives each value that an expression may come down to, with the JSX among them made for `used`. */
  protected eachResult(source: ast.Expression, used: core.Use, give: (value: core.Operand) => void): void {
    const node = unwrap(source);
    const each = (outcome: ast.Expression): void => this.eachResult(outcome, used, give);
    this.on(node, () => {
      if (used === "result" && !leadsToJsx(node)) give(this.value(source));
      else if (node.type === "Conditional") this.eachOutcome(node, each);
      else if (node.type === "Binary" && node.operator === "&&") this.eachOperand(node, give, each);
      else if (node.type === "JsxElement") give(this.compose(used, () => this.element(node)));
      else give(isMapping(node) ? this.chain(node, used) : this.value(source));
    });
  }

  private addChild(source: ast.Expression): void {
    const node = unwrap(source);
    const shown = (value: core.Operand): core.Operand => this.compute({ name: "child" }, [value]);
    if (node.type === "StringLiteral") this.on(node, () => this.addPiece(literal(escaped(node.value))));
    else if (node.type === "JsxElement") this.on(node, () => this.element(node));
    else if (node.type === "Conditional" || node.type === "Binary")
      this.pieces.push(this.joined((deliver) => this.eachResult(source, "shown", (value) => deliver(shown(value)))));
    else this.eachResult(source, "shown", (value) => this.pieces.push(shown(value)));
  }

  private attributeValue(node: ast.JsxAttribute): core.Operand {
    const value = valueOfAttribute(node);
    if (value) return this.value(value);
    return this.refuse(unsupportedFeature(node.value ?? node, "empty braces as a value", "Put a value in them."));
  }

  private props({ attributes }: ast.JsxElement): core.Operand {
    return this.record(
      attributes
        .filter((node) => node.type === "Spread" || node.name !== "key")
        .map((node) =>
          node.type === "Spread"
            ? { node, value: () => this.value(node.operand) }
            : { node, key: () => literal(node.name), value: () => this.attributeValue(node) },
        ),
    );
  }

  private component(node: ast.JsxElement, maker: ast.Expression): void {
    const callee = this.stable(this.value(maker));
    const props = this.props(node);
    const children = childrenOf(node).map((child) => {
      let value!: core.Operand;
      const body = this.collect(() => {
        value = leadsToJsx(child)
          ? this.joined((deliver) => this.eachResult(child, "shown", deliver))
          : this.stable(this.value(child));
      });
      return { body, value };
    });
    const target = this.temporary();
    this.emit({ kind: "component", at: node, target, name: node.name, callee, props, children });
    this.pieces.push(use(target));
  }

  /** Its children are what shows if the fragment fails. */
  private fragment(node: ast.JsxElement): void {
    const children = childrenOf(node);
    if (!node.attributes.some((each) => each.type === "Spread" || each.name === "src"))
      this.refuse(badArguments(node, "esi:include", "needs a `src`", '<esi:include src="/part.html" />'));
    const hasFailed = this.tried(() =>
      truthy(this.compute({ name: "fragment", hasFallback: children.length > 0 }, [this.props(node)])),
    );
    const fallback = this.collect(() =>
      this.compose("shown", () => {
        for (const child of children) this.addChild(child);
      }),
    );
    this.emit(ifElse(node, hasFailed, fallback));
  }

  /** A script or a style holds no entities, so its fixed text goes in as it is. */
  private code(name: string, children: ast.Expression[]): core.Operand {
    const texts = [`<${name}>`];
    const substitutions: ast.Expression[] = [];
    const addText = (text: string): void => void texts.push(`${texts.pop()}${text}`);
    const addValue = (node: ast.Expression): void => void texts.splice(substitutions.push(node), 0, "");
    for (const node of children.map(unwrap)) {
      const known = stringValue(node);
      if (known !== undefined) addText(known);
      else if (node.type !== "TemplateLiteral" || node.tag) addValue(node);
      else
        for (const [at, { value }] of node.texts.entries()) {
          addText(value);
          if (node.substitutions[at]) addValue(node.substitutions[at]);
        }
    }
    addText(`</${name}>`);
    return this.html(texts, substitutions, name.length + 2);
  }

  /** Adds the attributes of an element that names each of its props once. Gives those that stand for its content. */
  private addAttributes(element: string, props: Map<string, ast.Expression>): (ast.Expression | undefined)[] {
    const content = contentProps(element);
    const attributes = [...props]
      .filter(([name]) => !content.includes(name) && !/^(?:key|ref)$/.test(name) && name !== RAW_CONTENT)
      .map(([name, source]) => ({ name: attributeName(name), source }));
    const tag: Tag = {
      tagName: element.toLowerCase(),
      attrs: attributes.map(({ name, source }) => ({
        name: name.toLowerCase(),
        value: stringValue(unwrap(source)) ?? "",
      })),
    };
    for (const { name, source } of attributes) {
      const text = (outcome: ast.Expression): core.Operand => this.attributeText(tag, name, outcome);
      if (unwrap(source).type !== "Conditional") this.addPiece(this.byOutcome(source, text));
      else this.pieces.push(this.byOutcome(source, (outcome) => this.piece(text(outcome))));
    }
    return [content.map((name) => props.get(name)).find(Boolean), props.get(RAW_CONTENT)];
  }

  private htmlElement(node: ast.JsxElement): void {
    const { name: element, attributes } = node;
    const own = childrenOf(node);
    const named = new Map<string, ast.Expression>();
    for (const each of attributes) {
      const value = each.type === "JsxAttribute" && valueOfAttribute(each);
      if (value && each.type === "JsxAttribute") named.set(each.name, value);
    }
    // A later attribute replaces an earlier one, so where that can happen they go through an object.
    const props = named.size < attributes.length ? this.props(node) : undefined;
    const details = { element, hasChildren: own.length > 0 };
    this.addPiece(literal(`<${element}`));
    if (props) this.addPiece(this.compute({ name: "attributes", ...details }, [props]));
    const [given, raw] = props ? [] : this.addAttributes(element, named);
    this.addPiece(literal(">"));
    const children = own.length === 0 && given ? [given] : own;
    const tagName = element.toLowerCase();
    const isVoid = VOID_ELEMENT.test(tagName);
    if (children.length > 0 && (isVoid || raw))
      this.refuse(
        misplaced(node, "A child", "in an element that can have content of its own", "Move it after the element."),
      );
    const content =
      props ?? (raw && this.record([{ node: raw, key: () => literal(RAW_CONTENT), value: () => this.value(raw) }]));
    if (content) this.addPiece(this.compute({ name: "content", ...details }, [content]));
    if (isVoid) return;
    if (tagName === "script" || tagName === "style") return this.addPiece(this.code(tagName, children));
    for (const child of children) this.addChild(child);
    this.addPiece(literal(`</${element}>`));
  }

  protected element(node: ast.JsxElement): void {
    const { name, component } = node;
    if (component) this.component(node, component);
    else if (name === "esi:include") this.fragment(node);
    else if (name.startsWith("esi:"))
      this.refuse(
        unsupportedFeature(
          node,
          `\`<${name}>\` in JSX`,
          "Only `<esi:include>` is an element. Write the rest in JavaScript.",
        ),
      );
    else if (name !== "") this.htmlElement(node);
    else for (const child of childrenOf(node)) this.addChild(child);
  }
}
