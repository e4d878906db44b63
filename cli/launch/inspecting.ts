import { UsageError } from "../failure.js";
import type { InspectFlags } from "./options.js";

export function isInspecting({ lex, node, json }: InspectFlags): boolean {
  if (json && !lex && !node) throw new UsageError("--json goes with --lex or --node");
  return Boolean(lex || node);
}

export const inspectedExtension = ({ json }: InspectFlags): string => (json ? "json" : "txt");
