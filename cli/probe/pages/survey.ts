/** Puts the questions to an engine, each only if it has the features for it, and draws the conclusions. */
import type { EngineLimits } from "../../../grammar/esi/targets/engine.js";
import type { Answer, Answers, Unknown } from "../../../grammar/esi/unknowns.js";
import { FEATURE_QUESTIONS, UNASKED_FEATURES } from "./features.js";
import { LADDERS } from "./ladders.js";
import { FAILING_PAGE, featurePage, pointPages, rungPage, START_PAGE } from "./pages.js";
import { type AskedPoint, POINT_QUESTIONS } from "./points.js";
import { FAILS, type FeatureQuestion, fits, type Ladder, type Outcome, PARTS, type Question } from "./question.js";
import { excerpt, isSuccess, type Reading, type Received, readReply, type Trouble } from "./replies.js";

export type ReadPage = (page: string) => Promise<Received>;

/** The highest rung that worked, and the one that then did not. */
export interface Reach {
  works: number;
  fails?: number;
}

export interface Findings {
  /** Whether the engine has each. One that is missing here is undecided. */
  features: Map<string, boolean>;
  answers: Answers;
  reaches: { [Limit in keyof EngineLimits]?: Reach };
  /** Why each point, feature or limit was left undecided, unless that is for lack of a feature. */
  doubts: Map<string, string>;
  /** The points that do not arise, since the engine lacks what they are about. */
  moot: Unknown[];
}

/** Nothing could be learned. */
export interface Silence {
  trouble: Trouble;
  reason: string;
}

/** `unread` is a feature whose page did not come, and `odd` one whose page gave something unknown. */
type Presence = "has" | "lacks" | "unread" | "odd";
type Footing = { presence: Presence; need?: string };

const BY_FEATURE = new Map(FEATURE_QUESTIONS.flatMap((question) => question.names.map((name) => [name, question])));

const needsOf = ({ esi, needs = [] }: Question): string[] =>
  [...needs, ...(esi.match(/(?<=<esi:)\w+|(?<=\$)\w+(?=\()/g) ?? [])].filter((name) => BY_FEATURE.has(name));

const describe = (outcome: Outcome): string => (outcome === FAILS ? "failed" : `gave ${excerpt(outcome)}`);
const restsOn = ({ need }: Footing): string => `it rests on \`${need}\`, which is undecided`;

class Survey {
  readonly findings: Findings = { features: new Map(), answers: {}, reaches: {}, doubts: new Map(), moot: [] };
  hasHeard = false;
  private readonly presences = new Map<FeatureQuestion, Promise<Presence>>();

  constructor(
    private readonly read: ReadPage,
    private readonly token: string,
    private readonly failure: Received,
  ) {}

  private async ask(page: string): Promise<Reading> {
    const reading = readReply(page, await this.read(page), this.token, this.failure);
    this.hasHeard ||= "outcome" in reading && reading.outcome !== FAILS;
    return reading;
  }

  private doubt(subject: string, reason: string): undefined {
    this.findings.doubts.set(subject, reason);
  }

  /** The worst of what is known of the features that a question rests on. */
  private async footing(question: Question, own: readonly string[] = []): Promise<Footing> {
    const needs = needsOf(question).filter((name) => !own.includes(name));
    const presences = await Promise.all(needs.map((name) => this.presence(BY_FEATURE.get(name) as FeatureQuestion)));
    const worst = (["lacks", "odd", "unread"] as const).find((presence) => presences.includes(presence));
    return worst ? { presence: worst, need: needs[presences.indexOf(worst)] } : { presence: "has" };
  }

  presence(question: FeatureQuestion): Promise<Presence> {
    const presence = this.presences.get(question) ?? this.findPresence(question);
    this.presences.set(question, presence);
    return presence;
  }

  private async findPresence(question: FeatureQuestion): Promise<Presence> {
    const { names, has, lacks, unclear = {} } = question;
    const decide = (isThere: boolean): Presence => {
      for (const name of names) this.findings.features.set(name, isThere);
      return isThere ? "has" : "lacks";
    };
    const leave = (presence: Presence, reason: string): Presence => this.doubt(`\`${names[0]}\``, reason) ?? presence;
    const footing = await this.footing(question, names);
    if (footing.presence === "lacks") return decide(false);
    if (footing.presence === "odd") return leave("odd", restsOn(footing));
    const page = featurePage(question);
    const reading = await this.ask(page);
    if ("trouble" in reading) return leave("unread", reading.reason);
    const { outcome } = reading;
    if (fits(has, outcome)) return decide(true);
    if (footing.presence === "unread") return leave("odd", restsOn(footing));
    const isAbsent = lacks?.some((pattern) => fits(pattern, outcome)) ?? true;
    if (isAbsent) return decide(false);
    const reason = Object.entries(unclear).find(([text]) => text === outcome)?.[1];
    return leave("odd", reason ?? `${page} ${describe(outcome)}, which does not show whether the engine has it`);
  }

  async answer(point: AskedPoint): Promise<Answer | undefined> {
    for (const [page, question] of pointPages(point)) {
      const footing = await this.footing(question);
      if (footing.presence === "lacks") continue;
      if (footing.presence === "odd") return this.doubt(point, restsOn(footing));
      const reading = await this.ask(page);
      if ("trouble" in reading) return this.doubt(point, reading.reason);
      let { outcome } = reading;
      // A missing feature fails a page too.
      if (outcome === FAILS && footing.presence === "unread") return this.doubt(point, restsOn(footing));
      if (question.header && outcome !== FAILS) {
        if (!reading.headers) return this.doubt(point, "its response was saved without the headers");
        outcome = reading.headers[question.header] ?? "";
      }
      if (question.esi.includes(PARTS.absent) && (await this.servesAnything()))
        return this.doubt(point, `the server answers for ${PARTS.absent}, which should be missing`);
      const known = Object.entries(question.answers).find(([, pattern]) => fits(pattern, outcome));
      return (known?.[0] as Answer) ?? this.doubt(point, `${page} ${describe(outcome)}, which is no known answer`);
    }
    this.findings.moot.push(point);
    return undefined;
  }

  private async servesAnything(): Promise<boolean> {
    const reply = await this.read(PARTS.absent);
    return reply !== undefined && !(reply instanceof Error) && isSuccess(reply);
  }

  /** Stops at the first rung that fails, so that an edge is never asked for much more than it allows. */
  async climb(ladder: Ladder): Promise<Reach | undefined> {
    const { limit, rungs, esi, gives, beyond } = ladder;
    const footing = await this.footing({ esi: esi(rungs[0]) });
    if (footing.presence === "lacks") return undefined;
    if (footing.presence === "odd") return this.doubt(limit, restsOn(footing));
    let works = 0;
    let gap: string | undefined;
    for (const rung of rungs) {
      const page = rungPage(ladder, rung);
      const reading = await this.ask(page);
      if ("trouble" in reading) gap ??= reading.reason;
      else if (reading.outcome === gives(rung)) [works, gap] = [rung, undefined];
      else if (gap) break;
      else if (works === 0 || (reading.outcome !== FAILS && !beyond.test(reading.outcome)))
        return this.doubt(limit, `${page} ${describe(reading.outcome)}`);
      else return { works, fails: rung };
    }
    return gap ? this.doubt(limit, gap) : { works };
  }
}

/** `token` is the one that `read` puts in its requests. */
export async function survey(read: ReadPage, token: string): Promise<Findings | Silence> {
  const start = readReply(START_PAGE, await read(START_PAGE), token);
  if ("trouble" in start && start.trouble !== "unsaved") return { ...start, reason: `${START_PAGE}: ${start.reason}` };
  if ("outcome" in start && start.outcome === FAILS)
    return { trouble: "foreign", reason: `${START_PAGE}: it gave status 500, though it asks nothing` };

  const asking = new Survey(read, token, await read(FAILING_PAGE));
  const points = Object.keys(POINT_QUESTIONS) as AskedPoint[];
  const [answers, reaches] = await Promise.all([
    Promise.all(points.map(async (point) => [point, await asking.answer(point)])),
    Promise.all(LADDERS.map(async (ladder) => [ladder.limit, await asking.climb(ladder)])),
    Promise.all(FEATURE_QUESTIONS.map((question) => asking.presence(question))),
  ]);
  const { findings } = asking;
  if (!asking.hasHeard) {
    const reasons = [...findings.doubts.values()];
    const reason = reasons.find((each) => !each.includes("not saved")) ?? reasons[0];
    return { trouble: "missing", reason: `No page gave an answer: ${reason}` };
  }
  findings.answers = Object.fromEntries(answers.filter(([, answer]) => answer));
  findings.reaches = Object.fromEntries(reaches.filter(([, reach]) => reach));

  // Each level is an include too.
  const { includes, includeDepth } = findings.reaches;
  if (includes?.fails && includeDepth?.fails && includeDepth.fails > includes.works) {
    delete findings.reaches.includeDepth;
    findings.doubts.set("includeDepth", "the limit on the number of includes is reached first");
  }
  for (const [name, { comesWith }] of Object.entries(UNASKED_FEATURES))
    if (findings.features.get(comesWith) === false) findings.features.set(name, false);
  return findings;
}
