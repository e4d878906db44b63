/** Keeps the variables of each call apart, on an engine where functions and the page share theirs. */
import { dcaSteps } from "../../../grammar/esi/tags.js";
import { ARGUMENTS, DEFAULT_CAPTURES } from "../../../grammar/esi/variables.js";
import { isMatch } from "../../../grammar/operators.js";
import { assign, dictionary, foreach, integer, list, returnValue, text, variable } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { alwaysLeaves, fetchAttribute, isLiteral } from "../../tree/queries.js";
import { renameAll } from "../../tree/rename.js";
import { rewriteExpressions, rewriteStatements } from "../../tree/rewrite.js";
import { constantText } from "../../tree/template.js";
import { someOwnExpression, someStatement, walkStatements } from "../../tree/walk.js";
import { callGraphOf, reachedFrom } from "./calls.js";
import { box, type Fitting, unbox } from "./fitting.js";
import { argumentIn, type Local, localsOf } from "./locals.js";
import { loopItemsIn, renamedVariable, variablesSetBy } from "./names.js";

/**
 * Where a local lives. It must not show what an earlier call left in it, though a variable can never be unset again.
 * So one that may be unset is read through `whole`, an argument or a box, and `holder` is there only to take keys.
 */
interface Home {
  holder?: string;
  box?: string;
  whole?: ir.Variable;
  local: Local;
}

const isCaptures = ({ writes }: Local): boolean => writes.some(({ type }) => type === "Choose");

function homeOf(local: Local, at: ir.FunctionDefinition, fresh: () => string, keepsArguments: boolean): Home {
  const needsHolder = local.readsKey || local.setsKey || local.writes.some(({ type }) => type === "Foreach");
  if (!(local.isExposed || local.mayStayUnset) || isCaptures(local)) return { local, holder: fresh() };
  const holder = needsHolder ? fresh() : undefined;
  const argument = keepsArguments && argumentIn(local);
  if (argument) return { local, holder, whole: argument };
  const name = local.readsWhole || !holder || local.setsKey ? fresh() : undefined;
  return { local, holder, box: name, whole: name === undefined ? undefined : unbox(at, name) };
}

/** Sets a local that may be unset. */
function store(at: ir.Statement, { holder, box: name, local }: Home, value: ir.Expression): ir.Statement[] {
  const boxed = name ? [box(at, name, value)] : [];
  if (!holder) return boxed;
  const held = name ? unbox(at, name) : value;
  if (local.setsKey) return [...boxed, assign(at, holder, dictionary(at, [])), assign(at, holder, held)];
  if (held.type === "Variable" && !held.fallback)
    return [...boxed, assign(at, holder, { ...held, fallback: text(at, "") })];
  return [box(at, holder, held), assign(at, holder, { ...unbox(at, holder), fallback: text(at, "") })];
}

function moveIn(
  node: ir.FunctionDefinition,
  homes: ReadonlyMap<string, Home>,
  items: ReadonlySet<string>,
): ir.Statement[] {
  const holders = new Map([...homes].flatMap(([name, { holder }]) => (holder ? [[name, holder] as const] : [])));
  const reading = rewriteExpressions(node.body, (read) => {
    if (read.type !== "Variable" || read.key) return read;
    const whole = homes.get(read.name)?.whole;
    return whole ? variable(read, whole.name, whole.key, read.fallback) : read;
  });
  const writing = rewriteStatements(reading, (write) => {
    const home = write.type === "Assign" ? homes.get(write.name) : write.type === "Foreach" && homes.get(write.item);
    if (!home) return write;
    const { holder, box: name, local } = home;
    const refill = name && holder ? [box(write, name, variable(write, holder))] : [];
    if (write.type === "Foreach") return foreach(write, write.collection, write.item, [...refill, ...write.body]);
    if (write.type !== "Assign" || write.key) return [write, ...refill];
    return name || local.mayStayUnset ? store(write, home, write.value) : write;
  });
  const fromPage = [...homes].flatMap(([name, home]) =>
    home.local.isExposed ? store(node, home, variable(node, name)) : [],
  );
  return [...fromPage, ...renameAll(writing, (name) => renamedVariable(name, holders, items))];
}

/** Puts the variables back as they were when the function leaves. Each call's list holds that of the call before. */
function restoring(node: ir.FunctionDefinition, names: string[], fresh: (hint: string) => string): ir.Statement[] {
  const [saved, result] = [fresh("saved"), fresh("result")];
  const all = [...names, saved];
  const save = assign(
    node,
    saved,
    list(
      node,
      all.map((name) => variable(node, name, null, text(node, ""))),
    ),
  );
  const restore = all.map((name, at) => assign(node, name, variable(node, saved, integer(node, at))));
  const body = rewriteStatements(node.body, (exit) => {
    if (exit.type !== "Return") return exit;
    if (isLiteral(exit.value)) return [...restore, exit];
    return [box(exit, result, exit.value), ...restore, returnValue(exit, unbox(exit, result))];
  });
  return [save, ...body, ...(alwaysLeaves(body) ? [] : restore)];
}

function setAtTopLevel(body: ir.Statement[]): Set<string> {
  const names = new Set<string>();
  walkStatements(body, (node) => {
    for (const name of variablesSetBy(node)) names.add(name);
    return node.type !== "Function";
  });
  return names;
}

const mentions = (body: ir.Statement[], test: (node: ir.Expression) => boolean): boolean =>
  someStatement(body, (node) => someOwnExpression(node, test));

export function withPrivateVariables(body: ir.Statement[], fitting: Fitting): ir.Statement[] {
  const { boundary, names } = fitting;
  const ofPage = setAtTopLevel(body);
  const graph = callGraphOf(body);
  // `captures.ts` has left nothing in it that outlives a call.
  const isScratch = fitting.has("merged-captures");
  const readsCaptures =
    !isScratch &&
    (boundary.raw.has(DEFAULT_CAPTURES) ||
      mentions(body, (node) => node.type === "Variable" && node.name === DEFAULT_CAPTURES));
  const catching = new Set<string>();
  walkStatements(body, (node) => {
    if (node.type === "Function" && someStatement(node.body, ({ type }) => type === "Try")) catching.add(node.name);
  });

  const fitFunction = (node: ir.FunctionDefinition): ir.FunctionDefinition => {
    // The function's name keeps them apart from the variables of ESI that is built separately.
    const fresh = (hint: string): string => names.fresh(`${node.name}_${hint.replace(/^jsl_|_\d+$/g, "")}`);
    const hasRaw = someStatement(node.body, ({ type }) => type === "Raw");
    const keepsArguments = !someStatement(node.body, (each) => variablesSetBy(each).includes(ARGUMENTS));
    const homes = new Map<string, Home>();
    const saved = new Set<string>();
    if (readsCaptures && mentions(node.body, (each) => each.type === "Binary" && isMatch(each.operator)))
      saved.add(DEFAULT_CAPTURES);
    for (const [name, local] of localsOf(node, ofPage))
      if (name === DEFAULT_CAPTURES && isScratch) continue;
      else if (name === DEFAULT_CAPTURES || (hasRaw && boundary.raw.has(name))) saved.add(name);
      else
        homes.set(
          name,
          homeOf(local, node, () => fresh(name), keepsArguments),
        );

    const own = [...homes.values()].flatMap(({ holder, box: name }) => [holder ?? [], name ?? []].flat());
    const reached = reachedFrom(node.name, graph);
    if (own.length > 0 && reached.has(node.name)) {
      for (const name of own) saved.add(name);
      if ([...catching].some((name) => reached.has(name) && reachedFrom(name, graph).has(node.name)))
        fitting.refuse(
          node,
          "shares variables between calls, and those of a recursive function cannot be restored after a failure",
          "Move the `try` out of the recursion.",
        );
    }
    const items = loopItemsIn(fitting.engine.answers["loop-variables"] === "unset" ? [] : node.body);
    const moved = { ...node, body: moveIn(node, homes, items) };
    return saved.size > 0 ? { ...moved, body: restoring(moved, [...saved], fresh) } : moved;
  };
  return rewriteStatements(body, (node) => (node.type === "Function" ? fitFunction(node) : node));
}

export function warnOfHiddenVariables(body: ir.Statement[], fitting: Fitting): void {
  if (setAtTopLevel(body).size === 0) return;
  walkStatements(body, (node) => {
    const dca = node.type === "Fetch" && node.tag === "include" && fetchAttribute(node, "dca");
    if (dca && dcaSteps(constantText(dca) ?? "esi").includes("esi"))
      fitting.warn(
        node,
        "does not show the page's variables to an included fragment",
        "If the fragment reads any, pass them in a header with `setheader`, or use `eval`.",
      );
  });
}
