import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import { join } from "node:path";
import type { Diagnostic } from "../../grammar/diagnostics/diagnostic.js";
import { errorResponse } from "../server/error-page.js";
import { Exchange, type Host } from "../server/exchange.js";
import { HeldResponse, type Holding } from "../server/http/held-response.js";
import { ownApp, purposeOf } from "../server/http/own-app.js";
import { requestLog } from "../server/log.js";
import { PrivateFiles } from "../server/pages/private-files.js";
import type { Root } from "../server/pages/root.js";
import type { SiteFlags } from "../server/pages/runnable.js";
import { Site } from "../server/pages/site.js";
import { Threads } from "../server/pages/threads.js";
import { settingsFor, withSiteSettings } from "../settings/settings.js";

export type Listener = (request: IncomingMessage, response: ServerResponse, next: () => void) => void;

export interface Mounting extends Pick<Host, "errorResponse" | "finish" | "isDiscreet"> {
  root: Root | undefined;
  /** The folder whose config holds for the site. */
  folder: string;
  flags: SiteFlags;
  app?: RequestListener;
  onDiagnostics?: (diagnostics: Diagnostic[]) => void;
}

async function hostOf({ root, folder, flags, app, onDiagnostics, ...hooks }: Mounting): Promise<Host> {
  // Whatever is wrong with the settings is reported with each page that needs them.
  const settings = await settingsFor(join(folder, "index"), flags, { report() {} }).catch(() => undefined);
  // The application stands where the config's origin would.
  const site = new Site(root, withSiteSettings(flags, settings && { ...settings, origin: undefined }), new Threads());
  const report = onDiagnostics ?? requestLog(flags);
  return {
    ...hooks,
    site,
    privateFiles: root && new PrivateFiles(root.folder, flags),
    mergesCaching: true,
    originFor: ({ socket }, purpose) => ownApp(socket, purpose, app),
    report: (diagnostics) => diagnostics.length > 0 && report(diagnostics),
  };
}

/** The interpreter decides itself whether a fragment's ESI runs. */
const FOR_OWN_REQUESTS: Holding = {
  wants: () => false,
  onEnd() {},
  unsendable: (reason) => errorResponse(502, "The response cannot be sent", reason),
};

/** Runs the ESI in what an application of this process answers. */
export function mount(mounting: Mounting): Listener {
  let host: Host | undefined;
  const pending = hostOf(mounting).then((made) => {
    host = made;
  });
  const listener: Listener = (request, response, next) => {
    if (purposeOf(request)) {
      new HeldResponse(response, FOR_OWN_REQUESTS);
      next();
    } else if (host) new Exchange(host, request, response).handle(next);
    else void pending.then(() => process.nextTick(listener, request, response, next));
  };
  return listener;
}
