/** Problems with a tree that is handed to the library. No file can cause one. */
import { define } from "./diagnostic.js";

export const invalidTree = define(
  "invalid-tree",
  "error",
  "A tree given to `print` or `compile` is malformed, or no text would mean what it does.",
  (_, path: string, fault: string) => ({
    message: `\`${path}\` ${fault}`,
    hint: "The types `Ast` and `Esi` describe each node, and `jslite/builders` makes them.",
  }),
);
