import type * as ast from "../../grammar/ast.js";
import type { Problem } from "../../grammar/diagnostics/diagnostic.js";
import type { Sources } from "../../grammar/sources.js";
import type { Target } from "../../grammar/targets.js";
import type { Visitors } from "../../grammar/walk.js";
import type * as ir from "../nodes.js";
import type { Scopes } from "../scope/model.js";
import type { TypeInference } from "../scope/types.js";

/** A program, or a page that has been raised to one, in every form that a rule may want. */
export interface Subject {
  language: "js" | "esi";
  /** The entry first, then the files that it imports. */
  trees: ast.Program[];
  scopes: Scopes;
  types: TypeInference;
  body: ir.Statement[];
  sources: Sources;
  target: Target;
  /** Names that the edge or other ESI defines. */
  globals: ReadonlySet<string>;
  /** Top-level names that other ESI reads. */
  keep: readonly string[];
  fragmentExists: ((path: string) => boolean) | undefined;
  /** Whether the fragment at a local URL holds ESI. */
  fragmentHasEsi?: (src: string) => boolean;
}

export type Report = (problem: Problem) => void;

/** A rule that reads the syntax tree returns its visitors. */
export type BuiltinRule = (subject: Subject, report: Report) => Visitors | undefined;
