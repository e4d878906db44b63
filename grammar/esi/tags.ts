export interface FetchParameter {
  /** Its name in JS lite. */
  name: string;
  attribute: string;
  repeats?: boolean;
}

/** The parameters of `include` and `eval`, in the order in which they are emitted. */
export const FETCH_PARAMETERS: readonly FetchParameter[] = [
  { name: "src", attribute: "src" },
  { name: "alt", attribute: "alt" },
  { name: "dca", attribute: "dca" },
  { name: "onError", attribute: "onerror" },
  { name: "maxWait", attribute: "maxwait" },
  { name: "ttl", attribute: "ttl" },
  { name: "noStore", attribute: "no-store" },
  { name: "method", attribute: "method" },
  { name: "entity", attribute: "entity" },
  { name: "appendHeader", attribute: "appendheader", repeats: true },
  { name: "removeHeader", attribute: "removeheader", repeats: true },
  { name: "setHeader", attribute: "setheader", repeats: true },
  { name: "stylesheet", attribute: "stylesheet" },
];

/** The parameter that holds `esi:param` children, and the one that holds attributes of other dialects. */
export const PARAMS_PARAMETER = "params";
export const FOREIGN_PARAMETER = "attributes";

const FETCH_ATTRIBUTES = FETCH_PARAMETERS.map((parameter) => parameter.attribute);

/** Every ESI tag, with its attributes. */
export const TAGS: ReadonlyMap<string, readonly string[]> = new Map([
  ["include", FETCH_ATTRIBUTES],
  ["eval", FETCH_ATTRIBUTES],
  ["param", ["name", "value"]],
  ["assign", ["name", "value"]],
  ["vars", ["name"]],
  ["choose", []],
  ["when", ["test", "matchname"]],
  ["otherwise", []],
  ["foreach", ["collection", "item"]],
  ["break", []],
  ["try", []],
  ["attempt", []],
  ["except", []],
  ["function", ["name"]],
  ["return", ["value"]],
  ["comment", ["text"]],
  ["remove", []],
  ["text", []],
  ["debug", []],
  ["inline", ["name", "fetchable"]],
]);

/** Tags inside which text is evaluated. */
export const BLOCK_TAGS: ReadonlySet<string> = new Set([
  ...["vars", "when", "otherwise", "attempt", "except", "foreach", "function"],
]);

const EMPTY_TAGS: ReadonlySet<string> = new Set(["include", "eval", "param", "comment", "break", "return", "debug"]);

/** Whether the tag holds nothing but, at most, `esi:param` tags. */
export const takesNoBody = (name: string, hasValue: boolean): boolean =>
  EMPTY_TAGS.has(name) || (name === "assign" && hasValue);

/** Tags whose body is not markup. */
export const VERBATIM_TAGS: ReadonlySet<string> = new Set(["text", "remove", "assign"]);

/** The steps of a `dca` attribute such as `'akamaizer->esi'`. */
export const dcaSteps = (dca: string): string[] =>
  dca
    .replaceAll("'", "")
    .split("->")
    .map((step) => step.trim());

/** The comment that opens generated ESI. */
export const BANNER = "\n---- WARNING: GENERATED ESI ----\n";

/** What the edge takes for markup, wherever it stands. */
export const MARKUP: RegExp = /<\/?esi:|<!--esi/;

export const FETCH_NAMES: string[] = [...FETCH_PARAMETERS.map(({ name }) => name), PARAMS_PARAMETER, FOREIGN_PARAMETER];
