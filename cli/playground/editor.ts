import { html } from "@codemirror/lang-html";
import { javascript } from "@codemirror/lang-javascript";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { Compartment, EditorState, type Extension } from "@codemirror/state";
import { oneDark } from "@codemirror/theme-one-dark";
import { EditorView } from "@codemirror/view";
import { basicSetup } from "codemirror";
import type { Diagnostic } from "../../index.js";

export type Syntax = "js" | "esi" | "plain";

const SYNTAXES: Record<Syntax, () => Extension> = {
  js: () => javascript({ typescript: true, jsx: true }),
  esi: html,
  plain: () => [],
};

export class Editor {
  private readonly syntax = new Compartment();
  private readonly view: EditorView;

  /** Without `onEdit` it is read-only. */
  constructor(parent: HTMLElement, label: string, onEdit?: (text: string) => void) {
    const editing = onEdit
      ? [
          lintGutter(),
          EditorView.updateListener.of((update) => update.docChanged && onEdit(update.state.doc.toString())),
        ]
      : EditorState.readOnly.of(true);
    const theme = matchMedia("(prefers-color-scheme: dark)").matches ? oneDark : [];
    this.view = new EditorView({
      parent,
      extensions: [
        basicSetup,
        EditorView.lineWrapping,
        theme,
        editing,
        this.syntax.of([]),
        EditorView.contentAttributes.of({ "aria-label": label }),
      ],
    });
  }

  show(text: string, syntax: Syntax): void {
    const { doc } = this.view.state;
    const changes = doc.toString() === text ? undefined : { from: 0, to: doc.length, insert: text };
    this.view.dispatch({ changes, effects: this.syntax.reconfigure(SYNTAXES[syntax]()) });
  }

  mark(diagnostics: Diagnostic[]): void {
    const { state } = this.view;
    const marks = diagnostics.map(({ start, end, severity, message, hint, code }) => ({
      from: Math.min(start, state.doc.length),
      to: Math.min(end, state.doc.length),
      severity: severity === "note" ? ("info" as const) : severity,
      message: `${message}. ${hint}`,
      source: code,
    }));
    this.view.dispatch(setDiagnostics(state, marks));
  }
}
