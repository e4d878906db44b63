import { BUILTINS } from "../builtins.js";

export const AKAMAI = {
  name: "Akamai",
  tags: [...TAGS.keys(), "hidden"],
  attributes: FETCH_PARAMETERS.map(({ attribute }) => attribute),
  operators: "== != < <= > >= has has_i matches matches_i + - * / % ! && || & | ^ ~ << >>".split(" "),
  functions: [...BUILTINS.keys()],
  variables: [...REQUEST_VARIABLES.keys(), "HTTP_*"],
  limits: { sourceBytes: EDGE_LIMITS.sourceBytes },
  // What Akamai's own material shows, and what no engine that has the feature disputes.
  answers: {
    "include-scope": "visible",
    "include-failure": "fails",
    "substr-end": "length",
    "list-delete": "in-place",
    "repeated-parameter": "list",
  },
  quirks: [],
} as const;
