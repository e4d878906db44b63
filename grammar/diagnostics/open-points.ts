/** Places where no generated code gives the same response on every engine. Each code is the key of the open point. */
import { define } from "./diagnostic.js";

export const unknownKeyOrder = define(
  "dictionary-order",
  "warning",
  "The order of a dictionary's keys is not known when the page is built, and an engine may list them in an order of its own.",
  () => ({
    message: "These keys may not come in the order in which they were set",
    hint: "If the order matters, give the dictionary all its keys in one literal, or keep a list of them.",
  }),
);

export const unsetOrEmpty = define(
  "assign-undefined",
  "warning",
  "A value that may be unset is compared with `''` after it has passed through a variable, which on some engines cannot be unset again.",
  () => ({
    message: "If this is unset, some engines will take it for `''`",
    hint: "Give it a default first, such as `?? ''`.",
  }),
);
