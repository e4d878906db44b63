/** The core before inference. Its operations mean what they do in JavaScript, on values of any type. */
import type { Problem } from "../../../grammar/diagnostics/diagnostic.js";
import type { Tag } from "../../../grammar/html/places.js";
import type { Slot } from "../../../grammar/html/slot.js";
import type { TypeMeaning } from "../../../grammar/js/ast.js";
import type { Span } from "../../../grammar/source/span.js";
import type * as esi from "../../tree/nodes.js";
import type * as core from "./nodes.js";

export type Arithmetic = "+" | "-" | "*" | "/" | "%" | "**" | "&" | "|" | "^" | "<<" | ">>" | ">>>";
export type Order = "<" | "<=" | ">" | ">=";

/** A variable or a function of other ESI. */
export interface Outside {
  esiName: string;
  /** `either` is a name of which the user has said only that it exists. */
  as: "variable" | "function" | "either";
  /** What the variable holds, or the function returns for arguments of these types. */
  meaning(args: TypeMeaning[]): TypeMeaning;
  /** For a function of a js2esi file. */
  defined?: { name: string; at: Span; isInline: boolean; mayChangeArguments: boolean; returnsValue: boolean };
}

/** A binding that other ESI sees under a name. */
export interface Publication {
  esiName: string;
  /** What its callers in the js2esi dialect pass. Undefined if only other ESI calls it. */
  passed: TypeMeaning[] | undefined;
  isUnread: boolean;
}

/** Each comment gives the operands. */
export type Operation =
  /** Makes the target anew, without a value. Only a binding that is mutable or captured needs this. */
  | { name: "declare" }
  /** Gives a declared target its first value. */
  | { name: "initialize" }
  /** The same with `undefined`, which without `mayBeRead` nothing ever sees. */
  | { name: "start"; mayBeRead: boolean }
  | { name: "copy" }
  | { name: "unary"; operator: "-" | "+" | "~" | "typeof" | "toNumeric" }
  | { name: "binary"; operator: Arithmetic | Order | "===" | "==" | "in" | "instanceof" }
  /** `typeof value === type`. */
  | { name: "isType"; type: string }
  | { name: "isNullish" }
  /** The value itself, which is about to be tested: a request variable as its text, and arithmetic with its NaN. */
  | { name: "tested"; key?: string; isCalled?: boolean }
  /** An object as its text, and any other value as it is. */
  | { name: "toPrimitive" }
  /** Joins primitives. */
  | { name: "template" }
  /** Object, key. For `set`, then the value. */
  | { name: "get" | "set" | "delete" }
  /** As `get`, for a `call` with the same object as its receiver. */
  | { name: "method"; isOptional: boolean; isOnLiteral: boolean }
  /** Callee, receiver, arguments. `written` names the callee if that is only names and dots. */
  | { name: "call"; spreads: number[]; written: string | undefined; use: core.Use }
  /** Callee, arguments. */
  | { name: "construct"; spreads: number[] }
  /** One operand for each item, a gap too. */
  | { name: "list"; spreads: number[]; holes: number[] }
  /** A key and a value for each entry. A spread has `undefined` for its key. */
  | { name: "object"; spreads: number[]; keyPlaces: Span[] }
  | { name: "closure"; routine: Routine }
  | { name: "regex"; pattern: string; flags: string }
  /** The value, unless it is nullish, for an object pattern. */
  | { name: "expectObject" }
  /** Object, keys: a new object with the other keys. */
  | { name: "omit" }
  /** The iterator of an `Unpack`: its next item, or a list of all that are left. */
  | { name: "take" | "takeRest"; index: number }
  | { name: "global"; global: string }
  | { name: "library"; file: string; member: string }
  /** For each key, a function that gives its value. */
  | { name: "namespace"; keys: string[]; file: string }
  | { name: "outside"; outside: Outside }
  /** The value, with the type that TypeScript gives it if it comes from other ESI. */
  | { name: "annotate"; meaning: TypeMeaning }
  /** One for each publication. */
  | { name: "publish"; publications: Publication[]; isEnd: boolean }
  /** ESI that is ready: a comment, or the code of js2esi files. */
  | { name: "esi"; body: esi.Statement[] }
  /** Text, as markup. */
  | { name: "markup" }
  /** The HTML for a value in a place of a template. `written` is a call whose text is trusted there. */
  | { name: "placed"; slot: Slot; written?: "raw" | "json"; isStringified?: boolean }
  /** The HTML for an attribute or a declaration of a style, or `''` where the value leaves it out. */
  | { name: "attribute"; tag: Tag; attribute: string }
  | { name: "style"; property: string }
  /** Props: the HTML of all the attributes among them, or of the content. */
  | { name: "attributes" | "content"; element: string; hasChildren: boolean }
  /** A part of the nearest `Compose`: finished HTML, or for `child` any value that stands between tags. */
  | { name: "piece" | "child" }
  /** The props of `<esi:include>`: whether it has failed and its children are to show. */
  | { name: "fragment"; hasFallback: boolean }
  /** Something that jslite lacks, which is an error only if it can run. */
  | { name: "refuse"; problem: Problem }
  /** Says that a node of the syntax tree is about to run. */
  | { name: "mark"; node: object }
  | { name: "count"; file: string; counter: number };

export type Statement = core.Statement<Operation>;
export type Test = core.Test<Operation>;
export type Compute = core.Compute<Operation>;

export interface Routine extends core.Routine<Operation> {
  parent: Routine | undefined;
  /** The last parameter gets a list of the remaining arguments. */
  hasRest: boolean;
  /** The bindings from outside that it, or a function inside it, uses. */
  free: Set<core.Binding>;
  isLibrary: boolean;
  /** The variable that it is declared as: its place, and how often it is read. */
  declared: { at: Span; reads: number } | undefined;
  /** Its body starts with `'inline';`. */
  isInline: boolean;
  callsPrint: boolean;
  /** All that it does with the `children` of its first argument is to write them between tags. */
  placesChildren: boolean;
  /** The TypeScript type of each parameter, where it has one. */
  annotations: (TypeMeaning | undefined)[];
}

export interface Program {
  page: Routine;
  /** The bindings at the top level of the files. */
  topLevel: ReadonlySet<core.Binding>;
  /** The types that TypeScript names. */
  typeNames: ReadonlyMap<string, TypeMeaning>;
  /** Whether any `catch` looks at its error. */
  readsErrors: boolean;
  /** How many statements it has. */
  size: number;
}
