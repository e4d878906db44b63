/** Which response headers a program may add more than once. */
import type * as ir from "./nodes.js";
import { deeply, forEachBody, forEachOwnExpression, walkExpressions, walkStatements } from "./walk.js";

/** The most calls on any way that ends in each manner. `NEVER` where none does. */
type Counts = { through: number; break: number; return: number };

const NEVER = Number.NEGATIVE_INFINITY;
const only = (end: keyof Counts, count: number): Counts => ({
  through: NEVER,
  break: NEVER,
  return: NEVER,
  [end]: count,
});

const either = (a: Counts, b: Counts): Counts => ({
  through: Math.max(a.through, b.through),
  break: Math.max(a.break, b.break),
  return: Math.max(a.return, b.return),
});

const then = (a: Counts, b: Counts): Counts =>
  either(
    { ...a, through: NEVER },
    { through: a.through + b.through, break: a.through + b.break, return: a.through + b.return },
  );

function mayRunTwice(page: ir.Statement[], calls: ReadonlySet<ir.Expression>): boolean {
  const definitions = new Map<string, ir.Statement[]>();
  walkStatements(page, (node) => node.type === "Function" && definitions.set(node.name, node.body));
  const ofFunctions = new Map<string, number>();
  const ofFunction = (name: string): number => {
    const body = definitions.get(name);
    if (body && !ofFunctions.has(name)) {
      ofFunctions.set(name, 0);
      // The second time, a recursive call counts as the first time found.
      for (let round = 0; round < 2; round++) {
        const counts = ofBody(body);
        ofFunctions.set(name, Math.min(Math.max(counts.through, counts.return, 0), 2));
      }
    }
    return ofFunctions.get(name) ?? 0;
  };
  const ofStatement = (node: ir.Statement): Counts => {
    let own = 0;
    const count = deeply((inner) => {
      if (inner.type === "Call") own += Number(calls.has(inner)) + ofFunction(inner.name);
    });
    forEachOwnExpression(node, count);
    if (node.type === "Return" || node.type === "Break") return only(node.type === "Break" ? "break" : "return", own);
    const bodies: Counts[] = [];
    if (node.type !== "Function") forEachBody(node, (inner) => bodies.push(ofBody(inner)));
    const first = only("through", own);
    if (node.type === "Choose") return then(first, bodies.reduce(either, only("through", node.otherwise ? NEVER : 0)));
    if (node.type !== "Foreach") return bodies.reduce(then, first);
    const { collection } = node;
    const isOnce = collection.type === "List" && collection.items.length === 1 && collection.items[0].type !== "Range";
    const rounds = isOnce ? bodies[0] : then(bodies[0], bodies[0]);
    return then(first, { through: Math.max(rounds.through, rounds.break, 0), break: NEVER, return: rounds.return });
  };
  const ofBody = (body: ir.Statement[]): Counts => body.map(ofStatement).reduce(then, only("through", 0));
  return ofBody(page).through > 1 || [...definitions.keys()].some((name) => ofFunction(name) > 1);
}

/** In lower case. Undefined if it is computed. */
export const headerNameOf = ({ args: [name] }: ir.Call): string | undefined =>
  name?.type === "Text" ? name.value.toLowerCase() : undefined;

/** The calls that add each such header. Under no name are those with a computed one, if they may meet any other. */
export function repeatedHeaders(body: ir.Statement[]): Map<string | undefined, ir.Call[]> {
  const byName = new Map<string | undefined, ir.Call[]>();
  walkExpressions(body, (node) => {
    if (node.type === "Call" && node.name === "add_header" && node.args.length === 2)
      byName.set(headerNameOf(node), [...(byName.get(headerNameOf(node)) ?? []), node]);
  });
  const all = [...byName.values()].flat();
  return new Map([...byName].filter(([name, calls]) => mayRunTwice(body, new Set(name === undefined ? all : calls))));
}
