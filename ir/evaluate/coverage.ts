/** Collects the counts of one run, and gives them in Istanbul's format. */
import type { Counted, CountedFile } from "../../grammar/js/counted.js";
import type { SourceFile, Sources } from "../../grammar/source/sources.js";
import type { Span } from "../../grammar/source/span.js";
import { countStatement } from "../tree/counter.js";
import type * as ir from "../tree/nodes.js";
import { mapBodies } from "../tree/rewrite.js";
import { encode } from "./bytes.js";

interface Range {
  start: { line: number; column: number };
  end: { line: number; column: number };
}

export interface FileCoverage {
  path: string;
  statementMap: Record<string, Range>;
  branchMap: Record<string, { type: string; line: number; loc: Range; locations: Range[] }>;
  fnMap: Record<string, { name: string; line: number; decl: Range; loc: Range }>;
  s: Record<string, number>;
  b: Record<string, number[]>;
  f: Record<string, number>;
}

/** By the name of the file. */
export type Coverage = Record<string, FileCoverage>;

/** A program with a counter at each place, and where those places are. */
export interface CountingBuild {
  body: ir.Statement[];
  files: CountedFile[];
}

/** Text that only lays out the tags, and what never runs. */
const isIdle = (node: ir.Statement): boolean =>
  node.type === "Print"
    ? node.parts.every((part) => part.type === "Text" && part.value.trim() === "")
    : /^(?:Comment|Debug|Function)$/.test(node.type) || (node.type === "Verbatim" && node.tag === "remove");

/** Text starts where the tag before it ends, which is mostly the line before. */
function trimmed({ text, base }: SourceFile, { start, end }: Span): Span {
  const written = text.slice(start - base, end - base);
  return { start: end - written.trimStart().length, end: start + written.trimEnd().length };
}

/** Written ESI is its own source, so its statements get their counters here. */
function countingEsi(original: ir.Statement[], file: SourceFile): CountingBuild {
  const counted: CountedFile = { file, statements: [], branches: [], functions: [] };
  let next = 0;
  const counterAt = (span: Span, body: ir.Statement[]): Counted => {
    body.push(countStatement(span, encode(file.name), next));
    return { span, counter: next++ };
  };
  const withCounters = (nodes: ir.Statement[], body: ir.Statement[]): ir.Statement[] => {
    for (const node of nodes) {
      const whole = isIdle(node) ? undefined : counterAt(trimmed(file, node), body);
      if (whole) counted.statements.push(whole);
      const arms: Counted[] = [];
      const instrumented = mapBodies(node, (inner) => {
        const start: ir.Statement[] = [];
        const when = node.type === "Choose" ? node.whens[arms.length] : undefined;
        arms.push(counterAt(when ?? (inner[0] ? { start: inner[0].start, end: inner.at(-1)?.end ?? 0 } : node), start));
        return withCounters(inner, start);
      });
      body.push(instrumented);
      if (node.type === "Function") counted.functions.push({ ...arms[0], span: node, name: node.name });
      if (node.type === "Choose")
        counted.branches.push({ span: node, type: "if", arms, whole: node.otherwise ? undefined : whole?.counter });
    }
    return body;
  };
  return { body: withCounters(original, []), files: [counted] };
}

function coverageOf({ file, statements, branches, functions }: CountedFile, hits: number[]): FileCoverage {
  const point = (offset: number): Range["start"] => {
    const { line, column } = file.position(offset);
    return { line, column: column - 1 };
  };
  const range = ({ start, end }: Span): Range => ({ start: point(start), end: point(end) });
  const placed = ({ span }: { span: Span }): { line: number; loc: Range } => ({
    line: point(span.start).line,
    loc: range(span),
  });
  const count = ({ counter }: Pick<Counted, "counter">): number => hits[counter] ?? 0;
  const numbered = <Item, Result>(items: Item[], make: (item: Item) => Result): Record<string, Result> =>
    Object.fromEntries(items.map((item, at) => [at, make(item)]));
  const uses = new Map<string, number>();
  for (const { name } of functions) uses.set(name, (uses.get(name) ?? 0) + 1);
  /** `lcov` knows a function by its name alone, so one that is shared gets its place too. */
  const nameOf = ({ name, span }: CountedFile["functions"][number]): string => {
    const { line, column } = file.position(span.start);
    return uses.get(name) === 1 ? name : `${name}@${line}:${column}`;
  };
  return {
    path: file.name,
    statementMap: numbered(statements, ({ span }) => range(span)),
    branchMap: numbered(branches, (branch) => ({
      ...placed(branch),
      type: branch.type,
      locations: [...branch.arms, ...(branch.whole === undefined ? [] : [branch])].map(({ span }) => range(span)),
    })),
    fnMap: numbered(functions, (each) => ({ ...placed(each), name: nameOf(each), decl: range(each.span) })),
    s: numbered(statements, count),
    b: numbered(branches, ({ arms, whole }) => {
      const taken = arms.map(count);
      if (whole === undefined) return taken;
      return [...taken, taken.reduce((rest, each) => rest - each, count({ counter: whole }))];
    }),
    f: numbered(functions, count),
  };
}

export class Counters {
  private readonly files = new Map<string, { counted: CountedFile; hits: number[] }>();

  /** Gives the statements to run. */
  add({ body, files }: CountingBuild): ir.Statement[] {
    for (const counted of files)
      if (!this.files.has(counted.file.name)) this.files.set(counted.file.name, { counted, hits: [] });
    return body;
  }

  /** `body` is from one of `sources`, unless it is text without any ESI. */
  addEsi(body: ir.Statement[], sources: Sources): ir.Statement[] {
    const hasTags = body.some(({ type }) => type !== "Print");
    return hasTags ? this.add(countingEsi(body, sources.fileAt(body[0].start))) : body;
  }

  hit(file: string, counter: number, times: number): void {
    const hits = this.files.get(file)?.hits;
    if (hits) hits[counter] = (hits[counter] ?? 0) + times;
  }

  coverage(): Coverage {
    return Object.fromEntries([...this.files].map(([name, { counted, hits }]) => [name, coverageOf(counted, hits)]));
  }
}
