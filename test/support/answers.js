import fc from "fast-check";
import { engineOf } from "../../grammar/esi/targets/targets.ts";
import { answersTo, POINTS } from "../../grammar/esi/unknowns.ts";

/**
 * The points that are open for Akamai and have more than one known answer. `call-depth` is left out: a program that
 * recurses past a limit fails by its own doing.
 */
export const DISPUTED = POINTS.filter(
  (point) => point !== "call-depth" && !engineOf("akamai").answers[point] && answersTo(point).length > 1,
);

/** A target that might be Akamai: it has some known answer to each of those. */
export const randomTarget = fc
  .record(Object.fromEntries(DISPUTED.map((point) => [point, fc.constantFrom(...answersTo(point))])), {
    noNullPrototype: true,
  })
  .map((answers) => ({ version: 1, answers }));
