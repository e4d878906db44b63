/** How a function uses the variables that it sets. */
import { ARGUMENTS } from "../../../grammar/esi/variables.js";
import type * as ir from "../../tree/nodes.js";
import { alwaysCaptures, alwaysLeaves, argumentIndex, isNeverUndefined } from "../../tree/queries.js";
import { deeply, forEachBody, forEachOwnExpression, walkExpressions, walkStatements } from "../../tree/walk.js";
import { variablesSetBy } from "./names.js";

export interface Local {
  writes: ir.Statement[];
  /** It may be used before it is set, and then has the page's value. */
  isExposed: boolean;
  /** The first value that it gets may be an unset one. */
  mayStayUnset: boolean;
  readsWhole: boolean;
  readsKey: boolean;
  setsKey: boolean;
}

/** Adds to `set` the names that are set on every way through the statements. */
function follow(body: ir.Statement[], set: Set<string>, locals: ReadonlyMap<string, Local>): Set<string> {
  const use = (name: string): void => {
    const local = locals.get(name);
    if (local && !set.has(name)) local.isExposed = true;
  };
  const read = deeply((node) => node.type === "Variable" && use(node.name));
  const branch = (inner: ir.Statement[], name?: string | null): Set<string> =>
    follow(inner, name ? new Set(set).add(name) : new Set(set), locals);
  for (const node of body) {
    forEachOwnExpression(node, read);
    if (node.type === "Assign" && node.key) use(node.name);
    else if (node.type === "Assign") {
      const local = locals.get(node.name);
      if (local && !set.has(node.name) && node.value.type !== "Binary" && !isNeverUndefined(node.value))
        local.mayStayUnset = true;
      set.add(node.name);
    } else if (node.type === "Choose") {
      const ways = [
        ...node.whens.map(({ body: inner, test, matchName }) => ({
          inner,
          name: alwaysCaptures(test) ? matchName : null,
        })),
        { inner: node.otherwise ?? [], name: null },
      ].flatMap(({ inner, name }) => {
        const after = branch(inner, name);
        return alwaysLeaves(inner) ? [] : [after];
      });
      for (const name of ways[0] ?? []) if (ways.every((way) => way.has(name))) set.add(name);
    } else if (node.type === "Section") follow(node.body, set, locals);
    else forEachBody(node, (inner) => branch(inner, node.type === "Foreach" ? node.item : null));
  }
  return set;
}

/** Setting a key makes a local only of a name that holds nothing, so those in `ofPage` are left out. */
export function localsOf({ body }: ir.FunctionDefinition, ofPage: ReadonlySet<string>): Map<string, Local> {
  const locals = new Map<string, Local>();
  walkStatements(body, (node) => {
    for (const name of variablesSetBy(node)) {
      const local = locals.get(name) ?? {
        writes: [],
        isExposed: false,
        mayStayUnset: false,
        readsWhole: false,
        readsKey: false,
        setsKey: false,
      };
      local.writes.push(node);
      local.setsKey ||= node.type === "Assign" && node.key !== null;
      locals.set(name, local);
    }
  });
  for (const [name, { writes }] of locals)
    if (name === ARGUMENTS || (ofPage.has(name) && writes.every((node) => node.type === "Assign" && node.key)))
      locals.delete(name);
  walkExpressions(body, (node) => {
    if (node.type !== "Variable") return;
    const local = locals.get(node.name);
    if (local) local[node.key ? "readsKey" : "readsWhole"] = true;
  });
  follow(body, new Set(), locals);
  return locals;
}

/** The argument that a local holds from start to end, if it does. */
export function argumentIn({ writes: [write, ...more], isExposed }: Local): ir.Variable | undefined {
  if (isExposed || more.length > 0 || write.type !== "Assign") return undefined;
  const { value } = write;
  return value.type === "Variable" && !value.fallback && argumentIndex(value) !== undefined ? value : undefined;
}
