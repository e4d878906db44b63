/** What coverage counts in a file. */
import type { SourceFile } from "../source/sources.js";
import type { Span } from "../source/span.js";
import type * as ast from "./ast.js";
import { chainOf } from "./ast-queries.js";
import { walk } from "./walk.js";

/** A place in the source, with the number of the counter that tells how often it ran. */
export interface Counted {
  span: Span;
  counter: number;
}

export interface CountedBranch {
  span: Span;
  type: "if" | "switch" | "cond-expr" | "binary-expr";
  arms: Counted[];
  /** For a choice without a last arm: the counter of the whole, from which the arms are taken away. */
  whole?: number;
}

export interface CountedFile {
  file: SourceFile;
  statements: Counted[];
  branches: CountedBranch[];
  functions: (Counted & { name: string })[];
}

/** For each node that counts its runs: the name of its file and the number of its counter. */
export type CounterTable = Map<object, { file: string; counter: number }>;

const RUNS =
  /^(?:ExpressionStatement|Declaration|If|For|ForEach|While|Switch|Jump|Return|Try|Throw|ClassDeclaration|Enum)$/;

const isDirective = (node: ast.Node): boolean =>
  node.type === "ExpressionStatement" && node.expression.type === "StringLiteral";

/** The node that stands for the same moment of a run. */
function innerOf(node: ast.Node): ast.Node | undefined {
  if (node.type === "Group" || node.type === "Cast") return node.expression;
  if (node.type === "Labeled") return node.body;
  return node.type === "Export" ? (node.declaration ?? undefined) : undefined;
}

function firstToRun(nodes: readonly ast.Node[]): ast.Node | undefined {
  for (const node of nodes) {
    const first = node.type === "Block" ? firstToRun(node.body) : node;
    if (first && !isDirective(first) && (RUNS.test(first.type) || first.type === "Labeled")) return first;
  }
  return undefined;
}

/** Gives the file's nodes their counters in `table`. */
export function countedIn(file: SourceFile, program: ast.Program, table: CounterTable): CountedFile {
  const counted: CountedFile = { file, statements: [], branches: [], functions: [] };
  let next = 0;
  const counterOf = (node: ast.Node): number => {
    const inner = innerOf(node);
    if (!table.has(node)) table.set(node, { file: file.name, counter: inner ? counterOf(inner) : next++ });
    return table.get(node)?.counter as number;
  };
  const at = (node: ast.Node): Counted => ({ span: node, counter: counterOf(firstToRun([node]) ?? node) });
  const branch = (span: Span, type: CountedBranch["type"], arms: Counted[], whole?: number): unknown =>
    counted.branches.push({ span, type, arms, whole });
  const routine = (node: ast.FunctionNode): void => {
    counted.functions.push({ ...at(node.body), span: node, name: node.name?.name ?? "(anonymous)" });
    if (node.body.type !== "Block" && !RUNS.test(node.body.type)) counted.statements.push(at(node.body));
  };
  walk(program, {
    enter(node, parent) {
      const isPartOfLoop = parent?.type === "For" && parent.init === node;

      if (RUNS.test(node.type) && !isPartOfLoop && !isDirective(node)) counted.statements.push(at(node));
      if (node.type === "Labeled" || node.type === "Export") counterOf(node);
    },
    If(node) {
      const arms = [...node.branches.map(({ body }) => body), node.otherwise ?? []].flat().map(at);
      branch(node, "if", arms, node.otherwise ? undefined : counterOf(node));
    },
    Switch(node) {
      const arms = node.cases.flatMap((clause) => {
        const first = firstToRun(clause.body);
        return first ? { ...at(first), span: clause } : [];
      });
      branch(node, "switch", arms);
    },
    Conditional(node, parent) {
      // A chain is one choice, as with `else if`.
      if (parent?.type === "Conditional" && parent.alternate === node) return;
      const { links, otherwise } = chainOf(node);
      branch(node, "cond-expr", [...links.map(({ consequent }) => at(consequent)), at(otherwise)]);
    },
    Binary(node) {
      // In the js2esi dialect these are operators of ESI, of which no side can be told apart.
      if (program.dialect && /^(?:&&|\|\||\?\?)$/.test(node.operator))
        branch(node, "binary-expr", node.operands.map(at));
    },
    FunctionDeclaration: routine,
    FunctionExpression: routine,
  });
  return counted;
}
