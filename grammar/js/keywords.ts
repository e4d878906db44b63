import { CONVERSION_CALLS, NAMESPACES, STATEMENT_CALLS } from "../esi/builtins.js";
import { WORD_OPERATORS } from "../operators.js";

/** Never a name. */
export const RESERVED_WORDS = ["if", "else", "for", "function", "return", "break", "try", "true", "false"] as const;

/** A keyword only where a name would make no sense, because js2esi programs use some of them as names. */
export const CONTEXTUAL_WORDS = [
  ...["let", "var", "const", "while", "do", "switch", "case", "default", "continue", "catch", "except"],
  ...["import", "require", "export", "of", "in", "as", "void"],
] as const;

/** JavaScript keywords that are refused by name. They too stay usable as names. */
export const REFUSED_WORDS = [
  ...["class", "new", "async", "await", "yield", "throw", "finally", "delete", "typeof", "instanceof", "with"],
] as const;

/** Names that JavaScript defines and ESI does not. */
export const JAVASCRIPT_VALUES: ReadonlySet<string> = new Set(["this", "super", "arguments", "NaN", "Infinity"]);

export const NOTHING: ReadonlySet<string> = new Set(["undefined", "null"]);

const SPECIAL_NAMES: ReadonlySet<string> = new Set([
  ...RESERVED_WORDS,
  ...CONTEXTUAL_WORDS,
  ...REFUSED_WORDS,
  ...WORD_OPERATORS,
  ...JAVASCRIPT_VALUES,
  ...NOTHING,
  ...NAMESPACES,
  ...STATEMENT_CALLS.keys(),
  ...CONVERSION_CALLS.keys(),
  ...["inline", "debugger", "enum", "extends", "Number", "Boolean", "Array", "parseFloat"],
]);

/** How JS lite spells an ESI name: `$class` stands for `class`. */
export const quoteName = (name: string): string => (SPECIAL_NAMES.has(name) ? `$${name}` : name);

export const unquoteName = (name: string): string =>
  name.charCodeAt(0) === 36 && SPECIAL_NAMES.has(name.slice(1)) ? name.slice(1) : name;

export const ESI_COMMENT_MARKER = "//@esi-comment";
