/** `jslite/vite`. */
import { readFile } from "node:fs/promises";
import type { IncomingMessage, ServerResponse } from "node:http";
import { posix, relative, resolve } from "node:path";
import type { Plugin, ResolvedConfig } from "vite";
import { isInside } from "./io/stat.js";
import { type Listener, mount } from "./plugins/mount.js";
import { flagsOf } from "./plugins/site-flags.js";
import type { SiteOptions } from "./plugins/site-options.js";
import { guard } from "./plugins/vite-guard.js";
import { overlayResponse, withClient } from "./plugins/vite-pages.js";
import { withoutPrivateFiles } from "./plugins/vite-private.js";
import { SiteBuild } from "./plugins/vite-site.js";
import { purposeOf } from "./server/http/own-app.js";
import { dependsOn } from "./server/pages/cache.js";
import { PrivateFiles } from "./server/pages/private-files.js";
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
  let build: SiteBuild | undefined;
  const baseOf = (): string => new URL(config.base, "http://localhost/").pathname;
  return {
    name: "jslite",
    configResolved(resolved) {
      config = resolved;
      if (config.command !== "build") build = undefined;
      folder = relative(".", resolve(config.root, options.root ?? "edge")) || ".";
    },
    configureServer(server) {
      const base = baseOf();
      const client = posix.join(base, "@vite/client");
      server.middlewares.use(guard(server.httpServer)).use(
        mount({
          ...{ folder, flags, root: new Root(folder, { base }), errorResponse: overlayResponse(client) },
          finish: (whole, request) => withClient(client, whole, request),
        }),
      );
      server.middlewares.use(withoutPrivateFiles(server, new PrivateFiles(folder, flags), base));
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
      server.middlewares
        .use(guard(server.httpServer))
        .use(mount({ folder, flags, root: new Root(built, { base: baseOf(), only: /\.esi$/ }) }));
      return () => void server.middlewares.use(fragmentsFrom(built, baseOf()));
    },
    async buildStart() {
      const isForBrowsers = config.command === "build" && !(this.environment?.config.build ?? config.build).ssr;
      if (!isForBrowsers) return;
      build = new SiteBuild(this, config, flags);
      await build.start(folder);
    },
    // Under `--watch` Rollup would skip a page that has not changed, and each build must read it.
    ...{ shouldTransformCachedModule: ({ id }: { id: string }) => id.endsWith(".html") || null },
    resolveId: (id) => (build?.pins.pageAt(id) === undefined ? undefined : id),
    load: (id) => build?.pins.pageAt(id),
    transformIndexHtml: { order: "pre", handler: (html, { filename }) => build?.readPage(html, filename) },
    generateBundle: {
      // Vite adds its HTML to the bundle after the usual turn of a plug-in.
      order: "post",
      handler(_, bundle) {
        if (!(this.environment?.config.build ?? config.build).ssr) build?.finish(this, bundle);
      },
    },
  };
}
