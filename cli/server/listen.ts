import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import { reasonOf } from "../failure.js";
import { writeError, writeOutput } from "../io/streams.js";

export interface ListenFlags {
  port: number;
  host: string;
}

/** Starts a server and prints its address. Resolves to the number of errors. */
export function listen(what: string, { port, host }: ListenFlags, server: Server): Promise<number> {
  return new Promise((done) => {
    server.on("error", (error) => {
      writeError(`error: cannot listen on ${host}:${port}: ${reasonOf(error)}. Choose another with --port.\n`);
      done(1);
    });
    server.listen(port, host, () => {
      writeOutput(
        `${what} at http://${host.includes(":") ? `[${host}]` : host}:${(server.address() as AddressInfo).port}/\n`,
      );
      done(0);
    });
  });
}
