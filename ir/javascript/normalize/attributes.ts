import { unsupportedFeature } from "../../../grammar/diagnostics/javascript.js";
import { escaped } from "../../../grammar/html/escape.js";
import { BOOLEAN_ATTRIBUTE, hyphenated } from "../../../grammar/html/jsx-names.js";
import { placeInAttribute, type Tag } from "../../../grammar/html/places.js";
import type * as ast from "../../../grammar/js/ast.js";
import { literalKey, unwrap } from "../../../grammar/js/ast-queries.js";
import { literal } from "../core/build.js";
import type * as core from "../core/nodes.js";
import { TemplateBuilder } from "./templates.js";

/** The attributes of JSX whose way of being written says how to escape them. */
export abstract class AttributeBuilder extends TemplateBuilder {
  private around(before: string, value: core.Operand, after: string): core.Operand {
    return this.template([before, after], [() => value]);
  }

  private rawInAttribute(node: ast.Expression, attribute: string): core.Operand {
    return this.compute({ name: "placed", slot: { place: "attribute", attribute } }, [this.value(node)]);
  }

  /** The fixed parts of a template tell the place of the rest. */
  private attributeTemplate(tag: Tag, attribute: string, { texts, substitutions }: ast.TemplateLiteral): core.Operand {
    const pieces = texts.map(({ value }) => value);
    return this.template(
      pieces.map(escaped),
      substitutions.map(
        (node, at) => () =>
          this.substitution(node, { place: placeInAttribute(tag, attribute, pieces, at), attribute }, true),
      ),
    );
  }

  private styleDeclaration(property: string, source: ast.Expression): core.Operand {
    const node = unwrap(source);
    if (this.isRaw(node)) return this.around(`${property}:`, this.rawInAttribute(node, "style"), ";");
    if (node.type === "TemplateLiteral" && !node.html && !node.tag)
      return this.around(`${property}:`, this.attributeTemplate({ tagName: "", attrs: [] }, "style", node), ";");
    return this.compute({ name: "style", property }, [this.value(source)]);
  }

  private style({ entries }: ast.DictionaryLiteral): core.Operand {
    const steps = entries.map(({ key, value }) => (): core.Operand => {
      const name = literalKey(key);
      if (name === null || !/^[\w-]+$/.test(name))
        return this.refuse(unsupportedFeature(this.at, "a style whose properties are computed", "Name each property."));
      return this.byOutcome(value, (outcome) => this.styleDeclaration(hyphenated(name), outcome));
    });
    return this.template(["", ...steps.map(() => "")], steps);
  }

  /** With the space before it, or nothing where the value leaves it out. */
  protected attributeText(tag: Tag, attribute: string, source: ast.Expression): core.Operand {
    const node = unwrap(source);
    const quoted = (text: core.Operand): core.Operand => this.around(` ${attribute}="`, text, '"');
    if (!BOOLEAN_ATTRIBUTE.test(attribute)) {
      if (node.type === "StringLiteral") return literal(` ${attribute}="${escaped(node.value)}"`);
      if (this.isRaw(node)) return quoted(this.rawInAttribute(node, attribute));
      if (node.type === "TemplateLiteral" && !node.html && !node.tag)
        return quoted(this.attributeTemplate(tag, attribute.toLowerCase(), node));
      if (node.type === "DictionaryLiteral" && attribute === "style") return quoted(this.style(node));
    }
    return this.compute({ name: "attribute", tag, attribute }, [this.value(source)]);
  }
}
