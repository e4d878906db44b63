import { argumentCount } from "../../../grammar/diagnostics/lint.js";
import { acceptsCount, BUILTINS } from "../../../grammar/esi/builtins.js";
import { targetNames } from "../../../grammar/js/ast-queries.js";
import type { BuiltinRule } from "../rule.js";

export const argumentCountRule: BuiltinRule = ({ scopes }, report) => {
  for (const { call, name } of scopes.otherCalls) {
    const builtin = BUILTINS.get(name);
    if (builtin && !acceptsCount(builtin, call.args.length))
      report(
        argumentCount(call, name, builtin.parameters, [builtin.minimum, builtin.parameters.length], call.args.length),
      );
  }
  for (const { name, node, calls, readsArguments } of scopes.functions) {
    const { parameters } = node;
    const least = parameters.findLastIndex(({ type }) => type !== "Assignment" && type !== "Spread") + 1;
    const most = readsArguments || parameters.at(-1)?.type === "Spread" ? Number.POSITIVE_INFINITY : parameters.length;
    for (const call of calls) {
      if (call.args.length >= least && call.args.length <= most) continue;
      const names = parameters.map(
        (parameter, at) => (targetNames(parameter)[0]?.name ?? "…") + (at < least ? "" : "?"),
      );
      report(argumentCount(call, name, names, [least, most], call.args.length));
    }
  }
  return undefined;
};
