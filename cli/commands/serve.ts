import { UsageError } from "../failure.js";
import { statOf } from "../io/write.js";
import { Handler } from "../server/handler.js";
import { type ListenFlags, listen } from "../server/listen.js";
import { Root } from "../server/root.js";
import type { SiteFlags } from "../server/site.js";

export function serve(dir: string | undefined, flags: SiteFlags & ListenFlags): Promise<number> {
  // In front of an origin, the current folder is served only if it is asked for.
  const folder = dir ?? (flags.origin ? undefined : ".");
  if (folder !== undefined && !statOf(folder)?.isDirectory()) throw new UsageError(`'${folder}' is not a folder`);
  const handler = new Handler(folder === undefined ? undefined : new Root(folder), flags);
  return listen(`Serving ${folder ?? "the origin"}`, flags, handler.handle);
}
