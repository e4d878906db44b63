/** Reads a page as an engine with the quirk `skips-markup` does, to find the ESI that it misses. */

export interface Missed {
  start: number;
  end: number;
  what: string;
  hint: string;
}

/** Just past the closer. The engine starts afresh after a mismatch, so it does not find `-->` in `--->`. */
function past(text: string, from: number, closer: string): number {
  let matched = 0;
  let at = from;
  while (at < text.length && matched < closer.length) matched = text[at++] === closer[matched] ? matched + 1 : 0;
  return at;
}

const ENCLOSURES = [
  {
    opener: "<!--",
    closer: "-->",
    name: "an HTML comment",
    hint: "End the comment before it, with exactly two dashes.",
  },
  { opener: "<![CDATA[", closer: "]]>", name: "CDATA", hint: "End the CDATA section before it." },
  {
    opener: "<",
    closer: ">",
    name: "an HTML tag, which for it is everything from a `<` to the next `>`",
    hint: "Put the whole HTML tag into the fragment, and write a lone `<` as `&lt;`.",
  },
];

const ESI_TAG = /<\/?esi:(?:[^"'>]|"[^"]*"|'[^']*')*>/y;

export function findSkippedMarkup(text: string): Missed[] {
  const missed: Missed[] = [];
  const next = /<|-+>/g;
  let isHidden = false;
  for (let match = next.exec(text); match; match = next.exec(text)) {
    const start = match.index;
    ESI_TAG.lastIndex = start;
    const tag = ESI_TAG.exec(text)?.[0];
    if (match[0] !== "<") {
      if (!isHidden || !match[0].endsWith("-->")) continue;
      isHidden = false;
      const what = "does not see a `-->` that follows a dash";
      if (past(`${match[0]}.`, 0, "-->") > match[0].length)
        missed.push({ start, end: next.lastIndex, what, hint: "Put a space before it." });
    } else if (text.startsWith("<!--esi", start)) {
      isHidden = true;
      next.lastIndex = start + "<!--esi".length;
    } else if (tag) {
      next.lastIndex = start + tag.length;
      const what = "ends an ESI tag at its first `>`, even inside quotes";
      if (tag.indexOf(">") < tag.length - 1)
        missed.push({ start, end: next.lastIndex, what, hint: "Write it as `&gt;`." });
    } else {
      const { opener, closer, name, hint } =
        ENCLOSURES.find((each) => text.startsWith(each.opener, start)) ?? ENCLOSURES[2];
      next.lastIndex = past(text, start + opener.length, closer);
      const markup: RegExp = isHidden ? /<\/?esi:[\w-]*|<!--esi|-->/ : /<\/?esi:[\w-]*|<!--esi/;
      const inner = markup.exec(text.slice(start, next.lastIndex));
      if (!inner) continue;
      isHidden &&= inner[0] !== "-->";
      const at = start + inner.index;
      missed.push({ start: at, end: at + inner[0].length, what: `does not see \`${inner[0]}\` inside ${name}`, hint });
    }
  }
  return missed;
}
