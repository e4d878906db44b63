/** Hints that several diagnostics share. */

export const SCRIPT_HINT =
  "This looks like jQuery or another script, but in a block ESI reads every `$`. Write `\\$`, or put the script in `<esi:text>`.";

export const DIALECT_HINT = "For JavaScript's meaning, start the file with `'use javascript';`.";

export const NO_ASYNC =
  "A page runs in order, so remove `async` and `await`. In place of `fetch`, `include(src)` puts a response into the page.";
