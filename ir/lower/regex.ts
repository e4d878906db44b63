/** Regex literals. ESI's patterns are Perl-like and match bytes. */
import type * as ast from "../../grammar/ast.js";
import { invalidRegex } from "../../grammar/diagnostics/compile.js";
import { unsupported } from "../../grammar/diagnostics/unsupported.js";
import { regexError } from "../../grammar/regex.js";
import { binary, text } from "../build.js";
import type * as ir from "../nodes.js";
import type { Lowering } from "./context.js";

const PIECE =
  /\\u\{[\da-fA-F]+\}|\\u[dD][89abAB]\w\w\\u[dD][c-fC-F]\w\w|\\u[\da-fA-F]{4}|\\x[\da-fA-F]{2}|\\k<\w+>|\\[\s\S]|\[\^?\]|\(\?<\w+>|[\s\S]/gu;
/** Escapes that mean the same in both. Before any other letter, JavaScript ignores the backslash and Perl may not. */
const SHARED_ESCAPES = /^\\(?:[bBdDfnrsStwWc\d]|[^a-zA-Z/])/;

function decodeEscape(piece: string): string | undefined {
  if (!/^\\[ux][\da-fA-F{]/.test(piece)) return undefined;
  const codes = (piece.match(/[\da-fA-F]+/g) ?? []).map((digits) => Number.parseInt(digits, 16));
  return codes.every((code) => code <= 0x10ffff) ? String.fromCodePoint(...codes) : undefined;
}

/** Undefined if the pattern cannot keep its meaning on bytes. */
function translate(pattern: string, ignoresCase: boolean): string | undefined {
  const groups: string[] = [];
  let inClass = false;
  let translated = "";
  const pieces = pattern.match(PIECE) ?? [];
  for (const [at, piece] of pieces.entries()) {
    const character = decodeEscape(piece) ?? piece.replace(/^\\(?=\P{ASCII})/u, "");
    if (character.charCodeAt(0) > 127) {
      if (inClass || (ignoresCase && character.toLowerCase() !== character.toUpperCase())) return undefined;
      translated += /^[*+?{]/.test(pieces[at + 1] ?? "") ? `(?:${character})` : character;
    } else if (character !== piece) translated += `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`;
    else if (piece === "\\v") translated += "\\x0b";
    else if (piece.startsWith("\\k<")) translated += `\\${groups.indexOf(piece.slice(3, -1)) + 1}`;
    else if (piece.startsWith("\\")) translated += SHARED_ESCAPES.test(piece) ? piece : piece.slice(1);
    else if (inClass) {
      translated += piece.replace("[", "\\[");
      inClass = !piece.endsWith("]");
    } else if (piece === "[]" || piece === "[^]") translated += piece === "[]" ? "[^\\s\\S]" : "[\\s\\S]";
    else {
      if (piece.length > 3 || (piece === "(" && pieces[at + 1] !== "?")) groups.push(piece.slice(3, -1));
      translated += piece.length > 3 ? "(" : piece;
      inClass = piece === "[";
    }
  }
  return translated;
}

export function matchRegex(
  cx: Lowering,
  subject: ir.Expression,
  regex: ast.RegexLiteral,
  alwaysIgnoreCase = false,
): ir.Expression {
  const { pattern, flags } = regex;
  if (/[^ims]/.test(flags)) return cx.fail(unsupported(regex, "regex-flag"));
  const error = regexError(pattern, flags);
  if (error) return cx.fail(invalidRegex(regex, error));
  const ignoresCase = alwaysIgnoreCase || flags.includes("i");
  const translated = translate(pattern, ignoresCase);
  if (translated === undefined) return cx.fail(unsupported(regex, "regex-unicode"));
  const modes = flags.replace("i", "");
  return binary(
    subject,
    ignoresCase ? "matches_i" : "matches",
    text(regex, modes ? `(?${modes})${translated}` : translated),
  );
}
