import type { Position, Span } from "../source/span.js";

export interface Token extends Span, Position {
  /** `SYMBOL`, `NUMBER`, `STRING`, `LPAREN` and so on. */
  type: string;
  /** What a string or a number stands for. For any other token, its text. */
  value: string | number;
}
