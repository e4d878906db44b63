/** The state of one generation: where statements go, and what things are called. */

import type { Names } from "../../../grammar/esi/names.js";
import type { Engine } from "../../../grammar/esi/targets/engine.js";
import { LIBRARY_PREFIX } from "../../../grammar/esi/watch.js";
import type { Span } from "../../../grammar/source/span.js";
import type { Emitter, Exit } from "../../lowering/jumps.js";
import { StatementList } from "../../lowering/statement-list.js";
import { assign, integer, list, text, variable } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import type * as core from "../core/nodes.js";
import { shapeOf } from "../core/shape.js";
import type * as typed from "../core/typed.js";
import * as t from "../core/types.js";
import type { Layout } from "../represent/layouts.js";
import type { Representation } from "../represent/represent.js";

export interface GenerateOptions {
  engine: Engine;
  maxIterations: number;
  /** The name of the file that holds a place. */
  fileAt(at: Span): string;
  /** The tables in which other code has noted its names. */
  names: Names;
  functionNames: Names;
}

/** A value in ESI's terms. */
export interface Held {
  type: t.Type;
  /** It has no effects, so it may be dropped. Unless it is simple, it may not be repeated. */
  code: ir.Expression;
  /** The type whose encoding `code` has. */
  stored: t.Type;
  /** `code` is a lookup that finds nothing where the value is `undefined`. */
  isLoose?: boolean;
  /** The parts of a sum that joins text. */
  pieces?: ir.Expression[];
  /** The plain list inside a box that has just been made. */
  items?: ir.Expression;
}

/** Makes the statement that consumes a value. */
export type Consumer = (code: ir.Expression) => ir.Statement;

export class Writer extends StatementList implements Emitter {
  readonly exitOf: Map<ir.Statement, Exit> = new Map();
  readonly exits: Map<core.Label, Exit> = new Map();
  /** The lists at the top level through which functions share state, each with its first value. */
  readonly boxes: Map<string, ir.Expression> = new Map();
  /** The code that reads a boolean, and so gives nothing but true or false. */
  readonly truths: WeakSet<ir.Expression> = new WeakSet();
  at: Span;
  routine: typed.Routine;
  /** Whether the step in hand is written exactly once, where it is used. */
  isPlaced = false;
  private readonly names = new Map<unknown, string>();
  private readonly tags = new Map<string, number>();
  private count = 0;
  /** The last statements, which only give a temporary its value, and how to do without that temporary. */
  private last:
    | {
        code: ir.Expression;
        from: number;
        end: ir.Statement | undefined;
        write(use: Consumer, isAssignment: boolean): ir.Statement[];
      }
    | undefined;

  constructor(
    readonly program: typed.Program,
    readonly plan: Representation,
    readonly options: GenerateOptions,
  ) {
    super();

    this.routine = program.page;
    this.at = program.page.at;
  }

  /** Names are made readable at the end, when it is known which there are. */
  nameOf(key: unknown, base: string): string {
    if (!this.names.has(key)) this.names.set(key, `${base}#${this.count++}`);
    return this.names.get(key) as string;
  }

  /** From now on it goes by the name of another. */
  rename(key: unknown, name: string): void {
    this.names.set(key, name);
  }

  temporary(): string {
    return `#${this.count++}`;
  }

  store(code: ir.Expression): ir.Variable {
    const name = this.temporary();
    this.emit(assign(this.at, name, code));
    return variable(this.at, name);
  }

  /** A value that takes statements to work out. `write` gives those, with `use` for each value that they come to. */
  through(write: (use: Consumer, isAssignment: boolean) => ir.Statement[]): ir.Variable {
    const [code, from] = [variable(this.at, this.temporary()), this.out.length];
    // They may read the value before them more than once.
    this.last = undefined;
    this.emitAll(write((value) => assign(this.at, code.name, value), true));
    this.last = { code, from, end: this.out.at(-1), write };
    return code;
  }

  /** Emits the one use of a value. One that has just come `through` statements goes there directly. */
  consume(code: ir.Expression, use: Consumer, isAssignment = false): void {
    const { last } = this;
    if (last?.code !== code || last.end !== this.out.at(-1)) return this.emit(use(code));
    this.out.length = last.from;
    this.last = undefined;
    this.emitAll(last.write(use, isAssignment));
  }

  /** The first item of a list at the top level. */
  box(name: string, initial: ir.Expression = text(this.at, "")): ir.Variable {
    this.boxes.set(name, list(this.at, [initial]));
    return variable(this.at, name, integer(this.at, 0));
  }

  shared(purpose: string, initial?: ir.Expression): ir.Variable {
    return this.box(this.nameOf(purpose, LIBRARY_PREFIX + purpose), initial);
  }

  set({ name, key }: ir.Variable, value: ir.Expression): void {
    this.emit(assign(this.at, name, value, key));
  }

  placeOf(binding: core.Binding): ir.Variable {
    const name = this.nameOf(binding, binding.name);
    return this.plan.boxed.has(binding) ? this.box(name) : variable(this.at, name);
  }

  tagOf(member: t.Type): ir.Integer {
    const family = t.familyOf(member);
    if (!this.tags.has(family)) this.tags.set(family, this.tags.size + 1);
    return integer(this.at, this.tags.get(family) as number);
  }

  layoutOf({ type }: { type: t.Type }): Layout {
    return this.plan.layouts.of(shapeOf(type));
  }
}
