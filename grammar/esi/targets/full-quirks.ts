/** The quirks of the engines that have variables and functions. */
export const FULL_QUIRKS = {
  "single-logical": "misreads `&&` and `||`, and knows only `&` and `|`",
  "flat-precedence": "applies operators from left to right, whatever they are",
  "tight-negation": "applies `!` to the first operand, not to the whole comparison",
  "plain-keys": "takes only a literal or a variable as a key",
  "bracketed-items": "misreads an operation without brackets as a list's item or a range's end",
  "break-in-attempt": "does not leave a loop from inside `try`",
  "lower-case-functions": "cannot call a function with a capital letter in its name",
  "no-leading-underscore": "misreads a name that starts with `_`",
  "opaque-html": "does not look for ESI inside an HTML tag, script, style or comment",
  "substitutes-everywhere": "takes `$(…)` and `$name(…)` for ESI even outside a block",
  "no-lookaround": "has no lookaround or back-references in regexes",
  "no-eval-alt": "has no `alt` on `eval`",
} as const;
