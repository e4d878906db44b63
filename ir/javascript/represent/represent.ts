/** Decides how the typed core is to be held at the edge, or refuses. It changes nothing in the program. */

import type { Problem } from "../../../grammar/diagnostics/diagnostic.js";
import type { Translation } from "../../lowering/regex/translate.js";
import { walkExpressions, walkStatements } from "../../tree/walk.js";
import type { Effects } from "../analysis/access.js";
import { Timeline } from "../analysis/timeline.js";
import type * as core from "../core/nodes.js";
import type * as typed from "../core/typed.js";
import type { Parts } from "../core/walk.js";
import { forEachPart, walk } from "../core/walk.js";
import { sharedWhileGrowing } from "./holders.js";
import type { Layouts } from "./layouts.js";
import { chooseLayouts } from "./layouts.js";
import type { Step } from "./placement.js";
import { forwardedSteps } from "./placement.js";
import { translateSearches } from "./regexes.js";

export interface Representation {
  layouts: Layouts;
  /** The variables that live in a list at the top level. A function can read the page's others, and nothing more. */
  boxed: ReadonlySet<core.Binding>;
  forwarded: ReadonlyMap<core.Binding, Step>;
  translations: ReadonlyMap<typed.Search, Translation | undefined>;
  effects: Effects;
  /** Nothing stops a page, so one that may set its status has to keep a failure for its end. */
  setsStatus: boolean;
  /** An evaluated fragment shares the page's variables, so those get a prefix and keep their names. */
  hasEval: boolean;
}

function boxedVariables({ page }: typed.Program, routines: typed.Routine[]): Set<core.Binding> {
  const boxed = new Set<core.Binding>();
  for (const routine of routines) {
    const parts: Parts<typed.Operation> = {
      operand: ({ binding }) => binding && binding.owner !== routine && binding.owner !== page && boxed.add(binding),
      target: (binding) => binding.owner !== routine && boxed.add(binding),
    };
    walk(routine.body, (node) => forEachPart(node, parts));
  }
  return boxed;
}

/** The names of the calls and the tags by which the program reaches the edge, and any raw ESI. */
function edgeUses(timeline: Timeline): string[] {
  const names: string[] = [];
  for (const { node } of timeline.steps) {
    const operation = node.kind === "compute" ? node.operation : undefined;
    if (operation?.name === "builtin" || operation?.name === "fetch")
      names.push(operation.name === "fetch" ? `<esi:${operation.tag}` : operation.builtin);
    if (operation?.name !== "esi") continue;
    walkStatements(
      operation.body,
      (each) => void names.push(each.type === "Raw" ? each.text : each.type === "Fetch" ? `<esi:${each.tag}` : ""),
    );
    walkExpressions(operation.body, (each) => each.type === "Call" && names.push(each.name));
  }
  return names;
}

/** There is no representation after an error. */
export function represent(program: typed.Program): { representation?: Representation; problems: Problem[] } {
  const [timeline, routines, problems] = [new Timeline(program), [program.page, ...program.functions], [] as Problem[]];
  const translations = translateSearches(timeline, problems);
  if (problems.length > 0) return { problems };
  const [layouts, boxed, uses] = [
    chooseLayouts(timeline, routines),
    boxedVariables(program, routines),
    edgeUses(timeline),
  ];
  for (const shape of sharedWhileGrowing(routines, timeline, boxed)) layouts.require(shape, { isBoxed: true });
  const hasEval = uses.some((each) => each.includes("<esi:eval"));
  const setsStatus = hasEval || uses.some((each) => /set_response_code|set_redirect/.test(each));
  const forwarded = forwardedSteps(routines, timeline);
  return {
    representation: { layouts, boxed, forwarded, translations, effects: timeline.effects, setsStatus, hasEval },
    problems,
  };
}
