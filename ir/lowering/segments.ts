/** A chain of `else if`, some of whose tests need statements of their own. */

import type { Span } from "../../grammar/source/span.js";
import { assign, choose, ifThen, integer, negate, variable } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import type { Emitter } from "./jumps.js";

/** Consecutive arms that fit in one `esi:choose`, and what must run before the first of their tests. */
export interface Segment {
  prelude: ir.Statement[];
  whens: ir.When[];
}

/** Past this many, segments follow one another under a flag instead of nesting. */
const MOST_NESTED = 6;

export function emitSegments(cx: Emitter, at: Span, segments: Segment[], last: ir.Statement[] | null): void {
  if (segments.length <= MOST_NESTED) {
    cx.emitAll(segments.reduceRight((rest, { prelude, whens }) => [...prelude, choose(at, whens, rest)], last) ?? []);
    return;
  }
  const done = cx.temporary();
  cx.emit(assign(at, done, integer(at, 0)));
  for (const [index, { prelude, whens }] of segments.entries()) {
    for (const { body } of whens) body.unshift(assign(at, done, integer(at, 1)));
    cx.emit(
      ifThen(negate(variable(at, done)), [...prelude, choose(at, whens, index === segments.length - 1 ? last : null)]),
    );
  }
}
