/** The quirks of the engines that have variables and functions. */
export const FULL_QUIRKS = {
  "single-logical": "misreads `&&` and `||`, and knows only `&` and `|`",
} as const;
