import { rewriteStatements } from "../../tree/rewrite.js";
import type { Pass } from "../pass.js";

export const dropComments: Pass = {
  name: "drop-comments",
  level: 9,
  keepsFacts: true,
  run: (body, { hasChanged }) => rewriteStatements(body, (node) => (node.type === "Comment" ? [] : node), hasChanged),
};
