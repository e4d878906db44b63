/** Texts whose outline is known, though some of what goes into them is not. */

import { concat, concatAll, either, mapLeaves, nullishOf } from "../control/choices.js";
import { callLibrary } from "../control/formulas.js";
import { trying } from "../control/paths.js";
import { splitValues } from "../control/split.js";
import { dataUnder } from "../realm/costs.js";
import { findProperty, isCallableValue, readProperty, textOfValue, withoutHtml } from "../rules/conversions.js";
import { leaveBuiltInCall } from "../rules/edge-calls.js";
import { hasGaps, isPlainList, itemsOf } from "../rules/lists.js";
import { brandName } from "../state/images.js";
import type { Machine } from "../state/machine.js";
import { Unfit } from "../state/signals.js";
import type { Value } from "../state/values.js";
import { isObject, isOpaque, isPrimitive, Kind, kindsOf, UNSEEN } from "../state/values.js";

/** The arguments that a function would get for each match. */
function matchesIn(m: Machine, name: string, text: string, pattern: Value): Value[][] | undefined {
  const isPlainRegex =
    brandName(pattern) === "RegExp" &&
    Reflect.ownKeys(pattern as object).length === 1 &&
    dataUnder(pattern, "lastIndex") === 0;
  if (m.heap.patched.size > 0 || (typeof pattern !== "string" && !isPlainRegex)) return undefined;
  const found: Value[][] = [];
  const note = m.realm.createFunction("", 0, false);
  note.native = { path: "bound.note", run: (_, args) => void found.push(args) };
  m.call(readProperty(m, m.realm.twin(String.prototype), name), text, [pattern, note.object]);
  return found;
}

/** A replacement has patterns such as `$&`, which the edge fills in from what is known here. */
function replacementAtEdge(m: Machine, by: Value, text: string, found: string, start: number): Value {
  if (kindsOf(by) === Kind.number || kindsOf(by) === Kind.boolean) return textOfValue(m, by);
  const around = [text.slice(0, start), text.slice(start + found.length)];
  return callLibrary(m, "matches", "expanded", [textOfValue(m, by), found, ...around], Kind.text);
}

/** `replace` on a known text, with a function or a replacement that is not all known. */
export function replaceInKnown(m: Machine, name: string, text: Value, [pattern, by]: Value[]): [Value] | undefined {
  const isFunction = isCallableValue(by);
  const fits = typeof text === "string" && (isFunction || (isOpaque(by) && isPrimitive(by) && !text.includes("$")));
  const matches = fits ? matchesIn(m, name, text, pattern) : undefined;
  if (!fits || !matches || (!isFunction && matches.some((args) => args.length > 3))) return undefined;
  let [result, done] = ["" as Value, 0];
  for (const args of matches) {
    const [found, start] = [args[0] as string, args.find((each) => typeof each === "number") as number];
    const replacement = isFunction
      ? textOfValue(m, m.call(by, undefined, args))
      : replacementAtEdge(m, by, text, found, start);
    result = concatAll(m, [result, text.slice(done, start), replacement]);
    done = start + found.length;
  }
  return [concat(m, result, text.slice(done))];
}

class Outline {
  private readonly open = new Set<object>();

  constructor(private readonly m: Machine) {}

  private list(items: Value[]): Value {
    const { m } = this;
    const texts = items.map((item) => this.value(item)).map((text) => either(m, nullishOf(m, text), "null", text));
    return concatAll(m, ["[", ...texts.flatMap((text, at) => (at > 0 ? [",", text] : [text])), "]"]);
  }

  private object(object: object): Value {
    const { m } = this;
    const entries = Object.keys(object)
      .map((key) => {
        const text = this.value(readProperty(m, object, key));
        return {
          isLeftOut: nullishOf(m, text),
          text: concat(
            m,
            `${JSON.stringify(key)}:`,
            mapLeaves(m, text, (leaf) => leaf ?? UNSEEN),
          ),
        };
      })
      .filter(({ isLeftOut }) => isLeftOut !== true);
    const first = entries.findIndex(({ isLeftOut }) => isLeftOut === false);
    if (first < 0 && entries.length > 1) throw new Unfit();
    const texts = entries.map(({ isLeftOut, text }, at) =>
      either(
        m,
        isLeftOut,
        "",
        first < 0 || at === first ? text : at < first ? concat(m, text, ",") : concat(m, ",", text),
      ),
    );
    return concatAll(m, ["{", ...texts, "}"]);
  }

  private outlined(object: object): Value {
    const { m } = this;
    const isPlain = isPlainList(m, object)
      ? !hasGaps(m, object)
      : !brandName(object) && !ArrayBuffer.isView(object) && !Array.isArray(object);
    if (!isPlain || this.open.has(object) || findProperty(m, object, "toJSON")) throw new Unfit();
    this.open.add(object);
    const text = Array.isArray(object) ? this.list(itemsOf(m, object)) : this.object(object);
    this.open.delete(object);
    return text;
  }

  /** Its JSON, or `undefined`. */
  value(given: Value): Value {
    const { m } = this;
    const value = withoutHtml(m, m.current(given));
    if (m.heap.isClean(value)) {
      if (isObject(value) && findProperty(m, value, "toJSON") && !brandName(value)) throw new Unfit();
      return m.call(readProperty(m, m.realm.twin(JSON), "stringify"), undefined, [value]);
    }
    if (isObject(value)) return this.outlined(value);
    const each = splitValues(m, [value], ([one]) => this.value(one));
    if (each) return each[0];
    const text = leaveBuiltInCall(m, "JSON.stringify", [value]);
    if (!(kindsOf(value) & (Kind.missing | Kind.other))) text.kinds = Kind.text;
    return text;
  }
}

/** `JSON.stringify` of a list or an object that is here. */
export const stringifyOutline = (m: Machine, value: Value): [Value] | undefined =>
  isObject(value) && !m.heap.isClean(value) ? trying(m, () => new Outline(m).value(value)) : undefined;
