/** What every level has in common, and all that happens below level 8. */
import type { Problem } from "../../grammar/diagnostics/diagnostic.js";
import type { Engine } from "../../grammar/esi/targets/engine.js";
import { FOLD_LEVEL } from "../../grammar/limits.js";
import type * as ir from "../tree/nodes.js";
import { foldLiteralsPass } from "./passes/fold-literals.js";

export interface OptimizeOptions {
  engine: Engine;
  level: number;
  keep: Iterable<string>;
  generated: Iterable<string>;
  /** The size of the ESI for these statements. */
  measure(body: ir.Statement[]): number;
  /** Called after each pass that changed something. */
  onChange?: (pass: string, body: ir.Statement[]) => void;
}

export interface Optimized {
  body: ir.Statement[];
  problems: Problem[];
}

export function optimizeLocally(lowered: ir.Statement[], { level, onChange }: OptimizeOptions): Optimized {
  const body = level >= FOLD_LEVEL ? foldLiteralsPass(lowered) : lowered;
  if (body !== lowered) onChange?.("fold-literals", body);
  return { body, problems: [] };
}
