/** The request variables. */

import { type Engine, hasQuirk } from "../../grammar/esi/targets/engine.js";
import { percentDecoded } from "./bytes.js";
import type { Observer, Value } from "./values.js";

export interface Request {
  url: URL;
  /** The host of the page that the client asked for, and the other names of that site. */
  pageHost: string;
  aliases: readonly string[];
  /** As the client sent it, since `URL` would encode it further. */
  query: string;
  method: string;
  /** By lower-case name. */
  headers: Map<string, string>;
  remoteAddress: string;
  geo: ReadonlyMap<string, string>;
}

/** A name without a port stands for every port. */
export const isListed = ({ host, hostname }: URL, names: readonly string[]): boolean =>
  names.some((name) => name.toLowerCase() === host || name.toLowerCase() === hostname);

export const isOwnHost = ({ pageHost, aliases }: Request, url: URL): boolean =>
  url.host === pageHost || isListed(url, aliases);

export const queryOf = (url: string): string => /^[^?#]*\?([^#]*)/.exec(url)?.[1] ?? "";

function valuesOf(text: string, separator: RegExp, key: string, observer: Observer): string[] {
  const values = text
    .split(separator)
    .filter((pair) => pair === key || pair.startsWith(`${key}=`))
    .map((pair) => pair.slice(key.length + 1));
  if (key === "") return [];
  const isDecoded = values.some((value) => /[%+]/.test(value)) && observer.unknown("encoded-request") === "decoded";
  return isDecoded ? values.map((value) => percentDecoded(value.replaceAll("+", " "))) : values;
}

function userAgent(header: string, key: string): Value {
  const explorer = /MSIE ([\d.]+)/.exec(header);
  const mozilla = /Mozilla\/([\d.]+)/.exec(header);
  if (key === "browser") return explorer ? "MSIE" : mozilla ? "MOZILLA" : "OTHER";
  if (key === "version") return (explorer ?? mozilla ?? /\/([\d.]+)/.exec(header))?.[1];
  if (key !== "os") return undefined;
  return /Win(?:dows|\d|NT)/.test(header)
    ? "WIN"
    : /Mac/.test(header)
      ? "MAC"
      : /X11|Linux|BSD|SunOS|Unix/.test(header)
        ? "UNIX"
        : "OTHER";
}

function readHeader(request: Request, name: string, key: string | undefined): Value {
  const header = [...request.headers].find(([each]) => `HTTP_${each.toUpperCase().replaceAll("-", "_")}` === name)?.[1];
  if (key === undefined) return header;
  if (name === "HTTP_USER_AGENT") return userAgent(header ?? "", key);
  if (name !== "HTTP_ACCEPT_LANGUAGE") return undefined;
  const wanted = key.toLowerCase();
  return (header ?? "")
    .split(",")
    .map((entry) => entry.split(";")[0].trim().toLowerCase())
    .some((tag) => tag === wanted || tag.startsWith(`${wanted}-`));
}

function readCookie(request: Request, key: string, observer: Observer, engine: Engine): Value {
  const values = valuesOf(request.headers.get("cookie") ?? "", /;\s*/, key, observer);
  const value = hasQuirk(engine, "last-value") ? values.findLast(Boolean) : values[0];
  return hasQuirk(engine, "cookie-keys") ? value?.replace(/^"(.*)"$/, "$1") : value;
}

export function readRequest(
  request: Request,
  name: string,
  key: string | undefined,
  observer: Observer,
  engine: Engine,
): Value {
  if (name === "HTTP_COOKIE" && key !== undefined) return readCookie(request, key, observer, engine);
  if (name.startsWith("HTTP_")) return readHeader(request, name, key);
  if (name === "GEO")
    return key === undefined ? [...request.geo].map((entry) => entry.join("=")).join(",") : request.geo.get(key);
  if (name === "QUERY_STRING") {
    if (key === undefined) return request.query;
    const values = valuesOf(request.query, /&/, key, observer);
    if (hasQuirk(engine, "last-value")) return values.findLast(Boolean);
    return values.length > 1 && observer.unknown("repeated-parameter") === "list" ? values : values.at(-1);
  }
  if (key !== undefined) return undefined;
  if (name === "REQUEST_PATH") return request.url.pathname;
  return name === "REQUEST_METHOD" ? request.method : name === "REMOTE_ADDR" ? request.remoteAddress : undefined;
}
