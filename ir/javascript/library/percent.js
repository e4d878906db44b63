// Percent-encoding.
import { has, item, upper, url_encode } from "./edge.js";

/** Which characters `url_encode` keeps is unknown, so it gets only those that every engine encodes. */
export function encode(text, kept) {
  let result = "";
  for (let at = 0; at < text.length; at++) {
    const character = item(text, at);
    result +=
      /[A-Za-z\d]/.test(character) || has(kept, character)
        ? character
        : character === "~"
          ? "%7E"
          : upper(url_encode(character));
  }
  return result;
}

export function isWellEncoded(text) {
  return /^(?:[^%]|%[0-7][\da-f]|%(?:c[2-9a-f]|d[\da-f]|e0%[ab][\da-f]|ed%[89][\da-f]|(?:e[1-9abcef]|f0%[9ab][\da-f]|f[1-3]%[89ab][\da-f]|f4%8[\da-f])%[89ab][\da-f])%[89ab][\da-f])*$/i.test(
    text,
  );
}
