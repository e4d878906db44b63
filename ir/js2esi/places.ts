/** What ESI can assign to: a variable, or one key of one. JavaScript picks the holder and the key before it works out the value. */

import { invalidTarget } from "../../grammar/diagnostics/compile.js";
import { unsupported } from "../../grammar/diagnostics/unsupported.js";
import type * as ast from "../../grammar/js/ast.js";
import { lookupObject, ungroup } from "../../grammar/js/ast-queries.js";
import { isMatch } from "../../grammar/operators.js";
import { text, variable } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import { hasEffects, isLiteral, isPlainVariable } from "../tree/queries.js";
import { someExpression, someStatement } from "../tree/walk.js";
import type { Lowering } from "./context.js";
import { sequence } from "./order.js";
import { holderOf, lowerKey, nameToWrite } from "./variables.js";

/** A place is given as the read of it. */
export type Place = ir.Variable;

function replaces(cx: Lowering, node: ir.Statement, name: string): boolean {
  if (node.type === "Assign") return node.name === name && !node.key && !cx.pushes.has(node);
  if (node.type === "Choose") return node.whens.some(({ matchName }) => matchName === name);
  return node.type === "Foreach" && node.item === name;
}

/** A name for what the place's variable holds now, which lasts through `statements`, which are yet to be emitted. */
export function lastingHolder(cx: Lowering, place: Place, statements: ir.Statement[]): string {
  const { name } = place;
  const isReplaced = statements.length > 0 && someStatement(statements, (node) => replaces(cx, node, name));
  return isReplaced ? cx.store(variable(place, name)).name : name;
}

export function placeOf(cx: Lowering, source: ast.Expression): Place {
  const target = ungroup(source);
  if (target.type === "Identifier") return variable(target, nameToWrite(cx, target));
  if (target.type === "Call" || !lookupObject(target)) {
    cx.fail(
      target.type === "Member"
        ? unsupported(target, "set-length")
        : invalidTarget(target, "it is not a variable or a key"),
    );
    return variable(target, cx.temporary());
  }
  const { object } = target as ast.Member | ast.Index;
  const name = object.type === "Identifier" ? nameToWrite(cx, object) : holderOf(cx, cx.value(object));
  if (target.type !== "Index") return variable(target, name, text(target, (target as ast.Member).property));
  const [key, prelude] = cx.withPrelude(() => lowerKey(cx, target.index));
  const holder = lastingHolder(cx, variable(target, name), prelude);
  cx.emitAll(prelude);
  return variable(target, holder, key);
}

/** The place, with a key that can be evaluated twice: once to read it, and once to set it. */
export const readable = (cx: Lowering, place: Place): Place =>
  place.key && hasEffects(place.key, cx.isPureCall) ? variable(place, place.name, cx.store(place.key)) : place;

/** The place, with a key that stays the same when `value` is assigned to it: in `l[l[0]] = 1` it would not. */
export function readableAfter(cx: Lowering, place: Place, value: ir.Expression): Place {
  const { name, key } = place;
  if (!key || isLiteral(key)) return place;
  const setsCaptures = someExpression(value, (node) => node.type === "Binary" && isMatch(node.operator));
  return isPlainVariable(key) && key.name !== name && !setsCaptures ? place : variable(place, name, cx.settle(key));
}

/** Lowers a value that is meant for `place`, and gives the place as it must be written after the value's own statements. */
export function valueFor(cx: Lowering, place: Place, lower: () => ir.Expression): [Place, ir.Expression] {
  const { key } = place;
  if (!key) return [place, lower()];
  const [[lastingKey, value], prelude] = cx.withPrelude(() => sequence(cx, () => key, lower));
  const holder = lastingHolder(cx, place, prelude);
  cx.emitAll(prelude);
  return [variable(place, holder, lastingKey), value];
}
