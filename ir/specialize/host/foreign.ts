/** Values that cross into the dialect from other ESI, or out of it. Lists and objects cross as copies. */
import { quoted } from "../../../grammar/diagnostics/diagnostic.js";
import { typeConflict } from "../../../grammar/diagnostics/javascript.js";
import type * as ast from "../../../grammar/js/ast.js";
import { assign, binary, builtin, dictionary, list, text, variable } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { dispatch, either, truthOf } from "../control/branches.js";
import { iterate } from "../control/iteration.js";
import type { Context } from "../core/context.js";
import { createFrame } from "../core/frames.js";
import type { Value } from "../core/model.js";
import * as t from "../types/lattice.js";
import { toNumeric } from "../values/arithmetic.js";
import { brandOf, constant, describe, isList, ofKinds, staticOf } from "../values/constants.js";
import { encodingOf, holderOf, plain, repeatable, settled } from "../values/encoding.js";
import { listOf } from "../values/lists.js";
import { createRecord, keysOf, readField } from "../values/records.js";
import { asText } from "../values/request.js";
import { booleanOf } from "../values/tests.js";
import { ofString, toText } from "../values/text.js";

const MOST_LEVELS = 5;

export const foreign = (code: ir.Expression): Value => ofKinds(t.FOREIGN, code);

/** Runs `work` in a frame of its own, so that its loops and lists are not taken for those of its caller. */
function apart<Result>(cx: Context, key: string, work: () => Result): Result {
  const { frame } = cx.place;
  return cx.within({ frame: cx.remember(`apart ${key}`, () => createFrame(frame, frame.unit)) }, work);
}

function resolved(cx: Context, meaning: ast.TypeMeaning): ast.TypeMeaning[] {
  if (meaning.kind === "union") return meaning.members.flatMap((member) => resolved(cx, member));
  const named = meaning.kind === "name" && cx.typeNames.get(meaning.name);
  return named && named !== meaning && named.kind !== "name"
    ? named.kind === "union"
      ? named.members
      : [named]
    : [named || meaning];
}

/** What a foreign value is, if it has the type that it is said to have. */
export function fromForeign(cx: Context, source: Value, meaning: ast.TypeMeaning, level = 0): Value {
  const members = resolved(cx, meaning);
  const nameOf = (member: ast.TypeMeaning): string => (member.kind === "name" ? member.name : member.kind);
  const [sole, ...others] = members.filter((member) => !/^(?:undefined|null|void)$/.test(nameOf(member)));
  if (!sole || level > MOST_LEVELS || others.some((other) => nameOf(other) !== nameOf(sole) || other.kind !== "name"))
    return source;
  const value = repeatable(cx, source);
  const code = plain(cx, value);
  const converted = (): Value => {
    if (sole.kind === "record") {
      const holder = holderOf(cx, code);
      const fields = sole.fields.map(({ name, optional, meaning: inner }): [string, Value] => {
        const found = foreign(variable(cx.at, holder, text(cx.at, name), text(cx.at, "")));
        const either: ast.TypeMeaning = {
          kind: "union",
          members: [inner, { kind: "name", name: "undefined", args: [] }],
        };
        return [
          name,
          settled(
            cx,
            apart(cx, name, () => fromForeign(cx, found, optional ? either : inner, level + 1)),
          ),
        ];
      });
      return createRecord(cx, new Map(fields));
    }
    if (sole.kind !== "name") return value;
    if (sole.name === "string") return ofString(builtin(cx.at, "str", code));
    if (sole.name === "number") return ofKinds(t.INTEGER, builtin(cx.at, "int", code));
    if (sole.name === "boolean") return booleanOf(cx, code);
    if (!/^(?:Readonly)?Array$/.test(sole.name)) return value;
    // The helper is a second holder of the list.
    const items = { ...settled(cx, listOf(cx, [], "foreign")), isFresh: false };
    iterate(cx, value, (item) =>
      cx.helper(
        "lookups.addItem",
        items,
        apart(cx, "item", () => fromForeign(cx, item, sole.args[0] ?? { kind: "other" }, level + 1)),
      ),
    );
    return items;
  };
  const absent = members.find((member) => /^(?:undefined|null)$/.test(nameOf(member)));
  if (!absent) return converted();
  return either(cx, truthOf(cx, cx.helper("lookups.isPresent", value)), converted, () =>
    constant(cx, nameOf(absent) === "null" ? null : undefined),
  );
}

/** A type is believed only of a value of which nothing is proved. */
export const withAnnotation = (cx: Context, value: Value, annotation: ast.Annotation | null | undefined): Value =>
  annotation && value.type.kinds === t.FOREIGN && value.type.things.length === 0
    ? fromForeign(cx, value, annotation.meaning)
    : value;

/** The value as the js2esi dialect would hold it: 1 or 0 for a boolean, and `''` for a missing value. */
export function toForeign(cx: Context, source: Value, level = 0): ir.Expression {
  const copyOf = (value: Value): ir.Expression => {
    const { type } = value;
    if (type.kinds & t.NULLISH) return text(cx.at, "");
    if (type.kinds & t.BOOLEAN) return plain(cx, toNumeric(cx, value));
    if (type.kinds & (t.STRING | t.INTEGER | t.FOREIGN)) return plain(cx, value);
    if (type.kinds || staticOf(type)?.kind === "number") return plain(cx, toText(cx, value));
    if (level > MOST_LEVELS || !(isList(type) || brandOf(type) === ""))
      cx.refuse(
        typeConflict(
          cx.at,
          `Other ESI cannot be given ${quoted(describe(type))}`,
          "Pass strings, integers, and lists or objects of those.",
        ),
      );
    const inner = (key: string, item: Value): ir.Expression => apart(cx, key, () => toForeign(cx, item, level + 1));
    const whole = repeatable(cx, value);
    const { keys } = cx.shapeOf(type);
    if (!isList(type) && keys)
      return dictionary(
        cx.at,
        keys.map((key) => ({ key: text(cx.at, key), value: inner(key, readField(cx, whole, constant(cx, key))) })),
      );
    const copy = cx.store(isList(type) ? list(cx.at, []) : dictionary(cx.at, []));
    iterate(cx, isList(type) ? whole : keysOf(cx, whole), (item) => {
      if (isList(type)) cx.emit(assign(cx.at, copy.name, binary(copy, "+", list(cx.at, [inner("item", item)]))));
      else cx.emit(assign(cx.at, copy.name, inner("value", readField(cx, whole, item, true)), plain(cx, item)));
    });
    return copy;
  };
  const value = asText(cx, source);
  if (encodingOf(value.stored) === "blank" && t.isOnly(value.type, t.FILLED | t.NULLISH) && !value.isLoose)
    return value.code;
  return dispatch(cx, value, (member) => apart(cx, t.familyOf(member.type), () => foreign(copyOf(member)))).code;
}
