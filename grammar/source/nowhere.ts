import type { Span } from "./span.js";

/** The span of a node that has no source. */
export const NOWHERE: Span = { start: 0, end: 0 };
