/**
 * The program's own copy of JavaScript's built-in objects. Each function in it passes its call to the machine, which may
 * run the engine's. Whatever the engine gives back is adopted, so the program never holds an object of the compiler's.
 */

import type { Heap } from "../state/heap.js";
import { dataProperty, hostCall, noteBrand } from "../state/images.js";
import type { Entry, Native } from "../state/places.js";
import { Unfit } from "../state/signals.js";
import type { Value } from "../state/values.js";
import { Choice, isObject } from "../state/values.js";
import { ADDITIONS } from "./additions.js";
import { neutralVersionOf } from "./neutral.js";

type Callable = (this: Value, ...values: Value[]) => Value;
export type Entrance = (callee: object, receiver: Value, args: Value[], newTarget: Value) => Value;

/** These are Node's own. */
const OMITTED = /^(?:Error\.(?:stackTraceLimit|prepareStackTrace)|.*\.Symbol\(nodejs.*)$/;

/** These have a state outside the program's heap, or make a change that cannot be undone. */
const REFUSED =
  /^(?:RegExp\.(?:\$.*|input|last.*|(?:left|right)Context)|Array\.fromAsync|URL\.\w+ObjectURL|\w+\.prototype\.(?:resize|transfer\w*|compile))$/;

const isPrototype = (object: object): boolean => {
  const maker = Reflect.getOwnPropertyDescriptor(object, "constructor")?.value;
  return typeof maker === "function" && maker.prototype === object;
};

function pathOf(host: object, owner: string): string {
  if (typeof host === "function" && host !== Function.prototype)
    return host.prototype?.constructor === host || /^parse(?:Int|Float)$/.test(host.name) || !owner
      ? host.name
      : `${owner}.${host.name}`;
  if (isPrototype(host)) return `${(host as object).constructor.name}.prototype`;
  return Reflect.getOwnPropertyDescriptor(host, Symbol.toStringTag)?.value ?? "Iterator.prototype";
}

/** A prototype that is an instance of its own class too. */
const BLANKS: Readonly<Record<string, () => object>> = {
  "Array.prototype": () => [],
  "String.prototype": () => Object(""),
  "Number.prototype": () => Object(0),
  "Boolean.prototype": () => Object(false),
};

export class Realm {
  private readonly twins = new Map<object, object>();

  constructor(
    private readonly heap: Heap,
    private readonly enter: Entrance,
  ) {}

  /** A function that has nothing yet but its `length` and `name`, and for a constructor its `prototype`. */
  private blankFunction(canConstruct: boolean): Callable {
    const { enter } = this;
    const made: Callable = canConstruct
      ? function (this: Value, ...args) {
          return enter(made, this, args, new.target);
        }
      : {
          made(this: Value, ...args: Value[]) {
            return enter(made, this, args, undefined);
          },
        }.made;
    return made;
  }

  createFunction(name: string, length: Value, canConstruct: boolean, kind: object = Function.prototype): Entry {
    const made = this.blankFunction(canConstruct);
    Object.defineProperty(made, "length", { value: length });
    Object.defineProperty(made, "name", { value: name });
    return this.heap.register(Object.setPrototypeOf(made, this.twin(kind)));
  }

  /** As `createFunction`, for a constructor without a `prototype`. */
  createBound(name: string, length: Value, prototype: object | null): Entry {
    const { enter } = this;
    const made: Callable = function inner(this: Value, ...args: Value[]): Value {
      return enter(made, this, args, new.target === inner ? made : new.target);
    }.bind(undefined);
    Object.defineProperties(made, { length: { value: length }, name: { value: name } });
    return this.heap.register(Object.setPrototypeOf(made, prototype));
  }

  twin<Host extends object>(host: Host, owner = ""): Host {
    const known = this.twins.get(host);
    if (known || this.heap.entryOf(host)) return (known ?? host) as Host;
    const path = pathOf(host, owner);
    const isFunction = typeof host === "function";
    const made = isFunction
      ? this.blankFunction(path === (host as Callable).name && "prototype" in host && canConstruct(host))
      : (BLANKS[path]?.() ?? {});
    const entry = this.heap.register(made, 0);
    this.twins.set(host, made);
    entry.more.path = path;
    if (isFunction) entry.native = { path, run: runnerOf(host as Callable, path, made, this.heap.patched) };
    const prototype = Reflect.getPrototypeOf(host);
    Object.setPrototypeOf(made, prototype && this.twin(prototype));
    for (const holder of [host, ADDITIONS[path] ?? {}])
      for (const key of Reflect.ownKeys(holder)) {
        const isBorrowed = isFunction && host !== Function.prototype && /^(?:caller|arguments)$/.test(String(key));
        const name = `${path}.${String(key)}`;
        if (isBorrowed || OMITTED.test(name)) continue;
        const descriptor = Reflect.getOwnPropertyDescriptor(holder, key) as PropertyDescriptor;
        for (const part of ["value", "get", "set"] as const)
          if (isObject(descriptor[part]))
            descriptor[part] = REFUSED.test(name)
              ? this.refusing(name, descriptor[part] as Callable)
              : this.twin(descriptor[part], path);
        Reflect.defineProperty(made, key, holder === host ? descriptor : { ...descriptor, enumerable: false });
      }
    return made as Host;
  }

  private refusing(path: string, { name, length }: Callable): object {
    const entry = this.heap.register(
      Object.setPrototypeOf(this.blankFunction(false), this.twin(Function.prototype)),
      0,
    );
    Object.defineProperties(entry.object, { length: { value: length }, name: { value: name } });
    entry.native = { path, isRefused: true };
    entry.more.path = path;
    return entry.object;
  }

  /** A function of the edge. */
  createHostFunction(path: string): object {
    const entry = this.createFunction(path.replace(/.*\./, ""), 0, false);
    entry.native = { path };
    entry.more.path = path;
    return entry.object;
  }

  createObject(prototype: object | null = this.twin(Object.prototype)): Record<PropertyKey, Value> {
    return this.heap.register(Object.create(prototype)).object as Record<PropertyKey, Value>;
  }

  createList(given: readonly Value[]): Value[] {
    const items = given.slice();
    const entry = this.heap.register(Object.setPrototypeOf(items, this.twin(Array.prototype)));
    for (let at = 0; at < items.length; at++) {
      const item = Object.hasOwn(items, at) ? items[at] : undefined;
      entry.hasGaps ||= item instanceof Choice && item.hasGap;
    }
    return items;
  }

  private adoptOne(value: object, waiting: object[], maker?: string): object {
    if (this.heap.entryOf(value)) return value;
    if (typeof value === "function" || this.twins.has(value) || isPrototype(value))
      return this.twin(value, value === Array.prototype.values ? "Array.prototype" : "bound");
    const prototype = Reflect.getPrototypeOf(value);
    noteBrand(value, maker ?? (prototype && isPrototype(prototype) ? prototype.constructor.name : ""));
    const entry = this.heap.register(value);
    if (prototype && !Reflect.setPrototypeOf(value, this.twin(prototype))) throw new Unfit();
    // It would name the compiler's files.
    if (
      Object.hasOwn(value, "stack") &&
      !Object.prototype.propertyIsEnumerable.call(value, "stack") &&
      Reflect.deleteProperty(value, "stack")
    )
      Reflect.defineProperty(value, "stack", { ...dataProperty("Error"), enumerable: false });
    if (ArrayBuffer.isView(value)) entry.more.source = this.adoptOne(bufferOf(value), waiting);
    else waiting.push(value);
    return value;
  }

  /** The value as the program may have it. `maker` is the class that has constructed it. */
  adopt(value: Value, maker?: string): Value {
    if (!isObject(value)) return value;
    const waiting: object[] = [];
    const result = this.adoptOne(value, waiting, maker);
    for (const object of waiting) {
      const { keys, descriptors, entries } = this.heap.image(this.heap.of(object));
      for (const inner of entries.flat()) if (isObject(inner)) this.adoptOne(inner, waiting);
      for (const [at, descriptor] of descriptors.entries())
        for (const part of ["value", "get", "set"] as const) {
          const adopted = isObject(descriptor[part]) && this.adoptOne(descriptor[part], waiting);
          if (adopted && adopted !== descriptor[part]) Reflect.defineProperty(object, keys[at], { [part]: adopted });
        }
    }
    return result;
  }
}

function bufferOf(view: ArrayBufferView): object {
  try {
    return hostCall(Object.getPrototypeOf(Int8Array.prototype), "buffer", view) as object;
  } catch {
    return hostCall(DataView.prototype, "buffer", view) as object;
  }
}

export function canConstruct(value: Value): boolean {
  try {
    // The proxy only asks: it reads nothing of the value.
    return Boolean(new new Proxy(value as new () => object, { construct: () => ({}) })());
  } catch {
    return false;
  }
}

function runnerOf(host: Callable, path: string, twin: object, patched: ReadonlySet<string>): Native["run"] {
  const run = (receiver: Value, args: Value[], newTarget: Value): Value =>
    newTarget
      ? Reflect.construct(
          host,
          args,
          newTarget === twin && !patched.has(`${path}.prototype`) ? host : (newTarget as Callable),
        )
      : Reflect.apply(host, receiver, args);
  return neutralVersionOf(path, run) ?? run;
}
