/** The core after inference. Each operation is one that the edge can do, on operands whose types it fits. */
import type { Watched } from "../../../grammar/esi/watch.js";
import type { Span } from "../../../grammar/source/span.js";
import type * as esi from "../../tree/nodes.js";
import type * as core from "./nodes.js";
import type { Order } from "./source.js";
import type { Type } from "./types.js";

export type IntegerOperator = "+" | "-" | "*" | "/" | "%" | "&" | "|" | "^" | "<<" | ">>";

/** One use of a regex. The operations that share this object belong to one match. */
export interface Search {
  pattern: string;
  flags: string;
  at: Span;
  /** What is asked of a match: nothing, its groups, or its place too. */
  keeps: "nothing" | "groups" | "place";
  /** Whether it may start further on and yet looks at what comes before, so that it needs the whole text. */
  looksBack: boolean;
}

/** Which operands of a `fetch` go where. */
export interface FetchPart {
  group: "attributes" | "params" | "foreign";
  name: string;
}

/** An operation whose type holds only within the dialect's limits. */
export interface Trusted {
  /** That type may have decided a test or given a constant, so a watched run checks it even if nothing reads the result. */
  isReliedOn?: boolean;
}

/**
 * Each comment gives the operands. `isThere` says that a lookup is sure to find something. `segments` has one entry
 * for each operand that adds items: whether it is a list of them, and not one.
 */
export type Operation =
  | { name: "copy" }
  /** Stands for an assignment whose value nothing sees, so that every way to a use has one. */
  | { name: "start" }
  /** The operand, which is taken to be an integer, or one that is not 0. A watched run checks that. */
  | ({ name: "assume"; what: "integer" | "divisor" } & Trusted)
  /** Whether the operand is of one of these members. */
  | { name: "is"; members: Type }
  /** `===`, and the orders, on two numbers or two strings. Either may be missing. */
  | { name: "equal" }
  | { name: "order"; operator: Order }
  /** Value, fallback. */
  | { name: "orElse"; when: "undefined" | "nullish" | "falsy" }
  /** On integers. `/` and `%` round toward zero or down, as the engine does. */
  | ({ name: "arithmetic"; operator: IntegerOperator; mayOverflow: boolean } & Trusted)
  | { name: "complement" }
  /** `String(value)`, for a primitive, markup or a foreign value. */
  | { name: "text" }
  | { name: "concat" }
  | { name: "markup" }
  /** Text and needle; text and count. */
  | { name: "has" | "times" }
  /** One of ESI's functions. `items` is the type of those in a list that it gives. */
  | { name: "builtin"; builtin: string; items?: Type }
  /** Of a list, a string or a foreign value. */
  | { name: "length" }
  /** A list or a string, and an index. */
  | { name: "item"; isThere: boolean }
  /** The items, and then the details of a match. */
  | { name: "list"; details: number }
  | { name: "joinLists"; segments: boolean[] }
  /** Item, count. */
  | { name: "repeatItem" }
  | { name: "detail"; detail: string }
  /** List, then as `joinLists`. With `replaces`, its old items go. */
  | { name: "append"; segments: boolean[]; replaces: boolean }
  /** List, index of an item that is there, and for `setItem` the value. */
  | { name: "setItem" | "removeItem" }
  | { name: "record"; keys: string[] }
  /** Object, key, and for `setField` the value. */
  | { name: "field"; isThere: boolean }
  | { name: "hasField" | "setField" | "deleteField" }
  /** A new list of an object's keys, in the order in which they were set. */
  | { name: "keys" }
  /** Text, start: whether the regex matches from there on. */
  | { name: "matches"; search: Search }
  /** A group of the last match. Unless it is loose, one that took no part is `''`. */
  | { name: "captured"; search: Search | undefined; isLoose: boolean }
  /** Text: where the last match starts. */
  | { name: "matchStart"; search: Search; groups: number }
  /** A variable of the edge, and perhaps a key: its text, of which an empty one is `undefined`. */
  | { name: "request"; variable: string; isSearched: boolean }
  /** A variable of other ESI; a key of a foreign value; a call; an assignment. */
  | { name: "outside" | "outsideCall" | "setOutside"; esiName: string }
  | { name: "outsideKey" }
  /** The operand as ESI holds it. For an object, that is its dictionary, and for a list its items. */
  | { name: "foreign" }
  | { name: "invoke"; routine: Routine }
  | { name: "print" }
  /** What functions have printed and the page has not, which is then forgotten. */
  | { name: "takePrinted" }
  /** With `catches`, whether it has failed. */
  | { name: "fetch"; tag: esi.Fetch["tag"]; parts: FetchPart[]; catches: boolean }
  | { name: "esi"; body: esi.Statement[] }
  /** Makes the response an error with status 500. */
  | { name: "fail"; what: string; problem: string }
  /** Lets a watched run see its operands. A build drops it. */
  | { name: "probe"; what: Watched };

export type Statement = core.Statement<Operation>;
export type Test = core.Test<Operation>;
export type Compute = core.Compute<Operation>;

export interface Routine extends core.Routine<Operation> {
  result: Type;
  isLibrary: boolean;
  /** Other ESI calls it by its name, with foreign values. */
  isExported: boolean;
}

export interface Program {
  page: Routine;
  functions: Routine[];
  /** Whether a loop that meets its bound says so to the interpreter. */
  isWatched: boolean;
}
