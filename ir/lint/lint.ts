/** Runs the rules. A new rule is a file in `rules/`, an entry in the catalogue and a line here. */

import type { Fix, Problem } from "../../grammar/diagnostics/diagnostic.js";
import { undefinedVariable } from "../../grammar/diagnostics/lint.js";
import { withoutSuppressed } from "../../grammar/diagnostics/suppressions.js";
import type { Program } from "../../grammar/js/ast.js";
import { type Visitors, walk } from "../../grammar/js/walk.js";
import { type Span, spanOf } from "../../grammar/source/span.js";
import type { BuiltinRule, Subject } from "./rule.js";
import { akamaiLimitRule } from "./rules/akamai-limit.js";
import { ambiguousDefaultRule } from "./rules/ambiguous-default.js";
import { argumentCountRule } from "./rules/argument-count.js";
import { attributeValueRule } from "./rules/attribute-value.js";
import { constReassignedRule } from "./rules/const-reassigned.js";
import { generatedBitwiseRule } from "./rules/generated-bitwise.js";
import { globalWriteRule } from "./rules/global-write.js";
import { invalidRegexRule } from "./rules/invalid-regex.js";
import { legacyOperatorsRule } from "./rules/legacy-operators.js";
import { lostBackslashRule } from "./rules/lost-backslash.js";
import { markupContextRule } from "./rules/markup-context.js";
import { missingFragmentRule } from "./rules/missing-fragment.js";
import { rawFragmentRule } from "./rules/raw-fragment.js";
import { stringArithmeticRule } from "./rules/string-arithmetic.js";
import { undefinedFunctionRule } from "./rules/undefined-function.js";
import { undefinedVariableRule } from "./rules/undefined-variable.js";
import { unescapedInputRule } from "./rules/unescaped-input.js";
import { unevaluatedTextRule } from "./rules/unevaluated-text.js";
import { unknownKeyRule } from "./rules/unknown-key.js";
import { unreachableCodeRule } from "./rules/unreachable-code.js";
import { unrolledLoopRule } from "./rules/unrolled-loop.js";
import { unusedNameRule } from "./rules/unused-name.js";
import { unusedVariableRule } from "./rules/unused-variable.js";
import { uselessEscapeRule } from "./rules/useless-escape.js";

const RULES: readonly BuiltinRule[] = [
  ...[
    undefinedVariableRule,
    undefinedFunctionRule,
    unusedVariableRule,
    unusedNameRule,
    argumentCountRule,
    constReassignedRule,
    globalWriteRule,
  ],
  ...[
    unreachableCodeRule,
    stringArithmeticRule,
    ambiguousDefaultRule,
    uselessEscapeRule,
    invalidRegexRule,
    legacyOperatorsRule,
    generatedBitwiseRule,
  ],
  ...[attributeValueRule, unknownKeyRule, unevaluatedTextRule, lostBackslashRule],
  ...[unescapedInputRule, markupContextRule, missingFragmentRule, rawFragmentRule, akamaiLimitRule, unrolledLoopRule],
];

export interface RuleContext {
  /** The tree of the file being checked. For an ESI page, the JS lite that it decompiles to, with the page's offsets. */
  ast: Program;
  report(at: Span, message: string, details?: { hint?: string; fix?: Fix }): void;
}

/** A rule of the user's own. */
export interface Rule {
  /** The code of its diagnostics. */
  name: string;
  /** A warning by default. */
  severity?: "warning" | "error";
  /** May return visitors, with which the tree is then walked. */
  // biome-ignore lint/suspicious/noConfusingVoidType: a rule that returns nothing should not have to say so
  check(context: RuleContext): Visitors | void;
}

type AnyVisitor = NonNullable<Visitors["enter"]>;

/** Keeps, for each name that is never set, the first use that no comment silences. */
function oncePerName(problems: Problem[], { sources, trees, language }: Subject): Problem[] {
  const uses = problems.filter(({ code }) => code === undefinedVariable.code);
  const first = new Map<string, Problem>();
  for (const use of withoutSuppressed(uses, sources, language === "js" ? trees : undefined))
    if (!first.has(use.message)) first.set(use.message, use);
  return problems.filter(
    (problem) => problem.code !== undefinedVariable.code || first.get(problem.message) === problem,
  );
}

export function lint(subject: Subject, customRules: readonly Rule[] = []): Problem[] {
  const problems: Problem[] = [];
  const report = (problem: Problem): void => void problems.push(problem);
  // The built-in rules share one walk.
  const byType = new Map<string, AnyVisitor[]>();
  for (const rule of RULES) {
    for (const [type, visitor] of Object.entries(rule(subject, report) ?? {}))
      byType.set(type, [...(byType.get(type) ?? []), visitor as AnyVisitor]);
  }
  const js2esiVisitors: Visitors = {
    enter(node, parent) {
      for (const visitor of byType.get(node.type) ?? []) visitor(node, parent);
    },
  };
  // What the other visitors look for is either right or refused in the javascript dialect.
  for (const tree of subject.trees)
    walk(tree, (tree.dialect && unreachableCodeRule(subject, report)) || js2esiVisitors);

  const [ast] = subject.trees;
  for (const rule of customRules) {
    const visitors = rule.check({
      ast,
      report: (at, message, { hint = "", fix } = {}) =>
        report({ code: rule.name, severity: rule.severity ?? "warning", span: spanOf(at), message, hint, fix }),
    });
    if (visitors) walk(ast, visitors);
  }
  return oncePerName(problems, subject);
}
