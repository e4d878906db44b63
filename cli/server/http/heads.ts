/** Node reads some responses that it refuses to write, and throws at them where no caller can catch it. */
import type { IncomingMessage } from "node:http";
import { quoted } from "../../../grammar/diagnostics/diagnostic.js";
import { tokensOf } from "../../../ir/evaluate/http.js";

const UNWRITABLE = /[^\t -~\x80-\xff]/;

export const NO_RESPONSE = "the connection ended without a response";

/** Why no response can start with this status line, if none can. */
export function flawOfStatus(status: number, reason: string, lowest: number): string | undefined {
  if (!(status >= lowest && status <= 999)) return `${String(status).padStart(3, "0")} is not the status of a response`;
  return UNWRITABLE.test(reason) ? "its status line holds a control character" : undefined;
}

function flawOfHeaders({ rawHeaders }: IncomingMessage): string | undefined {
  const at = rawHeaders.findIndex((text, index) => (index % 2 ? UNWRITABLE : /^$|[^\w!#$%&'*+.^`|~-]/).test(text));
  return at < 0 ? undefined : `its header ${quoted(rawHeaders[at - (at % 2)])} is malformed`;
}

/** Why a server's answer cannot be used, if it cannot. */
export function flawOfReply(reply: IncomingMessage): string | undefined {
  const coding = tokensOf(reply.headers, "transfer-encoding").find((name) => !/^(?:chunked|identity)$/.test(name));
  if (coding) return `its transfer coding, ${quoted(coding)}, was not asked for`;
  return flawOfStatus(reply.statusCode ?? 0, reply.statusMessage ?? "", 200) ?? flawOfHeaders(reply);
}
