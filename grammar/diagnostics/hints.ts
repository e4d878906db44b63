/** Hints that several diagnostics share. */

export const SCRIPT_HINT =
  "This looks like jQuery or another script, but in a block ESI reads every `$`. Write `\\$`, or put the script in `<esi:text>`.";
