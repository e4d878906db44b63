/** Vite's dev server sends any file of the project. This keeps back those that are for the edge alone. */
import { join } from "node:path";
import type { ViteDevServer } from "vite";
import { realPathOf } from "../io/stat.js";
import { errorResponse } from "../server/error-page.js";
import { sendWhole } from "../server/http/held-response.js";
import type { PrivateFiles } from "../server/pages/private-files.js";
import { fileAt } from "../server/pages/survey.js";
import type { Listener } from "./mount.js";

/** The files that Vite may take a URL for. It has several ways to name one. */
function filesFor(url: string, root: string, base: string): string[] {
  let path = url.replace(/^https?:\/\/[^/]*/i, "").split(/[?#]/)[0];
  try {
    path = decodeURIComponent(path);
  } catch {
    // Vite refuses it too.
    return [];
  }
  const own = (path.startsWith(base) ? path.slice(base.length - 1) : path)
    .replace(/^\/+@(?:fs|id)\/(?:file:\/\/)?/, "/")
    .replace(/\.map$/, "");
  return [join(root, own), own.replace(/^\/(?=[a-z]:)/i, "")].flatMap(fileAt);
}

export function withoutPrivateFiles(server: ViteDevServer, files: PrivateFiles, base: string): Listener {
  const { root } = server.config;
  const graph = server.environments?.client.moduleGraph ?? server.moduleGraph;
  /** A plug-in that only watches a file, as for its class names, also gives it an entry. */
  const isImported = (file: string): boolean =>
    [...(graph.getModulesByFile(file.replaceAll("\\", "/")) ?? [])].some(({ type }) => type !== "asset");
  const isPrivate = async (url: string): Promise<boolean> => {
    for (const file of filesFor(url, realPathOf(root), base))
      if (!isImported(file) && (await files.isOfTheEdge(file))) return true;
    return false;
  };
  return (request, response, next) => {
    const { url = "/", headers } = request;
    // Vite takes these for pages, and tries no script's extension on them.
    const [path] = url.split("?");
    const use = String(headers["sec-fetch-dest"]);
    const isFolder = path.endsWith("/") && use !== "script" && !/[?&](?:import|html-proxy)|\./.test(url);
    if (!/[.%]/.test(path) && (isFolder || /document|frame/.test(use))) return next();
    const refuse = (): void =>
      sendWhole(response, errorResponse(404, "Not found", "This file is for the edge, and is never sent as it is."));
    isPrivate(url).then((isHidden) => (isHidden ? refuse() : process.nextTick(next)), refuse);
  };
}
