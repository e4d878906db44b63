import type { IncomingMessage } from "node:http";
import type { HeaderRecord } from "../../../ir/evaluate/http.js";

export interface OriginRequest {
  method: string;
  /** With its query. It is only ever a path, whatever it looks like. */
  path: string;
  /** Whether the path starts with the origin's prefix already. */
  isPrefixed?: boolean;
  headers: HeaderRecord;
  body?: string | Uint8Array;
  signal: AbortSignal;
}

/** A server, or an application in this process. It resolves once the head has come, and follows no redirect. */
export type Origin = (request: OriginRequest) => Promise<IncomingMessage>;
