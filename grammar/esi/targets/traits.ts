/** What follows from the data of an engine that has variables and functions. */
import { POINTS } from "../unknowns.js";
import { AKAMAI } from "./akamai.js";
import type { Engine } from "./engine.js";
import { FULL_QUIRKS, ONLY_REPORTED } from "./full-quirks.js";

/** Without bitwise operators, `&` and `|` are the logical ones. */
export const hasBitwise = ({ operators, quirks }: Engine): boolean =>
  !quirks.includes("single-logical") && ["^", "~", "<<", ">>"].some((operator) => operators.includes(operator));

/** Whether `run` has more to imitate than the engine's answers. */
export const hasImitatedQuirks = ({ quirks }: Engine): boolean =>
  quirks.some((quirk) => quirk in FULL_QUIRKS && !ONLY_REPORTED.has(quirk));

/** Whether it only adds answers to what is known of Akamai. If so, those are what a program means, and not flaws to undo. */
export const mayBeAkamai = (engine: Engine): boolean =>
  engine.quirks.length === 0 &&
  AKAMAI.operators.every((operator) => engine.operators.includes(operator)) &&
  POINTS.every((point) => !AKAMAI.answers[point] || AKAMAI.answers[point] === engine.answers[point]);
