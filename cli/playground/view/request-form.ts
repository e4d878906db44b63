import { type Finding, type RequestField, sentenceOf } from "../finding.js";
import type { State } from "../state.js";
import { element } from "./dom.js";

const FIELDS: RequestField[] = ["url", "headers", "geo"];

export class RequestForm {
  constructor(edit: (change: Partial<State>) => void) {
    for (const field of FIELDS) element(field).oninput = () => edit({ [field]: element(field).value });
  }

  show(state: State): void {
    for (const field of FIELDS) element(field).value = state[field];
  }

  mark(findings: Finding[]): void {
    for (const field of FIELDS) {
      const first = findings.find(({ place }) => place?.kind === "request" && place.field === field);
      element(field).ariaInvalid = String(first !== undefined);
      // The style sheet shows this where the list of problems is out of sight.
      element(field).parentElement?.setAttribute("data-problem", first ? sentenceOf(first) : "");
    }
  }

  reveal(field: RequestField, start: number, end: number): void {
    element(field).setSelectionRange(start, end);
    element(field).focus();
  }
}
