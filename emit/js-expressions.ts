/** Lays out JS-lite expressions. Brackets are nodes of the tree, so none are added or removed here. */

import { builders } from "prettier/doc";
import type * as ast from "../grammar/js/ast.js";
import { chainOf, unwrap } from "../grammar/js/ast-queries.js";
import type { Span } from "../grammar/source/span.js";
import type { Comments, Doc } from "./js-comments.js";
import { JsxPrinter } from "./js-jsx.js";

const { fill, group, hardline, ifBreak, indent, join, line, softline } = builders;

/** Single quotes, unless that would change the escapes. */
const normalizeQuotes = (raw: string): string =>
  raw.startsWith('"') && !/['"]/.test(raw.slice(1, -1)) ? `'${raw.slice(1, -1)}'` : raw;

/** A dot straight after these would be read as part of the number. */
const isDigits = (node: ast.Expression): boolean => node.type === "IntegerLiteral" && /^[\d_]+$/.test(node.raw);

const hasBlockBody = (node: ast.Expression): boolean =>
  node.type === "FunctionExpression" && node.body.type === "Block";

const isMultilineTemplate = (node: ast.Expression): boolean =>
  node.type === "TemplateLiteral" && node.texts.some(({ raw }) => raw.includes("\n"));

export abstract class JsExpressionPrinter {
  constructor(protected readonly comments: Comments) {}

  protected abstract block(node: ast.Block, opening?: string): Doc;
  protected abstract class(node: ast.ClassNode): Doc;
  /** The text of an expression that is never wrapped. */
  protected abstract flatten(node: ast.Expression): string;

  /** Items between brackets: on one line if they fit, or else one to a line. */
  protected bracketed<Item extends Span>(
    brackets: string,
    items: Item[],
    end: number,
    print: (item: Item) => Doc,
    options: { padded?: boolean; broken?: boolean; filled?: boolean; trailingComma?: boolean } = {},
  ): Doc {
    const { comments } = this;
    const { padded, broken, filled, trailingComma = true } = options;
    const printed = items.map((item, at): Doc => {
      const isLast = at === items.length - 1;
      const limit = isLast ? end : items[at + 1].start;
      return [
        comments.leading(item.start),
        print(item),
        comments.inlineAfter(item.end, limit),
        isLast ? (trailingComma ? ifBreak(",") : "") : ",",
        comments.trailing(item.end, limit),
      ];
    });
    const dangling = comments.dangling(end, items.length === 0);
    if (items.length === 0 && dangling.length === 0) return brackets;
    const edge = padded ? line : softline;
    const body = filled ? fill(join(line, printed)) : join(line, printed);
    return group([brackets[0], indent([items.length > 0 ? edge : "", body, dangling]), edge, brackets[1]], {
      shouldBreak: broken,
    });
  }

  /** TypeScript stays as it is written, with its comments. Later lines keep their place relative to the last. */
  protected verbatim(node: (Span & { text: string }) | null | undefined, before = ""): Doc {
    if (!node) return "";
    this.comments.drop(node);
    const [first, ...rest] = node.text.split("\n");
    if (node.text.includes("`")) return [before, node.text];
    const least = Math.min(...rest.filter((each) => each.trim()).map((each) => each.search(/\S/)));
    const lines = rest.map((each): Doc => [hardline, each.slice(least).trimEnd()]);
    const isClosed = rest.some((each) => each.search(/\S/) === least && /^\s*[}\])>]/.test(each));
    return [before, first.trimEnd(), isClosed ? lines : indent(lines)];
  }

  protected signature(node: ast.FunctionNode): Doc {
    return [this.verbatim(node.typeParameters), this.parameters(node), this.verbatim(node.returns, ": ")];
  }

  private parameters({ receiver, parameters }: ast.FunctionNode): Doc {
    const items = receiver ? [receiver, ...parameters] : parameters;
    const print = (item: ast.Expression | ast.Annotation): Doc =>
      "type" in item ? this.expression(item) : this.verbatim(item);
    return this.bracketed("()", items, this.comments.closerAfter(items), print, {
      trailingComma: !parameters.slice(-1).some((last) => unwrap(last).type === "Spread"),
    });
  }

  protected readonly expression = (node: ast.Expression): Doc => {
    switch (node.type) {
      case "Identifier":
        return node.name;
      case "IntegerLiteral":
      case "DecimalLiteral":
      case "BigIntLiteral":
        return node.raw;
      case "PrivateName":
        return `#${node.name}`;
      case "ClassExpression":
        return this.class(node);
      case "Yield":
        return [node.delegates ? "yield*" : "yield", node.operand ? [" ", this.expression(node.operand)] : ""];
      case "BooleanLiteral":
        return String(node.value);
      case "StringLiteral":
        return node.raw.length === 1
          ? normalizeQuotes(node.raw[0])
          : group(indent(join(line, node.raw.map(normalizeQuotes))));
      case "RegexLiteral":
        return `/${node.pattern}/${node.flags}`;
      case "TemplateLiteral":
        return this.template(node);
      case "JsxElement":
        return new JsxPrinter(this.comments, this.expression).element(node);
      case "ListLiteral":
        return this.list(node);
      case "DictionaryLiteral": {
        const broken = node.entries.length > 0 && this.comments.breaksLine(node.start, node.entries[0].start);
        return this.bracketed("{}", node.entries, node.end, (entry) => this.entry(entry), {
          padded: node.entries.length > 0,
          trailingComma: node.entries.at(-1)?.style !== "spread",
          broken,
        });
      }
      case "Range":
        return [this.expression(node.from), "..", this.expression(node.to)];
      case "Hole":
        return "";
      case "Spread":
        return ["...", this.expression(node.operand)];
      case "Member":
        return [
          this.expression(node.object),
          node.optional ? "?." : isDigits(node.object) ? " ." : ".",
          node.isPrivate ? "#" : "",
          node.property,
        ];
      case "Index":
        return [this.expression(node.object), node.optional ? "?.[" : "[", this.expression(node.index), "]"];
      case "Call":
        return [
          this.expression(node.callee),
          node.optional ? "?." : "",
          this.verbatim(node.typeArguments),
          this.callArguments(node),
        ];
      case "New":
        return ["new ", this.expression(node.callee), this.verbatim(node.typeArguments), this.callArguments(node)];
      case "Typed":
        return [
          node.modifiers ? `${node.modifiers} ` : "",
          this.expression(node.target),
          node.mark,
          this.verbatim(node.annotation, ": "),
        ];
      case "Cast":
        return [
          this.expression(node.expression),
          this.verbatim(node.annotation, node.operator === "<>" ? "" : ` ${node.operator} `) || "!",
        ];
      case "NamedArgument":
        return [node.name, "=", this.expression(node.value)];
      case "Unary": {
        const { operator, operand } = node;
        const wouldJoin =
          (operand.type === "Unary" || (operand.type === "Update" && operand.prefix)) &&
          /[-+]/.test(operator) &&
          operand.operator[0] === operator;
        return [operator, /^\w/.test(operator) || wouldJoin ? " " : "", this.expression(operand)];
      }
      case "Update":
        return node.prefix
          ? [node.operator, this.expression(node.target)]
          : [this.expression(node.target), node.operator];
      case "Binary":
        // As in `shown && (<p>…</p>)`, whose brackets do the indenting.
        return node.operands.some((each) => unwrap(each).type === "JsxElement") &&
          !this.comments.peek(node.operands[node.operands.length - 1].start)
          ? join(` ${node.operator} `, node.operands.map(this.expression))
          : group(indent(this.operands(node)));
      case "Capture":
        return [this.expression(node.match), " as ", node.name.name];
      case "Conditional":
        return group([this.expression(node.test), indent(this.outcomes(node))]);
      case "Assignment":
        return this.assigned(this.expression(node.target), node.operator, node.value);
      case "FunctionExpression":
        return this.function(node);
      case "Group":
        return node.expression.type === "JsxElement"
          ? group(["(", indent([softline, this.expression(node.expression)]), softline, ")"])
          : ["(", this.expression(node.expression), ")"];
      case "Sequence":
        return group(indent(join([",", line], node.expressions.map(this.expression))));
    }
  };

  /** The lines of a chain, for a caller that indents them. */
  protected operands(node: ast.Expression): Doc {
    if (node.type !== "Binary") return this.expression(node);
    const { operands, operator } = node;
    return operands.map((operand, at): Doc => {
      const printed = [at > 0 ? this.comments.leading(operand.start) : "", this.expression(operand)];
      return at === operands.length - 1
        ? printed
        : [printed, " ", operator, this.comments.trailing(operand.end, operands[at + 1].start), line];
    });
  }

  private outcomes(node: ast.Conditional): Doc {
    const { links, otherwise } = chainOf(node);
    return links.map(
      ({ consequent }, at): Doc => [
        line,
        "? ",
        this.expression(consequent),
        line,
        ": ",
        this.expression(links[at + 1]?.test ?? otherwise),
      ],
    );
  }

  protected assigned(target: Doc, operator: string, value: ast.Expression): Doc {
    if (value.type === "Binary") return group([target, " ", operator, indent([line, group(this.operands(value))])]);
    return [target, " ", operator, " ", this.expression(value)];
  }

  private template({ html, tag, texts, substitutions }: ast.TemplateLiteral): Doc {
    const head = tag ? this.expression(tag) : html ? "html" : "";
    const parts = texts.map(({ raw }, at): Doc => {
      const substitution = substitutions[at];
      return substitution ? [raw, "${", this.flatten(substitution), "}"] : raw;
    });
    return [head, "`", parts, "`"];
  }

  private list({ items, end }: ast.ListLiteral): Doc {
    const last = items.at(-1);
    const filled = items.length > 8 && !this.comments.peek(end) && items.every(({ type }) => type === "IntegerLiteral");
    // A gap at the end exists only by its comma.
    const print = (item: ast.Expression): Doc => (item === last && item.type === "Hole" ? "," : this.expression(item));
    return this.bracketed("[]", items, end, print, {
      filled,
      trailingComma: !filled && last?.type !== "Hole" && last?.type !== "Spread",
    });
  }

  /** With the words before it that say what kind of method it names. */
  protected key({ key, style, value }: ast.Entry | ast.ClassMember, accessor: string | undefined): Doc {
    const name = style === "word" && key.type === "StringLiteral" ? key.value : this.expression(key);
    const method = value?.type === "FunctionExpression" && value.method ? value : undefined;
    return [
      accessor ? `${accessor} ` : "",
      method?.isAsync ? "async " : "",
      method?.isGenerator ? "*" : "",
      style === "computed" ? ["[", name, "]"] : name,
    ];
  }

  protected functionKeyword({ isAsync, isGenerator }: ast.FunctionNode): string {
    return `${isAsync ? "async " : ""}function${isGenerator ? "*" : ""} `;
  }

  private entry(node: ast.Entry): Doc {
    const { value, style } = node;
    if (style === "shorthand" || style === "spread") return this.expression(value);
    return [
      this.key(node, node.accessor),
      value.type === "FunctionExpression" && value.method ? "" : ": ",
      this.expression(value),
    ];
  }

  private callArguments({ args, end }: ast.Call | ast.New): Doc {
    const last = args.at(-1);
    const isBracketed =
      args.length === 1 &&
      (last?.type === "ListLiteral" || last?.type === "DictionaryLiteral" || last?.type === "FunctionExpression");
    const hugs =
      last &&
      (isBracketed || hasBlockBody(last) || (args.length === 1 && isMultilineTemplate(last))) &&
      !this.comments.peek(last.start);
    return hugs ? ["(", join(", ", args.map(this.expression)), ")"] : this.bracketed("()", args, end, this.expression);
  }

  private function(node: ast.FunctionExpression): Doc {
    const { arrow, method, name, body } = node;
    const head = [
      method ? "" : !arrow ? this.functionKeyword(node) : node.isAsync ? "async " : "",
      name?.name ?? "",
      this.signature(node),
      arrow ? " =>" : "",
    ];
    if (body.type === "Block") return [head, " ", this.block(body)];
    const staysOnLine = body.type === "ListLiteral" || body.type === "TemplateLiteral" || body.type === "Group";
    return staysOnLine ? [head, " ", this.expression(body)] : [head, group(indent([line, group(this.operands(body))]))];
  }
}
