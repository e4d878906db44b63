/** Respells the names that an engine misreads. Those that the program does not define stay, for `judge` to refuse. */
import { BUILTINS } from "../../../grammar/esi/builtins.js";
import { FULL_QUIRKS } from "../../../grammar/esi/targets/full-quirks.js";
import { splitLoopVariable } from "../../../grammar/esi/variables.js";
import type { Span } from "../../../grammar/source/span.js";
import type * as ir from "../../tree/nodes.js";
import { renameAll } from "../../tree/rename.js";
import { walkStatements } from "../../tree/walk.js";
import type { Fitting } from "./fitting.js";

/** The variables that a statement itself sets. */
export function variablesSetBy(node: ir.Statement): string[] {
  if (node.type === "Choose") return node.whens.flatMap(({ matchName }) => matchName ?? []);
  return node.type === "Assign" ? [node.name] : node.type === "Foreach" ? [node.item] : [];
}

const functionsDefinedBy = (node: ir.Statement): string[] => (node.type === "Function" ? [node.name] : []);

function newNames(
  body: ir.Statement[],
  fitting: Fitting,
  quirk: keyof typeof FULL_QUIRKS,
  definedBy: (node: ir.Statement) => string[],
  respell: (name: string) => string,
): Map<string, string> {
  const { boundary, names } = fitting;
  const renamed = new Map<string, string>();
  const rename = (name: string, at: Span): void => {
    const wanted = respell(name);
    if (wanted === name || renamed.has(name)) return;
    if (boundary.pinned.has(name) || boundary.pinned.has("*") || boundary.raw.has(name))
      fitting.refuse(
        at,
        `${FULL_QUIRKS[quirk]}, and \`${name}\` has to keep its name`,
        `It is exported, kept or used in raw text. Call it \`${wanted}\` everywhere.`,
      );
    const isFree = names.count(wanted) === 0 && !BUILTINS.has(wanted) && !splitLoopVariable(wanted);
    if (isFree) names.note(wanted);
    renamed.set(name, isFree ? wanted : names.fresh(wanted));
  };
  walkStatements(body, (node) => {
    for (const name of definedBy(node)) rename(name, node);
  });
  return renamed;
}

export function withLowerCaseFunctions(body: ir.Statement[], fitting: Fitting): ir.Statement[] {
  const respell = (name: string): string => name.replace(/(?<=[a-z\d])(?=[A-Z])/g, "_").toLowerCase();
  const renamed = newNames(body, fitting, "lower-case-functions", functionsDefinedBy, respell);
  return renameAll(
    body,
    (name) => name,
    (name) => renamed.get(name) ?? name,
  );
}

export function loopItemsIn(body: ir.Statement[]): Set<string> {
  const items = new Set<string>();
  walkStatements(body, (node) => node.type !== "Foreach" || items.add(node.item));
  return items;
}

/** A loop's variables follow its item. */
export function renamedVariable(
  name: string,
  renamed: ReadonlyMap<string, string>,
  items: ReadonlySet<string>,
): string {
  const parts = splitLoopVariable(name);
  const item = parts && items.has(parts.item) && renamed.get(parts.item);
  return renamed.get(name) ?? (item ? item + parts.suffix : name);
}

export function withoutLeadingUnderscores(body: ir.Statement[], fitting: Fitting): ir.Statement[] {
  const respell = (name: string): string => name.replace(/^_/, "u_");
  const items = loopItemsIn(body);
  const [variables, functions] = [variablesSetBy, functionsDefinedBy].map((definedBy) =>
    newNames(body, fitting, "no-leading-underscore", definedBy, respell),
  );
  return renameAll(
    body,
    (name) => renamedVariable(name, variables, items),
    (name) => functions.get(name) ?? name,
  );
}
