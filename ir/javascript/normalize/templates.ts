import { unsafeMarkup } from "../../../grammar/diagnostics/markup.js";
import type { Slot } from "../../../grammar/html/slot.js";
import { readTemplate } from "../../../grammar/html/slots.js";
import type * as ast from "../../../grammar/js/ast.js";
import { unwrap } from "../../../grammar/js/ast-queries.js";
import { hasBadEscape } from "../../../grammar/js/names.js";
import { spanOf } from "../../../grammar/source/span.js";
import type * as core from "../core/nodes.js";
import { AssignmentBuilder } from "./assignments.js";

/** Template literals. An `html` one treats each substitution as its place in the HTML needs. */
export abstract class TemplateBuilder extends AssignmentBuilder {
  /** Each outcome of `?:` by itself, so that a literal there stays the program's own text. */
  protected byOutcome(source: ast.Expression, convert: (outcome: ast.Expression) => core.Operand): core.Operand {
    const node = unwrap(source);
    return this.on(node, () =>
      node.type === "Conditional"
        ? this.joined((deliver) => this.eachOutcome(node, (outcome) => deliver(this.byOutcome(outcome, convert))))
        : convert(source),
    );
  }

  protected isRaw(node: ast.Expression): boolean {
    return this.isCallOf(node, "html", "raw");
  }

  /** With `isStringified`, the value first becomes the text that a plain template would give. */
  protected substitution(source: ast.Expression, slot: Slot, isStringified = false): core.Operand {
    return this.byOutcome(source, (node) => {
      const isJson = slot.place === "script" && this.isCallOf(node, "JSON", "stringify");
      const written = this.isRaw(node) ? "raw" : isJson ? "json" : undefined;
      return this.compute({ name: "placed", slot, written, isStringified }, [this.value(node)]);
    });
  }

  /** The text of some HTML with values in it. `skipped` is how much of its start is only there to set the scene. */
  protected html(written: readonly string[], substitutions: readonly ast.Expression[], skipped = 0): core.Operand {
    const { texts, slots, isClosed } = readTemplate(written);
    if (!isClosed) return this.refuse(unsafeMarkup(this.at, "open"));
    return this.template(
      [texts[0].slice(skipped), ...texts.slice(1)],
      substitutions.map((node, at) => () => this.substitution(node, slots[at])),
    );
  }

  private tagged(node: ast.TemplateLiteral, callee: ast.Expression): core.Operand {
    const raw = node.texts.map((text) => text.raw);
    const cooked = node.texts.map((text) => (hasBadEscape(text.raw) ? undefined : text.value));
    const strings = (): core.Operand => this.compute({ name: "strings", cooked, raw }, []);
    return this.call({ type: "Call", ...spanOf(node), callee, args: node.substitutions }, undefined, undefined, [
      strings,
    ]);
  }

  protected templateLiteral(node: ast.TemplateLiteral): core.Operand {
    const { texts, substitutions, html, tag } = node;
    if (tag) return this.tagged(node, tag);
    const ownHtml = this.names.hiddenOf.get(node)?.html;
    if (ownHtml) return this.tagged(node, ownHtml.declaration);
    const written = texts.map(({ value }) => value);
    if (html) return this.compute({ name: "markup" }, [this.html(written, substitutions)]);
    return this.template(
      written,
      substitutions.map((each) => () => this.on(each, () => this.compute({ name: "toPrimitive" }, [this.value(each)]))),
    );
  }
}
