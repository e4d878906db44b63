import { isError } from "../../grammar/diagnostics/diagnostic.js";
import type { Diagnostic } from "../../ir/pipeline/text.js";

/** One of the editor's texts: the page, or the index of a file beside it. */
export type Sheet = "page" | number;

export type RequestField = "url" | "headers" | "geo";

export type Place =
  | { kind: "text"; sheet: Sheet; start: number; end: number }
  | { kind: "request"; field: RequestField; start: number; end: number }
  | { kind: "path"; sheet: number };

/** A row in the list of problems, whether it is about the program, the request or the playground's own work. */
export interface Finding extends Pick<Diagnostic, "severity" | "message" | "hint"> {
  /** The place and the code, as the user reads them. */
  label: string;
  place?: Place;
  /** Set if the page is ESI, and is being read as JS lite. */
  isEsi?: boolean;
}

export const sentenceOf = ({ message, hint }: Finding): string => (hint ? `${message}. ${hint}` : message);

/** The check and the run may find the same thing. Errors go first, so that no warning pushes one out of sight. */
export function merged(...lists: Finding[][]): Finding[] {
  const unique = new Map(lists.flat().map((each) => [JSON.stringify([each.place, each.label, each.message]), each]));
  return [...unique.values()].sort((a, b) => Number(isError(b)) - Number(isError(a)));
}
