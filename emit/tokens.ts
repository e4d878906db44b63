import type { Token } from "../grammar/js/token.js";

const ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t", "\\": "\\\\", "'": "\\'" };

function represent(value: string | number): string {
  if (typeof value === "number") return String(value);
  return `'${value.replace(/[\\'\p{Cc}]/gu, (character) => ESCAPES[character] ?? `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`)}'`;
}

/** A token a line, in js2esi's form: `[1,3] SYMBOL: 'a'`. */
export const printTokens = (tokens: readonly Token[]): string =>
  tokens.map(({ line, column, type, value }) => `[${line},${column}] ${type}: ${represent(value)}\n`).join("");
