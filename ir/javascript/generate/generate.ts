/** From the typed core and its representation to the ESI IR. */

import { LIBRARY_PREFIX } from "../../../grammar/esi/watch.js";
import { respond } from "../../lowering/tags.js";
import { assign, ifThen } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import type * as typed from "../core/typed.js";
import type { Representation } from "../represent/represent.js";
import { defineFunctions } from "./functions.js";
import { withReadableNames } from "./names.js";
import { CodeWriter } from "./statements.js";
import { pendingFailure } from "./text.js";
import type { GenerateOptions } from "./writer.js";

/** `generated` lists the variables and functions that other ESI cannot know. */
export function generate(
  program: typed.Program,
  plan: Representation,
  options: GenerateOptions,
): { body: ir.Statement[]; generated: string[] } {
  const cx = new CodeWriter(program, plan, options);
  const definitions = defineFunctions(cx);
  const page = cx.routineBody(program.page);
  const pending = cx.boxes.has(cx.nameOf("failure", `${LIBRARY_PREFIX}failure`)) && pendingFailure(cx);
  const boxes = [...cx.boxes].map(([name, initial]) => assign(program.page.at, name, initial));
  const whole = [...definitions, ...boxes, ...page, ...(pending ? [ifThen(pending, [respond(pending)])] : [])];
  const { body, generated } = withReadableNames(whole, plan.hasEval ? "page_" : "", options);
  return { body, generated: plan.hasEval ? [] : generated };
}
