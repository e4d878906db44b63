import { AKAMAI } from "../../../grammar/esi/targets/akamai.js";
import type { Engine } from "../../../grammar/esi/targets/engine.js";
import { isBasic } from "../../../grammar/esi/targets/engine.js";
import type { Answers, Unknown } from "../../../grammar/esi/unknowns.js";

/** The points that concern only the value of one operation, whatever else the page does. */
const FOLDABLE: readonly Unknown[] = [
  ...(["negative-division", "numeric-string", "digit-comparison", "empty-comparison", "default-on-empty"] as const),
  ...(["zero-exists", "empty-collection", "descending-range", "int-prefix", "url-coding", "url-plus"] as const),
  ...(["long-needle", "out-of-range", "key-type", "print-collection"] as const),
];

/** What a program means is settled by Akamai's answers; a target adds to those only where Akamai has none. */
export function foldableAnswers(engine: Engine): Answers {
  // Such an engine never sees an operation on constants, so its answers say nothing of those.
  const answers = isBasic(engine) ? {} : engine.answers;
  const known = FOLDABLE.flatMap((point) => (answers[point] ? [[point, answers[point]]] : []));
  return {
    ...Object.fromEntries(known),
    ...(answers.overflow === "wraps" && { overflow: "wraps" }),
    ...AKAMAI.answers,
  };
}
