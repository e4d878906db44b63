/** Takes out what the making of the code has left behind: values that nothing reads, and functions that nothing calls. */
import { BUILTINS } from "../../../grammar/esi/builtins.js";
import { choose, print } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { isLiteral } from "../../tree/queries.js";
import { rewriteBodies, rewriteStatements } from "../../tree/rewrite.js";
import { tidyChoose } from "../../tree/tail-jumps.js";
import { normalizeTemplate } from "../../tree/template.js";
import { deeply, forEachOwnExpression, someExpression, someStatement, walkStatements } from "../../tree/walk.js";
import { forwardTemporaries, type Usage } from "./forward.js";

/** Each round frees what the one before it has left unread. Every round leaves a correct program. */
const MOST_ROUNDS = 8;

export interface Made {
  page: ir.Statement[];
  functions: Map<string, ir.Statement[]>;
  /** The functions that other ESI calls. */
  roots: string[];
  /** The functions whose calls have no effects. */
  pure: ReadonlySet<string>;
  /** The lists at the top level that nothing else holds. */
  boxes: ReadonlyMap<string, ir.Expression>;
}

const isOwn = (name: string): boolean => name.includes("#");

const count = (counts: Map<string, number>, name: string): unknown => counts.set(name, (counts.get(name) ?? 0) + 1);

/** Also drops the functions that are not reached. A variable that is read only for its own next value is not `needed`. */
function measure(made: Made): Usage & { needed: Set<string> } {
  const [reads, assigns, needed] = [new Map<string, number>(), new Map<string, number>(), new Set<string>()];
  const reached = new Set(made.roots);
  const hasEffects = (code: ir.Expression): boolean =>
    someExpression(
      code,
      (node) => node.type === "Call" && !made.pure.has(node.name) && BUILTINS.get(node.name)?.effect !== false,
    );
  let target: string | undefined;
  const visit = deeply((node) => {
    if (node.type === "Call" && made.functions.has(node.name)) reached.add(node.name);
    if (node.type !== "Variable") return;
    count(reads, node.name);
    if (node.name !== target) needed.add(node.name);
  });
  const scan = (body: ir.Statement[]): void =>
    walkStatements(body, (node) => {
      const isStore = node.type === "Assign" && (!node.key || made.boxes.has(node.name));
      target = isStore && !hasEffects(node.value) ? node.name : undefined;
      if (node.type === "Assign" || node.type === "Foreach")
        count(assigns, node.type === "Assign" ? node.name : node.item);
      if (node.type === "Assign" && !isStore) needed.add(node.name) && count(reads, node.name);
      forEachOwnExpression(node, visit);
    });
  scan(made.page);
  for (const name of reached) scan(made.functions.get(name) ?? []);
  for (const name of made.functions.keys()) if (!reached.has(name)) made.functions.delete(name);
  return { reads, assigns, needed, hasEffects };
}

function withoutEmptyBranches(node: ir.Choose, hasEffects: Usage["hasEffects"]): ir.Statement[] | ir.Statement {
  const whens = [...node.whens];
  while (!node.otherwise?.length && whens.at(-1)?.body.length === 0 && !hasEffects(whens[whens.length - 1].test))
    whens.pop();
  if (whens.length === 0) return [];
  const [inner] = node.otherwise ?? [];
  if (node.otherwise?.length === 1 && inner.type === "Choose")
    return choose(node, [...whens, ...inner.whens], inner.otherwise);
  return tidyChoose(whens.length === node.whens.length ? node : choose(node, whens));
}

function dropUnread(body: ir.Statement[], { needed, hasEffects }: ReturnType<typeof measure>): ir.Statement[] {
  return rewriteStatements(body, (node) => {
    if (node.type === "Assign")
      return isOwn(node.name) && !needed.has(node.name) && !hasEffects(node.value) ? [] : node;
    if (node.type === "Choose") return withoutEmptyBranches(node, hasEffects);
    return node.type === "Foreach" && node.body.length === 0 && !hasEffects(node.collection) ? [] : node;
  });
}

const onlyWrites = (body: ir.Statement[]): boolean =>
  !someStatement(body, ({ type }) => type !== "Print" && type !== "Fetch" && type !== "Choose");

/** Neighbours that can be one statement. */
function joined(last: ir.Statement, next: ir.Statement): ir.Statement | undefined {
  if (last.type === "Print" && next.type === "Print") {
    const [end, start] = [last.parts[last.parts.length - 1], next.parts[0]];
    const seam = isLiteral(end) && isLiteral(start) ? normalizeTemplate([end, start]) : [end, start];
    return print(last, [...last.parts.slice(0, -1), ...seam, ...next.parts.slice(1)]);
  }
  if (next.type !== "Choose") return undefined;
  // A handler that only writes needs no flag to get out of `esi:try`.
  const [{ test, body }] = next.whens;
  const flag = last.type === "Try" && last.except?.length === 1 && last.except[0];
  const isHandler =
    flag &&
    flag.type === "Assign" &&
    test.type === "Variable" &&
    test.name === flag.name &&
    next.whens.length === 1 &&
    !next.otherwise;
  return isHandler && last.type === "Try" && onlyWrites(body.slice(1)) ? { ...last, except: body.slice(1) } : undefined;
}

const isGuard = (node: ir.Statement): node is ir.Choose =>
  node.type === "Choose" &&
  !node.otherwise &&
  node.whens.every(({ body }) => /^(?:Break|Return)$/.test(body.at(-1)?.type ?? ""));

function joinNeighbours(body: ir.Statement[]): ir.Statement[] {
  const done: ir.Statement[] = [];
  /** The branches of the last statement, if every one leaves. The next test is then simply the next branch. */
  let guards: ir.When[] | undefined;
  for (const node of body) {
    const last = done.at(-1);
    let one: ir.Statement | undefined;
    if (last && guards && node.type === "Choose") {
      for (const each of node.whens) guards.push(each);
      one = choose(last, guards, node.otherwise);
    } else if (last && (last.type !== "Print" || last.parts.length < 64)) one = joined(last, node);
    if (one) done[done.length - 1] = one;
    else done.push(node);
    guards = isGuard(node) ? (guards ?? (one ? undefined : [...node.whens])) : undefined;
  }
  return done.length === body.length ? body : done;
}

/** Returns whether anything changed. */
function rewriteAll(made: Made, rewrite: (body: ir.Statement[]) => ir.Statement[]): boolean {
  let hasChanged = false;
  const apply = (body: ir.Statement[]): ir.Statement[] => {
    const result = rewrite(body);
    hasChanged ||= result !== body;
    return result;
  };
  made.page = apply(made.page);
  for (const [name, body] of made.functions) made.functions.set(name, apply(body));
  return hasChanged;
}

/** Gives the variables that are needed. */
export function tidy(made: Made): ReadonlySet<string> {
  rewriteAll(made, (body) =>
    rewriteStatements(body, (node) => (node.type === "Section" && node.tag === "vars" ? node.body : node)),
  );
  let usage = measure(made);
  for (let round = 0; round < MOST_ROUNDS && rewriteAll(made, (body) => dropUnread(body, usage)); round++)
    usage = measure(made);
  rewriteAll(made, (body) => rewriteBodies(forwardTemporaries(body, usage), joinNeighbours));
  return usage.needed;
}
