/** Follows a page's HTML far enough to tell where white space is content. */

/** What is open, outermost first: elements that keep their white space, a comment, a tag (`<`), a quote. */
export type HtmlContext = readonly string[];

const PREFORMATTED = ["pre", "listing"];
/** These hold no markup but their own end tag. */
const RAW_TEXT = ["script", "style", "textarea", "xmp", "plaintext"];

const MARKUP = /<!--|<!\[CDATA\[|<(\/?)([a-z][^\s/>]*)/gi;
const ENDS: ReadonlyMap<string, RegExp> = new Map([
  ["<", /=\s*["']|>/g],
  ['"', /"/g],
  ["'", /'/g],
  ["<!--", /-->/g],
  ["<![cdata[", /]]>/g],
  ...RAW_TEXT.map((name) => [name, new RegExp(`</${name}(?![^\\s/>])`, "gi")] as const),
]);

export function contextAfter(before: HtmlContext, text: string): HtmlContext {
  const open = [...before];
  for (let at = 0; ; ) {
    const innermost = open.at(-1) ?? "";
    const pattern = ENDS.get(innermost) ?? MARKUP;
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (!match) return open;
    at = pattern.lastIndex;
    const [token, slash, tagName] = match;
    const name = tagName?.toLowerCase();
    if (pattern !== MARKUP) {
      if (token.startsWith("=")) open.push(token.slice(-1));
      else open.pop();
    } else if (name === undefined) open.push(token.toLowerCase());
    else {
      if (slash && name === innermost) open.pop();
      else if (!slash && (PREFORMATTED.includes(name) || RAW_TEXT.includes(name))) open.push(name);
      open.push("<");
    }
  }
}

export const leavesElementOpen = (text: string): boolean => contextAfter([], text).some((each) => /^\w/.test(each));
