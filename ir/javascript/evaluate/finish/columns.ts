/** The code for choices among constants, which is written once all those on one selector are known. */

import type { Span } from "../../../../grammar/source/span.js";
import type * as core from "../../core/nodes.js";
import type * as source from "../../core/source.js";
import { branchesOn, choose } from "../control/choices.js";
import { listOperation } from "../control/moving.js";
import { comparedKey, constantsFor, MOST_COMPARED, testOf } from "../control/tests.js";
import { distinct, weightOf } from "../state/knowledge.js";
import type { Machine } from "../state/machine.js";
import type { Branches, Table, Value } from "../state/values.js";
import { Choice, Dynamic, isMissing, Kind, UNSEEN } from "../state/values.js";
import type { Writer } from "./writer.js";

/** About the bytes of a `choose` around its texts, of one assignment, and of one lookup by a constant. */
const COST = { branch: 45, assignment: 35, lookup: 12 };

export interface Picking {
  choice: Choice;
  /** Where its code goes. */
  code: source.Statement[];
}

/** What the picks share. It stands wherever they need it, like any other floating value. */
class Shared extends Dynamic {}

const agree = (a: Value[], b: Value[]): boolean =>
  a.every((value, at) => value === UNSEEN || b[at] === UNSEEN || Object.is(value, b[at]));

/** The distinct columns, and which of them each pick reads. */
function columnsOf(picks: Picking[]): { columns: Value[][]; numbers: number[] } {
  const columns: Value[][] = [];
  const numbers = picks.map(({ choice: { options } }) => {
    const found = columns.findIndex((column) => agree(column, options));
    if (found < 0) return columns.push(options) - 1;
    columns[found] = columns[found].map((value, at) => (value === UNSEEN ? options[at] : value));
    return found;
  });
  return { columns, numbers };
}

/** A case that nothing sees gets the shortest of the other values, so that the column keeps its type. */
function filled(column: Value[]): Value[] {
  const seen = column.filter((value) => value !== UNSEEN);
  const filler = seen.reduce((best, value) => (String(value).length < String(best).length ? value : best));
  return column.map((value) => (value === UNSEEN ? filler : value));
}

const identityOf = (row: Value[]): string =>
  JSON.stringify(row.map((value) => [typeof value, String(distinct(value))]));

export class Columns {
  constructor(
    private readonly m: Machine,
    private readonly writer: Writer,
  ) {}

  private shared(write: (target: core.Binding) => source.Statement[]): Dynamic {
    const value = new Shared();
    this.writer.define(value, write(this.m.operand(value).binding as core.Binding));
    return value;
  }

  /** A constant list or table. Equal ones are one. */
  private constant(at: Span, keys: string[] | undefined, rows: Value[][], isWide: boolean): Dynamic {
    const { m, writer } = this;
    const identity = JSON.stringify([keys, isWide, rows.map(identityOf)]);
    return m.known.intern(["constant", identity], () =>
      this.shared((target) => {
        const code: source.Statement[] = [];
        const operands = rows.map((row) => (isWide ? writer.step(code, at, listOperation(), row) : row[0]));
        writer.step(code, at, keys ? { name: "table", keys } : listOperation(), operands, target);
        return code;
      }),
    );
  }

  /** What a table has for its key, or `undefined`. */
  lookUp(code: source.Statement[], at: Span, { key, by }: Table, holder: Value, target?: core.Binding): Dynamic {
    const only = by === "string" || by === "number" ? by : undefined;
    return this.writer.step(
      code,
      at,
      by === "index" || by === "rounds" ? { name: "get" } : { name: "lookUp", only },
      [holder, key],
      target,
    );
  }

  private readRow(
    code: source.Statement[],
    at: Span,
    row: Value,
    column: number | undefined,
    target?: core.Binding,
  ): Dynamic {
    return this.writer.step(code, at, { name: "column", index: column }, [row], target);
  }

  /** Where few keys differ from all others, they are compared in turn. Gives whether it has done that. */
  writeCompared(table: Table, picks: Picking[]): boolean {
    const { m } = this;
    const { length } = table.keys;
    const differs = (row: number): boolean =>
      picks.some(({ choice: { options } }) => options[row] !== UNSEEN && !Object.is(options[row], options[length]));
    const rows = [...table.keys.keys()].filter(differs);
    // One text for each key is read straight from a table.
    const isLone = picks.length === 1 && picks[0].choice.kinds !== Kind.boolean;
    const constants = rows.length <= (isLone ? 1 : MOST_COMPARED) ? constantsFor(table, rows) : undefined;
    if (!constants) return false;
    const tests = constants.map((each) =>
      m.known.atom(picks[0].choice.at, "equal", comparedKey(m, picks[0].choice.at, table), each),
    );
    const selector = branchesOn(m, [...tests, m.known.not(m.known.combined("any", tests))]);
    const onBranches = ({ at, options, binding }: Choice): Choice =>
      Object.assign(
        new Choice(
          at,
          selector,
          [...rows, length].map((row) => options[row]),
        ),
        { binding },
      );
    this.writeBranches(
      selector,
      picks.map(({ choice, code }) => ({ choice: onBranches(choice), code })),
    );
    return true;
  }

  /** Several columns with a row for other keys: the table gives the number of a row, and equal rows are one. */
  writeNumbered(table: Table, picks: Picking[]): boolean {
    const { m, writer } = this;
    const { columns, numbers } = columnsOf(picks);
    if (columns.length < 2 || table.by === "index" || columns.every((column) => column.at(-1) === UNSEEN)) return false;
    const [{ at }, cells, rows] = [
      picks[0].choice,
      columns.map(filled),
      new Map<string, { number: number; row: Value[] }>(),
    ];
    const places = cells[0].map((_, each) => {
      const row = cells.map((column) => column[each]);
      const identity = identityOf(row);
      if (!rows.has(identity)) rows.set(identity, { number: rows.size, row });
      return rows.get(identity)?.number;
    });
    // A number takes about five bytes for each key.
    if (rows.size > COST.branch / 2 && rows.size * 2 > table.size) return false;
    const list = this.constant(
      at,
      undefined,
      [...rows.values()].map(({ row }) => row),
      true,
    );
    const row = this.shared((target) => {
      const code: source.Statement[] = [];
      writer.step(code, at, { name: "get" }, [list, choose(m, table, places)], target);
      return code;
    });
    for (const [index, { choice, code }] of picks.entries())
      this.readRow(code, at, row, numbers[index], choice.binding);
    return true;
  }

  /** The picks on a table, and for one of rounds the list that its loop goes through. */
  writeTable(table: Table, given: Picking[], list?: Picking): void {
    const { m, writer } = this;
    const count = table.keys.length;
    const isFound = ({ choice: { options } }: Picking): boolean =>
      !list &&
      typeof options[count] === "boolean" &&
      options.every((option, at) => at === count || option === UNSEEN || option === !options[count]);
    const picks = given.filter((pick) => !isFound(pick));
    const { columns, numbers } = columnsOf(picks);
    const { at } = (given[0] ?? list).choice;
    const cells =
      columns.length > 0
        ? columns.map((column) =>
            filled(column.slice(0, count).some((value) => value !== UNSEEN) ? column.slice(0, count) : column),
          )
        : [table.keys.map(() => 1)];
    const isWide = cells.length > 1 || (!list && cells[0].some(isMissing));
    const isNeeded = (row: number): boolean =>
      table.by === "index" ||
      list !== undefined ||
      picks.length < given.length ||
      columns.some((column) => column[row] !== UNSEEN && !Object.is(column[row], column[count]));
    const kept = [...table.keys.keys()].filter(isNeeded);
    const keys = table.by === "index" || list ? undefined : kept.map((row) => table.keys[row]);
    const holder = this.constant(
      at,
      keys,
      kept.map((row) => cells.map((column) => column[row])),
      isWide,
    );
    if (list) writer.step(list.code, at, { name: "copy" }, [holder], list.choice.binding);
    const row = list
      ? table.key
      : this.shared((target) => {
          const code: source.Statement[] = [];
          this.lookUp(code, at, table, holder, target);
          return code;
        });
    const isNone = m.known.atom(at, "nullish", row);
    for (const pick of given) {
      const { choice, code } = pick;
      const target = choice.binding as core.Binding;
      const [otherwise, column] = [
        list ? UNSEEN : choice.options[count],
        isWide ? numbers[picks.indexOf(pick)] : undefined,
      ];
      if (isFound(pick))
        code.push({ kind: "decide", at, target, test: testOf(m, otherwise ? isNone : m.known.not(isNone)) });
      else if (otherwise === UNSEEN) this.readRow(code, at, row, column, target);
      else if (otherwise === undefined && !isWide) writer.step(code, at, { name: "copy" }, [row], target);
      else
        writer.assignByTests(code, at, target, [
          {
            test: testOf(m, m.known.not(isNone)),
            write: (body) => (isWide ? this.readRow(body, at, row, column) : row),
          },
          { write: () => otherwise },
        ]);
    }
  }

  /** Several picks on the same conditions are tested for once, and read from one list. */
  writeBranches(selector: Branches, picks: Picking[]): void {
    const { writer } = this;
    const { columns, numbers } = columnsOf(picks);
    const tests = (selector.conditions ?? [])
      .slice(0, -1)
      .reduce((sum: number, each) => sum + Math.min(weightOf(each), 3) * 25, 0);
    const cases = (column: Value[]): number => column.filter((value) => value !== "" && value !== UNSEEN).length;
    const apart = columns.reduce((sum, column) => sum + COST.branch * cases(column) + tests, 0);
    const together =
      (COST.branch + COST.assignment) * selector.size + tests + columns.length * (COST.lookup + 3 * selector.size);
    if (columns.length < 2 || apart <= together) {
      for (const { choice, code } of picks) writer.assignByCases(code, choice, choice.binding as core.Binding);
      return;
    }
    const [{ at }, cells] = [picks[0].choice, columns.map(filled)];
    const row = this.shared((target) => {
      const code: source.Statement[] = [];
      const cases = new Choice(
        at,
        selector,
        cells[0].map((_, each) => (columns.some((column) => column[each] !== UNSEEN) ? each : UNSEEN)),
      );
      writer.assignByCases(code, cases, target, (body, each) =>
        writer.step(
          body,
          at,
          listOperation(),
          cells.map((column) => column[each as number]),
        ),
      );
      return code;
    });
    for (const [index, { choice, code }] of picks.entries())
      this.readRow(code, at, row, numbers[index], choice.binding);
  }
}
