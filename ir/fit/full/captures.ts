/**
 * Captures, for an engine that writes them over the old ones and keeps to the last `matchname` that it met. Every match goes
 * to `MATCHES`, which is emptied first where that matters, and what the program reads later is copied from there.
 */
import { BUILTINS } from "../../../grammar/esi/builtins.js";
import { DEFAULT_CAPTURES } from "../../../grammar/esi/variables.js";
import type { Span } from "../../../grammar/source/span.js";
import { assign, binary, chain, choose, dictionary, ifThen, integer, list, variable, when } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { hasEffects } from "../../tree/queries.js";
import { renameAll } from "../../tree/rename.js";
import { bottomUp, mapOwnExpressions, rewriteStatements } from "../../tree/rewrite.js";
import {
  deeply,
  forEachOwnExpression,
  someExpression,
  someOwnExpression,
  someStatement,
  walkExpression,
  walkStatements,
} from "../../tree/walk.js";
import { box, type Fitting, unbox } from "./fitting.js";
import { variablesSetBy } from "./names.js";
import { groupsOf, isMatching, type Match } from "./patterns.js";
import { withReplaced } from "./storing.js";

const mayMatch = (node: ir.Expression): boolean =>
  isMatching(node) || (node.type === "Call" && !BUILTINS.has(node.name));

const runsOtherEsi = (node: ir.Statement): boolean =>
  (node.type === "Raw" && node.text.includes("<esi:")) || (node.type === "Fetch" && node.tag === "eval");

const patternOf = ({ operands }: Match): ir.Expression => operands[operands.length - 1];

const emptying = (at: Span): ir.Assign => assign(at, DEFAULT_CAPTURES, dictionary(at, []));

/** The match of a test that is nothing else, and that nothing else can match before. */
const soleMatch = ({ test }: ir.When): Match | undefined =>
  isMatching(test) && !test.operands.some((operand) => someExpression(operand, mayMatch)) ? test : undefined;

class Captures {
  /** What the program calls `MATCHES`. */
  private readonly own: string;
  /** The name under which each match is to leave its captures. */
  private readonly names = new Map<ir.Expression, string>();
  /** The matches that something reads from `MATCHES` itself, though they may not set that group. */
  private readonly needEmptying = new Set<ir.Expression>();
  /** The matches whose captures have to be copied. */
  private readonly copied = new Set<ir.Expression>();
  private readonly matchName: string | null;

  constructor(private readonly fitting: Fitting) {
    const { writesAll, raw } = fitting.boundary;
    this.own = fitting.temporary("captures");
    // Other ESI may have left another in force.
    this.matchName = writesAll || raw.has("matchname") ? DEFAULT_CAPTURES : null;
  }

  fit(page: ir.Statement[]): ir.Statement[] {
    const renamed = renameAll(page, (name) => (name === DEFAULT_CAPTURES ? this.own : name));
    const direct = rewriteStatements(renamed, (node) => (node.type === "Choose" ? this.readingDirectly(node) : node));
    const read = this.findCopied(direct);
    const placed = rewriteStatements(direct, (node) => {
      if (node.type === "Choose") return this.fitChoose(node);
      const mayCapture = runsOtherEsi(node) && (node.type !== "Raw" || node.text.includes("matches"));
      return mayCapture && read.has(this.own) && !this.fitting.boundary.opaque ? this.takingOver(node) : node;
    });
    return withReplaced(placed, this.fitting, "match", {
      applies: (node) => this.copied.has(node),
      replace: (node, operands, statements) => this.inStatements(node as Match, operands, statements),
    });
  }

  /** What other ESI captures becomes the program's own. */
  private takingOver(node: ir.Statement): ir.Statement[] {
    const captures = variable(node, DEFAULT_CAPTURES);
    return [emptying(node), node, ifThen(captures, [assign(node, this.own, captures), emptying(node)])];
  }

  /** Until something else may match, a branch can read single groups where they are. */
  private readingDirectly(node: ir.Choose): ir.Choose {
    const whens = node.whens.map((branch, at) => {
      const match = this.inPlace(node, at);
      const groups = match && groupsOf(patternOf(match));
      if (!match || !groups) return branch;
      const name = branch.matchName ?? this.own;
      const redirect = bottomUp((read) => {
        if (read.type !== "Variable" || read.name !== name || read.key?.type !== "Integer") return read;
        if (groups[read.key.value] !== false) this.needEmptying.add(match);
        return variable(read, DEFAULT_CAPTURES, read.key, read.fallback);
      });
      const disturbs = (each: ir.Statement): boolean =>
        runsOtherEsi(each) || variablesSetBy(each).includes(name) || someOwnExpression(each, mayMatch);
      const end = branch.body.findIndex((each) => someStatement([each], disturbs));
      const quiet = end < 0 ? branch.body : branch.body.slice(0, end);
      const body = [
        ...rewriteStatements(quiet, (each) => mapOwnExpressions(each, redirect)),
        ...branch.body.slice(quiet.length),
      ];
      return when(branch, match, body, branch.matchName);
    });
    return choose(node, whens, node.otherwise);
  }

  /** A match that can stay in its `when`, since `MATCHES` can be emptied for it before the `choose`. */
  private inPlace({ whens }: ir.Choose, at: number): Match | undefined {
    const match = soleMatch(whens[at]);
    const isClean = (earlier: ir.When): boolean =>
      soleMatch(earlier) !== undefined || !someExpression(earlier.test, mayMatch);
    return match && whens.slice(0, at).every(isClean) ? match : undefined;
  }

  /** Gives the names that are read anywhere. */
  private findCopied(page: ir.Statement[]): Set<string> {
    const { pinned, raw, writesAll } = this.fitting.boundary;
    const everywhere = new Set<string>();
    const inScope = (body: ir.Statement[], isPage: boolean): void => {
      const matches: ir.Expression[] = [];
      const read = new Set<string>();
      const note = deeply((node) => {
        if (node.type === "Variable") read.add(node.name);
        else if (isMatching(node)) matches.push(node);
      });
      walkStatements(body, (node) => {
        if (node.type === "Function") inScope(node.body, false);
        if (node.type === "Choose")
          for (const { test, matchName } of node.whens)
            if (matchName) walkExpression(test, (inner) => isMatching(inner) && this.names.set(inner, matchName));
        forEachOwnExpression(node, note);
        return node.type !== "Function";
      });
      const matched = new Set(matches.map((match) => this.nameOf(match)));
      for (const name of read) if (isPage || !matched.has(name)) everywhere.add(name);
      const isShown = (name: string): boolean =>
        name !== this.own && (raw.has(name) || (isPage && (writesAll || pinned.has(name) || pinned.has("*"))));
      for (const match of matches) {
        const name = this.nameOf(match);
        if ((isPage ? everywhere : read).has(name) || isShown(name)) this.copied.add(match);
      }
    };
    inScope(page, true);
    return everywhere;
  }

  private nameOf(match: ir.Expression): string {
    return this.names.get(match) ?? this.own;
  }

  private copying(match: Match): ir.Statement[] {
    const name = this.nameOf(match);
    const groups = groupsOf(patternOf(match));
    const items = groups?.map((_, at) => variable(match, DEFAULT_CAPTURES, integer(match, at)));
    if (items) return [assign(match, name, list(match, items))];
    // Nothing tells how many groups there are, but a dictionary does for a list as long as it is read by key.
    return [assign(match, name, variable(match, DEFAULT_CAPTURES)), emptying(match)];
  }

  private mayLeaveStale(match: Match): boolean {
    return groupsOf(patternOf(match))?.includes(true) ?? true;
  }

  private fitChoose(node: ir.Choose): ir.Statement[] {
    const { raw, writesAll } = this.fitting.boundary;
    const isShown = writesAll || raw.has(DEFAULT_CAPTURES);
    let needsEmptying = false;
    const whens = node.whens.map((branch, at) => {
      const match = this.inPlace(node, at);
      const isCopied = match !== undefined && this.copied.delete(match);
      needsEmptying ||=
        match !== undefined && (this.needEmptying.has(match) || ((isCopied || isShown) && this.mayLeaveStale(match)));
      const body = isCopied ? [...this.copying(match), ...branch.body] : branch.body;
      return when(branch, branch.test, body, match ? this.matchName : null);
    });
    return [...(needsEmptying ? [emptying(node)] : []), choose(node, whens, node.otherwise)];
  }

  private inStatements(match: Match, operands: ir.Expression[], statements: ir.Statement[]): ir.Expression {
    const ready = operands.map((operand) => {
      if (!operands.some((each) => hasEffects(each))) return operand;
      const name = this.fitting.temporary("value");
      statements.push(box(operand, name, operand));
      return unbox(operand, name);
    });
    const found = this.fitting.temporary("found");
    const noting = (value: number): ir.Assign => assign(match, found, integer(match, value));
    if (this.mayLeaveStale(match)) statements.push(emptying(match));
    const branch = when(
      match,
      chain(match, match.operator, ready),
      [...this.copying(match), noting(1)],
      this.matchName,
    );
    statements.push(choose(match, [branch], [noting(0)]));
    return binary(variable(match, found), "==", integer(match, 1));
  }
}

export const withOwnCaptures = (body: ir.Statement[], fitting: Fitting): ir.Statement[] =>
  someStatement(body, (node) => someOwnExpression(node, isMatching)) ? new Captures(fitting).fit(body) : body;
