import { type Schema, Validator } from "@cfworker/json-schema";
import { findNodeAtLocation, getNodeValue, type ParseError, parseTree } from "jsonc-parser";
import { catalogue } from "../../grammar/diagnostics/catalogue.js";
import type { Problem } from "../../grammar/diagnostics/diagnostic.js";
import { invalidConfig } from "../../grammar/diagnostics/files.js";
import { closest, didYouMean } from "../../grammar/diagnostics/suggest.js";
import type { Span } from "../../grammar/source/span.js";
import schema from "./config.schema.json" with { type: "json" };
import { describeJsonError } from "./json-error.js";

const SETTINGS = new Map(Object.entries(schema.properties));

/** The settings, or what is wrong with them. */
export function parseConfig(text: string): { value: unknown; problems: Problem[] } {
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true });
  const spanOf = ({ offset, length } = { offset: 0, length: 0 }): Span => ({ start: offset, end: offset + length });
  if (errors.length > 0 || tree?.type !== "object") {
    const reason = errors.length > 0 ? describeJsonError(errors[0]) : "an object is expected";
    return {
      value: {},
      problems: [
        invalidConfig(
          spanOf(errors[0] ?? tree),
          `This is not valid JSON: ${reason}`,
          'Write an object such as { "level": 9 }.',
        ),
      ],
    };
  }
  const value: Record<string, unknown> = getNodeValue(tree);
  const keyAt = (...path: string[]): Span => spanOf(findNodeAtLocation(tree, path)?.parent?.children?.[0]);
  const problems = Object.entries(value).flatMap(([key, setting]) => {
    const rule = SETTINGS.get(key);
    if (!rule)
      return invalidConfig(
        keyAt(key),
        `There is no setting \`${key}\``,
        didYouMean(closest(key, SETTINGS.keys()), `The settings are ${[...SETTINGS.keys()].slice(1).join(", ")}.`),
      );
    return new Validator(rule as Schema, "7").validate(setting).valid &&
      (key !== "origin" || URL.canParse(String(setting)))
      ? []
      : invalidConfig(spanOf(findNodeAtLocation(tree, [key])), `This is not a valid \`${key}\``, rule.description);
  });
  const codes = Object.values(catalogue()).flatMap((entries) => entries.map(({ code }) => code));
  for (const code of problems.length === 0 ? Object.keys(value.rules ?? {}) : []) {
    if (!codes.includes(code))
      problems.push(
        invalidConfig(
          keyAt("rules", code),
          `There is no rule \`${code}\``,
          didYouMean(closest(code, codes), "docs/diagnostics.md lists them."),
        ),
      );
  }
  return { value, problems };
}
