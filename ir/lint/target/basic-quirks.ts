/** Finds what an engine without variables of its own has, but misreads. */
import type { Problem } from "../../../grammar/diagnostics/diagnostic.js";
import { unsupportedOnTarget } from "../../../grammar/diagnostics/lint.js";
import { BASIC_QUIRKS, isBareKey, SUBSTITUTION } from "../../../grammar/esi/targets/basic-quirks.js";
import { type Engine, hasQuirk } from "../../../grammar/esi/targets/engine.js";
import type { SourceFile } from "../../../grammar/source/sources.js";
import type { Span } from "../../../grammar/source/span.js";
import type * as ir from "../../tree/nodes.js";
import { fetchAttribute, isLiteral } from "../../tree/queries.js";
import { constantText } from "../../tree/template.js";
import { deeply, forEachBody, forEachOwnExpression } from "../../tree/walk.js";
import { findSkippedMarkup } from "./skipped-markup.js";

/** In the order in which an engine with `simple-tests` searches a test for them, quotes or no quotes. */
const SOUGHT_OPERATORS = ["==", "!=", "<=", ">=", "<", ">", "!", "|", "&"];
const START_TAG = /<esi:[\w-]+(?:[^"'>]|"[^"]*"|'[^']*')*>/y;
const TEXT_BETWEEN_BRANCHES = /(?<=<esi:(?:choose|try)>|<\/esi:(?:when|otherwise|attempt|except)>)\s*(?!<\/?esi:)\S/g;

const isOperand = (node: ir.Expression): boolean => node.type === "Variable" || isLiteral(node);

/** The tags round a statement. `attempt` is listed beside `Try`. */
type Enclosing = ReadonlySet<string>;

class QuirkFinder {
  readonly problems: Problem[] = [];

  constructor(
    private readonly file: SourceFile,
    private readonly engine: Engine,
  ) {}

  private report(at: Span, what: string, hint: string): void {
    this.problems.push(unsupportedOnTarget(at, this.engine.name, what, hint));
  }

  private meets(quirk: keyof typeof BASIC_QUIRKS, at: Span, hint: string): void {
    if (hasQuirk(this.engine, quirk)) this.report(at, BASIC_QUIRKS[quirk], hint);
  }

  private source({ start, end }: Span): string {
    return this.file.text.slice(start - this.file.base, end - this.file.base);
  }

  private spanAt(offset: number, length: number): Span {
    return { start: this.file.base + offset, end: this.file.base + offset + length };
  }

  private startTag({ start }: Span): string {
    START_TAG.lastIndex = start - this.file.base;
    return START_TAG.exec(this.file.text)?.[0] ?? "";
  }

  page(body: ir.Statement[]): void {
    const { text } = this.file;
    if (!/^[ \t\r\n]*</.test(text) && /<esi:|<!--esi/.test(text))
      this.meets("markup-first", this.spanAt(0, 1), 'Start the page with `<esi:comment text=""/>`.');
    for (const { start, end, what, hint } of hasQuirk(this.engine, "skips-markup") ? findSkippedMarkup(text) : [])
      this.report(this.spanAt(start, end - start), what, hint);
    for (const match of hasQuirk(this.engine, "strict-tags") ? text.matchAll(TEXT_BETWEEN_BRANCHES) : [])
      this.meets("strict-tags", this.spanAt(match.index + match[0].length - 1, 1), "Move the text into a branch.");
    this.statements(body, new Set());
  }

  private statements(body: ir.Statement[], enclosing: Enclosing): void {
    for (const node of body) {
      this.statement(node, enclosing);
      forEachOwnExpression(node, this.expression);
      forEachBody(node, (inner) => {
        const isAttempt = node.type === "Try" && inner !== node.except;
        const isBlock = node.type !== "Section" || node.tag !== "inline";
        this.statements(
          inner,
          isBlock ? new Set([...enclosing, node.type, ...(isAttempt ? ["attempt"] : [])]) : enclosing,
        );
      });
    }
  }

  private statement(node: ir.Statement, enclosing: Enclosing): void {
    if ((node.type === "Choose" || node.type === "Try") && enclosing.has(node.type))
      this.meets(
        "no-nesting",
        node,
        "Put the inner one beside the outer one, or into a fragment. An `alt` counts as a `try`.",
      );
    if (node.type === "Print" && enclosing.size > 0) this.textInBlock(node);
    else if (node.type === "Choose") for (const when of node.whens) this.test(when);
    else if (node.type === "Try" && (node.attempts.length > 1 || !node.except))
      this.meets("strict-try", node, "Give each attempt a `try` and an `except` of its own.");
    else if (node.type === "Section") this.section(node);
    else if (node.type === "Fetch") this.include(node, enclosing);
    else if (
      node.type === "Verbatim" &&
      enclosing.size > 0 &&
      /<\/esi:|-->/.test(node.text) &&
      hasQuirk(this.engine, "no-nesting")
    )
      this.report(
        node,
        "ends a block at the first end tag that fits, even inside `esi:remove`",
        "Take the ESI out of it.",
      );
    else if (node.type === "Comment" && node.text.includes("/>") && hasQuirk(this.engine, "strict-tags"))
      this.report(node, "ends a comment at its first `/>`, even inside quotes", "Write it as `/&gt;`.");
  }

  private textInBlock(node: ir.Print): void {
    const written = this.source(node);
    if (written.includes("\\$")) this.meets("no-escapes", node, "Remove the backslash.");
    else if (node.parts.every(isLiteral) && /\$\([A-Z]/.test(written))
      this.meets("vars-only", node, "Put `<esi:vars>` round the variable, if the engine has that tag.");
  }

  private section(node: ir.Section): void {
    const written = this.source(node);
    if (node.tag === "hidden" && !/^<!--esi[ \t-\r]/.test(written)) this.meets("hidden-space", node, "Add a space.");
    if (node.tag !== "vars" || !this.engine.tags.includes("vars")) return;
    const tag = this.startTag(node);
    const content = written.slice(tag.length, written.lastIndexOf("<"));
    if (tag.includes("=")) this.report(node, "has no `name` on `esi:vars`", "Write `<esi:vars>$(NAME)</esi:vars>`.");
    else if (node.body.some(({ type }) => type !== "Print") || /^[ \t-\r"']|[ \t-\r]$/.test(content))
      this.meets("plain-vars", node, "Put `<esi:vars>` round each variable alone.");
  }

  private test(when: ir.When): void {
    const { test } = when;
    const written = /\stest\s*=\s*(["'])([\s\S]*?)\1/.exec(this.startTag(when));
    if (!written || !hasQuirk(this.engine, "simple-tests")) return;
    const [, quote, text] = written;
    if (quote === "'") this.meets("strict-tags", when, "Use double quotes.");
    const operator = test.type === "Binary" || test.type === "Unary" ? test.operator : undefined;
    const operands = test.type === "Binary" ? test.operands : test.type === "Unary" ? [test.operand] : [test];
    const expected = operands.map(
      // The span of a number leaves out its sign.
      (operand) => (operand.type === "Integer" && operand.value < 0 ? "-" : "") + this.source(operand),
    );
    const bare = (test.type === "Unary" ? ["", ...expected] : expected).join(operator);
    const squeezed = (each: string): string => each.replace(/\s/g, "");
    if (operands.length > 2 || !operands.every(isOperand) || squeezed(bare) !== squeezed(text)) {
      this.meets("simple-tests", test, "Give each comparison a `when` of its own.");
      return;
    }
    const found = SOUGHT_OPERATORS.find((each) => text.includes(each));
    if (found && (found !== operator || (test.type === "Binary" && expected[0].includes(found))))
      this.report(test, `takes the \`${found}\` inside an operand for the operator of this test`, "Compare with `==`.");
  }

  private include(node: ir.Fetch, enclosing: Enclosing): void {
    const attribute = (wanted: string): ir.Template => fetchAttribute(node, wanted) ?? [];
    if (enclosing.has("attempt") && constantText(attribute("onerror")) === "continue")
      this.meets("strict-try", node, "Move the include out of the `try`.");
    const written = this.source(node);
    if (written.indexOf("/>") !== written.length - 2 || /=\s*'/.test(written.replace(/"[^"]*"/g, "")))
      this.meets("strict-tags", node, 'Write `<esi:include src="…"/>`, with no other `/>` in it.');
    if (hasQuirk(this.engine, "skips-markup") && /^[^<]/.test(written.slice(this.startTag(node).length)))
      this.report(node, "prints the text inside an include", "Move the text into `esi:remove`.");
    const src = attribute("src");
    const first = src[0]?.type === "Text" ? src[0].value : "";
    if (src.some((part) => part.type === "Text" && /[^!-~]|#/.test(part.value)))
      this.meets("raw-src", node, "Percent-encode it, and leave out any `#…`.");
    if (!/^(?:\/(?!\/)|https?:\/\/)/.test(first)) this.meets("rooted-src", node, "Write the path from the root.");
    if (/^(?:$|\?|\/\/|(?!http:\/\/)[a-z][\w+.-]*:)/i.test(first))
      this.meets("http-src", node, "Write the path from the root.");
  }

  private readonly expression = deeply((node) => {
    if (node.type === "Variable") this.variable(node);
    else if (node.type === "Binary")
      for (const operand of node.operands)
        if (operand.type === "Text" && operand.value.includes("$("))
          this.report(operand, "may substitute `$(` inside quotes", "Compare the variable alone.");
  });

  private variable(node: ir.Variable): void {
    const { name, key, fallback } = node;
    if (key && !(key.type === "Text" && isBareKey(this.source(key))))
      this.meets("bare-keys", key, `Write it as in \`$(${name}{key})\`.`);
    if (fallback && (!isLiteral(fallback) || this.source(fallback).includes(")")))
      this.meets("plain-defaults", fallback, "Use `esi:choose` for another default.");
    if (name === "HTTP_COOKIE" && !key) this.meets("cookie-keys", node, "Read one cookie by its name.");
  }

  /** An engine without any variables reads `src` as plain text, so nothing else notices one there. */
  substitutionsInSources(body: ir.Statement[]): void {
    for (const node of body) {
      const holdsOne = (part: ir.Expression): boolean => part.type === "Text" && SUBSTITUTION.test(part.value);
      if (node.type === "Fetch" && node.attributes.some(({ value }) => value.some(holdsOne)))
        this.report(
          node,
          "substitutes nothing in an include",
          "Do that work at the origin, or write a plain `$` as `%24`.",
        );
      forEachBody(node, (inner) => this.substitutionsInSources(inner));
    }
  }
}

export function findBasicQuirks(file: SourceFile, { body }: ir.Document, engine: Engine): Problem[] {
  const finder = new QuirkFinder(file, engine);
  finder.page(body);
  if (engine.variables.length === 0) finder.substitutionsInSources(body);
  return finder.problems;
}
