/** Puts guarded output into branches. */
import { MARKUP } from "../../../grammar/esi/tags.js";
import { type Engine, hasQuirk } from "../../../grammar/esi/targets/engine.js";
import { choose, print, when } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { normalizeTemplate } from "../../tree/template.js";
import { firstQuestion, type Guard, type Guards, type Question } from "./guards.js";
import { MOST, refusal } from "./refusal.js";
import { opposites } from "./unnest.js";

export interface Piece {
  guard: Guard;
  node: ir.Statement;
  /** What stands in for the bodies of a `try` or a section. Their guards imply this one. */
  bodies: Piece[][];
}

/** Leaves out the pieces that no request gets. */
export const mapGuards = (pieces: Piece[], change: (guard: Guard) => Guard): Piece[] =>
  pieces.flatMap(({ guard, node, bodies }) => {
    const changed = change(guard);
    return changed ? [{ guard: changed, node, bodies: bodies.map((body) => mapGuards(body, change)) }] : [];
  });

export const countPieces = (pieces: Piece[]): number =>
  pieces.reduce((count, { bodies }) => count + 1 + countPieces(bodies.flat()), 0);

export class Arranger {
  private placements = 0;
  private branches = 0;

  constructor(
    private readonly engine: Engine,
    private readonly guards: Guards,
    private readonly pieceCount: number,
  ) {}

  arrange(pieces: Piece[]): ir.Statement[] {
    const body: ir.Statement[] = [];
    for (let from = 0; from < pieces.length; ) {
      const question = firstQuestion(pieces[from].guard);
      let to = from + 1;
      while (to < pieces.length && firstQuestion(pieces[to].guard) === question) to++;
      const run = pieces.slice(from, to);
      for (const node of question ? this.branch(run, question) : this.plain(run)) body.push(node);
      from = to;
    }
    return body;
  }

  private plain(pieces: Piece[]): ir.Statement[] {
    const body: ir.Statement[] = [];
    for (const { node, bodies } of pieces) {
      const last = body.at(-1);
      const [first, second] = bodies.map((inner) => this.arrange(inner));
      if (node.type === "Try") body.push({ ...node, attempts: [first], except: second });
      else if (node.type === "Section") body.push({ ...node, body: first });
      else if (node.type !== "Print") body.push(node);
      else {
        this.checkText(last, node);
        if (last?.type === "Print") last.parts.push(...node.parts);
        else body.push(print(node, [...node.parts]));
      }
    }
    return body.map((node) => (node.type === "Print" ? print(node, normalizeTemplate(node.parts)) : node));
  }

  /** Elsewhere a comment after the `<` keeps such text from being a tag. */
  private checkText(before: ir.Statement | undefined, node: ir.Print): void {
    if (!hasQuirk(this.engine, "skips-markup")) return;
    const parts = [...(before?.type === "Print" ? before.parts.slice(-6) : []), ...node.parts];
    const texts = parts.map((part, at) =>
      part.type !== "Text" ? " " : at < parts.length - node.parts.length ? part.value.slice(-6) : part.value,
    );
    if (MARKUP.test(texts.join("")))
      throw refusal(this.engine, node, "has no way to print text that looks like ESI", "Write its `<` as `&lt;`.");
  }

  private branch(pieces: Piece[], question: Question): ir.Statement[] {
    this.placements += pieces.length;
    if (this.placements > MOST.placements || ++this.branches > MOST.branches + MOST.branchesPerPiece * this.pieceCount)
      throw refusal(
        this.engine,
        pieces[0].node,
        "has no variables, and this has too many cases to write each of them out",
      );
    const { subject: test } = question;
    if (test.type === "Fetch") {
      const failure = refusal(
        this.engine,
        pieces[0].node,
        "has no variables, and this depends on whether an include has failed",
        "Print it inside the `try` or its `catch`.",
      );
      failure.problem.notes = [{ span: { start: test.start, end: test.end }, message: "the include is here" }];
      throw failure;
    }
    const [yes, no] = [true, false].map((answer) =>
      this.arrange(mapGuards(pieces, (guard) => this.guards.answered(guard, question, answer))),
    );
    const [opposite, another] = yes.length > 0 ? [] : (opposites(test, this.engine) ?? []);
    if (opposite && !another) return [choose(test, [when(test, opposite, no)])];
    const [next] = no;
    return no.length === 1 && next.type === "Choose"
      ? [choose(test, [when(test, test, yes), ...next.whens], next.otherwise)]
      : [choose(test, [when(test, test, yes)], no.length > 0 ? no : null)];
  }
}
