/** The errors that JavaScript throws by itself. They cost code only where a `catch` is waiting. */
import { notSupported } from "../../../grammar/diagnostics/javascript.js";
import { failureMessage, respond } from "../../lower/failure.js";
import { assign, list, text } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import type { Context } from "../core/context.js";
import { CHANGES, type Value } from "../core/model.js";
import * as t from "../types/lattice.js";
import { constant } from "../values/constants.js";
import { is, narrowed, plain, repeatable } from "../values/encoding.js";
import { testCode } from "../values/tests.js";
import { branch, knowing, membership } from "./branches.js";

/** Where a failure waits for the end of a page that might set another status before then. */
export const pendingFailure = (cx: Context): ir.Variable => cx.shared("failure", list(cx.at, [text(cx.at, "")]));

/** Answers with status 500 and the place in the source. */
export function failPage(cx: Context, what: string, problem: string): void {
  const message = failureMessage(cx.options.sources, cx.at, what, problem);
  cx.hasFailures ||= cx.setsStatus;
  const { name, key } = cx.setsStatus ? pendingFailure(cx) : { name: undefined, key: null };
  cx.emit(name ? assign(cx.at, name, message, key) : respond(message));
}

/** Without `message`, JavaScript's own words are not known, so nothing may read them. */
export function raise(cx: Context, name: string, message: Value | undefined, shown = ""): never {
  if (cx.place.isGuarded) {
    if (!message && cx.readsErrors) cx.refuse(notSupported(cx.at, "caught-error"));
    return cx.place.onThrow(cx.helper("errors.create", constant(cx, name), message ?? constant(cx, "")));
  }
  cx.watch("uncaught", () => [text(cx.at, `${name}: ${shown}`), message ? plain(cx, message) : text(cx.at, "")]);
  failPage(cx, "code", `threw a ${name}`);
  cx.noteEffects(CHANGES);
  return cx.unreachable();
}

export interface Complaint {
  /** What JavaScript says of a member that does not fit. */
  message(member: t.Type): string;
  /** False if that is not word for word. */
  isExact: boolean;
}

/** The value without the members for which JavaScript throws a TypeError. */
export function expecting(cx: Context, source: Value, fits: (member: t.Type) => boolean, complaint: Complaint): Value {
  const misfits = t.membersOf(source.type).filter((member) => !fits(member));
  if (misfits.length === 0) return source;
  const rest = t.filter(source.type, fits);
  const isChecked = cx.place.isGuarded || t.isNever(rest);
  const value = isChecked || cx.options.isWatched ? repeatable(cx, source) : source;
  for (const misfit of misfits) {
    const message = complaint.message(misfit);
    const isMisfit = (member: t.Type): boolean => t.familyOf(member) === t.familyOf(misfit);
    const body = (): never =>
      complaint.isExact ? raise(cx, "TypeError", constant(cx, message)) : raise(cx, "TypeError", undefined, message);
    if (isChecked) branch(cx, [{ condition: () => ({ ...membership(cx, value, isMisfit), no: new Map() }), body }]);
    else cx.watch("throws", () => [testCode(cx, is(cx, value, isMisfit)), text(cx.at, `TypeError: ${message}`)]);
  }
  cx.flow.apply(knowing(cx, value, rest));
  return narrowed(cx, value, rest);
}

export const isDefined = ({ kinds }: t.Type): boolean => (kinds & t.NULLISH) === 0;

export const nullishName = ({ kinds }: t.Type): string => (kinds === t.NULL ? "null" : "undefined");
