/** Generated code fails loudly, with status 500 and the place in the source, where it cannot keep JavaScript's meaning. */

import type { Sources } from "../../grammar/source/sources.js";
import type { Span } from "../../grammar/source/span.js";
import { publicName, respond } from "../lowering/tags.js";
import { assign, dictionary, ifThen, integer, text, variable } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import type { Lowering } from "./context.js";

/** Nothing stops a page, so one that may set its status later has to repeat the failure at its end. */
const maySetStatus = ({ scopes }: Lowering): boolean =>
  scopes.hasEval || ["set_response_code", "set_redirect"].some((name) => scopes.functionNames.count(name) > 0);

function failureMessage(sources: Sources, at: Span, what: string, problem: string): ir.Text {
  const { file, line, column } = sources.locate(at);
  return text(at, `jslite: the ${what} at ${publicName(file)}:${line}:${column} ${problem}`);
}

export function failLoudly(cx: Lowering, at: Span, what: string, problem: string): ir.Statement[] {
  const message = failureMessage(cx.options.sources, at, what, problem);
  if (!maySetStatus(cx)) return [respond(message)];
  cx.failures ??= cx.scopes.names.fresh("jsl_failure");
  // A key, because a plain assignment in a function would stay there.
  return [assign(at, cx.failures, message, integer(at, 0))];
}

export function withFailureReport({ failures, program }: Lowering, body: ir.Statement[]): ir.Statement[] {
  if (!failures) return body;
  const at = { start: program.entry.program.start, end: program.entry.program.start };
  const message = variable(at, failures, integer(at, 0));
  return [assign(at, failures, dictionary(at, [])), ...body, ifThen(message, [respond(message)])];
}
