/** Level 3. It needs no analysis, so it runs before the pass manager starts. */

import { foldLiterals } from "../../tree/fold-literals.js";
import type * as ir from "../../tree/nodes.js";
import { mapOwnExpressions, rewriteStatements } from "../../tree/rewrite.js";

export const foldLiteralsPass = (body: ir.Statement[]): ir.Statement[] =>
  rewriteStatements(body, (node) => mapOwnExpressions(node, foldLiterals));
