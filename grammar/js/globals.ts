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
