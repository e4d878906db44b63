/** Prints what `ir/fit/basic` leaves of a program. It relies on no escapes: an empty comment keeps text from being ESI. */
import { MARKUP } from "../grammar/esi/tags.js";
import { isBareKey, SRC_ENTITY } from "../grammar/esi/targets/basic-quirks.js";
import { type Engine, hasQuirk } from "../grammar/esi/targets/engine.js";
import type * as ir from "../ir/tree/nodes.js";
import { isLiteral } from "../ir/tree/queries.js";
import { printEsi } from "./esi.js";
import { joinsIntoMarkup, literalAttributes, SEPARATOR } from "./esi-escape.js";
import { EsiWriter, type Mark } from "./esi-writer.js";

const INSIDE_MARKUP = /(?<=<)(?=\/?esi:|!--esi)/g;
const INSIDE_SUBSTITUTION = /(?<=\$)(?=\w*\()|(?<=\\)(?=\$)/g;
/** What would end `<!--esi` early, or hide its end. */
const UNHIDEABLE = /--|-$|<!|<[^>]*$|<esi:comment/;

function printOperand(node: ir.Expression): string {
  switch (node.type) {
    case "Integer":
      return String(node.value);
    case "Text":
      return `'${node.value}'`;
    case "Variable": {
      const { name, key, fallback } = node;
      const inBraces = key && (key.type === "Text" && isBareKey(key.value) ? key.value : printOperand(key));
      return `$(${name}${key ? `{${inBraces}}` : ""}${fallback ? `|${printOperand(fallback)}` : ""})`;
    }
    default:
      return `(${printTest(node)})`;
  }
}

const printTest = (node: ir.Expression): string =>
  node.type === "Binary"
    ? node.operands.map(printOperand).join(node.operator)
    : node.type === "Unary"
      ? node.operator + printOperand(node.operand)
      : printOperand(node);

const printParts = (parts: ir.Template): string =>
  parts.map((part) => (isLiteral(part) ? part.value : printOperand(part))).join("");

class BasicPrinter extends EsiWriter {
  /** The end of the output, if that is text and not a tag. */
  private tail = "";
  private tailIsRaw = false;

  constructor(
    private readonly engine: Engine,
    marks: Mark[] | undefined,
    private blockDepth = 0,
  ) {
    super(marks);
  }

  private tag(markup: string): void {
    this.tail = "";
    this.write(markup);
  }

  private text(content: string, isRaw = false): void {
    if (content === "") return;
    const joinsIntoCall = this.blockDepth > 0 && /\$\w*$/.test(this.tail) && /^\w*\(/.test(content);
    if (!(isRaw && this.tailIsRaw) && (joinsIntoCall || joinsIntoMarkup(this.tail, content, false)))
      this.tag(SEPARATOR);
    this.tail = (this.tail + content).slice(-64);
    this.tailIsRaw = isRaw;
    this.write(isRaw ? content : this.separated(content));
  }

  private separated(text: string): string {
    const apart = text.replace(INSIDE_MARKUP, SEPARATOR);
    if (this.blockDepth === 0) return apart;
    return hasQuirk(this.engine, "no-escapes")
      ? apart.replace(INSIDE_SUBSTITUTION, SEPARATOR)
      : apart.replace(/[$\\]/g, "\\$&");
  }

  private block(opener: string, body: ir.Statement[], closer: string): void {
    this.tag(opener);
    this.blockDepth++;
    this.statements(body);
    this.blockDepth--;
    this.tag(closer);
  }

  protected statement(node: ir.Statement): void {
    switch (node.type) {
      case "Print":
        return this.print(node.parts);
      case "Raw":
        return this.text(node.text, true);
      case "Choose":
        this.tag("<esi:choose>");
        for (const when of node.whens) {
          this.mark(when);
          this.block(`<esi:when test="${printTest(when.test)}">`, when.body, "</esi:when>");
        }
        if (node.otherwise) this.block("<esi:otherwise>", node.otherwise, "</esi:otherwise>");
        return this.tag("</esi:choose>");
      case "Try":
        this.tag("<esi:try>");
        for (const attempt of node.attempts) this.block("<esi:attempt>", attempt, "</esi:attempt>");
        this.block("<esi:except>", node.except ?? [], "</esi:except>");
        return this.tag("</esi:try>");
      case "Fetch":
        return this.fetch(node);
      case "Section":
        return this.section(node);
      default:
        return this.tag(printEsi([node]));
    }
  }

  /** Each `esi:vars` starts and ends with a variable, and takes in the text between two where that is harmless. */
  private print(parts: ir.Template): void {
    const isInVars = (at: number): boolean => {
      const part = parts[at];
      if (part?.type !== "Text") return part !== undefined;
      return at > 0 && at < parts.length - 1 && !/[$\\]/.test(part.value) && !MARKUP.test(part.value);
    };
    for (const [at, part] of parts.entries()) {
      if (!isInVars(at)) this.text(printParts([part]));
      else
        this.tag((isInVars(at - 1) ? "" : "<esi:vars>") + printParts([part]) + (isInVars(at + 1) ? "" : "</esi:vars>"));
    }
  }

  private fetch({ tag, attributes, foreign }: ir.Fetch): void {
    const written = attributes.map(({ name, value }) => {
      const plain = hasQuirk(this.engine, "no-escapes")
        ? printParts(value)
        : printParts(value).replaceAll("\\", "\\\\");
      return ` ${name}="${hasQuirk(this.engine, "src-entities") ? plain.replace(SRC_ENTITY, "&amp;$1;") : plain}"`;
    });
    this.tag(`<esi:${tag}${written.join("")}${literalAttributes(foreign)}/>`);
  }

  private section({ tag, attributes, body }: ir.Section): void {
    if (tag !== "hidden") {
      this.tag(`<esi:${tag}${literalAttributes(attributes)}>`);
      this.statements(body);
      return this.tag(`</esi:${tag}>`);
    }
    const trial = new BasicPrinter(this.engine, undefined, 1);
    trial.statements(body);
    // The markers matter only to a reader without ESI, so the response is the same without them.
    if (UNHIDEABLE.test(trial.finish()) || !this.engine.tags.includes("hidden")) return this.statements(body);
    this.block(hasQuirk(this.engine, "hidden-space") ? "<!--esi " : "<!--esi", body, "-->");
  }
}

export function printBasicEsi(body: ir.Statement[], engine: Engine, marks?: Mark[]): string {
  const printer = new BasicPrinter(engine, marks);
  printer.statements(body);
  const code = printer.finish();
  if (!hasQuirk(engine, "markup-first") || code.startsWith("<") || !MARKUP.test(code)) return code;
  for (const mark of marks ?? []) mark.generated += SEPARATOR.length;
  return SEPARATOR + code;
}
