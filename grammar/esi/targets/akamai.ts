import { EDGE_LIMITS } from "../../limits.js";
import { BUILTINS } from "../builtins.js";
import { FETCH_PARAMETERS, TAGS } from "../tags.js";
import { REQUEST_VARIABLES } from "../variables.js";
import type { Engine } from "./engine.js";

export const AKAMAI: Engine = {
  name: "Akamai",
  tags: [...TAGS.keys(), "hidden"],
  attributes: FETCH_PARAMETERS.map(({ attribute }) => attribute),
  operators: "== != < <= > >= has has_i matches matches_i + - * / % ! && || & | ^ ~ << >>".split(" "),
  functions: [...BUILTINS.keys()],
  variables: [...REQUEST_VARIABLES.keys(), "HTTP_*"],
  // The depth is that of its samples for EdgeSuite 4.2. Nothing public gives a later one.
  limits: { sourceBytes: EDGE_LIMITS.sourceBytes, includeDepth: 5 },
  // What Akamai's own material shows, and what no engine that has the feature disputes.
  answers: {
    "include-scope": "visible",
    "include-failure": "fails",
    "substr-end": "length",
    "list-delete": "in-place",
    "repeated-parameter": "list",
  },
  quirks: [],
};
