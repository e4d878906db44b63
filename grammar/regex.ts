/** Why JavaScript rejects a pattern, if it does. */
function regexError(pattern: string): string | undefined {
  try {
    new RegExp(pattern);
    return undefined;
  } catch (error) {
    return String((error as Error).message.split(": ").at(-1)).toLowerCase();
  }
}

/** The same for a pattern of `matches`, setting aside the Perl syntax that JavaScript lacks. */
export const esiRegexError = (pattern: string): string | undefined =>
  regexError(
    pattern
      .replace(/\(\?[imsx-]+\)/g, "")
      .replace(/\(\?(?:[imsx-]+:|[>|]|P<\w+>|\(\d+\))/g, "(?:")
      .replace(/(?<=[*+?}])\+/g, ""),
  );
