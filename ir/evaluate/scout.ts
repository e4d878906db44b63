/**
 * Finds the includes that an edge would request while it waits for the current one. A second machine repeats the page up
 * to that include, and goes on until it meets something that depends on an answer which has not come.
 */
import { runLimit } from "../../grammar/diagnostics/esi.js";
import { BUILTINS } from "../../grammar/esi/builtins.js";
import { DEFAULT_CAPTURES } from "../../grammar/esi/variables.js";
import { FILE_START } from "../../grammar/source/span.js";
import type * as ir from "../tree/nodes.js";
import { someOwnExpression, someStatement, walkStatements } from "../tree/walk.js";
import { type Edge, RunFailure } from "./edge.js";
import { attributeOf } from "./fragments.js";
import type { FetchPause, Machine } from "./machine.js";
import type { Value } from "./values.js";

export type Resumption = { reply: string | ir.Statement[] } | { error: unknown };

/** What has come to one machine from outside so far, in order. */
export interface History {
  answers: Resumption[];
  /** The results of the built-ins that the edge supplies. */
  results: Value[];
}

const stop = (): never => {
  throw new RunFailure(runLimit(FILE_START, "looking ahead", "what is known"), true);
};

/** Any other method may change what a later request gets. */
const isPlainInclude = ({ node, attributes }: FetchPause): boolean =>
  node.tag === "include" && (attributeOf(attributes, "method") ?? "GET").toUpperCase() === "GET";

const mayChangeAList = (node: ir.Expression): boolean =>
  node.type === "Call" && (!BUILTINS.has(node.name) || node.name === "list_delitem");

/** Whether it does more than print and set variables. */
const reachesFar = (node: ir.Statement): boolean =>
  node.type === "Break" ||
  node.type === "Function" ||
  (node.type === "Assign" && node.key !== null) ||
  (node.type === "Fetch" && (node.tag === "eval" || node.attributes.some(({ name }) => name === "method"))) ||
  someOwnExpression(node, mayChangeAList);

/** The variables that are different if `include` fails. Undefined if more than variables may be. */
function atStake(include: ir.Fetch, bodies: ir.Statement[][]): string[] | undefined {
  const holds = (node: ir.Statement): boolean => someStatement([node], (inner) => inner === include);
  const tries: ir.Try[] = [];
  for (const body of bodies)
    walkStatements(body, (node) => void (node.type === "Try" && holds(node) && tries.push(node)));
  // The page's own `try` may stand round the `eval` that brought this one in.
  const isForeign = !bodies[0].some(holds);
  if (isForeign && someStatement(bodies[0], (node) => node.type === "Try" && someStatement([node], isEval)))
    return undefined;
  if (someStatement(tries, reachesFar)) return undefined;
  const names: string[] = [];
  walkStatements(
    tries.flatMap(({ except }) => except ?? []),
    (node) => {
      if (node.type === "Assign") names.push(node.name);
      if (node.type === "Foreach") names.push(node.item);
      if (node.type === "Choose") for (const { matchName } of node.whens) names.push(matchName ?? DEFAULT_CAPTURES);
    },
  );
  return names;
}

const isEval = (node: ir.Statement): boolean => node.type === "Fetch" && node.tag === "eval";

/** `onInclude` hears of each include after the one that the real machine waits for, and says whether to go on. */
export function scout(
  body: ir.Statement[],
  history: History,
  edge: Edge,
  machineOn: (edge: Edge) => Machine,
  onInclude: (pause: FetchPause) => boolean,
): void {
  let calls = 0;
  let isAhead = false;
  const bodies = [body];
  const replaying: Edge = {
    ...edge,
    call(name, args, observer) {
      if (calls < history.results.length) return history.results[calls++];
      // The fragments before it may draw numbers too.
      if (name === "rand" || name === "last_rand") stop();
      return name === "time" || name === "strftime" ? edge.call(name, args, observer) : "";
    },
    // The machine asks this when it reads a variable that a `try` has set.
    unknown: (point, at) => (isAhead && point === "try-scope" ? stop() : edge.unknown(point, at)),
  };
  try {
    const machine = machineOn(replaying);
    const run = machine.run(body);
    let state = run.next();
    for (const answer of history.answers) {
      if ("reply" in answer && typeof answer.reply !== "string") bodies.push(answer.reply);
      state = "reply" in answer ? run.next(answer.reply) : run.throw(answer.error);
    }
    machine.page.doubtful.clear();
    for (; !state.done; state = run.next("")) {
      const pause = state.value;
      if ("output" in pause || !isPlainInclude(pause) || (isAhead && !onInclude(pause))) return;
      isAhead = true;
      const names = attributeOf(pause.attributes, "onerror") === "continue" ? [] : atStake(pause.node, bodies);
      if (!names) return;
      for (const name of names) machine.page.doubtful.set(name, "try-scope");
    }
  } catch {
    // The real machine will come to any true failure. From this timer it would end the process.
  }
}
