/** The engines that have no variables or functions of their own. */
import type { Engine } from "./engine.js";

export const ESI_1: Engine = {
  name: "ESI 1.0",
  tags: [
    "include",
    "remove",
    "comment",
    "hidden",
    "choose",
    "when",
    "otherwise",
    "try",
    "attempt",
    "except",
    "vars",
    "inline",
  ],
  attributes: ["src", "alt", "onerror"],
  operators: ["==", "!=", "<", "<=", ">", ">=", "!", "&", "|"],
  functions: [],
  variables: ["HTTP_ACCEPT_LANGUAGE", "HTTP_COOKIE", "HTTP_HOST", "HTTP_REFERER", "HTTP_USER_AGENT", "QUERY_STRING"],
  limits: {},
  answers: {
    "empty-comparison": "false",
    "default-on-empty": "replaces",
    negation: "comparison",
    "include-failure": "fails",
    "default-dca": "esi",
  },
  quirks: ["no-escapes"],
};

export const VARNISH: Engine = {
  name: "Varnish",
  tags: ["include", "remove", "comment", "hidden"],
  attributes: ["src", "onerror"],
  operators: [],
  functions: [],
  variables: [],
  limits: { includeDepth: 5 },
  answers: { "default-dca": "esi", "include-failure": "inserted" },
  quirks: ["no-escapes", "vars-only", "raw-src", "http-src", "src-entities", "markup-first", "skips-markup"],
};

/** Fastly's CDN. Its reference names the tags; where that is silent, it is taken to read a page as Varnish does, its ancestor. */
export const FASTLY_VCL: Engine = {
  name: "Fastly's CDN",
  tags: ["include", "remove", "comment"],
  attributes: ["src"],
  operators: [],
  functions: [],
  variables: [],
  limits: {},
  answers: { "default-dca": "esi" },
  quirks: ["no-escapes", "vars-only", "raw-src", "markup-first", "skips-markup"],
};

export const TRAFFIC_SERVER: Engine = {
  name: "Traffic Server",
  tags: ESI_1.tags.filter((tag) => tag !== "inline"),
  attributes: ["src", "onerror"],
  operators: ["==", "!=", "<", "<=", ">", ">=", "!"],
  functions: [],
  variables: ["HTTP_COOKIE", "HTTP_HOST", "HTTP_REFERER", "QUERY_STRING"],
  limits: { includeDepth: 3 },
  answers: {
    "numeric-string": "numbers",
    "digit-comparison": "numbers",
    "empty-comparison": "unset-is-empty",
    "default-on-empty": "replaces",
    "include-failure": "skipped",
    "encoded-request": "raw",
    "repeated-parameter": "last",
    "default-dca": "esi",
  },
  quirks: [
    ...(["no-escapes", "vars-only", "plain-vars", "bare-keys", "plain-defaults", "simple-tests"] as const),
    ...(["float-tests", "no-nesting", "strict-try", "strict-tags", "hidden-space", "cookie-keys"] as const),
    ...(["last-value", "raw-src", "rooted-src", "raw-at-depth"] as const),
  ],
};
