/** Follows a page's text, piece by piece, far enough to tell where in the HTML it has got to. */

export interface HtmlContext {
  /** `script` stands for a style too, and `raw` for any other element that holds no markup but its own end tag. */
  place: "text" | "comment" | "cdata" | "script" | "raw" | "tag" | "'" | '"';
  /** In lower case, while they are open. An end tag has none. */
  tag?: string;
  attribute?: string;
  /** How many elements are open that keep their white space. */
  preformatted: number;
}

export const IN_TEXT: HtmlContext = { place: "text", preformatted: 0 };
export const IN_TAG: HtmlContext = { place: "tag", preformatted: 0 };

const CONTENT: ReadonlyMap<string | undefined, HtmlContext["place"]> = new Map([
  ...["script", "style"].map((name) => [name, "script"] as const),
  ...["textarea", "xmp", "plaintext"].map((name) => [name, "raw"] as const),
]);

const WAYS_OUT: Readonly<Record<string, RegExp>> = {
  text: /<!--|<!\[CDATA\[|<(\/?)([a-z][^\s/>]*)/gi,
  comment: /-->/g,
  cdata: /]]>/g,
  tag: /(?:(?<![\w:@.-])([\w:@.-]+)\s*)?=\s*(["'])|>/g,
  "'": /'/g,
  '"': /"/g,
};

function afterText({ preformatted }: HtmlContext, [token, slash, name]: RegExpExecArray): HtmlContext {
  if (!name) return { place: token === "<!--" ? "comment" : "cdata", preformatted };
  const step = /^(?:pre|listing)$/i.test(name) ? (slash ? -1 : 1) : 0;
  return { place: "tag", tag: slash ? undefined : name.toLowerCase(), preformatted: Math.max(preformatted + step, 0) };
}

function next(context: HtmlContext, match: RegExpExecArray): HtmlContext {
  const { place, tag, preformatted } = context;
  const [, name, quote] = match;
  if (place === "text") return afterText(context, match);
  if (place === "comment" || place === "cdata") return { place: "text", preformatted };
  if (place !== "tag")
    return { place: "tag", tag: place === "script" || place === "raw" ? undefined : tag, preformatted };
  if (quote) return { place: quote as "'" | '"', tag, attribute: name?.toLowerCase(), preformatted };
  const content = CONTENT.get(tag);
  return content ? { place: content, tag, preformatted } : { place: "text", preformatted };
}

export function contextAfter(start: HtmlContext, text: string): HtmlContext {
  let context = start;
  for (let at = 0; ; ) {
    const wayOut = WAYS_OUT[context.place] ?? new RegExp(`</${context.tag}(?![^\\s/>])`, "gi");
    wayOut.lastIndex = at;
    const match = wayOut.exec(text);
    if (!match) return context;
    at = wayOut.lastIndex;
    context = next(context, match);
  }
}

/** Whether it is inside an element in which white space is content. */
export const keepsSpace = ({ tag, preformatted }: HtmlContext): boolean => preformatted > 0 || CONTENT.has(tag);

/** Whether the same text would lead on from both to the same places. */
export const isSamePlace = (a: HtmlContext | undefined, b: HtmlContext | undefined): boolean =>
  a?.place === b?.place &&
  a?.preformatted === b?.preformatted &&
  (a?.tag === b?.tag || !(CONTENT.has(a?.tag) || CONTENT.has(b?.tag)));

/** In a `script` element, an event handler such as `onclick`, or a framework's such as `@click`. */
export const isInScript = ({ place, attribute = "" }: HtmlContext): boolean =>
  place === "script" || /^(?:on|@|v-on:|x-on:|ng-)/.test(attribute);
