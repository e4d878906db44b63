/** Markup as a value, and what the places of HTML do to others. */
import { escaped } from "../../../grammar/html/escape.js";
import {
  attributeName,
  BOOLEAN_ATTRIBUTE,
  contentProps,
  hyphenated,
  RAW_CONTENT,
  UNITLESS_PROPERTY,
  WORDED_ATTRIBUTE,
} from "../../../grammar/html/jsx-names.js";
import type { Tag } from "../../../grammar/html/places.js";
import { placeInAttribute } from "../../../grammar/html/places.js";
import type { Place } from "../../../grammar/html/slot.js";

export class Markup {
  constructor(readonly text: string) {}

  toString(): string {
    return this.text;
  }
}

export const isTruthy = (value: unknown): boolean => Boolean(value instanceof Markup ? value.text : value);

function inText(value: unknown, showsBooleans: boolean): string {
  if (Array.isArray(value)) return value.map((each) => inText(each, showsBooleans)).join("");
  if (value instanceof Markup) return value.text;
  return typeof value === "boolean" && !showsBooleans ? "" : escaped(String(value ?? ""));
}

export const asChild = (value: unknown): string => inText(value, false);

export function inPlace(value: unknown, place: Place): string {
  if (place === "text") return inText(value, true);
  const text = value instanceof Markup ? value.text.replace(/["']/g, escaped) : escaped(String(value ?? ""));
  if (place === "comment") return text.replaceAll("-", "&#45;");
  return place === "url" && /^(?!https?:|mailto:|tel:)[^/?#:]*:/i.test(text) ? "about:invalid" : text;
}

export function inStyle(property: string, value: unknown): string {
  if (value === undefined || value === null || value === "" || typeof value === "boolean") return "";
  return `${property}:${escaped(String(value))}${typeof value === "number" && !UNITLESS_PROPERTY.test(property) ? "px" : ""};`;
}

export function asAttribute(tag: Tag, name: string, value: unknown): string {
  if (BOOLEAN_ATTRIBUTE.test(name) || (typeof value === "boolean" && !WORDED_ATTRIBUTE.test(name)))
    return isTruthy(value) ? ` ${name}` : "";
  if (value === undefined || value === null) return "";
  const isStyle = name === "style" && typeof value === "object";
  const text = isStyle
    ? Object.entries(value)
        .map(([property, each]) => inStyle(hyphenated(property), each))
        .join("")
    : inPlace(value, placeInAttribute(tag, name.toLowerCase(), ["", ""], 0));
  return ` ${name}="${text}"`;
}

type Props = Record<string, unknown>;

export function asAttributes(element: string, props: Props): string {
  const others = [...contentProps(element), RAW_CONTENT, "key", "ref"];
  const attrs = Object.entries(props).flatMap(([key, value]) =>
    others.includes(key) ? [] : { name: attributeName(key), given: value, value: String(value) },
  );
  return attrs.map(({ name, given }) => asAttribute({ tagName: element, attrs }, name, given)).join("");
}

export function asContent(element: string, hasChildren: boolean, props: Props): string {
  if (RAW_CONTENT in props) return String((props[RAW_CONTENT] as Props).__html ?? "");
  return hasChildren
    ? ""
    : asChild(
        contentProps(element)
          .map((name) => props[name])
          .find((each) => each !== undefined),
      );
}
