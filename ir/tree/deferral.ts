/** What it matters to that an engine with the quirk `late-try` runs a `try` after the statements that follow it. */
import { BUILTINS } from "../../grammar/esi/builtins.js";
import { DEFAULT_CAPTURES, isRequestVariable } from "../../grammar/esi/variables.js";
import { isMatch } from "../../grammar/operators.js";
import type { Span } from "../../grammar/source/span.js";
import { builtin, chain, integer, print } from "./build.js";
import type * as ir from "./nodes.js";
import { isSameExpression } from "./queries.js";
import { deeply, forEachBody, forEachOwnExpression, someStatement, walkStatements } from "./walk.js";

/** Beside names: anything at all, the insides of lists and dictionaries, and the response and the random numbers. */
const [EVERYTHING, COLLECTIONS, EFFECTS] = ["*", "{}", "()"];

const meet = (some: ReadonlySet<string>, others: ReadonlySet<string>): boolean =>
  (some.has(EVERYTHING) && others.size > 0) || [...some].some((name) => others.has(name) || others.has(EVERYTHING));

/** What some statements read and change. */
export class Access {
  readonly reads: Set<string> = new Set();
  readonly writes: Set<string> = new Set();

  get isEmpty(): boolean {
    return this.reads.size + this.writes.size === 0;
  }

  /** Whether it matters which of the two comes first. `other` should be the smaller. */
  clashes(other: Access): boolean {
    return meet(other.writes, this.reads) || meet(other.writes, this.writes) || meet(other.reads, this.writes);
  }

  private readonly addExpression = deeply((node) => {
    if (node.type === "Variable" && !isRequestVariable(node.name)) this.reads.add(node.name).add(COLLECTIONS);
    else if (node.type === "Binary" && isMatch(node.operator)) this.writes.add(DEFAULT_CAPTURES);
    else if (node.type === "Call" && !BUILTINS.has(node.name)) {
      this.reads.add(EVERYTHING);
      this.writes.add(COLLECTIONS).add(EFFECTS).add(DEFAULT_CAPTURES);
    } else if (node.type === "Call" && BUILTINS.get(node.name)?.effect) this.writes.add(EFFECTS);
  });

  /** Adds the statement itself, without those inside it. */
  addOwn(node: ir.Statement): this {
    forEachOwnExpression(node, this.addExpression);
    if (node.type === "Assign" && node.key) this.writes.add(COLLECTIONS);
    if (node.type === "Assign" || node.type === "Function") this.writes.add(node.name);
    else if (node.type === "Foreach" && !onlyStartsStages(node)) this.writes.add(node.item);
    else if (node.type === "Choose") for (const { matchName } of node.whens) matchName && this.writes.add(matchName);
    else if ((node.type === "Fetch" && node.tag === "eval") || (node.type === "Raw" && /<esi:|\$/.test(node.text)))
      this.writes.add(EVERYTHING);
    return this;
  }

  addAll(body: readonly ir.Statement[]): this {
    walkStatements(body, (node) => this.addOwn(node) && node.type !== "Function");
    return this;
  }

  /** Adds what happens as soon as the statements are reached. */
  addImmediate(body: readonly ir.Statement[]): this {
    walkStatements(body, (node) => this.addOwn(node) && node.type !== "Function" && node.type !== "Try");
    return this;
  }

  /** Adds what is put off. */
  addDeferred(body: readonly ir.Statement[]): this {
    walkStatements(body, (node) => {
      if (node.type === "Try") this.addAll([node]);
      return node.type !== "Function" && node.type !== "Try";
    });
    return this;
  }
}

/** ESI has no `throw`, but a division by zero fails wherever it stands. */
const failure = (at: Span): ir.Expression => builtin(at, "str", chain(at, "/", [integer(at, 1), integer(at, 0)]));

/** A `try` that catches nothing. It is there to be put off, and so to take its turn after the others. */
export const stage = ({ start, end }: Span, body: ir.Statement[]): ir.Try => ({
  type: "Try",
  start,
  end,
  attempts: [body],
  except: [print({ start, end }, [failure({ start, end })])],
});

export function isStage(node: ir.Statement): boolean {
  const [first] = (node.type === "Try" && node.except) || [];
  return first?.type === "Print" && first.parts.length === 1 && isSameExpression(first.parts[0], failure(first));
}

const onlyStartsStages = ({ item, body }: ir.Foreach): boolean => item.startsWith("jsl_") && body.every(isStage);

export const hasTry = (body: readonly ir.Statement[]): boolean => someStatement(body, ({ type }) => type === "Try");

/** The engine sees no `esi:vars`, only what is in it. */
export const withoutBlocks = (body: readonly ir.Statement[]): ir.Statement[] =>
  body.flatMap((node) => (node.type === "Section" && node.tag === "vars" ? withoutBlocks(node.body) : node));

/** The statements that run before a `try` which comes first in the text, where that may change the response. */
export function findOvertaking(page: ir.Statement[], isFragment: boolean): ir.Statement[] {
  const found = new Set<ir.Statement>();
  const visit = (body: ir.Statement[], waiting: Access): void => {
    for (const node of withoutBlocks(body)) {
      if (node.type === "Try") visitTry(node);
      else if (!waiting.isEmpty && waiting.clashes(new Access().addOwn(node))) found.add(node);
      if (node.type === "Try") waiting.addAll([node]);
      else if (node.type !== "Function") visitInner(node, waiting);
    }
  };
  const visitInner = (node: ir.Statement, waiting: Access): void => {
    const isRepeated = node.type === "Foreach";
    if (
      isRepeated &&
      waiting.addDeferred(node.body).clashes(new Access().addOwn({ ...node, collection: integer(node, 0) }))
    )
      found.add(node);
    forEachBody(node, (inner) => {
      // One branch does not wait for another.
      const copy = new Access();
      for (const side of ["reads", "writes"] as const) for (const name of waiting[side]) copy[side].add(name);
      visit(inner, copy);
    });
    waiting.addDeferred([node]);
  };
  const visitTry = (node: ir.Try): void => {
    forEachBody(node, (inner) => visit(inner, new Access()));
    // An attempt goes on while its include is under way.
    for (const attempt of isStage(node) ? [] : node.attempts) {
      let hasIncluded = false;
      walkStatements(attempt, (inner) => {
        if (hasIncluded && new Access().addOwn(inner).writes.size > 0) found.add(inner);
        hasIncluded ||= inner.type === "Fetch" && inner.tag === "include";
        return inner.type !== "Try";
      });
    }
  };
  // Until its first include, a page catches up after each of its own tags.
  let isBlocked = isFragment;
  const waiting = new Access();
  for (const node of withoutBlocks(page)) {
    walkStatements([node], (inner) => {
      isBlocked ||= inner.type === "Fetch" && inner.tag === "include";
      return inner.type !== "Try";
    });
    visit([node], isBlocked ? waiting : new Access());
  }
  return [...found];
}
