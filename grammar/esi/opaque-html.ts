/** The stretches of HTML that an engine with the quirk `opaque-html` copies without looking inside. */

/** Just past the next match, or `Infinity`. */
function past(pattern: RegExp, text: string, from: number): number {
  pattern.lastIndex = from;
  return pattern.test(text) ? pattern.lastIndex : Number.POSITIVE_INFINITY;
}

/** Where the tag, comment, script or style whose `<` is at `start` ends: `Infinity` if it never does. */
export function endOfOpaque(text: string, start: number): number {
  if (text.startsWith("<!--", start)) return past(/-->/g, text, start + 4);
  const element = /^<(script|style)(?![\w-])/i.exec(text.slice(start, start + 8))?.[1];
  if (element) return past(new RegExp(`</${element}\\s*>`, "gi"), text, start);
  const stop = /=\s*["']|>/g;
  let at = past(stop, text, start);
  while (at <= text.length && text[at - 1] !== ">")
    at = past(stop, text, text.indexOf(text[at - 1], at) + 1 || text.length);
  return at;
}
