// `String` and its functions.
import { bin_int, filled, meetLimit, substr } from "./edge.js";

export function call(...values) {
  "inline";
  return values.length === 0 ? "" : `${values[0]}`;
}

function characterOf(code) {
  "inline";
  if (code < 0 || code > 127) meetLimit("ascii");
  return filled(substr(bin_int(code), 0, 1));
}

export function fromCharCode(...codes) {
  "inline";
  let text = "";
  for (const code of codes) text += characterOf(code | 0);
  return text;
}

export { fromCharCode as fromCodePoint };
