import { type Diagnostic, isError } from "../../grammar/diagnostics/diagnostic.js";
import type { CommonFlags } from "../launch/options.js";
import { Reporter } from "../report/reporter.js";

/** Makes a function that prints a request's diagnostics. The warnings of a compilation come once, not with every request. */
export function requestLog(flags: CommonFlags): (diagnostics: Diagnostic[]) => void {
  const printed = new WeakSet<Diagnostic>();
  return (diagnostics) => {
    const fresh = diagnostics.filter((each) => isError(each) || !printed.has(each));
    if (fresh.length === 0) return;
    for (const each of fresh) printed.add(each);
    const reporter = new Reporter(flags);
    reporter.add(fresh);
    void reporter.flush();
  };
}
