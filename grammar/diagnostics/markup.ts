/** Substitutions that escaping cannot make safe. */
import type { Place } from "../html/slot.js";
import { define, quoted } from "./diagnostic.js";

const TRUST = "If the text is your own, wrap it in `html.raw(…)`.";

const PLACES: Readonly<Record<Exclude<Place, "text" | "attribute" | "comment">, [where: string, hint: string]>> = {
  url: ["at the start of a URL, where it could be `javascript:`", "Start the URL with fixed text, such as `/shop/`."],
  resource: [
    "where it could choose code for the browser to run",
    "For a URL, write its start, such as `/js/`, in the template itself: a variable does not settle the origin.",
  ],
  script: [
    "in a script",
    "Put it in a `data-` attribute, or in the javascript dialect write `JSON.stringify(…)` in place.",
  ],
  "script-text": [
    "in a string or a comment of a script",
    "Put it in a `data-` attribute, or in the javascript dialect write `JSON.stringify(…)` without the quotes.",
  ],
  style: ["in a style", "Choose among literals with `?:`, or set a class."],
  tag: [
    "inside a tag, but in no attribute's value",
    'Write `name="…"` in the template, or choose among literals with `?:` in place, such as `on ? "checked" : ""`.',
  ],
};

export type UnsafePlace = keyof typeof PLACES;

const unsafePlace = (place: UnsafePlace): { message: string; hint: string } => ({
  message: `This value stands ${PLACES[place][0]}, and escaping does not make it safe`,
  hint: `${PLACES[place][1]} ${TRUST}`,
});

export const unsafeMarkup = define(
  "unsafe-markup",
  "error",
  "A substitution of an `html` template stands where it cannot be made safe, or the template is left open.",
  (_, place: UnsafePlace | "open") =>
    place === "open"
      ? {
          message: "This template ends inside a tag, a comment, a script or a style",
          hint: "Close that in the same template, so that the place of each value is known.",
        }
      : unsafePlace(place),
);

export const blockedUrl = define(
  "blocked-url",
  "warning",
  "A request puts a URL into markup whose scheme is not known to be safe, so it becomes `about:invalid`.",
  (_, scheme: string) => ({
    message: `This URL starts with ${quoted(`${scheme}:`)}, so the page gets \`about:invalid\` in its place`,
    hint: `Write the scheme in the template, as in \`href="sms:\${number}"\`. ${TRUST}`,
  }),
);

export const markupRisk = define(
  "markup-context",
  "warning",
  "In the js2esi dialect, an `html` template escapes a value in a way that does not fit its place, or escapes markup again.",
  (_, fault: UnsafePlace | "unquoted" | "twice") =>
    fault === "unquoted"
      ? { message: "This value has no quotes, so a space in it starts another attribute", hint: 'Put `"` round it.' }
      : fault === "twice"
        ? {
            message: "This value is markup, and its tags are escaped again",
            hint: "Wrap it in `html.raw(…)`, or move the file to the javascript dialect, where markup is a type.",
          }
        : unsafePlace(fault),
);
