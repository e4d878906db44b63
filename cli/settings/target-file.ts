/** Reads a target file. */
import { findNodeAtLocation, getNodeValue, type ParseError, parseTree } from "jsonc-parser";
import type { Diagnostic } from "../../grammar/diagnostics/diagnostic.js";
import { invalidTargetFile } from "../../grammar/diagnostics/files.js";
import { type TargetFile, targetMistakes } from "../../grammar/esi/targets/targets.js";
import { describeIn, readText } from "../io/read.js";

/** There is no target after an error. */
export function readTargetFile(path: string): { target?: TargetFile; diagnostics: Diagnostic[] } {
  const { text, diagnostics } = readText(path);
  if (text === undefined) return { diagnostics };
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true });
  const located = ({ offset, length } = { offset: 0, length: 0 }, message: string, hint: string): Diagnostic =>
    describeIn(path, text, invalidTargetFile({ start: offset, end: offset + length }, message, hint));
  if (errors.length > 0 || tree?.type !== "object")
    return { diagnostics: [located(errors[0], "This is not a JSON object", "`jslite probe` writes a target file.")] };
  const target: TargetFile = getNodeValue(tree);
  const mistakes = targetMistakes(target).map(({ path: keys, message, hint }) =>
    located(findNodeAtLocation(tree, keys)?.parent, message, hint),
  );
  return mistakes.length > 0 ? { diagnostics: mistakes } : { target, diagnostics };
}
