import { dirname } from "node:path";
import { isError } from "../../grammar/diagnostics/diagnostic.js";
import { dependsOnAnswer } from "../../grammar/diagnostics/esi.js";
import { UsageError } from "../failure.js";
import { statOf } from "../io/stat.js";
import { isStdin, writeOutput } from "../io/streams.js";
import { Reporter } from "../report/reporter.js";
import { Root } from "../server/root.js";
import { runnableOf, Site, type SiteFlags } from "../server/site.js";
import { FileRules } from "../settings/file-rules.js";
import { settingsFor } from "../settings/settings.js";

export interface RunFlags extends SiteFlags {
  url?: string;
  header?: [string, string][];
  request?: string;
  include?: boolean;
  root?: string;
}

export async function runCommand(file: string, flags: RunFlags): Promise<number> {
  const reporter = new Reporter(flags);
  const { name, saved, language, diagnostics } = await new FileRules(flags).read(file);
  reporter.add(diagnostics);
  const settings = saved && (await settingsFor(file, flags, { report: reporter.add }));
  if (!settings) return reporter.flush();
  const root = new Root(flags.root ?? settings.root ?? (isStdin(file) ? "." : dirname(file)));
  if (!statOf(root.folder)?.isDirectory()) throw new UsageError(`the root '${root.folder}' is not a folder`);

  const url = flags.url ?? (isStdin(file) ? "/" : root.urlOf(file));
  const result = await new Site(root, { origin: settings.origin, ...flags }).run(runnableOf(name, saved, language), {
    url,
    method: flags.request,
    headers: (flags.header ?? []).map(([header, value]): [string, string] => [header, value.trim()]),
  });
  reporter.add(result.diagnostics);
  if (result.diagnostics.every((each) => !isError(each) || each.code === dependsOnAnswer.code)) {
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
