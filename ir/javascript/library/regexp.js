// The methods of regexes. None remembers its place.
import { matches, search } from "./edge.js";

export function test(regex, text) {
  "inline";
  return matches(regex, `${text}`);
}

export function exec(regex, text) {
  "inline";
  return search(regex, `${text}`, 0);
}
