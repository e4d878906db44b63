/** What the steps of `avoid-quirks.ts` share. */
import type { Problem } from "../../../grammar/diagnostics/diagnostic.js";
import { unsupportedOnTarget } from "../../../grammar/diagnostics/lint.js";
import { mayBeMisread, misread } from "../../../grammar/diagnostics/quirks.js";
import { Names } from "../../../grammar/esi/names.js";
import { type Engine, hasQuirk } from "../../../grammar/esi/targets/engine.js";
import type { FullQuirk } from "../../../grammar/esi/targets/full-quirks.js";
import type { Span } from "../../../grammar/source/span.js";
import { type Boundary, findBoundary } from "../../analyze/boundary.js";
import { assign, integer, list, variable } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { renameAll } from "../../tree/rename.js";

export class Fitting {
  readonly problems: Problem[] = [];
  readonly boundary: Boundary;
  /** Of variables and functions alike. */
  readonly names = new Names();

  constructor(
    body: ir.Statement[],
    readonly engine: Engine,
    kept: readonly string[],
  ) {
    this.boundary = findBoundary(body, kept, []);
    const note = (name: string): string => {
      this.names.note(name);
      return name;
    };
    renameAll(body, note, note);
    for (const name of [...kept, ...this.boundary.raw]) note(name);
  }

  /** A page that evaluates fragments shares its variables with them, and they may have been fitted too. */
  temporary(purpose: string): string {
    return this.names.fresh(`jsl_${this.boundary.writesAll ? "page_" : ""}${purpose}`);
  }

  has(quirk: FullQuirk): boolean {
    return hasQuirk(this.engine, quirk);
  }

  /** For a quirk that there is no way round here. */
  report(quirk: FullQuirk, at: Span, mayBeHarmless = false): void {
    this.problems.push((mayBeHarmless ? mayBeMisread : misread)(at, this.engine, quirk));
  }

  /** `what` follows the engine's name. */
  refuse(at: Span, what: string, hint: string): void {
    this.problems.push(unsupportedOnTarget(at, this.engine.name, what, hint));
  }

  /** For what may be harmless, as far as can be known here. */
  warn(at: Span, what: string, hint: string): void {
    this.problems.push({ ...unsupportedOnTarget(at, this.engine.name, what, hint), severity: "warning" });
  }
}

/** An engine may ignore the assignment of an unset value, but not that of a list which holds one. */
export const box = (at: Span, name: string, value: ir.Expression): ir.Assign => assign(at, name, list(at, [value]));

export const unbox = (at: Span, name: string): ir.Variable => variable(at, name, integer(at, 0));
