/** Repeats a run under the other answers to the open points that it met. */

import { type Problem, quoted } from "../../grammar/diagnostics/diagnostic.js";
import { dependsOnAnswer } from "../../grammar/diagnostics/esi.js";
import { type Answer, answersTo, type Unknown } from "../../grammar/esi/unknowns.js";
import type { Span } from "../../grammar/source/span.js";
import { decode } from "./bytes.js";

export interface Outcome {
  /** Undefined if the page failed. */
  body: string | undefined;
  status: number;
  headers: [name: string, value: string][];
  /** Where each open point was met. */
  unknowns: ReadonlyMap<Unknown, ReadonlyMap<number, Span>>;
}

/** Another answer to one point, everywhere or only at the place that starts at `onlyAt`. */
export interface Rival {
  point: Unknown;
  answer: Answer;
  onlyAt?: number;
}

/** Each costs a run. */
const MOST_PLACES = 32;
const SHOWN_BYTES = 30;

function changeOfHeaders(usual: Outcome, other: Outcome): string {
  const valuesOf = ({ headers }: Outcome, wanted: string): string[] =>
    headers.flatMap(([name, value]) => (name === wanted ? [value] : []));
  const shown = (values: string[]): string =>
    values.length === 0 ? "absent" : values.map((value) => (value ? quoted(decode(value)) : "empty")).join(", ");
  for (const [name] of [...usual.headers, ...other.headers]) {
    const [before, after] = [valuesOf(usual, name), valuesOf(other, name)];
    if (JSON.stringify(before) !== JSON.stringify(after))
      return `the header ${quoted(name)} is ${shown(after)} and not ${shown(before)}`;
  }
  return "the headers come in another order";
}

function changeOf(usual: Outcome, other: Outcome): string | undefined {
  if (usual.body === undefined || other.body === undefined)
    return usual.body === other.body
      ? undefined
      : other.body === undefined
        ? "the page fails"
        : "the page does not fail";
  if (usual.status !== other.status) return `the status is ${other.status} and not ${usual.status}`;
  if (JSON.stringify(usual.headers) !== JSON.stringify(other.headers)) return changeOfHeaders(usual, other);
  if (usual.body === other.body) return undefined;
  let same = 0;
  while (usual.body[same] === other.body[same]) same++;
  const from = Math.max(same - SHOWN_BYTES / 3, 0);
  const shown = (body: string): string =>
    body.length > from ? quoted(decode(body.slice(from, from + SHOWN_BYTES))) : "nothing";
  return `the body has ${shown(other.body)} and not ${shown(usual.body)}`;
}

export async function findDependences(usual: Outcome, repeat: (rival: Rival) => Promise<Outcome>): Promise<Problem[]> {
  const problems: Problem[] = [];
  const culprit = async (rival: Rival, places: Span[]): Promise<Span> => {
    for (const place of places.length > 1 ? places.slice(0, MOST_PLACES) : [])
      if (changeOf(usual, await repeat({ ...rival, onlyAt: place.start }))) return place;
    return places[0];
  };
  for (const [point, places] of usual.unknowns) {
    for (const answer of answersTo(point).slice(1)) {
      const change = changeOf(usual, await repeat({ point, answer }));
      if (!change) continue;
      problems.push(dependsOnAnswer(await culprit({ point, answer }, [...places.values()]), point, answer, change));
      break;
    }
  }
  return problems;
}
