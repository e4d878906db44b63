import { WATCH } from "../../grammar/esi/watch.js";
import type { Span } from "../../grammar/source/span.js";
import { assign, call, integer, text } from "./build.js";
import type * as ir from "./nodes.js";

/** The statement by which a build for coverage says that it has come to a place. It sets `variable`, to no purpose. */
export const countStatement = (at: Span, file: string, counter: number, variable: string = WATCH): ir.Statement =>
  assign(at, variable, call(at, WATCH, [text(at, "count"), text(at, file), integer(at, counter)]));
