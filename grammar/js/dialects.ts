import { closest } from "../diagnostics/suggest.js";

export type Dialect = "js2esi" | "javascript";

/** Each repeat takes a whole comment or one space, so it cannot backtrack far. */
const DIRECTIVE =
  /^(?:\s|(?:\/\/|#).*$|\/\*(?:[^*]|\*(?!\/))*\*\/|(['"])use strict\1;?)*(['"])use (javascript|js2esi)\2/my;

/** The dialect that the file's first statement asks for. */
export function directiveOf(text: string): Dialect | undefined {
  DIRECTIVE.lastIndex = 0;
  return text.includes("use j") ? (DIRECTIVE.exec(text)?.[3] as Dialect | undefined) : undefined;
}

/** Spares most files a closer look. */
export const mayHaveDirective = (text: string): boolean => /['"`]\s*use[\s_-]*[jt]/i.test(text);

/** The dialect that a statement of this text is meant to choose, however it is spelt. */
export function dialectMeantBy(text: string): Dialect | undefined {
  const name = /^use(.{2,14})$/.exec(text.toLowerCase().replace(/[\s_;-]/g, ""))?.[1];
  const names = ["javascript", "typescript", "js2esi", "js"];
  const meant = name && (names.includes(name) ? name : closest(name, names));
  return meant === "js2esi" ? meant : meant ? "javascript" : undefined;
}

/** The text with `\n` for the line ends that only JavaScript has, to see where lines end. Offsets stay the same. */
export const layoutOf = (text: string, dialect: Dialect | undefined): string =>
  dialect === "javascript" ? text.replace(/[\u2028\u2029]/g, "\n") : text;

export const isTypeScriptFile = (name: string): boolean => /\.(?:m?ts|tsx)$/i.test(name);

export const isDeclarationFile = (name: string): boolean => /\.d\.m?ts$/i.test(name);

export const isJsxFile = (name: string): boolean => /\.[jt]sx$/i.test(name);

export const isJsonFile = (name: string): boolean => /\.json$/i.test(name);

/** The extensions that stand for the javascript dialect. */
export const hasDialectExtension = (name: string): boolean => /\.(?:m?ts|[jt]sx)$/i.test(name);

/** `preferred` is the setting, which holds for files that do not choose for themselves. */
export const dialectOf = (name: string, text: string, preferred: Dialect = "js2esi"): Dialect =>
  isJsonFile(name) ? "javascript" : (directiveOf(text) ?? (hasDialectExtension(name) ? "javascript" : preferred));
