/** What a question to an engine is, and the pieces from which its page is written. */
import type { EngineLimits } from "../../../grammar/esi/targets/engine.js";
import type { Answer, Unknown } from "../../../grammar/esi/unknowns.js";

/** Stands for a page that the engine gave up on. */
export const FAILS = Symbol("fails");
export type Outcome = string | typeof FAILS;
export type Pattern = Outcome | RegExp;

export const fits = (pattern: Pattern, outcome: Outcome): boolean =>
  pattern instanceof RegExp ? outcome !== FAILS && pattern.test(outcome) : pattern === outcome;

export const FEATURE_LISTS = ["tags", "operators", "functions", "variables"] as const;
export type FeatureList = (typeof FEATURE_LISTS)[number];

export interface Question {
  esi: string;
  /** The features that it rests on, besides the tags, functions and variables that `esi` names. */
  needs?: readonly string[];
}

export interface FeatureQuestion extends Question {
  list: FeatureList;
  /** The features that stand or fall together. */
  names: readonly string[];
  /** Names the page, if the first feature cannot. */
  label?: string;
  has: Pattern;
  /** The outcomes that show its absence. By default all others do. */
  lacks?: readonly Pattern[];
  /** What the summary says of these outcomes, which show neither. */
  unclear?: Readonly<Record<string, string>>;
}

export interface PointQuestion<Point extends Unknown = Unknown> extends Question {
  /** The first that fits is taken. */
  answers: Record<Answer<Point>, Pattern>;
  /** The answer is this header of the response, and not its text. */
  header?: string;
}

/** Pages that ask for more and more of one thing. */
export interface Ladder {
  limit: keyof EngineLimits;
  label: string;
  rungs: readonly number[];
  esi: (rung: number) => string;
  gives: (rung: number) => string;
  /** What a page may give past the limit, if it does not fail. */
  beyond: RegExp;
}

/** What every page must be requested with. */
export const REQUEST = {
  query: "s=hi&e=&p=a%20b&t=a&t=b",
  headers: {
    Cookie: "probe=1",
    Referer: "http://probe.invalid/",
    "Accept-Language": "de",
    "User-Agent": "jslite-probe",
    "X-Jslite-Probe": "1",
  },
} as const;

export const vars = (text: string): string => `<esi:vars>${text}</esi:vars>`;
export const assign = (name: string, value: string): string => `<esi:assign name="${name}" value="${value}"/>`;
export const foreach = (collection: string, body: string): string =>
  `<esi:foreach collection="${collection}">${body}</esi:foreach>`;
export const attempt = (body: string, except: string): string =>
  `<esi:try><esi:attempt>${body}</esi:attempt><esi:except>${except}</esi:except></esi:try>`;
export const define = (name: string, body: string, result?: string): string =>
  `<esi:function name="${name}">${body}${result ? `<esi:return value="${result}"/>` : ""}</esi:function>`;
export const include = (src: string, dca?: string): string =>
  `<esi:include src="${src}"${dca ? ` dca="${dca}"` : ""}/>`;

/** Prints `y` or `n` for each test, so that nothing rests on how a truth value prints. */
export const holds = (...tests: string[]): string =>
  tests
    .map((test) => `<esi:choose><esi:when test="${test}">y</esi:when><esi:otherwise>n</esi:otherwise></esi:choose>`)
    .join("");

/** Prints the values with spaces between them. */
export const show = (...values: string[]): string =>
  values.map((value, at) => assign(`r${at}`, value)).join("") + vars(values.map((_, at) => `$(r${at})`).join(" "));

export const PARTS = {
  text: "part-text.html",
  markup: "part-markup.html",
  scope: "part-scope.html",
  query: "part-query.html",
  assign: "part-assign.html",
  /** No such file is written. */
  absent: "part-absent.html",
  depth: (levels: number): string => `part-depth-${levels}.html`,
} as const;
