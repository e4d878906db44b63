/** `jslite/vite`. */
import { readFile } from "node:fs/promises";
import type { IncomingMessage, ServerResponse } from "node:http";
import { posix, relative, resolve } from "node:path";
import type { Plugin, ResolvedConfig } from "vite";
import { isError } from "../grammar/diagnostics/diagnostic.js";
import { isInside, statOf } from "./io/stat.js";
import { type Listener, mount } from "./plugins/mount.js";
import { flagsOf } from "./plugins/site-flags.js";
import type { SiteOptions } from "./plugins/site-options.js";
import { buildFolder } from "./plugins/vite-build.js";
import { overlayResponse, textOfAll, withClient } from "./plugins/vite-pages.js";
import { purposeOf } from "./server/http/own-app.js";
import { dependsOn } from "./server/pages/cache.js";
import { Root } from "./server/pages/root.js";

/** Stands between Vite's fallback and its HTML middleware. A fragment is sent as it is written, or else is missing. */
function fragmentsFrom(folder: string, base: string): Listener {
  const root = new Root(folder, { base, only: /\.html$/ });
  return (request: IncomingMessage & { originalUrl?: string }, response: ServerResponse, next: () => void): void => {
    if (purposeOf(request) !== "fragment" || !request.url?.split("?")[0].endsWith(".html")) return next();
    const [path] = (request.originalUrl ?? request.url).split("?");
    const file = root.find(path);
    const fail = (): unknown => response.writeHead(404).end();
    if (file) readFile(file).then((body) => response.writeHead(200, { "content-type": "text/html" }).end(body), fail);
    // A framework's middleware may still know the path.
    else if (request.url !== "/index.html") next();
    else fail();
  };
}

/** Runs ESI in the dev and preview servers, and compiles the edge sources in `vite build`. */
export default function jslite(options: SiteOptions = {}): Plugin {
  const flags = { ...flagsOf(options), isEdgeFolder: true };
  let config: ResolvedConfig;
  let folder: string;
  const baseOf = (): string => new URL(config.base, "http://localhost/").pathname;
  return {
    name: "jslite",
    configResolved(resolved) {
      config = resolved;
      folder = relative(".", resolve(config.root, options.root ?? "edge")) || ".";
    },
    configureServer(server) {
      const base = baseOf();
      const client = posix.join(base, "@vite/client");
      server.middlewares.use(
        mount({
          ...{ folder, flags, root: new Root(folder, { base }), errorResponse: overlayResponse(client) },
          finish: (whole, request) => withClient(client, whole, request),
        }),
      );
      server.watcher.add(resolve(folder)).on("all", (event, file) => {
        // Vite reloads for an HTML file only the page of that name.
        const mayBeFragment = event === "change" && /\.(?:html|esi)$/.test(file);
        if (mayBeFragment || isInside(resolve(folder), file) || dependsOn(file))
          server.ws.send({ type: "full-reload" });
      });
      return () => void server.middlewares.use(fragmentsFrom(config.root, base));
    },
    configurePreviewServer(server) {
      const built = resolve(config.root, config.build.outDir);
      server.middlewares.use(mount({ folder, flags, root: new Root(built, { base: baseOf(), only: /\.esi$/ }) }));
      return () => void server.middlewares.use(fragmentsFrom(built, baseOf()));
    },
    async generateBundle(_, bundle) {
      if ((this.environment?.config.build ?? config.build).ssr || !statOf(folder)?.isDirectory()) return;
      const built = await buildFolder(folder, flags, (path) => this.addWatchFile(resolve(path)));
      const diagnostics = built.flatMap((each) => each.diagnostics);
      const [errors, others] = [diagnostics.filter(isError), diagnostics.filter((each) => !isError(each))];
      if (others.length > 0) this.warn(textOfAll(others));
      // A stack would only hide the places in the user's files.
      if (errors.length > 0) this.error({ message: textOfAll(errors), stack: "" });
      const names = new Set(Object.keys(bundle));
      for (const { fileName, source = "" } of built) {
        if (names.has(fileName)) this.error({ message: `Two files would both be written to ${fileName}`, stack: "" });
        names.add(fileName);
        this.emitFile({ type: "asset", fileName, source });
      }
    },
  };
}
