import { literal } from "../core/build.js";
import type * as core from "../core/nodes.js";
import type { Operation } from "../core/source.js";
import { GLOBAL_CONSTANTS } from "../library/globals.js";

/** A name that no file declares. */
export const globalOperand = (name: string, compute: (operation: Operation) => core.Operand): core.Operand =>
  Object.hasOwn(GLOBAL_CONSTANTS, name) ? literal(GLOBAL_CONSTANTS[name]) : compute({ name: "global", global: name });
