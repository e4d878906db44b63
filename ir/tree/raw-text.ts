/** Follows `printraw` text, which may open a tag in one piece and close it in another. */
import { BLOCK_TAGS } from "../../grammar/esi/tags.js";

const OUTSIDE_TAG = /<(\/?)esi:([\w-]*)|<!--esi|-->/g;
const INSIDE_TAG = /["']|\/?>/g;

export class RawTracker {
  /** The tags that raw text has opened and not closed. */
  readonly open: string[] = [];
  /** Whether it has closed a tag that it did not open. */
  strayEnd = false;
  /** Whether it has left `<!--esi` open. */
  hidden = false;
  /** The tag whose attributes it is in the middle of, and the open quote. */
  unfinishedTag: { name: string; closing: boolean } | undefined;
  quote: string | undefined;

  get inBlock(): boolean {
    return this.open.some((tag) => BLOCK_TAGS.has(tag) || tag === "assign");
  }

  get inVerbatim(): boolean {
    return this.open.at(-1) === "text" || this.open.at(-1) === "remove";
  }

  feed(text: string): void {
    for (let at = 0; at < text.length; ) {
      const pattern = this.unfinishedTag ? INSIDE_TAG : OUTSIDE_TAG;
      pattern.lastIndex = at;
      const match = pattern.exec(text);
      if (!match) return;
      at = pattern.lastIndex;
      if (this.unfinishedTag) this.insideTag(match[0], this.unfinishedTag);
      else if (this.inVerbatim && !(match[1] && match[2] === this.open.at(-1))) continue;
      else if (match[2] === undefined) this.hidden = match[0] !== "-->";
      else this.unfinishedTag = { name: match[2], closing: match[1] === "/" };
    }
  }

  private insideTag(token: string, { name, closing }: { name: string; closing: boolean }): void {
    if (this.quote) {
      if (token === this.quote) this.quote = undefined;
    } else if (!token.endsWith(">")) this.quote = token;
    else {
      this.unfinishedTag = undefined;
      if (!closing) {
        if (token === ">") this.open.push(name);
      } else if (this.open.includes(name)) this.open.length = this.open.lastIndexOf(name);
      else this.strayEnd ||= name !== "vars";
    }
  }
}

/** Whether the text means something else inside a block than outside. */
export const dependsOnBlock = (text: string): boolean => /[$\\]/.test(text);
