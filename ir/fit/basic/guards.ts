/**
 * A guard says for which requests something happens. It is a binary decision diagram over questions that only the edge
 * can answer, so guards that mean the same are the same object, and one that can never hold is `false`.
 */
import type * as ir from "../../tree/nodes.js";
import { MOST } from "./refusal.js";

export interface Question {
  /** Earlier questions are asked first. */
  rank: number;
  /** Whether a test holds, or whether an include fails. */
  subject: ir.Expression | ir.Fetch;
}

export interface Decision {
  id: number;
  question: Question;
  yes: Guard;
  no: Guard;
}

export type Guard = boolean | Decision;

const idOf = (guard: Guard): number => (typeof guard === "boolean" ? Number(guard) : guard.id);

export const firstQuestion = (guard: Guard): Question | undefined =>
  typeof guard === "boolean" ? undefined : guard.question;

/** What is left of a guard after an answer to a question that comes no later than its first. */
const given = (guard: Guard, question: Question, answer: boolean): Guard =>
  typeof guard === "boolean" || guard.question !== question ? guard : answer ? guard.yes : guard.no;

export class Guards {
  private readonly questions = new Map<unknown, Question>();
  private readonly decisions = new Map<string, Decision>();
  private readonly results = new Map<string, Guard>();

  constructor(private readonly tooMany: () => never) {}

  /** The rank that the next new question gets. */
  get nextRank(): number {
    return this.questions.size;
  }

  /** The same key gives the same question. */
  ask(key: unknown, subject: Question["subject"]): Guard {
    const question = this.questions.get(key) ?? { rank: this.nextRank, subject };
    if (this.questions.set(key, question).size > MOST.tests) this.tooMany();
    return this.decision(question, true, false);
  }

  private decision(question: Question, yes: Guard, no: Guard): Guard {
    if (yes === no) return yes;
    const key = `${question.rank} ${idOf(yes)} ${idOf(no)}`;
    const decision = this.decisions.get(key) ?? { id: this.decisions.size + 2, question, yes, no };
    this.decisions.set(key, decision);
    return decision;
  }

  private choose(test: Guard, yes: Guard, no: Guard): Guard {
    if (typeof test === "boolean") return test ? yes : no;
    if (yes === no) return yes;
    if (yes === true && no === false) return test;
    const key = `${test.id} ${idOf(yes)} ${idOf(no)}`;
    const known = this.results.get(key);
    if (known !== undefined) return known;
    let { question } = test;
    for (const other of [firstQuestion(yes), firstQuestion(no)])
      if (other && other.rank < question.rank) question = other;
    const branch = (answer: boolean): Guard =>
      this.choose(given(test, question, answer), given(yes, question, answer), given(no, question, answer));
    const result = this.decision(question, branch(true), branch(false));
    if (this.results.set(key, result).size > MOST.guardSteps) this.tooMany();
    return result;
  }

  and(left: Guard, right: Guard): Guard {
    return left === right ? left : this.choose(left, right, false);
  }

  or(left: Guard, right: Guard): Guard {
    return this.choose(left, true, right);
  }

  without(guard: Guard, excluded: Guard): Guard {
    return guard !== excluded && this.choose(excluded, false, guard);
  }

  not(guard: Guard): Guard {
    return this.without(true, guard);
  }

  /** What is left of a guard after the answer to a question. */
  answered(guard: Guard, question: Question, answer: boolean): Guard {
    if (typeof guard === "boolean" || guard.question.rank >= question.rank) return given(guard, question, answer);
    const key = `${guard.id} ${question.rank} ${answer}`;
    const result =
      this.results.get(key) ??
      this.decision(
        guard.question,
        this.answered(guard.yes, question, answer),
        this.answered(guard.no, question, answer),
      );
    this.results.set(key, result);
    return result;
  }

  /** The guard without the questions about includes from a rank on: if none of them fails, or if any may. */
  settleFailures(guard: Guard, fromRank: number, mayFail: boolean, done = new Map<Guard, Guard>()): Guard {
    if (typeof guard === "boolean") return guard;
    const known = done.get(guard);
    if (known !== undefined) return known;
    const { question } = guard;
    const [yes, no] = [guard.yes, guard.no].map((each) => this.settleFailures(each, fromRank, mayFail, done));
    const isSettled = question.subject.type === "Fetch" && question.rank >= fromRank;
    const result = !isSettled ? this.decision(question, yes, no) : mayFail ? this.or(yes, no) : no;
    done.set(guard, result);
    return result;
  }
}
