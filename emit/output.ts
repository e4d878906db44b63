/** What applies to the finished ESI as a whole. */

import { outputTooLarge } from "../grammar/diagnostics/compile.js";
import type { Problem } from "../grammar/diagnostics/diagnostic.js";
import { BANNER } from "../grammar/esi/tags.js";
import type { Engine } from "../grammar/esi/targets/engine.js";
import { FILE_START } from "../grammar/source/span.js";
import type * as ir from "../ir/tree/nodes.js";

export const withBanner = (body: ir.Statement[]): ir.Statement[] => [
  { type: "Comment", ...FILE_START, text: BANNER },
  ...body,
];

export function sizeProblems(
  code: string,
  { name, limits: { sourceBytes = Number.POSITIVE_INFINITY } }: Engine,
): Problem[] {
  // No character takes more than three bytes, which settles most pages without a look at them.
  if (code.length * 3 < sourceBytes) return [];
  const bytes = /[\u0080-\uffff]/.test(code) ? new TextEncoder().encode(code).length : code.length;
  return bytes >= sourceBytes ? [outputTooLarge(FILE_START, bytes, name, sourceBytes)] : [];
}
