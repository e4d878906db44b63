// Compares programs of the javascript dialect with Node.
import { printEsi } from "../../emit/esi.ts";
import { AKAMAI } from "../../grammar/esi/targets/akamai.ts";
import { answersTo } from "../../grammar/esi/unknowns.ts";
import { run } from "../../index.ts";
import { optimize } from "../../ir/optimize/optimize.ts";
import { DISPUTED } from "./answers.js";
import { hideLiterals } from "./hide-literals.js";
import { inNode, REQUEST } from "./node.js";
import { DIRECTIVE, isReallyMet, sourceOf, stageThatDiffers, throughStages } from "./stages.js";

export { DIRECTIVE, inNode, REQUEST };

/** Values that the compiler cannot know: 5, 0, -7, `Hello` and `''`. */
export const UNKNOWNS =
  "const n = parseInt(QUERY_STRING.n, 10) | 0, z = parseInt(QUERY_STRING.z, 10) | 0, m = parseInt(QUERY_STRING.m, 10) | 0, s = QUERY_STRING.s ?? '', e = QUERY_STRING.empty ?? '';\n";

const serious = ({ diagnostics }) => diagnostics.filter(({ severity }) => severity !== "note");

const describe = ({ code, line, column, message }) => `${code} at ${line - 1}:${column}: ${message}`;

/** The ESI at each level, from one lowering, which takes most of the time and is the same for them all. */
function builds(program, levels) {
  const { compilation, lowered } = throughStages(program);
  if (compilation.failed) return { refusal: compilation.diagnostics().find(({ severity }) => severity === "error") };
  const options = { keep: [], generated: lowered.generated, engine: AKAMAI, measure: (body) => printEsi(body).length };
  return { codes: levels.map((level) => printEsi(optimize(lowered.body, { ...options, level }).body)) };
}

async function firstDifference(codes, levels, targets, body) {
  const isPaired = targets.length === levels.length;
  for (const [at, code] of codes.entries())
    for (const target of isPaired ? [targets[at]] : code === codes[at - 1] ? [] : targets) {
      const response = await run(code, { ...REQUEST, target });
      if (response.body !== body || response.status !== 200)
        return `at level ${levels[at]}: ${JSON.stringify(response.body)} for ${JSON.stringify(body)} ${serious(response)[0]?.message ?? ""}`;
    }
  return undefined;
}

/**
 * `match`; `refused`; `warned` of a limit that is really met; `throws`, where Node does and the run says so; or `differs`.
 * The program is a page's text, or files by their names. The output of each level is run under each of the `targets`, or
 * under its own if they are as many. With `trustsMatch`, a program that prints what Node prints is not asked for
 * warnings, which halves the time.
 */
export async function compareOnce(program, { levels = [0, 7, 9], targets = [undefined], trustsMatch = false } = {}) {
  const { refusal, codes } = builds(program, levels);
  if (refusal) return { outcome: "refused", detail: describe(refusal) };
  const { body, thrown } = inNode(program);
  const difference = thrown ? `Node throws ${thrown[0]}` : await firstDifference(codes, levels, targets, body);
  if (!difference && trustsMatch) return { outcome: "match" };
  const { text, options } = sourceOf(program);
  const complaints = serious(await run(text, { ...options, level: 0, ...REQUEST }));
  const limits = complaints.filter(({ code }) => ["limit-met", "run-limit", "inherited-key"].includes(code));
  const limit = limits.find((each) => !difference || isReallyMet(program, each));
  const error = complaints.find(({ code }) => code === "uncaught-error");
  if (limit) return { outcome: "warned", detail: describe(limit) };
  if (error) return { outcome: thrown ? "throws" : "differs", detail: describe(error) };
  if (!difference) return { outcome: "match" };
  return {
    outcome: "differs",
    detail: `From ${stageThatDiffers(program, body)} on, ${difference} ${limits.map(describe)}`,
  };
}

/** As `compareOnce`. A program that matches must also not differ with its literals hidden. */
export async function compareWithNode(program, options = {}) {
  const result = await compareOnce(program, options);
  if (result.outcome !== "match") return result;
  const hidden = await compareOnce(hideLiterals(program), {
    levels: [9],
    targets: options.targets?.slice(0, 1),
    trustsMatch: true,
  });
  return hidden.outcome === "differs" ? { ...hidden, detail: `With its literals hidden: ${hidden.detail}` } : result;
}

/** The first answer to every open point, the second, the last, and a mix. */
export const RIVAL_TARGETS = [0, 1, -1, undefined].map((at) => ({
  version: 1,
  answers: Object.fromEntries(DISPUTED.map((point, index) => [point, answersTo(point).at(at ?? index % 2)])),
}));
