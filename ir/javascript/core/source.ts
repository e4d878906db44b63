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
  /** The same with `undefined`, which without `mayBeRead` nothing ever sees. A blank one may be read for nothing. */
  | { name: "start"; mayBeRead: boolean; isBlank?: true }
  | { name: "copy" }
  | { name: "unary"; operator: "-" | "+" | "~" | "typeof" | "toNumeric" }
  /** With `isStep`, the second operand is the 1 of `++` or `--`, which a BigInt takes too. */
  | { name: "binary"; operator: Arithmetic | Order | "===" | "==" | "in" | "instanceof"; isStep?: true }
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
  /**
   * Callee, receiver, arguments. `written` names the callee if that is only names and dots. With `isBuiltIn`, a
   * function among the arguments is right only during the call, so the callee has to be a method of JavaScript's own.
   */
  | { name: "call"; spreads: number[]; written: string | undefined; use: core.Use; isBuiltIn?: true }
  /** Callee, arguments. */
  | { name: "construct"; spreads: number[] }
  /** One operand for each item, a gap too. */
  | { name: "list"; spreads: number[]; holes: number[] }
  /** A key and a value for each entry. A spread has `undefined` for its key. */
  | { name: "object"; spreads: number[]; keyPlaces: Span[]; roles?: (Role | undefined)[] }
  | { name: "closure"; routine: Routine }
  | { name: "regex"; pattern: string; flags: string }
  /** The value, unless it is nullish: for an object pattern, or before `key` is read. */
  | { name: "expectObject"; key?: string }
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
  | { name: "fragment"; hasFallback: boolean; isPrinted?: true }
  /** Something that jslite lacks, which is an error only if it can run. */
  | { name: "refuse"; problem: Problem }
  /** Says that a node of the syntax tree is about to run. */
  | { name: "mark"; node: object }
  | { name: "count"; file: string; counter: number; times?: number }
  | BuildOperation
  | LeftOperation;

/** `named` is a function that takes its key as its name, and `prototype` is `__proto__: value`. */
export type Role = "method" | "get" | "set" | "named" | "prototype";

/** What can only run while building. `evaluate` leaves none of these. */
export type BuildOperation =
  | { name: "bigint"; digits: string }
  /** The first argument of a template's tag. */
  | { name: "strings"; cooked: (string | undefined)[]; raw: string[] }
  /** A new `#name`, which is then a key. */
  | { name: "privateName"; description: string }
  /** What it extends, if its constructor is derived. */
  | { name: "class"; routine: Routine }
  /** Class, key, function. For a field, that gives its value; for a block, it is the block. */
  | { name: "member"; role: Role | "field" | "block"; isStatic: boolean }
  /** Class: sets its static fields, and runs its blocks. */
  | { name: "runStatics" }
  /** The running method, `this`: what stands for `super` before a key. */
  | { name: "super" }
  /** The running constructor, `new.target`, arguments. It gives `self` its value. */
  | { name: "superCall"; spreads: number[]; self: core.Binding }
  /** What the generator is resumed with. One with `isStart` stands after its parameters. */
  | { name: "yield"; delegates: boolean; isStart: boolean }
  /** Whether it has been resumed by `return()`. */
  | { name: "isClosing" };

/** What only `evaluate` writes. */
export type LeftOperation =
  /** Text. */
  | { name: "print" }
  /** The value, unless a loop cannot go through it. */
  | { name: "expectIterable" }
  /** The value, which is about to pick a key of an object. A run warns if JavaScript would find an inherited one. */
  | { name: "asKey" }
  /** One value for each key: an object that is only looked into. */
  | { name: "table"; keys: string[] }
  /** Table, key. With `only`, a key of any other type finds nothing. */
  | { name: "lookUp"; only: "string" | "number" | undefined }
  /** A row of a table, or its item at `index`. Nothing uses that where the row is missing. */
  | { name: "column"; index?: number };

export type Statement = core.Statement<Operation>;
export type Test = core.Test<Operation>;
export type Compute = core.Compute<Operation>;

export interface Routine extends core.Routine<Operation> {
  parent: Routine | undefined;
  /** A `base` or a `derived` one is the constructor of a class. */
  form: "arrow" | "function" | "method" | "base" | "derived";
  isGenerator: boolean;
  isAsync: boolean;
  /** Its `name` and its `length`, as the program sees them. */
  ownName: string;
  length: number;
  /** The bindings that a call sets besides the parameters. `super` gets the function itself, and `new` is `new.target`. */
  implicit: Partial<Record<"this" | "arguments" | "new" | "super", core.Binding>>;
  /** `evaluate` has written one function several times, so they cannot be compared. */
  hasCopies: boolean;
  /** `evaluate` has written it to be called at any time, and not only by one built-in. */
  isLasting?: boolean;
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
  /** Whether other ESI runs in the course of it, which may set any variable. */
  hasForeignCode: boolean;
  /** How many statements it has. */
  size: number;
}
