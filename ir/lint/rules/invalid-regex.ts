import { invalidRegex } from "../../../grammar/diagnostics/compile.js";
import { stringValue } from "../../../grammar/js/ast-queries.js";
import { isMatch } from "../../../grammar/operators.js";
import { esiRegexError } from "../../../grammar/regex.js";
import type { BuiltinRule } from "../rule.js";

/** Patterns that are strings. The compiler itself checks regex literals. */
export const invalidRegexRule: BuiltinRule = (_, report) => ({
  Binary({ operator, operands }) {
    for (const operand of isMatch(operator) ? operands.slice(1) : []) {
      const error = esiRegexError(stringValue(operand) ?? "");
      if (error) report(invalidRegex(operand, error));
    }
  },
});
