import type { Problem } from "../../grammar/diagnostics/diagnostic.js";
import type * as ir from "../tree/nodes.js";

export interface Fitted {
  body: ir.Statement[];
  /** An error says where and why the program cannot be fitted. */
  problems: Problem[];
}
