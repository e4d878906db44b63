/** Fits a program to an engine that has variables and functions. What is left that it misreads, `judge` refuses. */
import type { Engine } from "../../../grammar/esi/targets/engine.js";
import { hasBitwise, mayBeAkamai } from "../../../grammar/esi/targets/traits.js";
import type * as ir from "../../tree/nodes.js";
import type { Fitted } from "../fitted.js";
import { fitBuiltins } from "./builtins.js";
import { checkCallDepth } from "./calls.js";
import { Fitting } from "./fitting.js";
import { withPlainKeys } from "./keys.js";
import { refuseTryInLoop, withCounters } from "./loops.js";
import { withLowerCaseFunctions, withoutLeadingUnderscores } from "./names.js";
import { withoutBitwise, withSingleLogical } from "./operators.js";
import { warnOfHiddenVariables, withPrivateVariables } from "./scope.js";
import { withDollarsInBlocks, withVisibleSubstitutions } from "./text.js";

type Step = (body: ir.Statement[], fitting: Fitting) => ir.Statement[];

/** In order: a step may add variables and operators that a later one has to fit. */
function stepsFor(engine: Engine): Step[] {
  const { answers, quirks, operators } = engine;
  const lacksDouble = quirks.includes("single-logical") || !operators.includes("&&") || !operators.includes("||");
  const steps: [isNeeded: boolean, Step][] = [
    [!hasBitwise(engine), withoutBitwise],
    [true, fitBuiltins],
    [quirks.includes("lower-case-functions"), withLowerCaseFunctions],
    [quirks.includes("no-leading-underscore"), withoutLeadingUnderscores],
    [answers["loop-variables"] === "unset", withCounters],
    [quirks.includes("plain-keys"), withPlainKeys],
    [answers["function-scope"] === "shared", withPrivateVariables],
    [quirks.includes("substitutes-everywhere"), withDollarsInBlocks],
    [quirks.includes("opaque-html"), withVisibleSubstitutions],
    [!hasBitwise(engine) && lacksDouble, withSingleLogical],
  ];
  return steps.filter(([isNeeded]) => isNeeded).map(([, step]) => step);
}

/** `kept` are the names that the program exports, or that the user asked to keep. */
export function avoidQuirks(body: ir.Statement[], engine: Engine, kept: readonly string[]): Fitted {
  const fitting = new Fitting(body, engine, kept);
  const { problems } = fitting;
  if (engine.limits.callDepth !== undefined) checkCallDepth(body, engine.limits.callDepth, fitting);
  if (mayBeAkamai(engine)) return { body, problems };
  if (engine.answers["include-scope"] === "hidden") warnOfHiddenVariables(body, fitting);
  if (engine.quirks.includes("break-in-attempt")) refuseTryInLoop(body, fitting);
  return { body: stepsFor(engine).reduce((fitted, step) => step(fitted, fitting), body), problems };
}
