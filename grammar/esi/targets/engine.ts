/** What an ESI engine has, as data. */
import type { Answers } from "../unknowns.js";
import type { Quirk } from "./quirks.js";

export interface EngineLimits {
  /** The size of a page at which it is rejected. */
  sourceBytes?: number;
  /** The most fragments of one request, levels of fragments, levels of calls, and characters of a name. */
  includes?: number;
  includeDepth?: number;
  callDepth?: number;
  nameLength?: number;
}

export interface Engine {
  /** What messages call it. */
  name: string;
  /** `hidden` stands for `<!--esi … -->`. */
  tags: readonly string[];
  /** The attributes of `include`. */
  attributes: readonly string[];
  operators: readonly string[];
  functions: readonly string[];
  /** `HTTP_*` stands for every request header. */
  variables: readonly string[];
  /** Those that are known. */
  limits: EngineLimits;
  /** A point that is missing here is open. */
  answers: Answers;
  /** Forms that it misreads, by their keys in `quirks.ts`. They are avoided and reported. */
  quirks: readonly Quirk[];
}

/** An engine without variables of its own gets only what is left of a program once that has been evaluated. */
export const isBasic = (engine: Engine): boolean => !engine.tags.includes("assign");

export const hasQuirk = (engine: Engine, quirk: Quirk): boolean => engine.quirks.includes(quirk);

export const hasVariable = ({ variables }: Engine, name: string): boolean =>
  variables.includes(name) || (name.startsWith("HTTP_") && variables.includes("HTTP_*"));

/** Whether `$(name|'text')` gives the text for an empty request variable too. */
export const defaultReplacesEmpty = (engine: Engine): boolean =>
  engine.answers["default-on-empty"] === "replaces" || isBasic(engine);
