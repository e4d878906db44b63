/** Removes the statements after one that always jumps. */
import { leaves } from "../../tree/queries.js";
import { rewriteBodies } from "../../tree/rewrite.js";
import type { Pass } from "../pass.js";

export const unreachable: Pass = {
  name: "unreachable-code",
  level: 8,
  keepsFacts: true,
  run: (program, { hasChanged }) =>
    rewriteBodies(
      program,
      (body) => {
        const last = body.findIndex((node, at) => at < body.length - 1 && leaves(node));
        // Raw text may close a tag that earlier raw text opened.
        return last < 0 || body.slice(last).some(({ type }) => type === "Raw") ? body : body.slice(0, last + 1);
      },
      hasChanged,
    ),
};
