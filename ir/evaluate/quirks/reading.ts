/** What becomes of a page that an engine with quirks cannot read to its end. */
import { misread } from "../../../grammar/diagnostics/quirks.js";
import { type Engine, hasQuirk } from "../../../grammar/esi/targets/engine.js";
import type { Sources } from "../../../grammar/source/sources.js";
import type { Span } from "../../../grammar/source/span.js";
import { findMisreadText, printsNothing, textAfterComments } from "../../tree/misread-text.js";
import type * as ir from "../../tree/nodes.js";
import { RunFailure } from "../edge.js";

/** The statements that the engine runs. Throws a `RunFailure` if it rejects them. */
export function asRead(body: ir.Statement[], sources: Sources, engine: Engine, isFragment: boolean): ir.Statement[] {
  if (!isFragment && hasQuirk(engine, "chunked-reading") && textAfterComments(body)) return [];
  const first = body.find((node) => !printsNothing(node));
  if (!first || !hasQuirk(engine, "lone-less-than")) return body;
  let stop: Span | undefined;
  findMisreadText(sources.fileAt(first.start), body, true, (quirk, at) => {
    if (quirk === "lone-less-than") stop ??= at;
  });
  if (!stop) return body;
  // It drops a page in which it has read nothing whole, and fails one in which it has.
  const isInFirst = first.type === "Print" ? stop.start === first.start : stop.start < first.end;
  if (isInFirst && !isFragment) return [];
  throw new RunFailure(misread(stop, engine, "lone-less-than"));
}
