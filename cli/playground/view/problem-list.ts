import { type Finding, type Place, sentenceOf } from "../finding.js";
import { button, create, element } from "./dom.js";

interface Actions {
  reveal(place: Place): void;
  readAsEsi(): void;
}

export class ProblemList {
  private shown = "";

  constructor(private readonly actions: Actions) {}

  show(findings: Finding[]): void {
    // The same rows again would take the focus away, and be read aloud twice.
    const key = JSON.stringify(findings);
    if (key !== this.shown) element("problems").replaceChildren(...findings.map((each) => this.rowOf(each)));
    this.shown = key;
  }

  private rowOf(finding: Finding): HTMLLIElement {
    const { place, label, severity, isEsi } = finding;
    const text = `${label}: ${sentenceOf(finding)}`;
    const row = create(
      "li",
      { className: severity },
      place
        ? button(text, () => this.actions.reveal(place), "sentence")
        : create("span", { className: "sentence" }, text),
    );
    if (isEsi) row.append(button("Read it as ESI", this.actions.readAsEsi, "remedy"));
    return row;
  }
}
