/** How the names and values of JSX become HTML's. */

export const VOID_ELEMENT: RegExp = /^(?:area|base|br|col|embed|hr|img|input|link|meta|param|source|track|wbr)$/;

/** These are there or not, by the truth of their value. */
export const BOOLEAN_ATTRIBUTE: RegExp =
  /^(?:allowfullscreen|async|autofocus|autoplay|checked|controls|default|defer|disabled|formnovalidate|hidden|inert|itemscope|loop|multiple|muted|nomodule|novalidate|open|playsinline|readonly|required|reversed|selected)$/i;

/** These take `true` and `false` as words. */
export const WORDED_ATTRIBUTE: RegExp = /^(?:aria-|data-|(?:contenteditable|draggable|spellcheck|value)$)/i;

/** A number in any other property of a style counts pixels. */
export const UNITLESS_PROPERTY: RegExp =
  /^--|opacity$|^(?:-\w+-)?(?:grid-(?:area|row|column)(?:-start|-end)?$|flex(?:-grow|-shrink)?$|(?:animation-iteration-count|aspect-ratio|column-count|columns|font-weight|line-clamp|line-height|order|orphans|scale|stroke-width|tab-size|widows|z-index|zoom)$)/;

const RENAMED: ReadonlyMap<string, string> = new Map(
  Object.entries({
    className: "class",
    htmlFor: "for",
    defaultValue: "value",
    defaultChecked: "checked",
    xlinkHref: "xlink:href",
    xmlnsXlink: "xmlns:xlink",
    xmlLang: "xml:lang",
    tabIndex: "tabindex",
  }),
);

const HYPHENATED =
  /^(?:(?:stroke|fill|font|stop|flood|dominant|vector|shape|letter|paint|pointer)[A-Z]|(?:clipPath|clipRule|textAnchor|textDecoration|marker(?:Start|Mid|End)|httpEquiv|acceptCharset)$)/;

export const hyphenated = (name: string): string =>
  name.startsWith("--")
    ? name
    : name.replace(/^ms(?=[A-Z])/, "Ms").replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

export const attributeName = (name: string): string =>
  RENAMED.get(name) ?? (HYPHENATED.test(name) ? hyphenated(name) : name);

export const RAW_CONTENT = "dangerouslySetInnerHTML";

/** The props that stand for an element's children, in the order in which they count. */
export const contentProps = (element: string): string[] =>
  element === "textarea" ? ["children", "value", "defaultValue"] : ["children"];
