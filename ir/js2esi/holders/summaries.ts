/** Remembers which parts of a variable a function may share. Functions that call each other are asked until the answers settle. */
import type { Binding, FunctionInfo } from "../../bind/model.js";
import type { Path } from "../../bind/sharing.js";

export interface Question {
  info: FunctionInfo;
  binding: Binding;
  /** Whether returning a part counts as sharing it. */
  countsResult: boolean;
}

interface Summary {
  question: Question;
  paths: Map<string, Path>;
  /** Those whose answers rest on this one. */
  askers: Set<Summary>;
}

/** A longer path is cut, which shares more. Otherwise `node = node.next` would make them grow for ever. */
const LONGEST_PATH = 3;
const MOST_PATHS = 64;

export class Summaries {
  private readonly known = new Map<Binding, Map<FunctionInfo, Summary[]>>();
  private readonly queue = new Set<Summary>();
  private answering: Summary | undefined;

  constructor(private readonly answer: (question: Question) => Path[]) {}

  /** While another question is being answered, this gives the answer so far, and has that one asked again if it grows. */
  of(question: Question): Path[] {
    const summary = this.summaryOf(question);
    if (this.answering) summary.askers.add(this.answering);
    else for (const next of this.queue) this.update(next);
    return [...summary.paths.values()];
  }

  private summaryOf(question: Question): Summary {
    const { info, binding, countsResult } = question;
    const byFunction = this.known.get(binding) ?? new Map<FunctionInfo, Summary[]>();
    const pair = byFunction.get(info) ?? [];
    this.known.set(binding, byFunction.set(info, pair));
    const at = Number(countsResult);
    if (!pair[at]) {
      pair[at] = { question, paths: new Map(), askers: new Set() };
      this.queue.add(pair[at]);
    }
    return pair[at];
  }

  private update(summary: Summary): void {
    const { paths, askers, question } = summary;
    const before = paths.size;
    this.queue.delete(summary);
    this.answering = summary;
    for (const path of this.answer(question)) {
      const cut = path.slice(0, paths.size < MOST_PATHS ? LONGEST_PATH : 1);
      paths.set(JSON.stringify(cut), cut);
    }
    this.answering = undefined;
    if (paths.size > before) for (const asker of askers) this.queue.add(asker);
  }
}
