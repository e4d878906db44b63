/** Gives code to the values that have stayed symbolic, as far as the statements that are left use them. */

import { notSupported } from "../../../../grammar/diagnostics/javascript.js";
import type { Span } from "../../../../grammar/source/span.js";
import { compute, use } from "../../core/build.js";
import type * as core from "../../core/nodes.js";
import type * as source from "../../core/source.js";
import { partsOf } from "../control/choices.js";
import { declareIn, listOperation, variableNamed } from "../control/moving.js";
import { Scales } from "../control/weight.js";
import type { Machine } from "../state/machine.js";
import { Unfit } from "../state/signals.js";
import type { Selector, Value } from "../state/values.js";
import {
  Branches,
  Choice,
  Clock,
  Dynamic,
  Formula,
  Html,
  Joined,
  Kind,
  kindsOf,
  latestOf,
  Rows,
  Table,
  UNSEEN,
} from "../state/values.js";
import type { Picking } from "./columns.js";
import { Columns } from "./columns.js";
import { TextLayout } from "./texts.js";
import { forEachRead, rewriteWithFunctions, walkWithFunctions } from "./walking.js";
import { Writer } from "./writer.js";

/** The text of a call is kept apart from its neighbours, so that it can be shared, from this weight on. */
const LEAST_SHARED_WEIGHT = 150;

/** Marks the statements that one call has left. */
export interface Unfolding extends core.Label {
  routine: source.Routine;
}

export const unfolding = (at: Span, routine: source.Routine, body: source.Statement[]): source.Statement => ({
  ...{ kind: "block", at, body },
  label: { name: "call", routine } as Unfolding,
});

const isConstantChoice = ({ options }: Choice): boolean => options.every((option) => !(option instanceof Dynamic));

/** The text of a call may be all known. */
function asConstant(option: Value): Value {
  const [first = "", ...rest] = option instanceof Joined ? partsOf(option) : [option];
  return option instanceof Joined && typeof first === "string" && rest.length === 0 ? first : option;
}

export class FloatingCode {
  readonly writer: Writer;
  private readonly waiting: core.Binding[] = [];
  private readonly seen = new Set<core.Binding>();
  private readonly picks = new Map<Selector, Picking[]>();
  private readonly lists = new Map<Selector, Picking>();
  private readonly layout: TextLayout;
  private readonly calls = new Map<source.Routine, number>();

  constructor(private readonly m: Machine) {
    this.writer = new Writer(m);
    this.layout = new TextLayout(m, (joined) => !joined.binding && !this.isApart(joined));
  }

  private isApart(text: Joined): boolean {
    const { m } = this;
    const isRepeated = text.origin !== undefined && (this.calls.get(text.origin) ?? 0) > 1;
    return (
      isRepeated && m.memo(text, "weight", () => ({ weight: new Scales(m).value(text) })).weight >= LEAST_SHARED_WEIGHT
    );
  }

  private printing(at: Span, text: Value): source.Statement[] {
    const { m, writer, layout } = this;
    m.at = at;
    return layout.parts(text).flatMap((part): source.Statement[] => {
      if (part instanceof Joined && !part.binding)
        return [unfolding(at, part.origin as source.Routine, this.printing(at, new Joined(at, part.left, part.right)))];
      if (!layout.isBranched(part) || this.canAssignInTails(part))
        return [compute<source.Operation>(at, undefined, { name: "print" }, [m.operand(part)])];
      return writer.branches(
        at,
        writer.alternativesOf(part, (_, option) => option),
        (body, option) => body.push(...this.printing(at, option instanceof Dynamic ? option : String(option))),
      );
    });
  }

  /** Neighbouring texts are printed as one. */
  private expandPrints(statements: source.Statement[]): source.Statement[] {
    const { m } = this;
    const done: source.Statement[] = [];
    let waiting: { at: Span; text: Value } | undefined;
    for (const node of [...statements, undefined]) {
      if (node && m.printed.has(node)) {
        waiting = { at: waiting?.at ?? node.at, text: new Joined(node.at, waiting?.text ?? "", m.printed.get(node)) };
        continue;
      }
      for (const each of waiting ? this.printing(waiting.at, waiting.text) : []) done.push(each);
      waiting = undefined;
      if (node) done.push(node);
    }
    return done;
  }

  private canAssignInTails({ selector, options }: Choice): boolean {
    return selector instanceof Branches && selector.tails !== undefined && latestOf(options) < selector.latest;
  }

  /** Each way that the edge takes anyway gives the value at its end. */
  private assignInTails(code: source.Statement[], { at, selector, options, binding }: Choice): void {
    const { m, writer } = this;
    const { tails = [], rejoined, before } = selector as Branches;
    const [variable, result] = [variableNamed(m, "", at), m.createBinding("", at)];
    const filler = options.find((option) => option !== UNSEEN && !(option instanceof Dynamic));
    declareIn(m, before, variable);
    const isPartial = options.includes(UNSEEN) && filler === undefined;
    if (isPartial) writer.step(before, at, { name: "start", mayBeRead: false, isBlank: true }, [], variable);
    for (const [index, option] of options.entries()) {
      if (option === UNSEEN && isPartial) continue;
      writer.step(tails[index], at, { name: "initialize" }, [option === UNSEEN ? filler : option], variable);
      this.discover(tails[index].slice(-1));
    }
    rejoined.push(compute<source.Operation>(at, result, { name: "copy" }, [use(variable)]));
    code.push(compute<source.Operation>(at, binding, { name: "copy" }, [use(result)]));
  }

  /** A table of its own, for values that are not all constants. */
  private lookUpAlone(code: source.Statement[], { at, selector, options, binding }: Choice): void {
    const { m, writer } = this;
    const table = selector as Table;
    const count = table.keys.length;
    const numbered = m.known.intern(["numbers", table], () => new Choice(at, table, [...options.keys()]));
    const filler = options.find((option) => option !== UNSEEN);
    const list = writer.step(
      code,
      at,
      listOperation(),
      options
        .slice(0, options[count] === UNSEEN ? count : undefined)
        .map((option) => (option === UNSEEN ? filler : option)),
    );
    const item = writer.step(code, at, { name: "get" }, [list, numbered]);
    writer.step(
      code,
      at,
      { name: options.some((option) => kindsOf(option) & Kind.missing) ? "copy" : "column" },
      [item],
      binding,
    );
  }

  private choice(code: source.Statement[], given: Choice): void {
    const { at, selector, binding } = given;
    const choice = Object.assign(new Choice(at, selector, given.options.map(asConstant)), { binding });
    const parts =
      choice.kinds === Kind.text && choice.options.some((option) => option instanceof Joined)
        ? this.layout.parts(new Choice(at, selector, choice.options))
        : [];
    if (parts.length > 1) this.writer.step(code, at, { name: "template" }, parts, binding);
    else if (this.canAssignInTails(choice)) this.assignInTails(code, choice);
    else if (isConstantChoice(choice))
      this.picks.set(selector, [...(this.picks.get(selector) ?? []), { choice, code }]);
    else if (selector instanceof Table) this.lookUpAlone(code, choice);
    else this.writer.assignByCases(code, choice, binding as core.Binding);
  }

  private write(value: Dynamic): source.Statement[] {
    const { m, writer } = this;
    const [code, { binding }] = [[] as source.Statement[], value];
    const { at = m.at } = value as Partial<Formula>;
    m.at = at;
    if (value instanceof Formula && value.operation.name === "method") {
      const [receiver, name, ...args] = value.operands;
      const method = writer.step(code, at, value.operation, [receiver, name]);
      writer.step(
        code,
        at,
        { name: "call", spreads: [], written: String(name), use: undefined },
        [method, receiver, ...args],
        binding,
      );
    } else if (value instanceof Formula) writer.step(code, at, value.operation, value.operands, binding);
    else if (value instanceof Joined)
      writer.step(code, at, { name: "template" }, this.layout.parts(new Joined(at, value.left, value.right)), binding);
    else if (value instanceof Html) writer.step(code, at, { name: "markup" }, [value.text], binding);
    else if (value instanceof Choice) this.choice(code, value);
    else if (value instanceof Rows) this.lists.set(value.table as Table, { choice: value as unknown as Choice, code });
    else if (value instanceof Clock)
      writer.step(code, at, { name: "refuse", problem: notSupported(at, "date") }, [value.seconds], binding);
    else throw new Unfit();
    if (value.holder) Object.assign(binding as core.Binding, { name: value.holder.name, at: value.holder.at });
    return code;
  }

  private discover(statements: source.Statement[]): void {
    forEachRead(statements, (binding) => {
      if (this.seen.has(binding) || !this.m.floating.has(binding)) return;
      this.seen.add(binding);
      this.waiting.push(binding);
    });
  }

  private drain(): void {
    const { m, writer } = this;
    for (let binding = this.waiting.pop(); binding; binding = this.waiting.pop()) {
      const value = m.floating.get(binding) as Dynamic;
      if (!writer.code.has(binding)) writer.define(value, this.write(value));
      this.discover(writer.code.get(binding) as source.Statement[]);
    }
  }

  private countCalls(text: Value): void {
    const seen = (joined: Joined): boolean => {
      if (joined.origin) this.calls.set(joined.origin, (this.calls.get(joined.origin) ?? 0) + 1);
      return true;
    };
    for (const part of partsOf(text, seen))
      if (part instanceof Choice && part.depth < 4 && part.selector instanceof Branches)
        for (const option of part.options) this.countCalls(option);
  }

  run(body: source.Statement[]): Map<core.Binding, source.Statement[]> {
    const { m, writer } = this;
    walkWithFunctions(body, (node) => m.printed.has(node) && this.countCalls(m.printed.get(node)));
    rewriteWithFunctions(body, (statements) => this.expandPrints(statements));
    this.discover(body);
    this.drain();
    const columns = new Columns(m, writer);
    const finish = (selector: Selector, list?: Picking): void => {
      const picks = this.picks.get(selector) ?? [];
      this.picks.delete(selector);
      if (selector instanceof Branches) columns.writeBranches(selector, picks);
      else if (list || !(columns.writeCompared(selector, picks) || columns.writeNumbered(selector, picks)))
        columns.writeTable(selector, picks, list);
      for (const { code } of list ? [...picks, list] : picks) this.discover(code);
      this.drain();
    };
    // The tests of a selector may ask for a pick on an earlier one. A loop has only one list, so that comes last.
    for (let open = this.openSelectors(); open.length > 0; open = this.openSelectors())
      for (const selector of open) finish(selector);
    for (const [selector, list] of this.lists) finish(selector, list);
    return new Map([...writer.code].filter(([binding]) => this.seen.has(binding)));
  }

  private openSelectors(): Selector[] {
    const rank = (selector: Selector): number => selector.latest + Number(selector instanceof Branches) / 2;
    return [...this.picks.keys()].filter((selector) => !this.lists.has(selector)).sort((a, b) => rank(b) - rank(a));
  }
}
