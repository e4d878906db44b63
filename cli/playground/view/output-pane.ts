import type { Outcome, Translation } from "../report.js";
import type { State } from "../state.js";
import { element } from "./dom.js";
import { Editor } from "./editor.js";
import { showPreview } from "./preview.js";

const TABS = ["output", "tokens", "tree", "response"] as const;

type Tab = (typeof TABS)[number];

const ARROWS: Record<string, number | undefined> = { ArrowLeft: -1, ArrowRight: 1 };

export class OutputPane {
  private tab: Tab = "output";
  private language: State["language"] = "js";
  private translation: Translation | undefined;
  private readonly editor = new Editor(element("result"));

  constructor(private readonly onLink: (href: string) => void) {
    for (const [at, tab] of TABS.entries()) {
      element(`tab-${tab}`).onclick = () => this.open(tab);
      element(`tab-${tab}`).onkeydown = ({ key, altKey }) => {
        const move = ARROWS[key];
        if (move && !altKey) this.open(TABS[(at + move + TABS.length) % TABS.length]);
      };
    }
  }

  /** `language` is that of the source. Without a translation the pane is empty. */
  showTranslation(language: State["language"], translation?: Translation): void {
    this.language = language;
    this.translation = translation;
    element("tab-output").textContent = language === "js" ? "ESI" : "JS lite";
    this.showTab();
  }

  showResponse({ head, body }: Pick<Outcome, "head" | "body">): void {
    element("head").textContent = head;
    element("body").textContent = body;
    showPreview(body, this.onLink);
  }

  open(tab: Tab): void {
    this.tab = tab;
    this.showTab();
    element(`tab-${tab}`).focus();
  }

  private showTab(): void {
    const { tab } = this;
    for (const each of TABS) element(`tab-${each}`).ariaSelected = String(each === tab);
    element("result").hidden = tab === "response";
    element("response").hidden = tab !== "response";
    if (tab === "response") return;
    const syntax = tab !== "output" ? "plain" : this.language === "js" ? "esi" : "js";
    this.editor.show({ key: tab, label: "Result", text: this.translation?.[tab] ?? "", syntax });
  }
}
