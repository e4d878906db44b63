/** Node takes a connection away from its parser at `CONNECT` and at any offer to upgrade. */
import { type IncomingMessage, type Server, type ServerResponse, STATUS_CODES } from "node:http";
import type { Socket } from "node:net";

type Taker = (request: IncomingMessage, socket: Socket, rest: Buffer) => void;

const ignore = (): void => {};

/** Answers on a connection that has been taken, and closes it. */
export function endWith(socket: Socket, status: number): void {
  if (socket.writable)
    socket.write(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\ncontent-length: 0\r\nconnection: close\r\n\r\n`);
  socket.resume().destroySoon();
}

/** Declines an offer to upgrade, and gives the connection back. */
export function decline(server: Server, request: IncomingMessage, socket: Socket, rest: Buffer): void {
  const { method, url, httpVersion, rawHeaders } = request;
  const lines = rawHeaders.flatMap((name, at) =>
    at % 2 || /^upgrade$/i.test(name) ? [] : `${name}: ${rawHeaders[at + 1]}\r\n`,
  );
  socket.unshift(
    Buffer.concat([Buffer.from(`${method} ${url} HTTP/${httpVersion}\r\n${lines.join("")}\r\n`, "latin1"), rest]),
  );
  server.emit("connection", socket.off("error", ignore));
}

/** Calls each of `takers` once the answers to the connection's earlier requests have gone, which Node does not wait for. */
export function onTakeover(server: Server, takers: Record<"upgrade" | "connect", Taker>): void {
  for (const [event, take] of Object.entries(takers))
    server.on(event, (request: IncomingMessage, socket: Socket, rest: Buffer) => {
      // Node's own listener went with the parser, and a reset that nothing hears ends the process.
      socket.on("error", ignore);
      const whenFree = (): void => {
        // Only this shows the answers that Node gives by itself, such as 417.
        const { _httpMessage: answer } = socket as Socket & { _httpMessage?: ServerResponse | null };
        if (!socket.writable) return void socket.destroySoon();
        if (!answer) return take(request, socket, rest);
        const onDrain = (): unknown => answer.emit("drain");
        socket.on("drain", onDrain);
        answer.once("finish", () => {
          socket.off("drain", onDrain);
          setImmediate(whenFree);
        });
      };
      whenFree();
    });
}
