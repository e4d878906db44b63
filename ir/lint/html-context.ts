/** Follows printed text just far enough to tell where in the HTML the next value lands. */

export interface HtmlContext {
  place: "text" | "comment" | "script" | "tag" | "'" | '"';
  /** In lower case, while they are open. */
  tag?: string;
  attribute?: string;
}

export const IN_TEXT: HtmlContext = { place: "text" };
export const IN_TAG: HtmlContext = { place: "tag" };

const WAYS_OUT: Readonly<Record<HtmlContext["place"], RegExp>> = {
  text: /<!--|<([a-z][\w:-]*)/gi,
  comment: /-->/g,
  script: /<\/(?:script|style)/gi,
  tag: /(?<![\w:@.-])([\w:@.-]+)\s*=\s*(["'])|>/g,
  "'": /'/g,
  '"': /"/g,
};

function next({ place, tag }: HtmlContext, [, name, quote]: RegExpExecArray): HtmlContext {
  if (place === "text") return name ? { place: "tag", tag: name.toLowerCase() } : { place: "comment" };
  if (place === "comment" || place === "script") return IN_TEXT;
  if (place !== "tag") return { place: "tag", tag };
  if (quote) return { place: quote as "'" | '"', tag, attribute: name.toLowerCase() };
  return tag === "script" || tag === "style" ? { place: "script" } : IN_TEXT;
}

export function contextAfter(start: HtmlContext, text: string): HtmlContext {
  let context = start;
  for (let at = 0; ; ) {
    const wayOut = WAYS_OUT[context.place];
    wayOut.lastIndex = at;
    const match = wayOut.exec(text);
    if (!match) return context;
    at = wayOut.lastIndex;
    context = next(context, match);
  }
}

/** In a `script` element, an event handler such as `onclick`, or a framework's such as `@click`. */
export const isInScript = ({ place, attribute = "" }: HtmlContext): boolean =>
  place === "script" || /^(?:on|@|v-on:|x-on:|ng-)/.test(attribute);
