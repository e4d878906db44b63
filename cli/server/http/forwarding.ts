/** How the headers change between a client and the server that `--origin` names. */
import { isIP, type Socket } from "node:net";
import { endToEnd, type HeaderRecord, textOf, tokensOf } from "../../../ir/evaluate/http.js";

export const hostUrl = (host: string): URL | undefined =>
  /^[^\s/?#@\\]+$/.test(host) && URL.canParse(`http://${host}`) ? new URL(`http://${host}`) : undefined;

export const isAddress = ({ hostname }: URL): boolean => isIP(hostname.replace(/^\[|\]$/g, "")) !== 0;

/** An address, or a name that no name server can point elsewhere. */
export const needsNoLookup = (url: URL): boolean => /(?:^|\.)localhost\.?$/.test(url.hostname) || isAddress(url);

export const prefixOf = (origin: URL): string => origin.pathname.replace(/\/$/, "");

/** The client's `Host` is kept, unless it only says where this server listens and the origin goes by a name of its own. */
function takesOwnName(origin: URL, host: string): boolean {
  const asked = hostUrl(host);
  return (
    !asked || host === "localhost" || (needsNoLookup(asked) && origin.hostname !== "localhost" && !isAddress(origin))
  );
}

const PSEUDONYM = "jslite";

/** `version` is that of the message as it came in. */
export const withVia = (headers: HeaderRecord, version: string): HeaderRecord => ({
  ...headers,
  via: [textOf(headers, "via"), `${version} ${PSEUDONYM}`].filter(Boolean).join(", "),
});

/** How many servers like this one a request has been through. */
export const passesOf = (headers: HeaderRecord): number =>
  tokensOf(headers, "via").filter((hop) => hop.endsWith(` ${PSEUDONYM}`)).length;

/** The request's headers as the origin gets them. All that name the site name the same one. */
export function forwarded(origin: URL, given: HeaderRecord, client: Socket | undefined, version = "1.1"): HeaderRecord {
  const headers = endToEnd(given);
  const asked = textOf(headers, "host");
  const isRenamed = takesOwnName(origin, asked);
  if (isRenamed) {
    const own = `http://${asked}`;
    const referer = textOf(headers, "referer");
    headers.host = origin.host;
    if (headers.origin === own) headers.origin = origin.origin;
    if (referer.startsWith(`${own}/`)) headers.referer = origin.origin + prefixOf(origin) + referer.slice(own.length);
  }
  const scheme = isRenamed ? origin.protocol.slice(0, -1) : "http";
  const host = textOf(headers, "host");
  // A proxy before this one knows better what the client asked for.
  headers["x-forwarded-host"] ??= host;
  headers["x-forwarded-proto"] ??= scheme;
  const isSecure = headers["x-forwarded-proto"] === "https";
  headers["x-forwarded-port"] ??= /:(\d+)$/.exec(textOf(headers, "x-forwarded-host"))?.[1] ?? (isSecure ? "443" : "80");
  const address = (client?.remoteAddress ?? "127.0.0.1").replace(/^::ffff:/, "");
  headers["x-forwarded-for"] = [textOf(headers, "x-forwarded-for"), address].filter(Boolean).join(", ");
  return withVia(headers, version);
}

/** Undefined for a path outside the prefix, which this server has no name for. */
function withoutPrefix(origin: URL, path: string): string | undefined {
  const prefix = prefixOf(origin);
  const rest = path.slice(prefix.length);
  return path.startsWith(prefix) && /^(?:[/?#]|$)/.test(rest) ? rest.replace(/^[/\\]*/, "/") : undefined;
}

/** A redirect to the origin's own address would take the browser round this server. */
function located(origin: URL, host: string, location: string): string {
  const isPath = /^\/(?![/\\])/.test(location);
  const url = URL.canParse(location, origin.href) && /^(?:https?:)?\//i.test(location) && new URL(location, origin);
  const namesOrigin = url && !isPath && url.origin === origin.origin;
  if (!url || !(namesOrigin || (prefixOf(origin) && (isPath || url.host === host)))) return location;
  const path = url.pathname + url.search + url.hash;
  return withoutPrefix(origin, path) ?? origin.origin + path;
}

/** The response's headers as the client gets them. `host` is the one that it asked for. */
export function returned(origin: URL, host: string, given: HeaderRecord): HeaderRecord {
  const headers = endToEnd(given);
  const cookie = (line: string): string =>
    line
      .replace(/(;\s*path\s*=\s*)([^;]*)/i, (_, name, path) => name + (withoutPrefix(origin, path.trim()) ?? path))
      .replace(/;\s*domain\s*=[^;]*/i, (domain) => (takesOwnName(origin, host) ? "" : domain));
  if (headers.location) headers.location = located(origin, host, textOf(headers, "location"));
  if (headers["set-cookie"]) headers["set-cookie"] = [headers["set-cookie"]].flat().map(cookie);
  return headers;
}
