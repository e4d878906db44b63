import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { relativeUrlPath } from "../io/stat.js";

/** What npm has noted of where it got the package in this folder. */
function installedFrom(own: string): string | undefined {
  try {
    const { packages } = JSON.parse(readFileSync(join(dirname(own), ".package-lock.json"), "utf8"));
    const { resolved } = packages[`node_modules/${basename(own)}`];
    return typeof resolved === "string" ? resolved : undefined;
  } catch {
    return undefined;
  }
}

/**
 * The dependency with which a project gets the jslite that is in `own`. The registry's package of this name is not known
 * to be this one, and a copy that `npx` made does not last.
 */
export function dependencyOn(own: string, project: string): string {
  const source = installedFrom(own);
  if (source && !source.startsWith("file:")) return source;
  const file = source && resolve(own, "..", "..", source.slice("file:".length));
  return `file:${relativeUrlPath(project, file && existsSync(file) ? file : own) || "."}`;
}
