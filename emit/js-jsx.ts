/** Lays out JSX. A line break between children is part of their meaning, so they keep their lines. */
import { builders } from "prettier/doc";
import type * as ast from "../grammar/js/ast.js";
import type { Comments, Doc } from "./js-comments.js";

const { group, hardline, indent, join, line, softline } = builders;

export class JsxPrinter {
  constructor(
    private readonly comments: Comments,
    private readonly expression: (node: ast.Expression) => Doc,
  ) {}

  private braced({ expression, end }: ast.JsxValue): Doc {
    const { comments } = this;
    const value = expression ? [comments.leading(expression.start), this.expression(expression)] : "";
    const rest = comments.inBraces(end);
    return ["{", value, expression && rest.length > 0 ? " " : "", rest, "}"];
  }

  private attribute(node: ast.JsxAttribute | ast.Spread): Doc {
    const before = this.comments.leading(node.start);
    if (node.type === "Spread") return [before, "{", this.expression(node), "}"];
    const { name, value } = node;
    return [before, name, value ? ["=", value.type === "JsxText" ? value.raw : this.braced(value)] : ""];
  }

  private child(node: ast.JsxChild, isLast: boolean): Doc {
    if (node.type !== "JsxText") return node.type === "JsxValue" ? this.braced(node) : this.element(node);
    const lines = node.raw.split(/(?<![ \t])[ \t]*\n[ \t]*/);
    return join(hardline, isLast && endsLine(node) ? lines.slice(0, -1) : lines);
  }

  element({ name, attributes, children }: ast.JsxElement): Doc {
    const isBroken = attributes.some((each, at) => at > 0 || each.type === "Spread" || each.value?.type === "JsxValue");
    const printed = attributes.map((each): Doc => [isBroken ? line : " ", this.attribute(each)]);
    const closer = children ? [isBroken ? softline : "", ">"] : [isBroken ? line : " ", "/>"];
    const opening = group(["<", name, isBroken ? indent(printed) : printed, closer]);
    if (!children) return opening;
    const content = children.map((each, at) => this.child(each, at === children.length - 1));
    const isBlock = children.some((each) => each.type === "JsxText" && each.raw.includes("\n"));
    return [opening, isBlock ? indent(content) : content, endsLine(children.at(-1)) ? hardline : "", "</", name, ">"];
  }
}

const endsLine = (node: ast.JsxChild | undefined): boolean => node?.type === "JsxText" && /\n[ \t]*$/.test(node.raw);
