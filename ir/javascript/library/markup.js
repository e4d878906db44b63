// What an `html` template does to a value, for each place where it may stand.
import { hasBrand, html_encode, isKnown, join, replace, watch } from "./edge.js";

/** ESI's `html_encode` leaves single quotes alone, which would end an attribute that is written with them. */
function escapeHtml(text) {
  "inline";
  return replace(html_encode(text), "'", "&#39;");
}

function allInText(list) {
  const pieces = [];
  for (const each of list) pieces.push(inText(each));
  return join(pieces, "");
}

export function inText(value) {
  "inline";
  if (Array.isArray(value)) return allInText(value);
  if (typeof value === "number" || typeof value === "boolean" || hasBrand(value, "Markup")) return `${value}`;
  const text = `${value ?? ""}`;
  return isKnown(text) && text === "" ? "" : escapeHtml(text);
}

export function inAttribute(value) {
  "inline";
  if (hasBrand(value, "Markup")) return replace(replace(`${value}`, '"', "&quot;"), "'", "&#39;");
  return escapeHtml(`${value ?? ""}`);
}

export function inComment(value) {
  "inline";
  return replace(inAttribute(value), "-", "&#45;");
}

function blocked(url) {
  "inline";
  watch("url", url);
  return "about:invalid";
}

/** A browser skips white space in a scheme, so any colon before the path counts as the end of one. */
export function inUrl(value) {
  const text = inAttribute(value);
  return /^(?!https?:|mailto:|tel:)[^/?#:]*:/i.test(text) ? blocked(text) : text;
}

/** A script in SVG has its entities decoded, so `&` goes too. */
export function inScript(json) {
  "inline";
  return replace(replace(`${json}`, "<", "\\u003c"), "&", "\\u0026");
}

function allAsChildren(list) {
  const pieces = [];
  for (const each of list) pieces.push(asChild(each));
  return join(pieces, "");
}

/** Between the tags of JSX, a boolean shows nothing either. */
export function asChild(value) {
  "inline";
  if (Array.isArray(value) || hasBrand(value, "Set") || hasBrand(value, "Iterator")) return allAsChildren(value);
  return typeof value === "boolean" ? "" : inText(value);
}

export function orEmpty(value) {
  "inline";
  return `${value ?? ""}`;
}
