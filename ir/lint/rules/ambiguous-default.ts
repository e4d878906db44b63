import { ambiguousDefault } from "../../../grammar/diagnostics/lint.js";
import { integerValue, lookupRoot, stringValue } from "../../../grammar/js/ast-queries.js";
import { countDefaulted } from "../../bind/defaults.js";
import type { BuiltinRule } from "../rule.js";

export const ambiguousDefaultRule: BuiltinRule = ({ scopes, types, language }, report) => ({
  Binary(node) {
    const [left, right] = node.operands.slice(-2);
    const number = node.operator === "|" && language === "js" ? integerValue(right) : undefined;
    if (number === undefined || !lookupRoot(left)) return;
    const isDefault = countDefaulted(scopes, types, node) === node.operands.length - 1;
    const isNamedKey = left.type === "Member" || (left.type === "Index" && stringValue(left.index) !== undefined);
    if (number === 0 || (isNamedKey && !isDefault)) report(ambiguousDefault(node, isDefault));
  },
});
