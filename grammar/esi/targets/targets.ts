/** The engines that a user can name, or describe in a target file. */

import { quoted, Refusal } from "../../diagnostics/diagnostic.js";
import { invalidTargetFile } from "../../diagnostics/files.js";
import { closest, didYouMean } from "../../diagnostics/suggest.js";
import { EDGE_LIMITS } from "../../limits.js";
import { FILE_START } from "../../source/span.js";
import { answersTo, POINTS, type Unknown } from "../unknowns.js";
import { AKAMAI } from "./akamai.js";
import { ESI_1, TRAFFIC_SERVER, VARNISH } from "./basic.js";
import type { Engine } from "./engine.js";
import { FASTLY } from "./fastly.js";
import { QUIRKS } from "./quirks.js";

const ENGINES = {
  akamai: AKAMAI,
  fastly: FASTLY,
  varnish: VARNISH,
  trafficserver: TRAFFIC_SERVER,
  "esi-1.0": ESI_1,
} satisfies Record<string, Engine>;

export type TargetName = keyof typeof ENGINES;
export const TARGETS = Object.keys(ENGINES) as TargetName[];
export const TARGET_FILE_VERSION = 1;

/** What it leaves out is as for `base`, which is `akamai` by default. `limits` and `answers` add to those of `base`. */
export interface TargetFile extends Partial<Engine> {
  version: typeof TARGET_FILE_VERSION;
  base?: TargetName;
}

export type Target = TargetName | TargetFile;

export const isTargetName = (name: unknown): name is TargetName => TARGETS.includes(name as TargetName);

const LISTS = ["tags", "attributes", "operators", "functions", "variables", "quirks"];
const LIMIT_NAMES = ["sourceBytes", "includes", "includeDepth", "callDepth", "nameLength"];
const KEYS = ["version", "name", "base", ...LISTS, "limits", "answers"];

export interface TargetMistake {
  /** The keys that lead to it. */
  path: string[];
  message: string;
  hint: string;
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function notOneOf(path: string[], what: string, given: unknown, known: readonly string[]): TargetMistake[] {
  if (known.includes(given as string)) return [];
  const hint = didYouMean(closest(String(given), known), `Choose from ${known.join(", ")}.`);
  return [{ path, message: `There is no ${what} ${quoted(String(given))}`, hint }];
}

function mistakesOfKey(key: string, value: unknown): TargetMistake[] {
  const needs = (hint: string, ...inner: string[]): TargetMistake[] => [
    { path: [key, ...inner], message: `This is not a valid \`${inner[0] ?? key}\``, hint },
  ];
  if (key === "base") return notOneOf([key], "target", value, TARGETS);
  if (key === "name") return typeof value === "string" ? [] : needs("Write a string.");
  if (LISTS.includes(key)) {
    if (!Array.isArray(value) || value.some((item) => typeof item !== "string"))
      return needs("Write a list of strings.");
    return key === "quirks" ? value.flatMap((quirk) => notOneOf([key], "quirk", quirk, Object.keys(QUIRKS))) : [];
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
    return Number.isInteger(given) && (given as number) >= 0 ? [] : needs("Write a whole number.", name);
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
  const implied = target.answers?.["call-depth"] === "shallow" ? { callDepth: EDGE_LIMITS.callDepth } : {};
  return {
    ...base,
    ...given,
    limits: { ...implied, ...base.limits, ...target.limits },
    answers: { ...base.answers, ...target.answers },
  };
}
