/** Turns what a survey found into a target file, and into a summary for its user. */
import { AKAMAI } from "../../../grammar/esi/targets/akamai.js";
import { type EngineLimits, isBasic } from "../../../grammar/esi/targets/engine.js";
import {
  engineOf,
  TARGET_FILE_VERSION,
  type TargetFile,
  type TargetName,
} from "../../../grammar/esi/targets/targets.js";
import { POINTS } from "../../../grammar/esi/unknowns.js";
import { UNASKED_FEATURES } from "./features.js";
import { UNASKED_LIMITS } from "./ladders.js";
import { UNASKED_POINTS } from "./points.js";
import { FEATURE_LISTS } from "./question.js";
import type { Findings, Reach } from "./survey.js";

const reachesOf = ({ reaches }: Findings) => Object.entries(reaches) as [keyof EngineLimits, Reach][];

/** What is undecided stays as it is for `base`. */
export function targetFileOf(findings: Findings, base: TargetName): TargetFile {
  const engine = engineOf(base);
  const lists = FEATURE_LISTS.map((list) => [
    list,
    AKAMAI[list].filter((name) => findings.features.get(name) ?? engine[list].includes(name)),
  ]);
  // Where no limit was met, one of the base's that was passed is lifted. The top rung is no limit of the engine's.
  const limits = reachesOf(findings)
    .filter(([limit, { works, fails }]) => fails || works > (engine.limits[limit] ?? works))
    .map(([limit, { works, fails }]) => [limit, fails ? works : null]);
  return {
    version: TARGET_FILE_VERSION,
    base,
    ...Object.fromEntries(lists),
    limits: Object.fromEntries(limits),
    answers: findings.answers,
  };
}

const MOST_NAMED = 8;

const some = (names: string[]): string =>
  names.slice(0, MOST_NAMED).join(", ") + (names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "");

const describeReach = ({ works, fails }: Reach): string =>
  fails === undefined ? `none up to ${works}` : fails === works + 1 ? `${works}` : `${works} (${fails} is too many)`;

export function summaryOf(findings: Findings, base: TargetName): string[] {
  const { features, answers, doubts, moot } = findings;
  const engine = engineOf(base);
  const lines = [`Answered ${Object.keys(answers).length} of ${POINTS.length} points.`];
  if (moot.length > 0) lines[0] += ` The engine lacks the features for ${moot.length} more.`;
  for (const list of FEATURE_LISTS) {
    const lacking = AKAMAI[list].filter((name) => features.get(name) === false);
    if (lacking.length > 0)
      lines.push(`Lacks ${list}: ${lacking.length === AKAMAI[list].length ? "all" : some(lacking)}`);
  }
  const limits = reachesOf(findings).map(([limit, reach]) => `${limit} ${describeReach(reach)}`);
  if (limits.length > 0) lines.push(`Limits: ${limits.join(", ")}`);
  const disputed = POINTS.filter(
    (point) => answers[point] && answers[point] !== (engine.answers[point] ?? answers[point]),
  );
  if (disputed.length > 0)
    lines.push(`Unlike ${base}: ${disputed.map((point) => `${point} is ${answers[point]}`).join(", ")}`);

  const byReason = new Map<string, string[]>();
  for (const subject of [...doubts.keys()].sort()) {
    const reason = doubts.get(subject) as string;
    byReason.set(reason, [...(byReason.get(reason) ?? []), subject]);
  }
  if (byReason.size > 0) lines.push(`Left open, or as for ${base}:`);
  for (const [reason, subjects] of byReason) lines.push(`  ${some(subjects)}: ${reason}`);
  lines.push(
    "Not asked:",
    ...Object.entries({ ...UNASKED_POINTS, ...UNASKED_LIMITS }).map(([name, reason]) => `  ${name}: ${reason}`),
    ...Object.entries(UNASKED_FEATURES).map(([name, { reason }]) => `  \`${name}\`: ${reason}`),
    `  quirks and the attributes of \`include\`: they stay as for ${base}`,
  );
  if (doubts.has("`include`"))
    lines.push(
      "No fragment was included. If the engine cannot follow a relative `src`, write the pages with `--src-prefix`.",
    );
  if (features.get("assign") === false && !isBasic(engine))
    lines.push(`This engine has no \`assign\`, unlike ${base}. Name the one that it is most like with \`--target\`.`);
  return lines;
}
