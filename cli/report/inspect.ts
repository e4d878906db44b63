/** `--lex` and `--node`. */
import { printTokens } from "../../emit/tokens.js";
import { printTree } from "../../emit/tree.js";
import { isError } from "../../grammar/diagnostics/diagnostic.js";
import { type LanguageOptions, type Output, parse, parseEsi, tokenize } from "../../ir/pipeline/text.js";
import type { InspectFlags } from "../launch/options.js";

export function inspect(source: string, { lex, json }: InspectFlags, options: LanguageOptions): Output {
  const result = (lex ? tokenize : options.language === "js" ? parse : parseEsi)(source, options);
  const { diagnostics } = result;
  if (diagnostics.some(isError)) return { diagnostics };
  if (json) return { code: `${JSON.stringify("ast" in result ? result.ast : result.tokens, null, 2)}\n`, diagnostics };
  return { code: "ast" in result ? printTree(result.ast) : printTokens(result.tokens), diagnostics };
}
