import type { Problem } from "../../grammar/diagnostics/diagnostic.js";
import type { Engine } from "../../grammar/esi/targets/engine.js";
import type { Answer, Answers, Unknown } from "../../grammar/esi/unknowns.js";
import type { Span } from "../../grammar/source/span.js";
import type { EdgeBuiltin } from "./builtins.js";
import type { Memory } from "./memory.js";
import type { Observer, Value } from "./values.js";

/** Everything outside the code being run. The interpreter supplies a request; the optimizer supplies nothing and gives up. */
export interface Edge {
  legacyOperators: boolean;
  /** The engine has no bitwise operators, and `&` and `|` stand for `&&` and `||`. */
  singleLogical?: boolean;
  /** Steps taken so far, and the most that may be. `extend` may raise that, and says whether it now suffices. */
  budget: { steps: number; limit: number; extend?(): boolean };
  /** Absent where the limit on steps is too low for memory to matter. */
  memory?: Memory;
  /** The value of a name that the code has not set. With `key`, of that key of a request variable. */
  read(name: string, key: string | undefined, observer: Observer): Value;
  call(name: EdgeBuiltin, args: Value[], observer: Observer): Value;
  /** The captures, if the pattern matches. It goes by bytes, unless told to go by characters. */
  match(
    subject: string,
    pattern: string,
    ignoresCase: boolean,
    observer: Observer,
    byCharacters?: boolean,
  ): Value[] | undefined;
  unknown<Point extends Unknown>(point: Point, at: Span): Answer<Point>;
  /** The answer in force, for work that has to be prepared before it is known whether the point matters. */
  answers?: Answers;
  /** The target, whose limits hold as well as the interpreter's. */
  engine?: Engine;
  /** Takes back what has been added for a response header. */
  dropHeader?(name: string): void;
  /** Hears where the target's quirks have changed what the page means. */
  warn?(problem: Problem): void;
  trace?(kind: "assign" | "branch", message: string, at: Span): void;
}

/** A failure of the page. `try` catches it unless it is fatal. */
export class RunFailure {
  constructor(
    readonly problem: Problem,
    readonly fatal = false,
  ) {}

  /** Notes a call or an include that the failure has passed through. */
  through(span: Span, message: string): RunFailure {
    const notes = this.problem.notes ?? [];
    if (notes.length < 5 && notes.at(-1)?.span.start !== span.start) this.problem.notes = [...notes, { span, message }];
    return this;
  }
}
