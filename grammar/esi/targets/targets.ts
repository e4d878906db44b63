/** The engines that a user can name, or describe in a target file. */

import { quoted, Refusal } from "../../diagnostics/diagnostic.js";
import { invalidTargetFile } from "../../diagnostics/files.js";
import { closest, didYouMean } from "../../diagnostics/suggest.js";
import { EDGE_LIMITS } from "../../limits.js";
import { FILE_START } from "../../source/span.js";
import { answersTo, POINTS, type Unknown } from "../unknowns.js";
import { isEsiName } from "../variables.js";
import { AKAMAI } from "./akamai.js";
import { ESI_1, FASTLY_VCL, TRAFFIC_SERVER, VARNISH } from "./basic.js";
import type { Engine, EngineLimits } from "./engine.js";
import { FASTLY } from "./fastly.js";
import { QUIRKS } from "./quirks.js";

const ENGINES = {
  akamai: AKAMAI,
  fastly: FASTLY,
  "fastly-vcl": FASTLY_VCL,
  varnish: VARNISH,
  trafficserver: TRAFFIC_SERVER,
  "esi-1.0": ESI_1,
} satisfies Record<string, Engine>;

export type TargetName = keyof typeof ENGINES;
export const TARGETS = Object.keys(ENGINES) as TargetName[];
export const TARGET_FILE_VERSION = 1;

/** What it leaves out is as for `base`, which is `akamai` by default. `limits` and `answers` add to those of `base`. */
export interface TargetFile extends Partial<Omit<Engine, "limits">> {
  version: typeof TARGET_FILE_VERSION;
  base?: TargetName;
  /** `null` lifts one that `base` has. */
  limits?: { [Limit in keyof EngineLimits]?: number | null };
}

export type Target = TargetName | TargetFile;

export const isTargetName = (name: unknown): name is TargetName => TARGETS.includes(name as TargetName);

/** Each list, with all that jslite knows for it. */
const LISTS: ReadonlyMap<string, readonly string[]> = new Map([
  ...(["tags", "attributes", "operators", "functions", "variables"] as const).map((key) => [key, AKAMAI[key]] as const),
  ["quirks", Object.keys(QUIRKS)],
]);
const LIMIT_NAMES = ["sourceBytes", "includes", "includeDepth", "callDepth", "nameLength"];
const KEYS = ["version", "name", "base", ...LISTS.keys(), "limits", "answers"];

export interface TargetMistake {
  /** The keys and indexes that lead to it. */
  path: (string | number)[];
  message: string;
  hint: string;
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function notOneOf(
  path: TargetMistake["path"],
  what: string,
  given: unknown,
  known: readonly string[],
): TargetMistake[] {
  if (known.includes(given as string)) return [];
  const hint = didYouMean(closest(String(given), known), `Choose from ${known.join(", ")}.`);
  return [{ path, message: `There is no ${what} ${quoted(String(given))}`, hint }];
}

/** An engine may have variables that jslite has not heard of, so any name will do. */
function notVariable(path: TargetMistake["path"], name: string): TargetMistake[] {
  if (isEsiName(name) || name === "HTTP_*") return [];
  const hint = didYouMean(
    closest(name, AKAMAI.variables),
    "Write letters, digits and `_`, or `HTTP_*` for all headers.",
  );
  return [{ path, message: `${quoted(name)} is not the name of a variable`, hint }];
}

function mistakesOfKey(key: string, value: unknown): TargetMistake[] {
  const needs = (hint: string, ...inner: string[]): TargetMistake[] => [
    { path: [key, ...inner], message: `This is not a valid \`${inner[0] ?? key}\``, hint },
  ];
  if (key === "base") return notOneOf([key], "target", value, TARGETS);
  if (key === "name") return typeof value === "string" ? [] : needs("Write a string.");
  const known = LISTS.get(key);
  if (known) {
    if (!Array.isArray(value) || value.some((item) => typeof item !== "string"))
      return needs("Write a list of strings.");
    return value.flatMap((name, at) =>
      key === "variables" ? notVariable([key, at], name) : notOneOf([key, at], key.slice(0, -1), name, known),
    );
  }
  if (key !== "limits" && key !== "answers") return notOneOf([key], "key", key, KEYS);
  if (!isRecord(value)) return needs("Write an object.");
  return Object.entries(value).flatMap(([name, given]) => {
    const unknown = notOneOf(
      [key, name],
      key === "limits" ? "limit" : "point",
      name,
      key === "limits" ? LIMIT_NAMES : POINTS,
    );
    if (unknown.length > 0) return unknown;
    if (key === "answers") return notOneOf([key, name], "answer", given, answersTo(name as Unknown));
    const isLimit = given === null || (Number.isInteger(given) && (given as number) >= 0);
    return isLimit ? [] : needs("Write a whole number, or `null` for no limit.", name);
  });
}

export function targetMistakes(target: unknown): TargetMistake[] {
  if (!isRecord(target)) return notOneOf([], "target", target, TARGETS);
  if (target.version !== TARGET_FILE_VERSION) {
    const hint = `This jslite reads version ${TARGET_FILE_VERSION}. \`jslite probe\` writes such a file.`;
    return [{ path: ["version"], message: `A target needs \`"version": ${TARGET_FILE_VERSION}\``, hint }];
  }
  return Object.entries(target).flatMap(([key, value]) => (value === undefined ? [] : mistakesOfKey(key, value)));
}

/** Throws a `Refusal` for what is not a target. */
export function engineOf(target: Target = "akamai"): Engine {
  if (isTargetName(target)) return ENGINES[target];
  const [mistake] = targetMistakes(target);
  if (mistake) throw new Refusal(invalidTargetFile(FILE_START, mistake.message, mistake.hint));
  const base: Engine = ENGINES[target.base ?? "akamai"];
  const given = Object.fromEntries(Object.entries(target).filter(([, value]) => value !== undefined));
  const limits: EngineLimits = Object.fromEntries(
    Object.entries({ ...base.limits, ...target.limits }).flatMap(([name, most]) =>
      most === null ? [] : [[name, most]],
    ),
  );
  if (target.answers?.["call-depth"] === "shallow") limits.callDepth ??= EDGE_LIMITS.callDepth;
  return {
    ...base,
    ...given,
    limits,
    answers: { ...base.answers, ...target.answers },
  };
}
