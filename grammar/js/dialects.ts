export type Dialect = "js2esi" | "javascript";

/** Each repeat takes a whole comment or one space, so it cannot backtrack far. */
const DIRECTIVE =
  /^(?:\s|(?:\/\/|#).*$|\/\*(?:[^*]|\*(?!\/))*\*\/|(['"])use strict\1;?)*(['"])use (javascript|js2esi)\2/my;

/** The dialect that the file's first statement asks for. */
export function directiveOf(text: string): Dialect | undefined {
  DIRECTIVE.lastIndex = 0;
  return text.includes("use j") ? (DIRECTIVE.exec(text)?.[3] as Dialect | undefined) : undefined;
}

export const isTypeScriptFile = (name: string): boolean => /\.(?:m?ts|tsx)$/i.test(name);

export const isJsxFile = (name: string): boolean => /\.[jt]sx$/i.test(name);

export const isJsonFile = (name: string): boolean => /\.json$/i.test(name);

/** The extensions that only the javascript dialect has. */
export const hasDialectExtension = (name: string): boolean => /\.(?:m?ts|[jt]sx)$/i.test(name);

/** `preferred` is the setting, which holds for files that do not choose for themselves. */
export const dialectOf = (name: string, text: string, preferred: Dialect = "js2esi"): Dialect =>
  hasDialectExtension(name) || isJsonFile(name) ? "javascript" : (directiveOf(text) ?? preferred);
