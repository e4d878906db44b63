import { dirname } from "node:path";
import { UsageError } from "../failure.js";
import { readText, STDIN } from "../io/read.js";
import { writeOutput } from "../io/streams.js";
import { statOf } from "../io/write.js";
import { languageOf } from "../language.js";
import { Reporter } from "../reporter.js";
import { Root } from "../server/root.js";
import { Site, type SiteFlags } from "../server/site.js";
import { settingsFor } from "../settings.js";

export interface RunFlags extends SiteFlags {
  url?: string;
  header?: [string, string][];
  request?: string;
  include?: boolean;
  root?: string;
}

function headersOf(lines: [string, string][] = []): Record<string, string> {
  const headers = new Map<string, string>();
  for (const [spelt, value] of lines) {
    const name = spelt.toLowerCase();
    headers.set(name, (headers.has(name) ? headers.get(name) + (name === "cookie" ? "; " : ", ") : "") + value.trim());
  }
  return Object.fromEntries(headers);
}

export async function runCommand(file: string, flags: RunFlags): Promise<number> {
  const reporter = new Reporter(flags);
  const { name, text, diagnostics } = readText(file, flags.encoding);
  reporter.add(diagnostics);
  const settings = text !== undefined && (await settingsFor(file, flags, { report: reporter.add }));
  if (!settings) return reporter.flush();
  const root = new Root(flags.root ?? settings.root ?? dirname(file));
  if (!statOf(root.folder)?.isDirectory()) throw new UsageError(`the root '${root.folder}' is not a folder`);

  const url = flags.url ?? (file === STDIN ? "/" : root.urlOf(file));
  const result = await new Site(root, flags).run(name, text, languageOf(name, text), {
    url,
    method: flags.request,
    headers: headersOf(flags.header),
  });
  if (reporter.add(result.diagnostics)) {
    if (flags.include) {
      const { STATUS_CODES } = await import("node:http");
      const headers = Object.entries(result.headers).flatMap(([header, values]) =>
        [values].flat().map((value) => `${header}: ${value}\r\n`),
      );
      writeOutput(`HTTP/1.1 ${result.status} ${STATUS_CODES[result.status] ?? ""}\r\n${headers.join("")}\r\n`);
    }
    writeOutput(result.bytes);
  }
  return reporter.flush();
}
