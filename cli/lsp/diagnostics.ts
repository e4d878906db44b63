/** Diagnostics and their quick fixes. */
import {
  type CodeAction,
  CodeActionKind,
  DiagnosticSeverity,
  type Diagnostic as LspDiagnostic,
  type Range,
  type TextEdit,
} from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Node } from "../../grammar/js/ast.js";
import { commentBefore, takesComment } from "../../grammar/js/directives.js";
import type { ParsedFile } from "../../grammar/js/parsed-file.js";
import { walk } from "../../grammar/js/walk.js";
import { check, type Diagnostic } from "../../ir/pipeline/text.js";
import { placeOf } from "../report/render.js";
import { pathOf, rangeOf, type Workspace } from "./workspace.js";

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  note: DiagnosticSeverity.Information,
};
const TOP: Range = { start: { line: 0, character: 0 }, end: { line: 0, character: 0 } };

/** An error in an imported file or in the config is shown too, on the import or at the top, since it stops the build. */
export async function diagnose(
  workspace: Workspace,
  document: TextDocument,
): Promise<{ own: Diagnostic | undefined; shown: LspDiagnostic }[]> {
  const path = pathOf(document.uri);
  const { options, problems } = await workspace.optionsFor(path, document.getText());
  const diagnostics = [...check(document.getText(), options).diagnostics, ...problems];
  return diagnostics
    .filter(({ file, severity }) => file === path || severity === "error")
    .map((diagnostic) => {
      const { code, severity, message, hint, notes } = diagnostic;
      const isOwn = diagnostic.file === path;
      const site = isOwn ? diagnostic : notes.findLast(({ file }) => file === path);
      const related = isOwn ? notes : [diagnostic];
      const shown: LspDiagnostic = {
        range: site ? rangeOf(site) : TOP,
        severity: SEVERITIES[severity],
        code,
        source: "jslite",
        message: `${isOwn ? "" : `${placeOf(diagnostic)}: `}${message}\n${hint}`.trim(),
        relatedInformation: related.map((note) => ({ location: workspace.locationOf(note), message: note.message })),
      };
      return { own: isOwn ? diagnostic : undefined, shown };
    });
}

/** The innermost statement around an offset or, if others around it start on the same line, the outermost of those. */
function statementAt({ file, program }: ParsedFile, offset: number): Node | undefined {
  let found: Node | undefined;
  walk(program, {
    enter(node, parent) {
      if (offset < node.start || offset >= node.end) return false;
      if (takesComment(node, parent) && (!found || file.position(found.start).line < file.position(node.start).line))
        found = node;
      return true;
    },
  });
  return found;
}

export async function quickFixes(workspace: Workspace, document: TextDocument, range: Range): Promise<CodeAction[]> {
  const actions: CodeAction[] = [];
  const source = (await workspace.link(pathOf(document.uri), document.getText()))?.program.entry;
  for (const { own, shown } of await diagnose(workspace, document)) {
    if (!own || own.end < document.offsetAt(range.start) || own.start > document.offsetAt(range.end)) continue;
    const offer = (title: string, edit: TextEdit, isPreferred: boolean): unknown =>
      actions.push({
        title,
        kind: CodeActionKind.QuickFix,
        diagnostics: [shown],
        isPreferred,
        edit: { changes: { [document.uri]: [edit] } },
      });
    const { fix, code, severity } = own;
    if (fix)
      offer(
        `Replace with ${fix.text}`,
        { range: { start: document.positionAt(fix.start), end: document.positionAt(fix.end) }, newText: fix.text },
        true,
      );
    // The line itself may start inside a template or a string, where a comment would be text.
    const statement = source && severity === "warning" && statementAt(source, own.start);
    if (!statement) continue;
    const start = document.positionAt(statement.start);
    const newText = commentBefore(source.file, statement, `// jslite-disable-next-line ${code}`);
    offer(`Disable ${code} for this line`, { range: { start, end: start }, newText }, false);
  }
  return actions;
}
