import { html } from "@codemirror/lang-html";
import { javascript, tsxLanguage } from "@codemirror/lang-javascript";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { Compartment, EditorState, type Extension, Transaction } from "@codemirror/state";
import { oneDark } from "@codemirror/theme-one-dark";
import { EditorView } from "@codemirror/view";
import { basicSetup } from "codemirror";
import { type Finding, sentenceOf } from "../finding.js";

const TYPESCRIPT = javascript({ typescript: true });

/** None of them closes a tag for the user, who would then type the end tag too. */
const SYNTAXES = {
  ts: TYPESCRIPT,
  js: [tsxLanguage, TYPESCRIPT.support],
  esi: html({ autoCloseTags: false }),
  plain: [],
} satisfies Record<string, Extension>;

export type Syntax = keyof typeof SYNTAXES;

export interface Content {
  /** Each key has its own selection and its own changes to undo. */
  key: string;
  label: string;
  text: string;
  syntax: Syntax;
}

const DARK = matchMedia("(prefers-color-scheme: dark)");

export class Editor {
  private readonly look = new Compartment();
  private readonly view: EditorView;
  private readonly putAside = new Map<string, EditorState>();
  private content: Content | undefined;

  /** Without `onEdit` it is read-only. */
  constructor(
    parent: HTMLElement,
    private readonly onEdit?: (text: string) => void,
  ) {
    this.view = new EditorView({ parent });
    DARK.addEventListener("change", () => this.dress());
  }

  /** With `replaces`, the key of another text, one undo brings that text back. */
  show(content: Content, replaces?: string): void {
    const { view, putAside } = this;
    if (this.content?.key !== content.key) {
      if (this.content) putAside.set(this.content.key, view.state);
      view.setState(putAside.get(content.key) ?? putAside.get(replaces ?? "") ?? this.freshState(content.text));
      if (this.content) view.dispatch({ effects: EditorView.scrollIntoView(replaces ? 0 : view.state.selection.main) });
    }
    this.content = content;
    const { doc } = view.state;
    if (!view.state.toText(content.text).eq(doc))
      view.dispatch({
        changes: { from: 0, to: doc.length, insert: content.text },
        annotations: [Transaction.remote.of(true), Transaction.addToHistory.of(this.onEdit !== undefined)],
        // Of no kind that an undo would join to the typing before it.
        userEvent: "load",
      });
    this.dress();
  }

  mark(findings: Finding[]): void {
    const marks = findings.flatMap((finding) => {
      const { place, severity } = finding;
      if (place?.kind !== "text") return [];
      const [from, to] = this.within(place.start, place.end);
      return { from, to, severity: severity === "note" ? ("info" as const) : severity, message: sentenceOf(finding) };
    });
    this.view.dispatch(setDiagnostics(this.view.state, marks));
  }

  /** Puts the cursor there. It selects nothing, so that the next key cannot replace the text. */
  reveal(offset: number): void {
    const [anchor] = this.within(offset);
    this.view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
    this.view.focus();
  }

  private within(...offsets: number[]): number[] {
    return offsets.map((offset) => Math.min(offset, this.view.state.doc.length));
  }

  private freshState(doc: string): EditorState {
    const { onEdit } = this;
    const listener = EditorView.updateListener.of(({ transactions, state }) => {
      if (transactions.some((each) => each.docChanged && !each.annotation(Transaction.remote)))
        onEdit?.(state.doc.toString());
    });
    const editing = onEdit ? [lintGutter(), listener] : EditorState.readOnly.of(true);
    return EditorState.create({ doc, extensions: [basicSetup, EditorView.lineWrapping, editing, this.look.of([])] });
  }

  private dress(): void {
    if (!this.content) return;
    const { syntax, label } = this.content;
    const look = [
      SYNTAXES[syntax],
      DARK.matches ? oneDark : [],
      EditorView.contentAttributes.of({ "aria-label": label }),
    ];
    this.view.dispatch({ effects: this.look.reconfigure(look) });
  }
}
