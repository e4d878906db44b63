/** From the source core to the typed core: each function once for each set of types that needs different code. */

import type { Problem } from "../../../grammar/diagnostics/diagnostic.js";
import { isError, Refusal } from "../../../grammar/diagnostics/diagnostic.js";
import { overLimit } from "../../../grammar/diagnostics/syntax.js";
import type * as source from "../core/source.js";
import type * as typed from "../core/typed.js";
import { jump, labelled } from "./branches.js";
import type { Context, InferOptions } from "./context.js";
import { failPage } from "./failures.js";
import { createInstance, runInstance, thrownFlag } from "./instances.js";
import { Inference } from "./statements.js";
import { constant } from "./values.js";

function runPage(cx: Context): void {
  const work = (): void => {
    cx.frozen.clear();
    cx.perform({ name: "copy" }, [constant(cx, false)], thrownFlag(cx));
    labelled(cx, (end) => {
      const onThrow = (): never => {
        failPage(cx, "code", "threw an error");
        return jump(cx, end);
      };
      cx.within({ onThrow }, () => cx.run(cx.program.page.body));
    });
  };
  runInstance(cx, cx.page, work, { onReturn: () => cx.unreachable(), onThrow: () => cx.unreachable() });
}

/** Walks whatever has lost its footing, the page last, until nothing has. */
function settle(cx: Context): void {
  const { queue, page } = cx;
  while (queue.size > 0) {
    for (const instance of queue) if (instance !== page && !cx.isExhausted) instance.work();
    if (cx.isExhausted)
      throw new Refusal(
        overLimit(
          page.site,
          "Working out the types of this program goes past the limit on effort",
          "Split it into several pages, or give fewer kinds of value to each function.",
        ),
      );
    if (queue.has(page)) page.work();
  }
}

/** There is no program after an error. */
export function infer(
  program: source.Program,
  options: InferOptions,
): { program?: typed.Program; problems: Problem[] } {
  const cx = new Inference(program, options);
  cx.page = createInstance(cx, "", undefined, () => runPage(cx));
  try {
    settle(cx);
  } catch (error) {
    if (error instanceof Refusal) return { problems: [error.problem] };
    throw error;
  }
  const reached = new Set([cx.page]);
  for (const instance of reached) for (const callee of instance.callees) reached.add(callee);
  const problems = [...reached].flatMap((instance) => instance.problems);
  const [page, ...functions] = [...reached].map(({ routine }) => routine);
  return { program: problems.some(isError) ? undefined : { page, functions, isWatched: false }, problems };
}
