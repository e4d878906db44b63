/** What the names mean that a program may use without declaring them. */

import { BUILTINS } from "../../../../grammar/esi/builtins.js";
import { ALWAYS_SET, isRequestVariable, KEYED_VARIABLES } from "../../../../grammar/esi/variables.js";
import { BUILD_GLOBALS } from "../../../../grammar/js/globals.js";
import { compute, use } from "../../core/build.js";
import type * as core from "../../core/nodes.js";
import type * as source from "../../core/source.js";
import { staticNames } from "../../library/globals.js";
import { homeOfCell, settleIn } from "../control/moving.js";
import { hostGlobal } from "../realm/additions.js";
import { dataProperty } from "../state/images.js";
import type { Machine } from "../state/machine.js";
import type { Value } from "../state/values.js";
import { Kind, UNSET } from "../state/values.js";
import { cellOf } from "./variables.js";

const EDGE_FUNCTIONS = /^(?:print|printv|printraw|include)$/;

function createGlobal(m: Machine, name: string): Value {
  const { realm } = m;
  if (BUILD_GLOBALS.includes(name)) return realm.twin(hostGlobal(name));
  if (EDGE_FUNCTIONS.test(name) || BUILTINS.has(name)) return realm.createHostFunction(name);
  const holding = (entries: [string, Value][]): object => {
    const object = realm.createObject();
    for (const [key, value] of entries) Object.defineProperty(object, key, dataProperty(value));
    return object;
  };
  if (name === "process") {
    const defined = Object.entries(m.options.define).map(([key, value]): [string, Value] => [
      key.replace(/^process\.env\./, ""),
      String(value),
    ]);
    return holding([["env", holding([["NODE_ENV", "production"], ...defined])]]);
  }
  if (!/^(?:esi|html|console)$/.test(name)) return undefined;
  const owner = holding(staticNames(name).map((member) => [member, realm.createHostFunction(`${name}.${member}`)]));
  m.heap.of(owner).more.path = name;
  return owner;
}

/** Whatever is made for it counts as having been there from the start. */
export function globalOf(m: Machine, operation: Extract<source.Operation, { name: "global" }>): Value {
  const { global } = operation;
  if (isRequestVariable(global)) {
    const kinds = KEYED_VARIABLES.has(global)
      ? Kind.other
      : ALWAYS_SET.has(global)
        ? Kind.text
        : Kind.text | Kind.missing;
    return m.program.hasForeignCode ? m.compute(operation, [], kinds) : m.formula(global, operation, [], kinds);
  }
  return (
    m.known.intern(["built-in", global], () => m.heap.fromTheStart(() => createGlobal(m, global))) ??
    m.compute(operation, [])
  );
}

/** `import * as names`. */
export function createNamespace(m: Machine, keys: string[], getters: Value[]): Value {
  const namespace = m.realm.createObject(null);
  for (const [at, key] of keys.entries())
    Object.defineProperty(namespace, key, { get: getters[at] as () => Value, enumerable: true });
  Object.defineProperty(namespace, Symbol.toStringTag, { value: "Module" });
  return Object.preventExtensions(namespace);
}

/** Other ESI gets a variable from its home, and so sees each change. */
export function publishCells(
  m: Machine,
  operation: Extract<source.Operation, { name: "publish" }>,
  operands: core.Operand[],
): void {
  const due = operands.flatMap(({ binding }, at) => {
    const cell = cellOf(m, binding as core.Binding);
    const form = m.heap.entryOf(cell.value)?.closure?.routine.form;
    const isFunction = typeof cell.value === "function";
    if (
      cell.value === UNSET ||
      form === "base" ||
      form === "derived" ||
      (isFunction && !operation.isEnd && !cell.source.isMutable)
    )
      return [];
    const home = homeOfCell(m, cell);
    if (cell.source.isMutable) {
      home.isShared = true;
      m.heap.write(cell, settleIn(m, home, cell.value));
    } else if (!m.known.recall(home)) m.known.note(home, settleIn(m, home, cell.value));
    return { operand: use(home.binding), publication: operation.publications[at] };
  });
  if (due.length > 0)
    m.emit(
      compute<source.Operation>(
        m.at,
        undefined,
        { ...operation, publications: due.map(({ publication }) => publication) },
        due.map(({ operand }) => operand),
      ),
    );
}
