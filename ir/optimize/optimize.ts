/** The pass manager. A new pass is a file in `passes/` and a line in `REPEATED`. */

import type { Answers } from "../../grammar/esi/unknowns.js";
import { WHOLE_PROGRAM_LEVEL } from "../../grammar/limits.js";
import { analyze } from "../analyze/analyze.js";
import { findBoundary } from "../analyze/boundary.js";
import type { Facts } from "../analyze/facts.js";
import type * as ir from "../tree/nodes.js";
import { walkStatements } from "../tree/walk.js";
import { foldableAnswers } from "./folding/answers.js";
import { type Optimized, type OptimizeOptions, optimizeLocally } from "./levels.js";
import { localize } from "./localize.js";
import type { Pass, PassContext } from "./pass.js";
import { constantArguments } from "./passes/constant-arguments.js";
import { countByItem } from "./passes/count-by-item.js";
import { deadBranches } from "./passes/dead-branches.js";
import { deadKeys } from "./passes/dead-keys.js";
import { deadStores } from "./passes/dead-stores.js";
import { directArguments } from "./passes/direct-arguments.js";
import { dropComments } from "./passes/drop-comments.js";
import { forwardVariables } from "./passes/forward-variables.js";
import { inlineBodies } from "./passes/inline-bodies.js";
import { inlineExpressions } from "./passes/inline-expressions.js";
import { mergeChoices } from "./passes/merge-choices.js";
import { mergeFunctions } from "./passes/merge-functions.js";
import { mergeText } from "./passes/merge-text.js";
import { propagate } from "./passes/propagate.js";
import { rename } from "./passes/rename.js";
import { shareBlocks } from "./passes/share-blocks.js";
import { shortenBranches } from "./passes/shorten-branches.js";
import { sinkReturns } from "./passes/sink-returns.js";
import { unreachable } from "./passes/unreachable.js";
import { unrollLoops } from "./passes/unroll-loops.js";
import { unusedFunctions } from "./passes/unused-functions.js";

/** Run in this order, again and again, until none of them changes anything. */
const REPEATED: readonly Pass[] = [
  dropComments,
  mergeFunctions,
  constantArguments,
  unrollLoops,
  directArguments,
  propagate,
  mergeText,
  unreachable,
  unusedFunctions,
  countByItem,
  deadStores,
  deadBranches,
  deadKeys,
  sinkReturns,
  shortenBranches,
  mergeChoices,
  forwardVariables,
  inlineExpressions,
  inlineBodies,
];

/** Run once, at the end. */
const FINAL: readonly Pass[] = [rename, shareBlocks];

/** Bounds the time. Every round leaves a correct program, so stopping early only leaves it larger. */
const MOST_ROUNDS = 16;
/** In a program of more statements than this, the errors of the estimates even out, and optimizing it twice would take too long. */
const LARGEST_WEIGHED = 5000;
const EVALUATION_FUEL = { steps: 2_000_000, bytes: 64_000_000 };

class PassManager implements PassContext {
  readonly fuel = { ...EVALUATION_FUEL };
  level = 8;
  private body: ir.Statement[];
  private isOutdated = false;
  /** The program that each pass was last given, and the functions in that of the running pass. */
  private readonly lastInputs = new Map<Pass, ir.Statement[]>();
  private lastInput: ir.Statement[] | undefined;
  private seen: Set<ir.Statement> | undefined;

  constructor(
    private latest: Facts,
    readonly answers: Answers,
    private readonly onChange: OptimizeOptions["onChange"],
  ) {
    this.body = latest.body;
  }

  facts(): Facts {
    return this.isOutdated ? this.exactFacts() : this.latest;
  }

  exactFacts(): Facts {
    this.latest = this.latest.after(this.body);
    this.isOutdated = false;
    return this.latest;
  }

  outdateFacts(): void {
    this.isOutdated = true;
  }

  readonly hasChanged = (node: ir.Statement): boolean => {
    if (node.type !== "Function") return true;
    this.seen ??= new Set(this.lastInput?.filter(({ type }) => type === "Function"));
    return !this.seen.has(node);
  };

  private apply(pass: Pass): void {
    this.lastInput = this.lastInputs.get(pass);
    this.seen = undefined;
    const body = pass.run(this.body, this);
    // Only for a pass that asks, since an old program takes much memory.
    if (this.seen) this.lastInputs.set(pass, this.body);
    if (body === this.body) return;
    this.body = body;
    if (!pass.keepsFacts) this.outdateFacts();
    this.onChange?.(pass.name, body);
  }

  reachFixedPoint(level: number): this {
    const passes = REPEATED.filter((pass) => pass.level <= level);
    this.level = level;
    // Once every pass in a row has left the program alone, wherever in a round that is, none has more to do.
    for (let turn = 0, idle = 0; turn < MOST_ROUNDS * passes.length && idle < passes.length; turn++) {
      const before = this.body;
      const isStale = this.latest.body !== before;
      if (turn % passes.length === 0) this.exactFacts();
      this.apply(passes[turn % passes.length]);
      idle = this.body === before && !isStale ? idle + 1 : 0;
    }
    return this;
  }

  finish(): ir.Statement[] {
    for (const pass of FINAL) this.apply(pass);
    return this.body;
  }
}

function countStatements(body: ir.Statement[]): number {
  let count = 0;
  walkStatements(body, () => ++count);
  return count;
}

const withLocals = (facts: Facts): Facts => facts.after(localize(facts));

export function optimize(lowered: ir.Statement[], options: OptimizeOptions): Optimized {
  const { level, onChange, measure } = options;
  const { body } = optimizeLocally(lowered, options);
  if (level < WHOLE_PROGRAM_LEVEL) return { body, problems: [] };
  const answers = foldableAnswers(options.engine);
  const boundary = findBoundary(body, options.keep, options.generated);
  const problems = boundary.notes;
  if (boundary.opaque) return { body, problems };

  const start = withLocals(analyze(body, boundary));
  onChange?.("localize", start.body);
  const best = new PassManager(start, answers, onChange).reachFixedPoint(level).finish();
  if (level === 8 || countStatements(body) > LARGEST_WEIGHED) return { body: best, problems };
  // Level 9 decides by estimates, so its result is weighed against level 8's.
  const atLevel8 = new PassManager(start, answers, undefined).reachFixedPoint(8).finish();
  if (measure(best) <= measure(atLevel8)) return { body: best, problems };
  onChange?.("fall-back-to-level-8", atLevel8);
  return { body: atLevel8, problems };
}
