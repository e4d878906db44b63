import type * as ir from "../nodes.js";
import type { Facts } from "./facts.js";

export interface PassContext {
  /** The analysis of the program as it now stands. It is made when first asked for. */
  facts(): Facts;
  level: number;
  /** A name for a new variable, which the renaming pass will shorten. */
  fresh(): string;
  /** The steps that compile-time evaluation may still take. */
  fuel: { steps: number };
}

export interface Pass {
  name: string;
  /** The lowest level at which it runs. */
  level: number;
  /** Returns the very same array if it changes nothing. */
  run(body: ir.Statement[], context: PassContext): ir.Statement[];
}
