/** Reads a target file. */
import { findNodeAtLocation, getNodeValue, type ParseError, parseTree } from "jsonc-parser";
import type { Diagnostic } from "../../grammar/diagnostics/diagnostic.js";
import { invalidTargetFile } from "../../grammar/diagnostics/files.js";
import { type TargetFile, targetMistakes } from "../../grammar/esi/targets/targets.js";
import { describeIn, readText, type TextFile } from "../io/read.js";
import { statOf } from "../io/stat.js";
import { describeJsonError } from "./json-error.js";

const HINT = "`jslite probe` writes a target file.";

/** A pipe gives its text only once, and each page and fragment asks for its target. */
const pipes = new Map<string, TextFile>();

function read(path: string): TextFile {
  const file = pipes.get(path) ?? readText(path);
  if (file.text !== undefined && statOf(path)?.isFile() === false) pipes.set(path, file);
  return file;
}

/** There is no target after an error. `config` is the file that names it, if one does. */
export function readTargetFile(path: string, config?: string): { target?: TargetFile; diagnostics: Diagnostic[] } {
  const { text, diagnostics } = read(path);
  if (text === undefined) {
    const origin = config === undefined ? "" : `It is the \`target\` of ${config}. `;
    return { diagnostics: diagnostics.map((each) => ({ ...each, hint: origin + each.hint })) };
  }
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true });
  const located = ({ offset, length } = { offset: 0, length: 0 }, message: string, hint: string): Diagnostic =>
    describeIn(path, text, invalidTargetFile({ start: offset, end: offset + length }, message, hint));
  if (errors.length > 0)
    return { diagnostics: [located(errors[0], `This is not valid JSON: ${describeJsonError(errors[0])}`, HINT)] };
  if (tree?.type !== "object") return { diagnostics: [located(tree, "This is not a JSON object", HINT)] };
  const target: TargetFile = getNodeValue(tree);
  const mistakes = targetMistakes(target).map(({ path: keys, message, hint }) => {
    const node = findNodeAtLocation(tree, keys);
    return located(node?.parent?.type === "property" ? node.parent : node, message, hint);
  });
  return mistakes.length > 0 ? { diagnostics: mistakes } : { target, diagnostics };
}
