/** What jslite itself accepts. */
export const LIMITS = {
  sourceCharacters: 32_000_000,
  /** Brackets, blocks and changes of operator, one inside another. */
  nesting: 200,
  /** Higher than `nesting`, because one level of JS lite can become several of ESI. */
  esiNesting: 640,
  importDepth: 100,
  inlineDepth: 64,
  /** Expression nodes that inline expansion may add, on top of one for each character of source. */
  inlineNodes: 1_000_000,
  /** ESI functions for one function of the javascript dialect. Further types of arguments share them. */
  specializations: 16,
  /** Calls of the library's functions, one inside another. Deeper ones are expanded. */
  libraryDepth: 2,
  reportedErrors: 100,
} as const;

/** Where running a program while building stops. */
export const BUILD_LIMITS = {
  steps: 10_000_000,
  characters: 16_000_000,
  callDepth: 400,
  /** Statements left to the edge, on top of four for each of the source. */
  statements: 20_000,
  bigintBits: 65_536,
} as const;

/** What Akamai accepts, as far as that is known. */
export const EDGE_LIMITS = {
  sourceBytes: 1_000_000,
  includes: 65,
  callDepth: 5,
  nameLength: 256,
} as const;

export const INTEGER_MAX = 2147483647;
export const INTEGER_MIN = -2147483648;

export const FOLD_LEVEL = 3;
export const WHOLE_PROGRAM_LEVEL = 8;
export const INLINE_LEVEL = 5;
export const DEFAULT_LEVEL = 7;
export const DEFAULT_MAX_ITERATIONS = 1000;

/** Where the interpreter gives up on a page. */
export const RUN_LIMITS = {
  steps: 10_000_000,
  /** Items in a range or a list. */
  items: 1_000_000,
  /** Bytes in a string or in the response. */
  bytes: 32_000_000,
  /** Bytes in all the values that the page holds at one time. */
  memory: 256_000_000,
  backtrackingMilliseconds: 1000,
  regexMilliseconds: 5000,
  callDepth: 64,
  includeDepth: 15,
  fetches: 1000,
  fetchMilliseconds: 10_000,
} as const;
