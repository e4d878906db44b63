/** The standard streams, used directly: `process.stdout` takes several milliseconds to set up. */
import { readSync, writeSync } from "node:fs";

const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

const pause = (): void => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);

export function writeAll(descriptor: number, data: string | Uint8Array): void {
  const bytes = typeof data === "string" ? Buffer.from(data) : data;
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      // A reader that has gone, such as `head`, wants no more.
      if (codeOf(error) === "EPIPE") return;
      if (codeOf(error) !== "EAGAIN") throw error;
      pause();
    }
  }
}

export const writeOutput = (data: string | Uint8Array): void => writeAll(1, data);

export const writeError = (text: string): void => writeAll(2, text);

/** Stops once it has more than `limit` bytes. */
export function readAll(descriptor: number, limit: number): Buffer {
  const chunks: Buffer[] = [];
  for (let total = 0; total <= limit; ) {
    const chunk = Buffer.allocUnsafe(65536);
    try {
      const size = readSync(descriptor, chunk);
      if (size === 0) break;
      chunks.push(chunk.subarray(0, size));
      total += size;
    } catch (error) {
      if (codeOf(error) === "EOF") break;
      if (codeOf(error) !== "EAGAIN") throw error;
      pause();
    }
  }
  return Buffer.concat(chunks);
}

/** Opening stdin by name fails when it is a socket, as it is under many process runners. */
export const isStdin = (path: string): boolean => ["-", "/dev/stdin", "/dev/fd/0", "/proc/self/fd/0"].includes(path);
