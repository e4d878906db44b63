import { dirname } from "node:path";
import { isError } from "../../grammar/diagnostics/diagnostic.js";
import { dependsOnAnswer } from "../../grammar/diagnostics/esi.js";
import type { HeaderRecord } from "../../ir/evaluate/http.js";
import { headerMapOf } from "../../ir/evaluate/inputs.js";
import { UsageError } from "../failure.js";
import { readBytes } from "../io/read.js";
import { statOf } from "../io/stat.js";
import { isStdin, writeOutput } from "../io/streams.js";
import { Reporter } from "../report/reporter.js";
import type { Whole } from "../server/http/held-response.js";
import { Root } from "../server/pages/root.js";
import { runnableOf, type SiteFlags } from "../server/pages/runnable.js";
import { Site } from "../server/pages/site.js";
import { FileRules } from "../settings/file-rules.js";
import { settingsFor, withSiteSettings } from "../settings/settings.js";

export interface RunFlags extends SiteFlags {
  url?: string;
  request?: string;
  data?: string[];
  include?: boolean;
  root?: string;
}

/** As with curl, `@name` stands for a file, and several parts are joined as a form's are. */
function bodyOf(parts: string[]): Buffer {
  const pieces = parts.map((part) => {
    const bytes = part.startsWith("@") ? readBytes(part.slice(1)) : Buffer.from(part);
    if (Buffer.isBuffer(bytes)) return bytes;
    throw new UsageError(`--data ${part}: ${bytes.message.replace("Cannot read this", "cannot read that")}`);
  });
  return Buffer.concat(pieces.flatMap((piece, at) => (at > 0 ? [Buffer.from("&"), piece] : [piece])));
}

function requestOf({ data, request, header }: RunFlags): {
  method: string;
  headers: Record<string, string>;
  body?: Buffer;
} {
  const body = data && bodyOf(data);
  const ofBody = body && { "content-type": "application/x-www-form-urlencoded", "content-length": String(body.length) };
  const method = (request ?? (body ? "POST" : "GET")).toUpperCase();
  return { method, headers: { ...ofBody, ...Object.fromEntries(headerMapOf(header)) }, body };
}

function rootAt(folder: string): Root {
  if (!statOf(folder)?.isDirectory()) throw new UsageError(`the root '${folder}' is not a folder`);
  return new Root(folder);
}

async function ofFile(file: string, flags: RunFlags, reporter: Reporter): Promise<Whole | undefined> {
  const { name, saved, language, diagnostics } = await new FileRules(flags).read(file);
  reporter.add(diagnostics);
  const settings = saved && (await settingsFor(file, flags, { report: reporter.add }));
  if (!settings) return undefined;
  const root = rootAt(flags.root ?? settings.root ?? (isStdin(file) ? "." : dirname(file)));
  const url = flags.url ?? (isStdin(file) ? "/" : root.urlOf(file));
  const { method, headers } = requestOf(flags);
  const site = new Site(root, withSiteSettings(flags, settings));
  const result = await site.run(runnableOf(name, saved, language), { url, method, headers });
  reporter.add(result.diagnostics);
  const hasResponse = result.diagnostics.every((each) => !isError(each) || each.code === dependsOnAnswer.code);
  return hasResponse ? { status: result.status, headers: result.headers, body: result.bytes } : undefined;
}

async function ofOrigin(flags: RunFlags, reporter: Reporter): Promise<Whole | undefined> {
  const settings = await settingsFor("index", flags, { report: reporter.add });
  if (!settings) return undefined;
  const site = new Site(flags.root === undefined ? undefined : rootAt(flags.root), withSiteSettings(flags, settings));
  if (!site.flags.origin) throw new UsageError("name a file to run, or a server with --origin");
  const { originPage } = await import("../server/origin-page.js");
  const { response, diagnostics } = await originPage(site, { ...requestOf(flags), url: flags.url ?? "/" });
  reporter.add(diagnostics);
  return response;
}

async function headOf(status: number, headers: HeaderRecord): Promise<string> {
  const { STATUS_CODES } = await import("node:http");
  const lines = Object.entries(headers).flatMap(([name, values]) =>
    [values].flat().map((value) => `${name}: ${value}\r\n`),
  );
  return `HTTP/1.1 ${status} ${STATUS_CODES[status] ?? ""}\r\n${lines.join("")}\r\n`;
}

export async function runCommand(file: string | undefined, flags: RunFlags): Promise<number> {
  const reporter = new Reporter(flags);
  const response = await (file === undefined ? ofOrigin(flags, reporter) : ofFile(file, flags, reporter));
  if (response && flags.include) writeOutput(await headOf(response.status, response.headers));
  if (response && flags.request?.toUpperCase() !== "HEAD") writeOutput(response.body);
  return reporter.flush();
}
