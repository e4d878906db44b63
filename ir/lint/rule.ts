import type { Problem } from "../../grammar/diagnostics/diagnostic.js";
import type { Engine } from "../../grammar/esi/targets/engine.js";
import type * as ast from "../../grammar/js/ast.js";
import type { Visitors } from "../../grammar/js/walk.js";
import type { Sources } from "../../grammar/source/sources.js";
import type { Facts } from "../analyze/facts.js";
import type { LexicalNames } from "../bind/lexical.js";
import type { Scopes } from "../bind/model.js";
import type { TypeInference } from "../bind/types.js";
import type * as ir from "../tree/nodes.js";

/** A program, or a page that has been raised to one, in every form that a rule may want. */
export interface Subject {
  language: "js" | "esi";
  /** The entry first, then the files that it imports. */
  trees: ast.Program[];
  /** Those of the files in the js2esi dialect. */
  scopes: Scopes;
  /** The names of the entry, if that is in the javascript dialect. */
  entryNames: LexicalNames | undefined;
  types: TypeInference;
  /** The IR, with its names resolved, and all that is known of it. */
  body: ir.Statement[];
  facts: Facts;
  sources: Sources;
  engine: Engine;
  /** Names that the edge or other ESI defines. */
  globals: ReadonlySet<string>;
  fragmentExists: ((path: string) => boolean) | undefined;
  /** Whether the fragment at a local URL holds ESI. */
  fragmentHasEsi?: (src: string) => boolean;
}

export type Report = (problem: Problem) => void;

/** A rule that reads the syntax tree returns its visitors. */
export type BuiltinRule = (subject: Subject, report: Report) => Visitors | undefined;
