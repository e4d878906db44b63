/** Errors. One is a jump, so a program that cannot throw pays nothing, and JavaScript's own cost code only in a `try`. */

import { quoted } from "../../../grammar/diagnostics/diagnostic.js";
import { notSupported, typeConflict } from "../../../grammar/diagnostics/javascript.js";
import { describe } from "../core/describe.js";
import type * as core from "../core/nodes.js";
import type * as source from "../core/source.js";
import * as t from "../core/types.js";
import { jump, labelled, merged, when } from "./branches.js";
import { helper } from "./calls.js";
import { deeper, knowing, membership, valueOfCondition } from "./conditions.js";
import type { Context } from "./context.js";
import { NO_CHANGES } from "./flow.js";
import type { Value } from "./model.js";
import { CHANGES } from "./model.js";
import { constant, narrowed } from "./values.js";
import { define } from "./variables.js";

export function failPage(cx: Context, what: string, problem: string): void {
  cx.perform({ name: "fail", what, problem }, []);
  cx.noteEffects(CHANGES);
}

/** Fails the page for an error that nothing can handle. */
export function abandon(cx: Context, name: string, message: Value): never {
  cx.probe("uncaught", constant(cx, `${name}: `), message);
  failPage(cx, "code", `threw a ${name}`);
  return cx.unreachable();
}

/** Without `message`, JavaScript's own words are not known, so nothing may read them. */
export function raise(cx: Context, name: string, message: Value | undefined, shown = ""): never {
  if (!cx.place.isGuarded) return abandon(cx, name, message ?? constant(cx, shown));
  if (!message && cx.program.readsErrors) cx.refuse(notSupported(cx.at, "caught-error"));
  return cx.place.onThrow(helper(cx, "errors.create", constant(cx, name), message ?? constant(cx, "")));
}

export interface Complaint {
  /** What JavaScript says of a member that does not fit. */
  message(member: t.Type): string;
  /** False if that is not word for word. */
  isExact: boolean;
}

export const roughly = (message: string): Complaint => ({ message: () => message, isExact: false });

/** The value without the members for which JavaScript throws a TypeError. */
export function expecting(cx: Context, value: Value, fits: (member: t.Type) => boolean, complaint: Complaint): Value {
  const rest = t.filter(value.type, fits);
  if (rest === value.type) return value;
  for (const misfit of t.membersOf(value.type).filter((member) => !fits(member))) {
    const message = complaint.message(misfit);
    const condition = { ...membership(cx, value, t.isLike(misfit)), no: NO_CHANGES };
    if (cx.place.isGuarded || t.isNever(rest))
      when(cx, condition, () => raise(cx, "TypeError", complaint.isExact ? constant(cx, message) : undefined, message));
    else cx.probe("throws", valueOfCondition(cx, condition), constant(cx, `TypeError: ${message}`));
  }
  cx.flow.apply(knowing(cx, value, rest));
  return narrowed(cx, value, rest);
}

export const isDefined = ({ kinds }: t.Type): boolean => (kinds & t.NULLISH) === 0;

export function expectFunction(cx: Context, callee: Value, complaint: Complaint): Value {
  const fits = ({ things: [thing] }: t.Type): boolean =>
    thing !== undefined && (thing.kind === "function" || thing.kind === "native" || "call" in thing);
  const defined = t.without(callee.type, t.NULLISH);
  if (!t.isNever(defined) && !t.membersOf(defined).some(fits) && !cx.place.isGuarded)
    cx.refuse(
      typeConflict(
        cx.at,
        `This calls ${quoted(describe(defined))}, which is not a function`,
        "Check the name, and the brackets after it.",
      ),
    );
  return expecting(cx, callee, fits, complaint);
}

export function tryStatement(cx: Context, { body, error, handler, isPassedOn }: core.Try<source.Operation>): void {
  const isGuarded = cx.place.isGuarded || !isPassedOn;
  labelled(cx, (done) =>
    deeper(cx, () => {
      const caught = merged(cx, (deliver) =>
        labelled(cx, (thrown) => {
          const onThrow = (value: Value): never => {
            deliver(value);
            return jump(cx, thrown);
          };
          cx.within({ isGuarded, onThrow, depth: cx.place.depth + 1 }, () => cx.run(body));
          jump(cx, done);
        }),
      );
      define(cx, error, caught);
      cx.run(handler);
    }),
  );
}
