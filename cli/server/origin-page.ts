/** One request to the origin, for `jslite run` without a file. */
import { forWholePage, fromWire, hasNoBody, holdsEsi, mayBePage, mayHidePage, toWire } from "../../ir/evaluate/http.js";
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

type Reply = Whole & { body: Buffer };

const isPage = ({ status, headers, body }: Reply): boolean =>
  status !== 206 && !hasNoBody(status) && mayBePage(headers) && holdsEsi(body);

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
  const wire = Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, toWire(value)]));
  const ask = async (request: Omit<Request, "url">): Promise<Reply> => {
    const reply = await upstream(origin)({ ...request, path, signal });
    return { status: reply.statusCode ?? 502, headers: reply.headers, body: await readBody(reply) };
  };
  let page: Reply;
  try {
    page = await ask({ method, headers: wire, body });
    // A range, a 304 and the answer to HEAD stand only if the whole has no ESI.
    const whole = mayHidePage(method, path, page) && (await ask({ method: "GET", headers: forWholePage(wire) }));
    if (whole && isPage(whole)) page = whole;
  } catch (error) {
    const [reason, hint] = signal.aborted
      ? [`no answer within ${limit / 1000} s`, "`--timeout` allows more time."]
      : [reasonOf(error), "Check `--origin`, and that the server is running."];
    return { diagnostics: [fileDiagnostic(origin.origin + path, `The origin failed: ${reason}`, hint)] };
  }
  if (!isPage(page)) return { response: forPrinting(page), diagnostics: [] };
  const { response, diagnostics } = await processResponse(site, page, page.body, { url: path, method, headers }, {});
  return { response: response && forPrinting(response), diagnostics };
}
