import type { Facts } from "../analyze/facts.js";
import type * as ir from "../tree/nodes.js";

export interface PassContext {
  /** An analysis that is true of the program, though it may list uses and code that have since gone. */
  facts(): Facts;
  /** An analysis of the program exactly as it stands, for a pass that works from the nodes listed in it. */
  exactFacts(): Facts;
  /** For a pass that usually keeps the facts true, when this time it does not. */
  outdateFacts(): void;
  level: number;
  /**
   * False for a function that this pass has already been given just as it is, and so left alone.
   * A pass may skip those if what it does to a function rests on nothing outside it.
   */
  hasChanged(node: ir.Statement): boolean;
  /** The steps that compile-time evaluation may still take, and the bytes of large values that it may still read. */
  fuel: { steps: number; bytes: number };
}

export interface Pass {
  name: string;
  /** The lowest level at which it runs. */
  level: number;
  /** It adds no use of a name and changes no type, so an analysis from before it is still true after it. */
  keepsFacts?: boolean;
  /** Returns the very same array if it changes nothing. */
  run(body: ir.Statement[], context: PassContext): ir.Statement[];
}
