/** Reads bodies, and undoes their content codings. */
import type { IncomingMessage } from "node:http";
import { promisify } from "node:util";
import { brotliDecompress, gunzip, inflate, inflateRaw } from "node:zlib";
import { plural, quoted } from "../../../grammar/diagnostics/diagnostic.js";
import { RUN_LIMITS } from "../../../grammar/limits.js";
import { codingsOf, type HeaderRecord } from "../../../ir/evaluate/http.js";

const LIMIT = { maxOutputLength: RUN_LIMITS.bytes };

const DECODERS = new Map<string, (body: Buffer) => Promise<Buffer>>([
  ["gzip", (body) => promisify(gunzip)(body, LIMIT)],
  ["br", (body) => promisify(brotliDecompress)(body, LIMIT)],
  // Some servers leave out the wrapper, whose first byte names the method.
  ["deflate", (body) => promisify((body[0] & 15) === 8 ? inflate : inflateRaw)(body, LIMIT)],
]);

export const CODINGS: readonly string[] = [...DECODERS.keys()];

const tooLarge = (): Error => new Error(`its body is past the size limit of ${plural(RUN_LIMITS.bytes, "byte")}`);

/** Throws an `Error` that says why it cannot be decoded. */
export async function decodeBody(headers: HeaderRecord, coded: Buffer): Promise<Buffer> {
  let body = coded;
  for (const coding of body.length > 0 ? codingsOf(headers) : []) {
    const decode = DECODERS.get(coding);
    if (!decode) throw new Error(`its content coding, ${quoted(coding)}, is none of ${CODINGS.join(", ")}`);
    body = await decode(body).catch((error: unknown) => {
      throw error instanceof RangeError ? tooLarge() : new Error(`its body is not valid ${coding}`);
    });
  }
  return body;
}

/** The whole of a message's body, decoded. */
export async function readBody(message: IncomingMessage): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of message) {
    size += chunk.length;
    if (size > RUN_LIMITS.bytes) throw tooLarge();
    chunks.push(chunk);
  }
  return decodeBody(message.headers, Buffer.concat(chunks));
}
