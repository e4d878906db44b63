/** The quirks of the engines that have no variables of their own. */
export const BASIC_QUIRKS = {
  "no-escapes": "prints a backslash, and lets nothing escape a special character",
} as const;
