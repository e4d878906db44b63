/** Joins the text of a page across `esi:vars`, which leaves no block of its own in JS lite. */
import { spanOf } from "../../grammar/source/span.js";
import { print, text } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import { dependsOnBlock } from "../tree/raw-text.js";
import { someStatement } from "../tree/walk.js";

/** The text of an `esi:vars` that holds nothing else. */
export const textOfVars = (node: ir.Statement): ir.Print | undefined =>
  node.type === "Section" && node.tag === "vars" && node.body.length === 1 && node.body[0].type === "Print"
    ? node.body[0]
    : undefined;

function addUnwrapped(body: ir.Statement[], result: ir.Statement[]): ir.Statement[] {
  for (const node of body) {
    if (node.type !== "Section" || node.tag !== "vars" || textOfVars(node)) {
      result.push(node);
      continue;
    }
    // The compiler adds a block wherever its own text needs one, but it does not look into raw text.
    const isNeeded = someStatement(node.body, (inner) => inner.type === "Raw" && dependsOnBlock(inner.text));
    const raw = (text: string): ir.Raw => ({ type: "Raw", ...spanOf(node), text });
    addUnwrapped(isNeeded ? [raw("<esi:vars>"), ...node.body, raw("</esi:vars>")] : node.body, result);
  }
  return result;
}

const BYTE_ORDER_MARK = "\ufeff";

function merged(run: ir.Print[]): ir.Print[] {
  const span = { start: run[0].start, end: run[run.length - 1].end };
  const parts = run.flatMap((each) => each.parts);
  const [first] = parts;
  if (first?.type !== "Text" || !first.value.startsWith(BYTE_ORDER_MARK)) return [print(span, parts)];
  // The mark gives the character set only if no `esi:vars` opens before it.
  const rest = first.value === BYTE_ORDER_MARK ? [] : [text(first, first.value.slice(1))];
  return [print(run[0], [text(first, BYTE_ORDER_MARK)]), print(span, [...rest, ...parts.slice(1)])];
}

/** Each run of text becomes one `Print`. An `esi:vars` stays only if it is a whole run. */
export function joinRuns(body: ir.Statement[]): ir.Statement[] {
  const statements = addUnwrapped(body, []);
  const joined: ir.Statement[] = [];
  let run: ir.Print[] = [];
  for (let at = 0; at <= statements.length; at++) {
    const node: ir.Statement | undefined = statements[at];
    const printed = node && (node.type === "Print" ? node : textOfVars(node));
    if (printed) {
      run.push(printed);
      continue;
    }
    if (run.length === 1) joined.push(statements[at - 1]);
    else if (run.length > 1) joined.push(...merged(run));
    run = [];
    if (node) joined.push(node);
  }
  return joined;
}
