/** What the dev server adds to pages: Vite's client, and its overlay for errors. */
import type { IncomingMessage } from "node:http";
import { resolve } from "node:path";
import type { Diagnostic } from "../../grammar/diagnostics/diagnostic.js";
import { textOf } from "../../ir/evaluate/http.js";
import { NO_COLOURS, renderDiagnostic } from "../report/render.js";
import { errorResponse } from "../server/error-page.js";
import type { Whole } from "../server/http/held-response.js";

const asScript = (value: unknown): string => JSON.stringify(value).replaceAll("<", "\\u003c");

export const textOfAll = (diagnostics: Diagnostic[]): string =>
  diagnostics
    .map((each) => renderDiagnostic(each, NO_COLOURS))
    .join("")
    .trimEnd();

function overlayError(title: string, details: string | Diagnostic[]): object {
  const common = { plugin: "jslite", stack: "" };
  if (typeof details === "string" || details.length === 0) return { ...common, message: `${title}: ${details}` };
  const [{ file, line, column, message }] = details;
  // The overlay shows a frame only if it has this bar.
  const frame = textOfAll(details).replace(/^.*\n/, "").replaceAll(" │", " |");
  return { ...common, message, frame, loc: { file: file.startsWith("/") ? file : resolve(file), line, column } };
}

export const overlayResponse =
  (client: string): typeof errorResponse =>
  (status, title, details) => {
    const plain = errorResponse(status, title, details);
    const script = `const { ErrorOverlay } = await import(${asScript(client)});
document.body.append(new ErrorOverlay(${asScript(overlayError(title, details))}));`;
    return { ...plain, body: `${plain.body}<script type="module">${script}</script>\n` };
  };

/** With the client, a page that the browser shows loads again after an edit. */
export function withClient(client: string, whole: Whole, { headers }: IncomingMessage): Whole {
  const isShown = /text\/html/.test(headers.accept ?? "") && /^text\/html/.test(textOf(whole.headers, "content-type"));
  const script = Buffer.from(`<script type="module">import(${asScript(client)});</script>\n`);
  return isShown ? { ...whole, body: Buffer.concat([Buffer.from(whole.body), script]) } : whole;
}
