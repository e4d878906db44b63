/** One request to the origin, for `jslite run` without a file. */
import { fromWire, hasNoBody, holdsEsi, mayBePage, toWire } from "../../ir/evaluate/http.js";
import { millisecondsOf } from "../../ir/evaluate/session.js";
import { reasonOf } from "../failure.js";
import { fileDiagnostic } from "../io/read.js";
import { readBody } from "./http/bodies.js";
import { upstream } from "./http/fetching.js";
import type { Whole } from "./http/held-response.js";
import type { Site } from "./pages/site.js";
import { type Processed, processResponse } from "./process.js";

interface Request {
  url: string;
  method: string;
  headers: Record<string, string>;
  body?: Buffer;
}

const forPrinting = ({ headers, ...rest }: Whole): Whole => ({
  ...rest,
  headers: Object.fromEntries(
    Object.entries(headers).map(([name, value]) => [name, [value ?? []].flat().map(fromWire)]),
  ),
});

export async function originPage(site: Site, { url, method, headers: given, body }: Request): Promise<Processed> {
  const origin = site.flags.origin as URL;
  const whole = /^https?:\/\//i.test(url) && URL.canParse(url) ? new URL(url) : undefined;
  const path = whole ? whole.pathname + whole.search : url.replace(/^\/?/, "/");
  const headers = { host: whole?.host ?? "localhost", ...given };
  const limit = millisecondsOf(site.flags.timeout);
  const signal = limit < 2 ** 31 ? AbortSignal.timeout(limit) : new AbortController().signal;
  let page: Whole & { body: Buffer };
  try {
    const wire = Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, toWire(value)]));
    const reply = await upstream(origin)({ method, path, headers: wire, body, signal });
    page = { status: reply.statusCode ?? 502, headers: reply.headers, body: await readBody(reply) };
  } catch (error) {
    const [reason, hint] = signal.aborted
      ? [`no answer within ${limit / 1000} s`, "`--timeout` allows more time."]
      : [reasonOf(error), "Check `--origin`, and that the server is running."];
    return { diagnostics: [fileDiagnostic(origin.origin + path, `The origin failed: ${reason}`, hint)] };
  }
  if (hasNoBody(page.status) || !mayBePage(page.headers) || !holdsEsi(page.body))
    return { response: forPrinting(page), diagnostics: [] };
  const { response, diagnostics } = await processResponse(site, page, page.body, { url: path, method, headers }, {});
  return { response: response && forPrinting(response), diagnostics };
}
