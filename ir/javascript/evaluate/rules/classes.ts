/** Classes, and `new`. */

import { quoted } from "../../../../grammar/diagnostics/diagnostic.js";
import { buildOnly } from "../../../../grammar/diagnostics/javascript.js";
import type * as core from "../../core/nodes.js";
import type * as source from "../../core/source.js";
import { splitValues } from "../control/split.js";
import { dataUnder } from "../realm/costs.js";
import { canConstruct } from "../realm/realm.js";
import { dataProperty } from "../state/images.js";
import type { CallOptions, Machine } from "../state/machine.js";
import type { Cell, Closure, Entry, Field } from "../state/places.js";
import { GivenUp } from "../state/signals.js";
import type { Value } from "../state/values.js";
import { Dynamic, isObject, isPrimitive, UNSET } from "../state/values.js";
import { keyOfValue, opened, readProperty } from "./conversions.js";
import { callClosureValue, createClosure } from "./functions.js";
import { defineMember, nameFunction } from "./literals.js";
import { defineKey, PrivateKey, SuperView } from "./properties.js";
import { readCell } from "./variables.js";

export function createClass(m: Machine, routine: source.Routine, [parent]: Value[]): Value {
  const isDerived = routine.form === "derived";
  if (parent instanceof Dynamic) throw new GivenUp(buildOnly(m.at, "A class"));
  if (isDerived && parent !== null && !canConstruct(parent))
    m.fail("TypeError", "Class extends a value that is not a constructor or null", false);
  const inherited = isDerived && parent !== null ? readProperty(m, parent as object, "prototype") : null;
  if (inherited !== null && !isObject(inherited))
    m.fail("TypeError", "Class extends value does not have valid prototype property", false);
  const { object, closure } = createClosure(m, routine);
  const prototype = dataUnder(object, "prototype") as object;
  if (isDerived) Object.setPrototypeOf(prototype, inherited);
  if (isObject(parent)) Object.setPrototypeOf(object, parent);
  Object.assign(closure as Closure, { owner: prototype, fields: [], statics: [] });
  return object;
}

const isMethod = ({ role }: Field): boolean => role === "method" || role === "get" || role === "set";

export function addMember(
  m: Machine,
  { role, isStatic }: Extract<source.Operation, { name: "member" }>,
  [made, givenKey, given]: Value[],
): void {
  const { closure, object } = m.heap.of(made as object);
  const { fields, statics, owner } = closure as Required<Closure>;
  const key = givenKey instanceof PrivateKey ? givenKey : keyOfValue(m, givenKey);
  if (key instanceof Dynamic) throw new GivenUp(buildOnly(m.at, "A class"));
  const [field, holder] = [{ key, role, given }, isStatic ? object : owner];
  if (given) (m.heap.of(given as object).closure as Closure).owner = holder;
  if (!isMethod(field) || key instanceof PrivateKey) (isStatic ? statics : fields).push(field);
  else if (!defineMember(m, holder, key, given, role as source.Role, false))
    m.fail("TypeError", "Classes may not have a static property named 'prototype'");
}

function addPrivate(m: Machine, object: object, { name, key }: PrivateKey, value: Value, role: Field["role"]): void {
  const entry = opened(m, object);
  if (entry.isMoved) throw new GivenUp(buildOnly(m.at, `An object with ${quoted(name)}`));
  // It is as old as its object, for whatever tells by age what may be reached.
  entry.more.privates ??= m.heap.register(Object.create(null), entry.born).object;
  const { privates } = entry.more;
  const earlier = Reflect.getOwnPropertyDescriptor(privates, key);
  const isAccessor = role === "get" || role === "set";
  if (earlier && !(isAccessor && !earlier[role]))
    m.fail("TypeError", `Cannot initialize ${name} twice on the same object`);
  if (role !== "field") nameFunction(m, value, name, isAccessor ? role : "");
  defineKey(
    m,
    privates,
    key,
    isAccessor ? { [role]: value, configurable: true } : { ...dataProperty(value), writable: role !== "method" },
  );
}

function addFields(m: Machine, object: object, fields: Field[] = []): void {
  for (const { key, role, given } of fields.filter(isMethod)) addPrivate(m, object, key as PrivateKey, given, role);
  for (const { key, role, given } of fields.filter((field) => !isMethod(field))) {
    const value = given && m.call(given, object, []);
    if (role === "block") continue;
    if (key instanceof PrivateKey) addPrivate(m, object, key, value, role);
    else if (!defineMember(m, object, key as PropertyKey, value, role === "named" ? role : undefined, true))
      m.fail("TypeError", `Cannot define property ${String(key)}, object is not extensible`, false);
  }
}

export const runStatics = (m: Machine, made: object): void => addFields(m, made, m.heap.of(made).closure?.statics);

export function superView(m: Machine, [method, receiver]: Value[]): SuperView {
  return new SuperView(Reflect.getPrototypeOf(m.heap.of(method as object).closure?.owner as object), receiver);
}

export function callSuper(
  m: Machine,
  self: Cell,
  own: object,
  newTarget: Value,
  construct: (parent: Value) => Value,
): Value {
  const parent = Reflect.getPrototypeOf(own);
  if (!canConstruct(parent) || !newTarget) m.fail("TypeError", "Super constructor is not a constructor", false);
  const made = m.current(construct(parent));
  if (self.value !== UNSET) m.fail("ReferenceError", "Super constructor may only be called once");
  m.heap.write(self, made);
  if (isObject(made)) addFields(m, made, m.heap.of(own).closure?.fields);
  else if (!splitValues(m, [made], ([one]) => addFields(m, one as object, m.heap.of(own).closure?.fields)))
    m.refuse(buildOnly(m.at, "An instance of this class"));
  return made;
}

export function constructInstance(m: Machine, entry: Entry, args: Value[], options: CallOptions): Value {
  const { routine, fields } = entry.closure as Closure;
  const self = routine.form === "derived" ? m.heap.createCell(routine.implicit.this as core.Binding, UNSET) : undefined;
  const prototype = self ? null : readProperty(m, options.newTarget as object, "prototype");
  if (prototype instanceof Dynamic) throw new GivenUp(buildOnly(m.at, "A prototype"));
  const made = self ? undefined : m.realm.createObject(isObject(prototype) ? prototype : undefined);
  if (made) addFields(m, made, fields);
  const finish = (given: Value): Value => {
    const result = m.current(given);
    if (result instanceof Dynamic && (self || !isPrimitive(result)))
      return (splitValues(m, [result], ([one]) => finish(one)) ?? [
        m.refuse(buildOnly(m.at, "An instance of this class")),
      ])[0];
    if (isObject(result)) return result;
    if (self && result !== undefined) m.fail("TypeError", "Derived constructors may only return object or undefined");
    return self ? readCell(m, self) : made;
  };
  return finish(callClosureValue(m, entry, made, args, options, self));
}
