import type { Span } from "../../grammar/source/span.js";
import { text, variable } from "../../ir/tree/build.js";
import type { Expression } from "../../ir/tree/nodes.js";

const ESCAPE_OR_VARIABLE =
  /\\([\s\S])|\$\(([A-Za-z_]\w*)(?:\{(\$\(\w+\)|\\'[^\\]*\\'|[^{}()\\]*)\})?(?:\|(\$\(\w+\)|\\'[^\\]*\\'|[^()\\]*))?\)/g;

function simpleOperand(at: Span, source: string | undefined): Expression | null {
  if (source === undefined) return null;
  if (/^\d{1,9}$/.test(source)) return { type: "Integer", start: at.start, end: at.end, value: Number(source) };
  if (source.startsWith("$(")) return variable(at, source.slice(2, -1));
  return text(at, source.startsWith("\\'") ? source.slice(2, -2) : source);
}

/** The pieces of a single-quoted string: its text, and the variables that are substituted in it. */
export function stringPieces(at: Span, body: string): Expression[] {
  if (!/[$\\]/.test(body)) return [text(at, body)];
  const pieces: Expression[] = [];
  let pending = "";
  let done = 0;
  for (const match of body.matchAll(ESCAPE_OR_VARIABLE)) {
    const [whole, escaped, name, key, fallback] = match;
    pending += body.slice(done, match.index) + (escaped ?? "");
    done = match.index + whole.length;
    if (name === undefined) continue;
    // The first piece is text even when empty, so that the sum is a string.
    if (pending || pieces.length === 0) pieces.push(text(at, pending));
    pieces.push({
      ...variable(at, name, simpleOperand(at, key), simpleOperand(at, fallback)),
      quoted: whole.replace(/\\([\s\S])/g, "$1"),
    });
    pending = "";
  }
  pending += body.slice(done);
  return pending || pieces.length === 0 ? [...pieces, text(at, pending)] : pieces;
}
