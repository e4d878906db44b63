/** Evaluates a program while building, until only text, lookups, tests and includes are left. */

import { Refusal } from "../../../grammar/diagnostics/diagnostic.js";
import { AKAMAI } from "../../../grammar/esi/targets/akamai.js";
import { type Engine, hasQuirk } from "../../../grammar/esi/targets/engine.js";
import {
  type Answer,
  type Answers,
  answersTo,
  describeAnswer,
  type Unknown,
  usualAnswer,
} from "../../../grammar/esi/unknowns.js";
import type { Span } from "../../../grammar/source/span.js";
import type * as ir from "../../tree/nodes.js";
import type { Fitted } from "../fitted.js";
import { Arranger, countPieces } from "./arrange.js";
import { withoutAlt } from "./includes.js";
import { refusal } from "./refusal.js";
import { Statements } from "./statements.js";
import { unnest } from "./unnest.js";

/**
 * The points on which the language means the usual answer. For an engine with functions, lowering adds code that makes
 * sure of it; here no such code is needed, because the engine never sees these operations.
 */
const FIXED_BY_THE_LANGUAGE: readonly Unknown[] = [
  ...(["boolean-value", "empty-comparison", "default-on-empty", "zero-exists", "dictionary-order"] as const),
  ...(["undefined-operand", "undefined-text", "undefined-argument", "int-prefix"] as const),
];

/** Adds to `open` each point that it meets and that has no answer. */
function evaluate(
  body: ir.Statement[],
  engine: Engine,
  answers: Answers,
  open = new Map<Unknown, Span>(),
): ir.Statement[] {
  const statements = new Statements(engine, <Point extends Unknown>(point: Point, at: Span) => {
    if (!answers[point] && !open.has(point)) open.set(point, at);
    return (answers[point] ?? usualAnswer(point)) as Answer<Point>;
  });
  const pieces = statements.program(body);
  return new Arranger(engine, statements.guards, countPieces(pieces)).arrange(pieces);
}

const spelling = (body: ir.Statement[]): string =>
  JSON.stringify(body, (key, value) => (["start", "end", "symbol"].includes(key) ? undefined : value));

/** The result must be the same under every answer to each open point that it meets. */
function evaluateSteadily(body: ir.Statement[], engine: Engine): ir.Statement[] {
  const answers = {
    ...engine.answers,
    ...AKAMAI.answers,
    ...Object.fromEntries(FIXED_BY_THE_LANGUAGE.map((point) => [point, usualAnswer(point)])),
  };
  const open = new Map<Unknown, Span>();
  const result = evaluate(body, engine, answers, open);
  const isSameUnder = (rival: Answers): boolean => {
    try {
      return spelling(evaluate(body, engine, { ...answers, ...rival })) === spelling(result);
    } catch (error) {
      if (error instanceof Refusal) return false;
      throw error;
    }
  };
  for (const [point, at] of open) {
    if (
      answersTo(point)
        .slice(1)
        .every((answer) => isSameUnder({ [point]: answer }))
    )
      continue;
    throw refusal(
      engine,
      at,
      `needs this worked out while building, but it is not known whether ${describeAnswer(point, usualAnswer(point))}`,
      `Write the result out, or answer \`${point}\` in a target file.`,
    );
  }
  return result;
}

export function flatten(body: ir.Statement[], engine: Engine): Fitted {
  try {
    const evaluated = evaluateSteadily(withoutAlt(body, engine), engine);
    return { body: hasQuirk(engine, "no-nesting") ? unnest(evaluated, engine) : evaluated, problems: [] };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { body: [], problems: [error.problem] };
  }
}
