/** `--lex` and `--node`. */
import { printTokens } from "../../emit/tokens.js";
import { printTree } from "../../emit/tree.js";
import { type Diagnostic, isError } from "../../grammar/diagnostics/diagnostic.js";
import { type Output, tokenize } from "../../index.js";
import { UsageError } from "../failure.js";
import type { InspectFlags } from "../launch/options.js";

export function isInspecting({ lex, node, json }: InspectFlags): boolean {
  if (json && !lex && !node) throw new UsageError("--json goes with --lex or --node");
  return Boolean(lex || node);
}

export const inspectedExtension = ({ json }: InspectFlags): string => (json ? "json" : "txt");

type Parse = (source: string, options: { filename: string }) => { ast: object; diagnostics: Diagnostic[] };

export function inspect(
  source: string,
  filename: string,
  { lex, json }: InspectFlags,
  language: "js" | "esi",
  parse: Parse,
): Output {
  const result = lex ? tokenize(source, { filename, language }) : parse(source, { filename });
  const { diagnostics } = result;
  if (diagnostics.some(isError)) return { diagnostics };
  if (json) return { code: `${JSON.stringify("ast" in result ? result.ast : result.tokens, null, 2)}\n`, diagnostics };
  return { code: "ast" in result ? printTree(result.ast) : printTokens(result.tokens), diagnostics };
}
