/** What the text and the strings of JSX stand for. */
import { characterEntitiesHtml4 } from "character-entities-html4";

function characterOf(entity: string, name: string): string {
  if (name === "apos") return "'";
  if (!name.startsWith("#")) return Object.hasOwn(characterEntitiesHtml4, name) ? characterEntitiesHtml4[name] : entity;
  const code = Number(name.replace("#", "0"));
  return code <= 0x10ffff ? String.fromCodePoint(code) : entity;
}

export const decodeEntities = (raw: string): string => raw.replace(/&(#\d+|#x[\da-fA-F]+|\w+);/g, characterOf);

/** White space beside a line break is only layout: between words it is one space, and elsewhere nothing. */
export function jsxTextOf(raw: string): string {
  const lines = raw.split("\n").map((line, at, all) => {
    const rest = at > 0 ? line.replace(/^[ \t]+/, "") : line;
    return at < all.length - 1 ? rest.replace(/(?<![ \t])[ \t]+$/, "") : rest;
  });
  return decodeEntities(lines.filter(Boolean).join(" "));
}
