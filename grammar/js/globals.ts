/** The global names of JavaScript and its usual hosts. */

export const ERROR_KINDS: readonly string[] = [
  "Error",
  "TypeError",
  "RangeError",
  "SyntaxError",
  "ReferenceError",
  "URIError",
  "EvalError",
];

const IN_DIALECT =
  /^(?:Array|Boolean|Date|JSON|Map|Math|Number|Object|Promise|RegExp|Set|String|URLSearchParams|console|atob|btoa|isNaN|isFinite|parse(?:Int|Float)|(?:en|de)codeURI(?:Component)?)$/;

const LEFT_OUT =
  /^(?:Symbol|BigInt|Proxy|Reflect|Weak(?:Map|Set|Ref)|Function|Intl|Text(?:En|De)coder|(?:Big)?(?:Ui|I)nt\d+(?:Clamped)?Array|Float\d+Array|(?:Shared)?ArrayBuffer|DataView|AggregateError|structuredClone|(?:set|clear)(?:Timeout|Interval)|queueMicrotask|globalThis)$/;

/** A page may well have a variable or a function of its own by one of these names. */
const OF_HOSTS =
  /^(?:URL|Buffer|Headers|Request|Response|fetch|crypto|(?:un)?escape|global|window|self|document|navigator|location|process|module|exports|performance)$/;

/** Whether it is one that neither dialect has. */
export const isLeftOut = (name: string): boolean => LEFT_OUT.test(name) || OF_HOSTS.test(name);

export const isJavaScriptGlobal = (name: string): boolean =>
  IN_DIALECT.test(name) || LEFT_OUT.test(name) || ERROR_KINDS.includes(name);

/** All that a program in the javascript dialect has of these while building. */
export const BUILD_GLOBALS: readonly string[] = [
  ...[
    "Object",
    "Function",
    "Array",
    "String",
    "Number",
    "Boolean",
    "Symbol",
    "BigInt",
    "RegExp",
    "Date",
    "Math",
    "JSON",
  ],
  ...[
    "Map",
    "Set",
    "WeakMap",
    "WeakSet",
    "Reflect",
    "Intl",
    "ArrayBuffer",
    "DataView",
    "AggregateError",
    ...ERROR_KINDS,
  ],
  ...[
    "Int8",
    "Uint8",
    "Uint8Clamped",
    "Int16",
    "Uint16",
    "Int32",
    "Uint32",
    "Float32",
    "Float64",
    "BigInt64",
    "BigUint64",
  ].map((kind) => `${kind}Array`),
  ...["URL", "URLSearchParams", "TextEncoder", "TextDecoder", "structuredClone", "atob", "btoa", "escape", "unescape"],
  ...[
    "parseInt",
    "parseFloat",
    "isNaN",
    "isFinite",
    "encodeURI",
    "encodeURIComponent",
    "decodeURI",
    "decodeURIComponent",
  ],
];
