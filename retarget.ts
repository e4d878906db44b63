/** The stages for an engine other than Akamai's. */
import type { Stages } from "./compile.js";
import { printForEngine } from "./emit/target.js";
import { isError } from "./grammar/diagnostics/diagnostic.js";
import { SourceFile } from "./grammar/source/sources.js";
import { lastAtOrBefore } from "./grammar/source/span.js";
import { fit } from "./ir/fit/fit.js";
import { judge } from "./ir/lint/target/judge.js";
import { parseEsiFile } from "./parser/esi/parse.js";

export const retarget: Stages["retarget"] = {
  fit,
  print: printForEngine,
  /** What is wrong with emitted text for its engine, each at the statement of the source that it came from. */
  judge(code, marks, engine, sources) {
    const file = new SourceFile("", code, 0);
    const { document, problems } = parseEsiFile(file, false, engine);
    return [...problems.filter(isError), ...judge({ file, document }, engine)].map(
      ({ notes: _, fix: __, ...problem }) => {
        const start = marks[lastAtOrBefore(marks, problem.span.start, (mark) => mark.generated)]?.source ?? 0;
        return { ...problem, span: sources.restOfLine(start) };
      },
    );
  },
};
