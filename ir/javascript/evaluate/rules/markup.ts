/** The HTML for a value in each of its places. What is known is escaped now. */

import { unsupportedFeature } from "../../../../grammar/diagnostics/javascript.js";
import { blockedUrl } from "../../../../grammar/diagnostics/markup.js";
import { escaped } from "../../../../grammar/html/escape.js";
import {
  attributeName,
  BOOLEAN_ATTRIBUTE,
  contentProps,
  hyphenated,
  RAW_CONTENT,
  UNITLESS_PROPERTY,
  VOID_ELEMENT,
  WORDED_ATTRIBUTE,
} from "../../../../grammar/html/jsx-names.js";
import type { Tag } from "../../../../grammar/html/places.js";
import { fitsAsItIs, placeInAttribute } from "../../../../grammar/html/places.js";
import type { Slot } from "../../../../grammar/html/slot.js";
import type * as source from "../../core/source.js";
import {
  concat,
  concatAll,
  either,
  leavesIn,
  mapLeaves,
  narrowed,
  nullishOf,
  partsOf,
  truthOf,
} from "../control/choices.js";
import { leave } from "../control/leaving.js";
import { edgeOperand } from "../control/moving.js";
import { branch } from "../control/paths.js";
import { split, splitValues } from "../control/split.js";
import { brandName } from "../state/images.js";
import type { Machine } from "../state/machine.js";
import { Unfit } from "../state/signals.js";
import type { Value } from "../state/values.js";
import {
  ABSENT,
  Children,
  Choice,
  Dynamic,
  Html,
  isMissing,
  isObject,
  isOpaque,
  isPrimitive,
  Joined,
  Kind,
  kindsOf,
} from "../state/values.js";
import { clockAsInteger } from "./clock.js";
import { mapText, readProperty, textOfValue } from "./conversions.js";
import { allItems } from "./iteration.js";
import { getKey } from "./properties.js";

type Placed = Extract<source.Operation, { name: "placed" }>;

/** As `inUrl` of the library has it. */
const OTHER_SCHEME = /^(?!https?:|mailto:|tel:)([^/?#:]*):/i;
const FIXES_SCHEME = /^(?:(?:https?|mailto|tel):|[^:]*[/?#])/i;

/** The operation itself is left to the edge, for a value that is not known. */
function leftFor(m: Machine, operation: source.Operation, key: unknown, value: Value): Value {
  const given = narrowed(m, clockAsInteger(m, value));
  return isPrimitive(given) && given instanceof Dynamic
    ? m.formula(key, operation, [given], Kind.text)
    : leave(m, operation, [given], { kinds: Kind.text, transfer: "copy" });
}

const escapedText = (m: Machine, text: Value, more = (part: string): string => part): Value =>
  mapText(
    m,
    text,
    (part) => more(escaped(part)),
    (part) => {
      const place = more("-") === "-" ? "attribute" : "comment";
      return leftFor(m, { name: "placed", slot: { place } }, place, concat(m, "", part));
    },
  );

/** Whether what it is made of, and not only its text, decides what becomes of it. */
const hasOutline = (value: Value): value is Choice =>
  value instanceof Choice &&
  (!isOpaque(value) || value.hasGap || value.options.some((option) => option instanceof Joined || hasOutline(option)));

function overOutline(m: Machine, value: Choice, convert: (leaf: Value) => Value): Value {
  if (!value.hasObjects && leavesIn(m, value).every((leaf) => isPrimitive(leaf) || leaf instanceof Html))
    return mapLeaves(m, value, convert);
  return (split(m, [value], () => convert(m.current(value)), Number.POSITIVE_INFINITY) ?? [
    convert(m.compute({ name: "copy" }, [edgeOperand(m, value)])),
  ])[0];
}

/** What stands between tags. In JSX, a boolean shows nothing. */
export function textBetweenTags(m: Machine, given: Value, isJsx: boolean): Value {
  const value = m.current(given);
  const inner = (each: Value): Value => textBetweenTags(m, each, isJsx);
  const operation: source.Operation = isJsx ? { name: "child" } : { name: "placed", slot: { place: "text" } };
  if (value === ABSENT || isMissing(value) || (isJsx && kindsOf(value) === Kind.boolean)) return "";
  if (value instanceof Html) return value.text;
  if (value instanceof Children) throw new Unfit(value.trial);
  if (hasOutline(value)) return overOutline(m, value, inner);
  if (value instanceof Joined || (value instanceof Dynamic && value.kinds === Kind.number))
    return escapedText(m, clockAsInteger(m, value));
  if (value instanceof Dynamic) return leftFor(m, operation, isJsx, value);
  const isListed =
    Array.isArray(value) ||
    (isJsx &&
      isObject(value) &&
      (brandName(value) === "Set" || Reflect.has(value, "next")) &&
      Reflect.has(value, Symbol.iterator));
  const items = isListed ? allItems(m, value) : undefined;
  if (items) return concatAll(m, items.map(inner));
  const isRefused =
    isListed || (isJsx && isObject(value) && Reflect.getPrototypeOf(value) === m.realm.twin(Object.prototype));
  return isRefused ? leftFor(m, operation, isJsx, value) : escapedText(m, textOfValue(m, value));
}

function checkedUrl(m: Machine, text: string, isWritten: boolean): string {
  const scheme = isWritten ? undefined : OTHER_SCHEME.exec(text)?.[1];
  if (scheme !== undefined) m.warnings.push(blockedUrl(m.at, scheme));
  return scheme === undefined ? text : "about:invalid";
}

/** `isWritten` says that the value is a literal or a constant of the file. */
function textInSlot(m: Machine, given: Value, slot: Slot, isWritten: boolean, escapesKnown = false): Value {
  const [value, { place }] = [clockAsInteger(m, m.current(given)), slot];
  const left = (): Value => leftFor(m, { name: "placed", slot }, JSON.stringify(slot), value);
  const isEscaped = place === "attribute" || place === "comment" || place === "url";
  const more = (part: string): string => (place === "comment" ? part.replaceAll("-", "&#45;") : part);
  if (place === "text") return textBetweenTags(m, value, false);
  if (hasOutline(value)) return overOutline(m, value, (leaf) => textInSlot(m, leaf, slot, false, escapesKnown));
  if (value instanceof Joined && !isOpaque(value) && place !== "attribute")
    return (splitValues(m, [value], ([one]) => textInSlot(m, one, slot, false, escapesKnown)) ?? [left()])[0];
  if (value instanceof Html && typeof value.text === "string" && isEscaped && place !== "url")
    return more(value.text.replace(/["']/g, escaped));
  if (value instanceof Joined)
    return isEscaped &&
      (place !== "url" ||
        FIXES_SCHEME.test(String(partsOf(value).find((_, at) => at === 0 && typeof _ === "string") ?? "")))
      ? escapedText(m, value, more)
      : left();
  if (value instanceof Dynamic) return value.kinds === Kind.number ? concat(m, "", value) : left();
  if (isObject(value) && isEscaped) return textInSlot(m, textOfValue(m, value), slot, false);
  if (typeof value !== "string")
    return isObject(value) ? left() : isMissing(value) && !place.startsWith("script") ? "" : textOfValue(m, value);
  const text = place === "url" ? checkedUrl(m, value, isWritten) : value;
  return fitsAsItIs(text, slot) ? text : isEscaped || escapesKnown ? more(escaped(text)) : left();
}

export function placedText(m: Machine, operation: Placed, given: Value, isWritten: boolean): Value {
  const { slot, written, isStringified } = operation;
  if (written === "raw") return textOfValue(m, given);
  if (written === "json" && slot.attribute) return escapedText(m, either(m, nullishOf(m, given), "", given));
  if (written === "json")
    return mapText(
      m,
      given,
      (part) => part.replaceAll("<", "\\u003c").replaceAll("&", "\\u0026"),
      (part) => leftFor(m, operation, "json", part),
    );
  const isConverted = isStringified && (kindsOf(given) & (Kind.missing | Kind.other)) !== 0;
  if (isConverted && isOpaque(given) && !(given instanceof Html))
    return leftFor(m, operation, `text ${JSON.stringify(slot)}`, given);
  return textInSlot(m, isConverted ? textOfValue(m, given) : given, slot, isWritten);
}

export function declarationText(m: Machine, property: string, given: Value): Value {
  const value = m.current(given);
  if (hasOutline(value)) return overOutline(m, value, (leaf) => declarationText(m, property, leaf));
  if (isMissing(value) || value === "" || kindsOf(value) === Kind.boolean) return "";
  if (isOpaque(value) && kindsOf(value) !== Kind.number)
    return leftFor(m, { name: "style", property }, property, value);
  const unit = kindsOf(value) === Kind.number && !UNITLESS_PROPERTY.test(property) ? "px;" : ";";
  return concatAll(m, [`${property}:`, textInSlot(m, value, { place: "style", attribute: "style" }, true, true), unit]);
}

/** The props or the properties of a style, if their keys are known. */
export function entriesOfProps(m: Machine, props: Value): [string, Value][] | undefined {
  const isPlain = isObject(props) && !Array.isArray(props) && typeof props !== "function" && !brandName(props);
  return isPlain ? Object.keys(props).map((key) => [key, readProperty(m, props, key)]) : undefined;
}

/** With the space before it, or nothing where the value leaves it out. */
export function attributeHtml(m: Machine, tag: Tag, name: string, given: Value, isWritten = false): Value {
  const value = m.current(given);
  const attribute = name.toLowerCase();
  const left = (): Value => leftFor(m, { name: "attribute", tag, attribute: name }, JSON.stringify([tag, name]), value);
  if (typeof value === "function")
    return m.refuse(unsupportedFeature(m.at, "a function as an attribute", "Write the browser's code as a string."));
  if (BOOLEAN_ATTRIBUTE.test(name) || (kindsOf(value) === Kind.boolean && !WORDED_ATTRIBUTE.test(name)))
    return either(m, truthOf(m, value), ` ${name}`, "");
  if (hasOutline(value)) return overOutline(m, value, (leaf) => attributeHtml(m, tag, name, leaf));
  if (isMissing(value)) return "";
  if (value instanceof Dynamic && !(value instanceof Html) && value.kinds !== Kind.text && value.kinds !== Kind.number)
    return left();
  const properties = attribute === "style" ? entriesOfProps(m, value) : undefined;
  if (properties?.some(([key]) => !/^[\w-]+$/.test(key))) return left();
  const slot = { place: placeInAttribute(tag, attribute, ["", ""], 0), attribute };
  const text = properties
    ? concatAll(
        m,
        properties.map(([key, each]) => declarationText(m, hyphenated(key), each)),
      )
    : textInSlot(m, value, slot, isWritten, true);
  return concatAll(m, [` ${name}="`, text, '"']);
}

/** All the attributes among some props, or the content. */
export function propsHtml(
  m: Machine,
  operation: Extract<source.Operation, { name: "attributes" | "content" }>,
  props: Value,
): Value {
  const { element, hasChildren } = operation;
  const entries = entriesOfProps(m, m.current(props));
  const left = (): Value => leave(m, operation, [props], { kinds: Kind.text, transfer: "copy" });
  if (props instanceof Choice && props.hasObjects)
    return (splitValues(m, [props], ([one]) => propsHtml(m, operation, one)) ?? [left()])[0];
  if (!entries?.every(([key]) => /^[A-Za-z_$][\w$:.-]*$/.test(key))) return left();
  const [values, tagName] = [new Map(entries), element.toLowerCase()];
  if (operation.name === "attributes") {
    const others = [...contentProps(element), RAW_CONTENT, "ref", "key"];
    const attributes = entries.flatMap(([key, value]) =>
      others.includes(key) ? [] : { name: attributeName(key), value },
    );
    const attrs = attributes.map(({ name, value }) => ({
      name: name.toLowerCase(),
      value: typeof value === "string" ? value : "",
    }));
    return concatAll(
      m,
      attributes.map(({ name, value }) => attributeHtml(m, { tagName, attrs }, name, value)),
    );
  }
  const [childKey, hasRaw] = [
    hasChildren ? undefined : contentProps(element).find((key) => values.has(key)),
    values.has(RAW_CONTENT),
  ];
  const isVoid = VOID_ELEMENT.test(tagName);
  if (((hasChildren || childKey) && (hasRaw || isVoid)) || (childKey && /^(?:script|style)$/.test(tagName)))
    return left();
  if (!hasRaw || isVoid) return childKey ? textBetweenTags(m, values.get(childKey), true) : "";
  const raw = getKey(m, values.get(RAW_CONTENT), "__html");
  return branch(
    m,
    nullishOf(m, raw),
    () => "",
    () => textOfValue(m, raw),
  );
}
