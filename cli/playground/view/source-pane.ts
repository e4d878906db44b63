/** The editor, and the bar above it that chooses among the page and the files beside it. */
import { isJsFile } from "../../../grammar/source/sources.js";
import { fileAt, pathFault, type SideFile } from "../files.js";
import type { Finding, Sheet } from "../finding.js";
import type { State } from "../state.js";
import type { Timeline } from "../timeline.js";
import { button, element, notify } from "./dom.js";
import { Editor, type Syntax } from "./editor.js";

interface Actions {
  edit(change: Partial<State>): void;
  step(change: Partial<State>): void;
}

const syntaxOf = (name: string): Syntax => (/\.m?ts$/i.test(name) ? "ts" : isJsFile(name) ? "js" : "esi");

const shortName = ({ path }: SideFile): string => /[^/]+\/?$/.exec(path.trim())?.[0] ?? (path.trim() || "(no path)");

export class SourcePane {
  /** The paths that the last run asked for in vain. A new fragment takes the first. */
  missing: string[] = [];
  private sheet: Sheet = "page";
  private findings: Finding[] = [];
  private readonly editor = new Editor(element("source"), (text) =>
    this.sheet === "page" ? this.actions.edit({ source: text }) : this.editFile({ text }),
  );

  constructor(
    private readonly timeline: Pick<Timeline, "state" | "entry">,
    private readonly actions: Actions,
  ) {
    element("add-file").onclick = () => this.add();
    element("remove-file").onclick = () => this.remove();
    element("path").oninput = () => {
      this.editFile({ path: element("path").value });
      this.show();
    };
  }

  /** For another entry of the history. If a step has made it, `previous` is the entry before. */
  load(previous?: string): void {
    this.sheet = "page";
    this.findings = [];
    this.missing = [];
    this.show(previous && `${previous} page`);
  }

  show(replaces?: string): void {
    const { sheet } = this;
    const { state, entry } = this.timeline;
    const file = sheet === "page" ? undefined : state.files[sheet];
    const content = file
      ? { label: "Text of the fragment", text: file.text, syntax: syntaxOf(file.path) }
      : {
          label: "Source",
          text: state.source,
          syntax: syntaxOf(state.language === "js" ? state.extension || ".js" : ""),
        };
    this.editor.show({ key: `${entry} ${sheet}`, ...content }, replaces);
    this.mark(this.findings);
    this.showBar(state.files);
    element("file").hidden = !file;
    if (file && element("path").value !== file.path) element("path").value = file.path;
    element("path").ariaInvalid = String(sheet !== "page" && pathFault(state.files, sheet) !== undefined);
  }

  mark(findings: Finding[]): void {
    this.findings = findings;
    this.editor.mark(findings.filter(({ place }) => place?.kind === "text" && place.sheet === this.sheet));
  }

  reveal(sheet: Sheet, offset: number): void {
    this.open(sheet);
    element("source").scrollIntoView({ block: "nearest" });
    this.editor.reveal(offset);
  }

  selectPath(sheet: number): void {
    this.open(sheet);
    element("path").focus();
    element("path").select();
  }

  private open(sheet: Sheet): void {
    this.sheet = sheet;
    this.show();
    element("sheets").querySelector("[aria-current=true]")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  /** Buttons are used again, so that the one with the focus keeps it. */
  private showBar(files: readonly SideFile[]): void {
    const bar = element("sheets");
    const sheets: Sheet[] = ["page", ...files.keys()];
    while (bar.children.length > sheets.length) bar.lastChild?.remove();
    for (const [at, sheet] of sheets.entries()) {
      Object.assign(bar.children[at] ?? bar.appendChild(button("", () => this.open(sheet))), {
        textContent: sheet === "page" ? "Page" : shortName(files[sheet]),
        title: sheet === "page" ? "" : files[sheet].path,
        ariaCurrent: String(sheet === this.sheet),
      });
    }
  }

  private editFile(change: Partial<SideFile>): void {
    const { files } = this.timeline.state;
    this.actions.edit({ files: files.map((file, at) => (at === this.sheet ? { ...file, ...change } : file)) });
  }

  private add(): void {
    const { files } = this.timeline.state;
    const spare = Array.from({ length: files.length + 1 }, (_, at) => `/fragment-${at + 1}.html`);
    const path = [...this.missing, ...spare].find((each) => !fileAt(files, each)) ?? "";
    this.actions.edit({ files: [...files, { path, text: "" }] });
    this.selectPath(files.length);
  }

  private remove(): void {
    const { files } = this.timeline.state;
    const gone = files[this.sheet as number];
    this.actions.step({ files: files.filter((_, at) => at !== this.sheet) });
    notify(`Removed ${gone.path || "the fragment"}. The browser’s Back button restores it.`);
    element("add-file").focus();
  }
}
