/** Gives the elements of a page their meaning as IR. */

import { type Problem, quoted, Refusal } from "../../grammar/diagnostics/diagnostic.js";
import { malformedEsi, unknownAttribute, unknownTag } from "../../grammar/diagnostics/esi.js";
import { closest } from "../../grammar/diagnostics/suggest.js";
import { FETCH_PARAMETERS, TAGS } from "../../grammar/esi/tags.js";
import { SRC_ENTITIES, SRC_ENTITY } from "../../grammar/esi/targets/basic-quirks.js";
import { DEFAULT_ITEM, isEsiName } from "../../grammar/esi/variables.js";
import type { SourceFile } from "../../grammar/source/sources.js";
import { type Span, spanOf } from "../../grammar/source/span.js";
import * as make from "../../ir/tree/build.js";
import type * as ir from "../../ir/tree/nodes.js";
import type { Dialect } from "../../lexer/esi/dialect.js";
import type { EsiExpressionParser } from "./expressions.js";
import { reportEntities } from "./mangled.js";
import type { Element, Excerpt, Markup, MarkupAttribute } from "./nodes.js";

const PARENTS: Readonly<Record<string, string>> = {
  when: "choose",
  otherwise: "choose",
  attempt: "try",
  except: "try",
  param: "include",
};

const malformed = (span: Span, message: string, hint: string): Refusal =>
  new Refusal(malformedEsi(span, message, hint));

const optional = (element: Element, name: string): Excerpt | undefined =>
  element.attributes.find((attribute) => attribute.name.text === name)?.value;

function required(element: Element, name: string): Excerpt {
  const value = optional(element, name);
  if (value) return value;
  throw malformed(
    element.head,
    `\`<esi:${element.name}>\` needs a \`${name}\` attribute`,
    `Add ${name}="…". Attribute names are lower case.`,
  );
}

function nameIn(value: Excerpt): string {
  const name = value.text.trim();
  if (isEsiName(name)) return name;
  throw malformed(
    value,
    `${quoted(value.text)} is not a name`,
    "A name is a letter followed by letters, digits and underscores.",
  );
}

const isForeign = (element: Element, { name }: MarkupAttribute): boolean =>
  !TAGS.get(element.name)?.includes(name.text);
const literal = ({ name, value }: MarkupAttribute): ir.LiteralAttribute => ({ name: name.text, value: value.text });

function withoutHiddenSpace(node: Markup, at: number, nodes: Markup[]): Markup {
  const before = nodes[at - 1];
  return node.type === "Text" && before?.type === "Marker" && before.opens && /^[ \t-\r]/.test(node.text)
    ? { ...node, start: node.start + 1, text: node.text.slice(1) }
    : node;
}

/** What encloses a body. */
interface Setting {
  inLoop: boolean;
  inFunction: boolean;
}

export class ElementReader {
  private setting: Setting = { inLoop: false, inFunction: false };
  /** Bodies are filled in afterwards, so that an expression has the whole stack however deep its tag lies. */
  private readonly pending: { nodes: Markup[]; body: ir.Statement[]; setting: Setting }[] = [];

  constructor(
    private readonly file: SourceFile,
    private readonly expressions: EsiExpressionParser,
    private readonly problems: Problem[],
    /** Keep as raw text any element with foreign attributes that the IR has no room for. */
    private readonly carryForeign: boolean,
    private readonly dialect: Dialect,
  ) {}

  page(nodes: Markup[]): ir.Statement[] {
    const page = this.body(nodes);
    for (const { nodes: inner, body, setting } of this.pending) {
      this.setting = setting;
      this.fill(body, inner);
    }
    return page;
  }

  /** Empty until its turn comes. */
  private body(nodes: Markup[], setting = this.setting): ir.Statement[] {
    const body: ir.Statement[] = [];
    this.pending.push({ nodes, body, setting });
    return body;
  }

  /** A pair of `<!--esi` markers in one body becomes a section. Any other marker is simply dropped, as the edge does. */
  private fill(body: ir.Statement[], nodes: Markup[]): void {
    let hiddenFrom: { start: number; index: number } | undefined;
    for (const node of this.dialect.dropsHiddenSpace ? nodes.map(withoutHiddenSpace) : nodes) {
      if (node.type === "Element" && !TAGS.has(node.name)) {
        const { start, end, content, head, name } = node;
        this.problems.push(unknownTag(head, name, closest(name, TAGS.keys())));
        body.push(this.raw({ start, end: content.start }));
        this.fill(body, node.children);
        if (content.end < end) body.push(this.raw({ start: content.end, end }));
      } else if (node.type !== "Marker") this.read(node, body);
      else if (node.opens) hiddenFrom ??= { start: node.start, index: body.length };
      else if (hiddenFrom) {
        body.push(make.section({ start: hiddenFrom.start, end: node.end }, "hidden", body.splice(hiddenFrom.index)));
        hiddenFrom = undefined;
      }
    }
  }

  private read(node: Exclude<Markup, { type: "Marker" }>, body: ir.Statement[]): void {
    try {
      if (node.type === "Text")
        body.push(make.print(node, node.evaluated ? this.template(node, false) : [make.text(node, node.text)]));
      else {
        const hasForeign = this.reportForeignAttributes(node);
        const statement = this.element(node);
        body.push(hasForeign && this.carryForeign ? this.raw(node) : statement);
      }
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.problems.push(error.problem);
    }
  }

  private source({ start, end }: Span): string {
    return this.file.text.slice(start - this.file.base, end - this.file.base);
  }

  private raw(span: Span): ir.Raw {
    return { type: "Raw", ...spanOf(span), text: this.source(span) };
  }

  /** Returns whether the element or one of its parts has such an attribute, with no place for it in the IR. */
  private reportForeignAttributes(element: Element): boolean {
    const foreign = element.attributes.filter((attribute) => isForeign(element, attribute));
    for (const { name } of foreign)
      this.problems.push(
        unknownAttribute(name, name.text, element.name, closest(name.text, TAGS.get(element.name) ?? [])),
      );
    const parts = ["choose", "try", "include", "eval"].includes(element.name)
      ? element.children.filter((child) => child.type === "Element" && Object.hasOwn(PARENTS, child.name))
      : [];
    const inParts = parts.filter((part) => this.reportForeignAttributes(part as Element)).length > 0;
    return inParts || (foreign.length > 0 && !["include", "eval", "inline"].includes(element.name));
  }

  private parse(source: Excerpt): ir.Expression {
    return this.expressions.parseExpression(source, this.problems);
  }

  private template(source: Excerpt, inAttribute: boolean): ir.Template {
    return this.expressions.parseTemplate(source, inAttribute, this.problems);
  }

  private attributeValue(source: Excerpt): ir.Template {
    const { substitutes, decodesEntities } = this.dialect;
    const parts = substitutes ? this.template(source, true) : [make.text(source, source.text)];
    const decoded = (text: string): string => text.replace(SRC_ENTITY, (_, name: string) => SRC_ENTITIES[name]);
    return decodesEntities
      ? parts.map((part) => (part.type === "Text" ? make.text(part, decoded(part.value)) : part))
      : parts;
  }

  private expression(element: Element, attribute: string): ir.Expression {
    return this.parse(required(element, attribute));
  }

  /** `name` or `name{key}`. */
  private reference(value: Excerpt): ir.Variable {
    const start = value.start - 2;
    const node = /^\s*[A-Za-z_]\w*\s*[{|]/.test(value.text)
      ? this.parse({ start, end: value.end, text: `$(${value.text})` })
      : undefined;
    return node?.type === "Variable" ? { ...node, ...spanOf(value) } : make.variable(value, nameIn(value));
  }

  /** The child elements, which must have one of the given names. Text and comments between them are dropped. */
  private parts(element: Element, ...names: string[]): Element[] {
    const parts = element.children.filter((child) => child.type === "Element").filter(({ name }) => name !== "comment");
    const stray = parts.find(({ name }) => !names.includes(name));
    if (!stray) return parts;
    const allowed = names.map((name) => `\`esi:${name}\``).join(" and ");
    throw malformed(
      stray.head,
      `\`<esi:${stray.name}>\` cannot stand directly inside \`<esi:${element.name}>\``,
      allowed ? `Only ${allowed} can.` : `End \`<esi:${element.name}>\` with \`/>\`.`,
    );
  }

  private element(element: Element): ir.Statement {
    const span = spanOf(element);
    const { name, head } = element;
    switch (name) {
      case "include":
      case "eval":
        return this.fetch(element, name);
      case "assign":
        return this.assign(element);
      case "vars":
        return this.vars(element);
      case "choose":
        return this.choose(element);
      case "try":
        return this.attempts(element);
      case "foreach": {
        const item = optional(element, "item");
        return make.foreach(
          span,
          this.expression(element, "collection"),
          item ? nameIn(item) : DEFAULT_ITEM,
          this.body(element.children, { ...this.setting, inLoop: true }),
        );
      }
      case "function":
        if (this.setting.inFunction)
          throw malformed(head, "A function cannot be defined inside another", "Move it to the top of the page.");
        return {
          type: "Function",
          ...span,
          name: nameIn(required(element, "name")),
          locals: [],
          body: this.body(element.children, { inLoop: false, inFunction: true }),
        };
      case "text":
      case "remove":
        return { type: "Verbatim", ...span, tag: name, text: this.source(element.content) };
      case "inline":
        required(element, "name");
        return make.section(span, "inline", this.body(element.children), element.attributes.map(literal));
      default:
        return this.emptyElement(element);
    }
  }

  private emptyElement(element: Element): ir.Statement {
    const span = spanOf(element);
    const { name, head } = element;
    if (Object.hasOwn(PARENTS, name))
      throw malformed(
        head,
        `\`<esi:${name}>\` must stand directly inside \`<esi:${PARENTS[name]}>\``,
        "Move it there.",
      );
    this.parts(element);
    if (name === "comment") return { type: "Comment", ...span, text: optional(element, "text")?.text ?? "" };
    if (name === "debug") return { type: "Debug", ...span };
    if (name === "break") {
      if (!this.setting.inLoop)
        throw malformed(head, "`<esi:break>` is not inside a loop", "Remove it, or move it into `<esi:foreach>`.");
      return make.breakLoop(span);
    }
    if (!this.setting.inFunction)
      throw malformed(head, "`<esi:return>` is not inside a function", "Remove it, or move it into `<esi:function>`.");
    return make.returnValue(span, this.valueOrEmpty(optional(element, "value"), span));
  }

  private valueOrEmpty(source: Excerpt | undefined, at: Span): ir.Expression {
    return source?.text.trim() ? this.parse(source) : make.text(at, "");
  }

  private assign(element: Element): ir.Assign {
    const target = this.reference(required(element, "name"));
    if (target.fallback)
      throw malformed(
        target,
        "The target of an assignment cannot have a default",
        "Remove the `|` and what follows it.",
      );
    const source = optional(element, "value") ?? { ...element.content, text: this.source(element.content) };
    return make.assign(element, target.name, this.valueOrEmpty(source, element), target.key);
  }

  private vars(element: Element): ir.Section {
    const body = this.body(element.children);
    const name = optional(element, "name");
    if (name)
      body.unshift(
        make.print(element, name.text.trimStart().startsWith("$") ? [this.parse(name)] : [this.reference(name)]),
      );
    return make.section(element, "vars", body);
  }

  private only(parts: Element[], name: string): ir.Statement[] | null {
    const [first, second] = parts.filter((part) => part.name === name);
    if (second) throw malformed(second.head, `There can be only one \`<esi:${name}>\` here`, "Merge the two.");
    return first ? this.body(first.children) : null;
  }

  private some(parent: Element, parts: Element[], name: string): Element[] {
    const found = parts.filter((part) => part.name === name);
    if (found.length === 0)
      throw malformed(
        parent.head,
        `\`<esi:${parent.name}>\` needs an \`<esi:${name}>\``,
        "Add one, or remove the tag.",
      );
    return found;
  }

  private choose(element: Element): ir.Choose {
    const parts = this.parts(element, "when", "otherwise");
    const whens = this.some(element, parts, "when").map((when) => {
      const matchName = optional(when, "matchname");
      return make.when(
        when,
        this.expression(when, "test"),
        this.body(when.children),
        matchName ? nameIn(matchName) : null,
      );
    });
    return make.choose(element, whens, this.only(parts, "otherwise"));
  }

  private attempts(element: Element): ir.Try {
    const parts = this.parts(element, "attempt", "except");
    const attempts = this.some(element, parts, "attempt").map((attempt) => this.body(attempt.children));
    return { type: "Try", ...spanOf(element), attempts, except: this.only(parts, "except") };
  }

  private fetch(element: Element, tag: ir.Fetch["tag"]): ir.Fetch {
    required(element, "src");
    for (const { name, value } of this.dialect.fetchesDecoded ? [] : element.attributes)
      if (name.text === "src" || name.text === "alt") reportEntities(value, name.text, this.problems);
    const attributes = FETCH_PARAMETERS.flatMap(({ attribute, repeats }) =>
      element.attributes
        .filter(({ name }) => name.text === attribute)
        .slice(0, repeats ? undefined : 1)
        .map(({ value }) => ({ name: attribute, value: this.attributeValue(value) })),
    );
    const params = this.parts(element, "param").map((param) => ({
      name: required(param, "name").text,
      value: this.template(required(param, "value"), true),
    }));
    const foreign = element.attributes.filter((attribute) => isForeign(element, attribute)).map(literal);
    return { type: "Fetch", ...spanOf(element), tag, attributes, params, foreign };
  }
}
