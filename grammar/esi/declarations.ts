/** The text of `jslite/globals`: what the javascript dialect has beyond JavaScript, for TypeScript and its editors. */
import { BOOLEAN, INTEGER, LIST } from "../types.js";
import { BUILTINS, type Builtin, SILENT_BUILTINS, STATEMENT_CALLS, takesInteger } from "./builtins.js";
import { FETCH_PARAMETERS, type FetchParameter, FOREIGN_PARAMETER, PARAMS_PARAMETER } from "./tags.js";
import { ALWAYS_SET, FIXED_KEYS, KEYED_VARIABLES, REQUEST_VARIABLES } from "./variables.js";

const USUAL_HEADERS = ["Accept", "Accept-Encoding", "Authorization", "Origin", "X-Forwarded-For", "X-Forwarded-Proto"];

const OPTION_TYPES: Readonly<Record<string, string>> = {
  onError: '"continue"',
  maxWait: "number | string",
  noStore: 'boolean | "on" | "off"',
};

const documented = (summary: string | undefined, declaration: string): string => `/** ${summary} */\n${declaration};`;

function parameterOf(parameter: string): string {
  const name = parameter.replace(/\?$/, "");
  const type = { value: "unknown", list: "unknown[]" }[name] ?? (takesInteger(name) ? "number" : "string");
  return `${parameter.replace(/^new$/, "replacement")}: ${type}`;
}

function resultOf(name: string, { result }: Builtin): string {
  if (SILENT_BUILTINS.has(name)) return "void";
  if (result === LIST) return name === "digest_md5" ? "number[]" : "string[]";
  return result === INTEGER
    ? "number"
    : result === BOOLEAN
      ? "boolean"
      : name === "list_delitem"
        ? "unknown"
        : "string";
}

function variableOf(name: string): string {
  if (ALWAYS_SET.has(name)) return "string";
  if (!KEYED_VARIABLES.has(name)) return "string | undefined";
  const keys = FIXED_KEYS.get(name)?.map((key) => `"${key}"`);
  if (keys) return `string & { readonly [Key in ${keys.join(" | ")}]: string | undefined }`;
  return name === "HTTP_ACCEPT_LANGUAGE" ? "string & Readonly<Record<string, boolean>>" : "JsLite.Pairs";
}

const optionOf = ({ name, repeats }: FetchParameter): string =>
  `    ${name}?: ${OPTION_TYPES[name] ?? (repeats ? "string | readonly string[]" : "string")};`;

const ownTypes = (): string => `declare namespace JsLite {
  /** Text that can also be read by key, even by one such as \`search\` that strings have a method for. */
  type Pairs = string &
    Readonly<Record<string, string | undefined>> & { readonly [Key in Exclude<keyof String & string, "length">]: string };

  interface FragmentOptions {
${FETCH_PARAMETERS.slice(1).map(optionOf).join("\n")}
    /** Each becomes an \`esi:param\`. */
    ${PARAMS_PARAMETER}?: Readonly<Record<string, string | number>>;
    /** Attributes of another ESI dialect, which go to the edge untouched. */
    ${FOREIGN_PARAMETER}?: Readonly<Record<string, string>>;
  }
}`;

const JSX_TYPES = `declare namespace JSX {
  /** Markup, which is a string that is not escaped again. */
  type Element = string;
  /** What may stand between tags. */
  type Child = string | number | boolean | null | undefined | Iterable<Child>;
  type ElementType = string | ((props: never) => Child);
  interface ElementChildrenAttribute {
    children: unknown;
  }
  interface IntrinsicAttributes {
    key?: string | number;
  }
  interface IntrinsicElements {
    /** Its children show if the fragment fails. */
    "esi:include": JsLite.FragmentOptions & { src: string; key?: string | number; children?: Child };
    [tag: string]: { children?: Child; [attribute: string]: unknown } | JsLite.FragmentOptions;
  }
}`;

const ownObjects = (): string => `/** Markup in which each substitution is escaped. */
declare const html: {
  (texts: TemplateStringsArray, ...values: unknown[]): string;
  /** Marks text as trusted, so that it is not escaped. */
  raw(text: unknown): string;
};

declare const esi: {
  /** ${STATEMENT_CALLS.get("eval")} */
  eval(src: string, options?: JsLite.FragmentOptions): void;
  /** Writes constant text that the edge does not evaluate. */
  text(...texts: string[]): void;
  /** Writes constant text that shows only where ESI is off. */
  remove(...texts: string[]): void;
  /** Writes what the function prints inside \`<!--esi … -->\`. */
  hidden(block: () => void): void;
  debug(): void;
};`;

export function declarations(): string {
  const call = (name: string, parameters: string): string =>
    documented(STATEMENT_CALLS.get(name), `declare function ${name}(${parameters}): void`);
  return `${[
    "// The globals of jslite's javascript dialect. Declare any other header as `HTTP_X_PLAN: string | undefined`.",
    ownTypes(),
    JSX_TYPES,
    ownObjects(),
    call("print", "...values: unknown[]"),
    call("printv", "...values: unknown[]"),
    call("printraw", "...texts: string[]"),
    call("include", "src: string, options?: JsLite.FragmentOptions"),
    ...[...BUILTINS].map(([name, builtin]) =>
      documented(
        builtin.summary,
        `declare function ${name}(${builtin.parameters.map(parameterOf).join(", ")}): ${resultOf(name, builtin)}`,
      ),
    ),
    ...[...REQUEST_VARIABLES].map(([name, summary]) =>
      documented(summary, `declare const ${name}: ${variableOf(name)}`),
    ),
    ...USUAL_HEADERS.map((header) =>
      documented(
        `The ${header} header.`,
        `declare const HTTP_${header.toUpperCase().replaceAll("-", "_")}: string | undefined`,
      ),
    ),
  ].join("\n\n")}\n`;
}
