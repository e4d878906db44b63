/** What `serve` makes of a request before it looks for a page, by RFC 9110 and RFC 9112. */
import type { IncomingMessage } from "node:http";
import { isListed } from "../../../ir/evaluate/request.js";
import { errorResponse } from "../error-page.js";
import { hostUrl, needsNoLookup, passesOf } from "./forwarding.js";
import type { Whole } from "./held-response.js";

const MOST_PASSES = 10;

const OWN_OPTIONS: Whole = {
  status: 200,
  headers: { allow: "GET, HEAD, POST, PUT, PATCH, DELETE, OPTIONS" },
  body: "",
};

const badRequest = (reason: string): Whole => errorResponse(400, "Bad request", reason);

/** A site whose name server turns it to this machine could otherwise read every page from a visitor's browser. */
function refusalOfHost({ headers }: IncomingMessage, names: string[]): Whole | undefined {
  const mayBeBrowser = headers["accept-encoding"] !== undefined || headers["sec-fetch-site"] !== undefined;
  const asked = hostUrl(headers.host ?? "localhost");
  if (!mayBeBrowser) return asked || headers.host === "" ? undefined : badRequest("`Host` is not the name of a host.");
  if (asked && (needsNoLookup(asked) || isListed(asked, names))) return undefined;
  const name = asked?.hostname ?? "HOST";
  return errorResponse(403, "This host is not served", `If ${name} is your site, start jslite with --alias ${name}`);
}

/**
 * The answer to a request that goes no further. A target that is a whole URL becomes a path, and its host becomes `Host`,
 * so it still leads to this site alone. `names` are the site's own.
 */
export function admit(request: IncomingMessage, names: string[]): Whole | undefined {
  const { url = "", method, rawHeaders } = request;
  if (rawHeaders.filter((name, at) => at % 2 === 0 && /^host$/i.test(name)).length > 1)
    return badRequest("A request has one `Host` at most.");
  const [, host, rest] = /^https?:\/\/([^/?#]*)(.*)$/is.exec(url) ?? [];
  if (host && hostUrl(host)) {
    request.headers.host = host;
    request.url = rest.replace(/^\/?/, "/");
  }
  const isOfTheServer = method === "OPTIONS" && url === "*";
  if (!request.url?.startsWith("/") && !isOfTheServer)
    return badRequest("The request's target must be a path, or an http or https URL.");
  return refusalOfHost(request, names) ?? (isOfTheServer ? OWN_OPTIONS : undefined);
}

function echoOf({ method, url, httpVersion, rawHeaders }: IncomingMessage): Whole {
  const lines = rawHeaders.flatMap((name, at) =>
    at % 2 || /^cookie$|authorization$/i.test(name) ? [] : `${name}: ${rawHeaders[at + 1]}\r\n`,
  );
  const body = Buffer.from(`${method} ${url} HTTP/${httpVersion}\r\n${lines.join("")}\r\n`, "latin1");
  return { status: 200, headers: { "content-type": "message/http" }, body };
}

/** Counts the hop to the origin against `Max-Forwards`. Gives the answer to a request that may not take it. */
export function countHop(request: IncomingMessage): Whole | undefined {
  const { method, headers } = request;
  if (passesOf(headers) >= MOST_PASSES)
    return errorResponse(508, "The request goes round in a circle", "`--origin` leads back to this server.");
  const left = String(headers["max-forwards"]);
  if ((method !== "OPTIONS" && method !== "TRACE") || !/^\d+$/.test(left)) return undefined;
  if (BigInt(left) === 0n) return method === "TRACE" ? echoOf(request) : OWN_OPTIONS;
  headers["max-forwards"] = String(BigInt(left) - 1n);
  return undefined;
}
