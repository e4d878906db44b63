import { join } from "node:path";
import { UsageError } from "../failure.js";
import { statOf } from "../io/stat.js";
import { Reporter } from "../report/reporter.js";
import { gateway } from "../server/gateway.js";
import { type ListenFlags, listen } from "../server/listen.js";
import { Root } from "../server/pages/root.js";
import type { SiteFlags } from "../server/pages/runnable.js";
import { settingsFor, targetOf, withSiteSettings } from "../settings/settings.js";

export async function serve(dir: string | undefined, flags: SiteFlags & ListenFlags): Promise<number> {
  // In front of an origin, the current folder is served only if it is asked for.
  const folder = dir ?? (flags.origin ? undefined : ".");
  if (folder !== undefined && !statOf(folder)?.isDirectory()) throw new UsageError(`'${folder}' is not a folder`);
  const reporter = new Reporter(flags);
  if (flags.target !== undefined && !(await targetOf(flags.target, { report: reporter.add }))) return reporter.flush();
  // A config with errors is reported with each page that needs it.
  const settings = await settingsFor(join(folder ?? ".", "index"), flags, { report: () => {} });
  const root = folder === undefined ? undefined : new Root(folder);
  return listen(`Serving ${folder ?? "the origin"}`, flags, gateway(root, withSiteSettings(flags, settings)));
}
