import type { Diagnostic } from "../../grammar/diagnostics/diagnostic.js";
import { NO_COLOURS, renderDiagnostic } from "../report/render.js";
import type { Whole } from "./http/held-response.js";

const escapeHtml = (text: string): string => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

function errorPage(title: string, details: string | Diagnostic[]): string {
  const blocks =
    typeof details === "string"
      ? [details]
      : details.map((diagnostic) => renderDiagnostic(diagnostic, NO_COLOURS).trimEnd());
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>${escapeHtml(title)}</title>
<style>
  :root { color-scheme: light dark; font: 16px system-ui, sans-serif }
  body { max-width: 64rem; margin: 3rem auto; padding: 0 1rem }
  h1 { font-size: 1.4rem }
  pre { padding: 1rem; overflow-x: auto; white-space: pre-wrap; border-left: 4px solid #d33; background: #8881; line-height: 1.4 }
</style>
<h1>${escapeHtml(title)}</h1>
${blocks.map((block) => `<pre>${escapeHtml(block)}</pre>`).join("\n")}
</html>
`;
}

export const errorResponse = (status: number, title: string, details: string | Diagnostic[]): Whole => ({
  status,
  headers: { "content-type": "text/html; charset=utf-8", "cache-control": "no-store" },
  body: errorPage(title, details),
});
