/** The pass manager. A new pass is a file beside this one and a line in `REPEATED`. */
import type { Problem } from "../../grammar/diagnostics/diagnostic.js";
import { FOLD_LEVEL } from "../../grammar/limits.js";
import type * as ir from "../nodes.js";
import { type Boundary, findBoundary } from "./boundary.js";
import { constantArguments } from "./constant-arguments.js";
import { deadBranches } from "./dead-branches.js";
import { deadKeys } from "./dead-keys.js";
import { deadStores } from "./dead-stores.js";
import { directArguments } from "./direct-arguments.js";
import { dropComments } from "./drop-comments.js";
import { Facts } from "./facts.js";
import { foldLiteralsPass } from "./fold-literals.js";
import { forwardVariables } from "./forward-variables.js";
import { inlineBodies } from "./inline-bodies.js";
import { inlineExpressions } from "./inline-expressions.js";
import { LOCAL_MARK, localize } from "./localize.js";
import { mergeFunctions } from "./merge-functions.js";
import { mergeText } from "./merge-text.js";
import type { Pass, PassContext } from "./pass.js";
import { propagate } from "./propagate.js";
import { rename } from "./rename.js";
import { shareBlocks } from "./share-blocks.js";
import { shortenBranches } from "./shorten-branches.js";
import { unreachable } from "./unreachable.js";
import { unrollLoops } from "./unroll-loops.js";
import { unusedFunctions } from "./unused-functions.js";

/** Run in this order, again and again, until none of them changes anything. */
const REPEATED: readonly Pass[] = [
  ...[
    dropComments,
    mergeFunctions,
    constantArguments,
    unrollLoops,
    propagate,
    mergeText,
    unreachable,
    unusedFunctions,
    deadKeys,
  ],
  ...[directArguments, deadStores, deadBranches, forwardVariables, shortenBranches, inlineExpressions, inlineBodies],
];

/** Run once, at the end. */
const FINAL: readonly Pass[] = [rename, shareBlocks];

/** Bounds the time. Every round leaves a correct program, so stopping early only leaves it larger. */
const MOST_ROUNDS = 16;
const EVALUATION_FUEL = 2_000_000;

export interface OptimizeOptions {
  level: number;
  keep: Iterable<string>;
  generated: Iterable<string>;
  /** The size of the ESI for these statements. */
  measure(body: ir.Statement[]): number;
  /** Called after each pass that changed something. */
  onChange?: (pass: string, body: ir.Statement[]) => void;
}

class PassManager implements PassContext {
  readonly fuel = { steps: EVALUATION_FUEL };
  level = 8;
  private analysis: Facts | undefined;
  private names = 0;

  constructor(
    public body: ir.Statement[],
    private readonly boundary: Boundary,
    private readonly onChange: OptimizeOptions["onChange"],
  ) {}

  readonly facts = (): Facts => {
    this.analysis ??= new Facts(this.body, this.boundary);
    return this.analysis;
  };

  readonly fresh = (): string => `new${LOCAL_MARK}n${this.names++}`;

  apply(pass: Pass): boolean {
    const body = pass.run(this.body, this);
    if (body === this.body) return false;
    this.body = body;
    this.analysis = undefined;
    this.onChange?.(pass.name, body);
    return true;
  }

  reachFixedPoint(level: number): void {
    const passes = REPEATED.filter((pass) => pass.level <= level);
    this.level = level;
    for (let turn = 0, idle = 0; idle < passes.length && turn < MOST_ROUNDS * passes.length; turn++) {
      idle = this.apply(passes[turn % passes.length]) ? 0 : idle + 1;
    }
  }

  finish(): ir.Statement[] {
    for (const pass of FINAL) this.apply(pass);
    return this.body;
  }
}

export function optimize(
  lowered: ir.Statement[],
  options: OptimizeOptions,
): { body: ir.Statement[]; problems: Problem[] } {
  const { level, onChange, measure } = options;
  const body = level >= FOLD_LEVEL ? foldLiteralsPass(lowered) : lowered;
  if (body !== lowered) onChange?.("fold-literals", body);
  if (level < 8) return { body, problems: [] };
  const boundary = findBoundary(body, options.keep, options.generated);
  const problems = boundary.notes;
  if (boundary.opaque) return { body, problems };

  const manager = new PassManager(localize(body, boundary), boundary, onChange);
  onChange?.("localize", manager.body);
  manager.reachFixedPoint(8);
  if (level === 8) return { body: manager.finish(), problems };
  // Level 9 decides by estimates, so its result is weighed against level 8's.
  const atLevel8 = new PassManager(manager.body, boundary, undefined).finish();
  manager.reachFixedPoint(9);
  const atLevel9 = manager.finish();
  if (measure(atLevel9) <= measure(atLevel8)) return { body: atLevel9, problems };
  onChange?.("fall-back-to-level-8", atLevel8);
  return { body: atLevel8, problems };
}
