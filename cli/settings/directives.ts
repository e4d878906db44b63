/** Apart from `file-rules.ts`, so that the lexer is loaded only for a file that needs it. */
import type { Diagnostic } from "../../grammar/diagnostics/diagnostic.js";
import { SourceFile } from "../../grammar/source/sources.js";
import { lexJs } from "../../lexer/js/lexer.js";
import { strayDirectives } from "../../parser/js/directive.js";
import { describeIn } from "../io/read.js";

export function directiveWarnings(path: string, text: string): Diagnostic[] {
  const file = new SourceFile(path, text, 0);
  return strayDirectives(file, file, lexJs(file, "javascript").tokens).map((each) => describeIn(path, text, each));
}
