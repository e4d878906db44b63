// What is known runs while building, and so tests none of the edge's code. With its literals hidden, it does.
import { walk } from "../../grammar/js/walk.ts";
import { SourceFile } from "../../grammar/source/sources.ts";
import { parseJs } from "../../parser/js/parse.ts";
import { asFiles } from "./node.js";

/** They come to 0 and `''` for the tests' request. */
const HIDERS =
  "const zero$ = (QUERY_STRING.z ?? '').length === 1 ? 0 : parseInt(QUERY_STRING.z, 10) | 0, empty$ = QUERY_STRING.empty ?? '';";

function hiddenIn(name, text) {
  const [found, fixed] = [[], new Set()];
  const fix = ({ key, style }) => style !== "computed" && fixed.add(key);
  const note = (hider) => (node) => void (fixed.has(node) || found.push([node, hider]));
  walk(parseJs(new SourceFile(name, text, 0), undefined, "javascript").program, {
    Entry: (node) => void fix(node),
    ClassMember: (node) => void fix(node),
    ExpressionStatement: ({ expression }) => void fixed.add(expression),
    Import: ({ source }) => void fixed.add(source),
    IntegerLiteral: note("zero$"),
    StringLiteral: note("empty$"),
  });
  const isWritten = ([{ start }]) =>
    /['"\d]/.test(text[start]) && !/\bfrom\s*$/.test(text.slice(Math.max(start - 8, 0), start));
  const hide = (done, [{ start, end }, hider]) =>
    `${done.slice(0, start)}(${done.slice(start, end)} + ${hider})${done.slice(end)}`;
  // The first line declares the unknowns.
  const from = text.search(/^const n = parseInt.*\n/m) + (/^const n = parseInt.*\n/m.exec(text)?.[0].length ?? 1);
  const literals = found.filter(isWritten).filter(([{ start }]) => start >= from);
  return HIDERS + literals.sort(([a], [b]) => b.start - a.start).reduce(hide, text);
}

/** The same program, in which each integer and each string comes from the request. */
export const hideLiterals = (program) =>
  Object.fromEntries(Object.entries(asFiles(program)).map(([name, text]) => [name, hiddenIn(name, text)]));
