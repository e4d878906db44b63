/** Where in the HTML each substitution of a template stands, as a browser's tokenizer reads it. */
import { type Token, Tokenizer, TokenizerMode } from "parse5";
import { isInCode, placeInAttribute } from "./places.js";
import type { Slot } from "./slot.js";

export interface Template {
  /** The text around the substitutions, with quotes round each unquoted value that holds one. */
  texts: string[];
  slots: Slot[];
  /** False if it ends inside a tag, a comment, a script or a style. */
  isClosed: boolean;
}

const CONTENT_MODES: ReadonlyMap<string, Tokenizer["state"]> = new Map<string, Tokenizer["state"]>([
  ["script", TokenizerMode.SCRIPT_DATA],
  ["textarea", TokenizerMode.RCDATA],
  ["title", TokenizerMode.RCDATA],
  ...["style", "xmp", "iframe", "noembed", "noframes"].map((name) => [name, TokenizerMode.RAWTEXT] as const),
]);

/** A word stands for each substitution, so that the tokenizer takes it as part of whatever it is in. */
class Reader {
  readonly slots: Slot[];
  readonly source: string;
  readonly marker: RegExp;
  /** The offsets at which a quote is needed. */
  readonly quotes: number[] = [];
  private element = "";
  private content = "";

  constructor(texts: readonly string[]) {
    let word = "slot";
    while (texts.some((text) => text.toLowerCase().includes(word))) word += "q";
    this.marker = new RegExp(`z${word}(\\d+)z`, "g");
    // One more at the end shows how the template leaves the tokenizer.
    this.source = texts.map((text, at) => `${text}z${word}${at}z`).join("");
    this.slots = texts.map(() => ({ place: "tag" }));
    const ignore = (): void => undefined;
    const onText = ({ chars }: Token.CharacterToken): void => {
      this.content += chars;
    };
    const tokenizer: Tokenizer = new Tokenizer(
      { sourceCodeLocationInfo: true },
      {
        onCharacter: onText,
        onNullCharacter: onText,
        onWhitespaceCharacter: onText,
        onDoctype: ignore,
        onEof: () => this.endContent(""),
        onEndTag: () => this.endContent(""),
        onComment: ({ data }) => this.mark(data, () => ({ place: "comment" })),
        onStartTag: (tag) => {
          this.endContent(tag.tagName);
          this.readTag(tag);
          // In SVG, a title holds elements.
          const isForeign = tag.tagName === "title" && /<svg/i.test(this.source);
          if (!isForeign) tokenizer.state = CONTENT_MODES.get(tag.tagName) ?? tokenizer.state;
        },
      },
    );
    tokenizer.write(this.source, true);
  }

  private mark(text: string, slotAfter: (before: string) => Slot): void {
    for (const match of text.matchAll(this.marker))
      this.slots[Number(match[1])] = slotAfter(text.slice(0, match.index));
  }

  private endContent(next: string): void {
    const { element, content } = this;
    this.mark(content, (before) =>
      element === "script"
        ? { place: isInCode(before) ? "script" : "script-text" }
        : { place: element === "style" ? "style" : "text" },
    );
    [this.element, this.content] = [next, ""];
  }

  private readTag(tag: Token.TagToken): void {
    const holds = (text: string): boolean => text.search(this.marker) >= 0;
    for (const { name, value } of tag.attrs) {
      const location = tag.location?.attrs?.[name];
      if (!location || holds(name) || !holds(value)) continue;
      const written = this.source.slice(location.startOffset, location.endOffset);
      const start = (/^.[^=]*=\s*/s.exec(written) as RegExpExecArray)[0].length;
      const isUnquoted = !/["']/.test(written[start]);
      if (isUnquoted && written.includes('"')) continue;
      if (isUnquoted) this.quotes.push(location.startOffset + start, location.endOffset);
      const pieces = value.split(this.marker).filter((_, at) => at % 2 === 0);
      let count = 0;
      this.mark(value, () => ({ place: placeInAttribute(tag, name, pieces, count++), attribute: name, isUnquoted }));
    }
  }
}

export function readTemplate(texts: readonly string[]): Template {
  const { slots, source, marker, quotes } = new Reader(texts);
  const quoted = [0, ...quotes].map((from, at) => source.slice(from, quotes[at])).join('"');
  return {
    texts: quoted.split(marker).filter((_, at) => at % 2 === 0 && at < texts.length * 2),
    slots: slots.slice(0, -1),
    isClosed: slots[slots.length - 1].place === "text",
  };
}
