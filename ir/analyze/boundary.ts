/** What ESI outside this program may see or do. */

import { namesKept } from "../../grammar/diagnostics/compile.js";
import type { Problem } from "../../grammar/diagnostics/diagnostic.js";
import { BUILTINS } from "../../grammar/esi/builtins.js";
import { dcaSteps } from "../../grammar/esi/tags.js";
import { DEFAULT_ITEM, splitLoopVariable, wordsOf } from "../../grammar/esi/variables.js";
import type { Span } from "../../grammar/source/span.js";
import type * as ir from "../tree/nodes.js";
import { fetchAttribute } from "../tree/queries.js";
import { RawTracker } from "../tree/raw-text.js";
import type { Spellings } from "../tree/symbols.js";
import { constantText } from "../tree/template.js";
import { deeply, forEachOwnExpression, walkStatements } from "../tree/walk.js";

export interface Boundary extends Spellings {
  /** Other ESI may read any top-level name, or call any function. */
  readsAll: boolean;
  /** It may also set or redefine them. */
  writesAll: boolean;
  /** A function that is defined elsewhere may change the lists and dictionaries in them. */
  mutatesAll: boolean;
  /** Raw text hides control flow, so nothing can be known. */
  opaque: boolean;
  notes: Problem[];
}

const KEEP_ALL = "*";

/** Akamai's default for `dca` is unknown, so only an explicit one rules ESI out. */
function mayRunEsi(node: ir.Fetch): boolean {
  const dca = fetchAttribute(node, "dca");
  const steps = dca && constantText(dca);
  return steps === undefined || dcaSteps(steps).includes("esi");
}

function hidesControlFlow(text: string): boolean {
  const tracker = new RawTracker();
  tracker.feed(text);
  const isWhole =
    !tracker.unfinishedTag && !tracker.strayEnd && !tracker.hidden && tracker.open.every((tag) => tag === "vars");
  // Text that stops in the middle of a tag's name or of a substitution goes on in the next piece.
  return (
    !isWhole ||
    /<\/?(e|es|esi)?$|\$\w*(\([^)]*)?$|\\$/.test(text.slice(-2000)) ||
    /<esi:(break|return|function)/.test(text)
  );
}

export function findBoundary(body: ir.Statement[], keep: Iterable<string>, generated: Iterable<string>): Boundary {
  const pinned = new Set(keep);
  const raw = new Set<string>();
  const boundary: Boundary = {
    pinned,
    raw,
    generated: new Set(generated),
    readsAll: pinned.has(KEEP_ALL),
    writesAll: false,
    mutatesAll: false,
    opaque: false,
    notes: [],
  };
  const open = (at: Span, reason: string, writes: boolean): void => {
    if (!boundary.readsAll) boundary.notes.push(namesKept(at, "All top-level names and their stores are kept", reason));
    boundary.readsAll = true;
    boundary.writesAll ||= writes;
  };
  const defined = new Set<string>();
  const called = new Map<string, ir.Call>();
  const noteCall = (node: ir.Expression): unknown =>
    node.type === "Call" && !called.has(node.name) && called.set(node.name, node);
  const noteCalls = deeply(noteCall);
  walkStatements(body, (node) => {
    forEachOwnExpression(node, noteCalls);
    if (node.type === "Function") defined.add(node.name);
    else if (node.type === "Debug") open(node, "`esi:debug` reports them", false);
    else if (node.type === "Fetch" && node.tag === "eval")
      open(node, "an evaluated fragment may use any of them", true);
    else if (node.type === "Fetch" && mayRunEsi(node)) open(node, "this fragment may run ESI that reads them", false);
    else if (node.type === "Raw") {
      for (const word of wordsOf(node.text)) raw.add(word).add(splitLoopVariable(word)?.item ?? word);
      if (/<esi:(include|eval|debug)/.test(node.text))
        open(node, "this raw tag may run ESI that uses them", node.text.includes("<esi:eval"));
      if (node.text.includes("<esi:foreach")) raw.add(DEFAULT_ITEM);
      if (!boundary.opaque && hidesControlFlow(node.text)) {
        boundary.opaque = true;
        boundary.notes.push(
          namesKept(node, "The passes of levels 8 and 9 are skipped", "this raw text may change the flow of control"),
        );
      }
    }
  });
  for (const [name, call] of called) {
    if (defined.has(name) || BUILTINS.has(name)) continue;
    open(call, `\`${name}\` is defined elsewhere and may read them`, false);
    boundary.mutatesAll = true;
  }
  return boundary;
}
