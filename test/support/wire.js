// HTTP as bytes, for what no well-behaved client or server would send.
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { onTestFinished } from "vitest";

/** Sends a text and resolves to all that comes back, once the server closes. With `cut`, it resets after that many bytes instead. */
export function exchange(address, text, cut) {
  return new Promise((done) => {
    const socket = connect(new URL(address).port, "127.0.0.1");
    let answer = "";
    socket.setEncoding("latin1").on("data", (chunk) => {
      answer += chunk;
    });
    socket.on("error", () => {}).on("close", () => done(answer));
    socket.write(text.slice(0, cut), "latin1", () => {
      if (cut !== undefined) setTimeout(() => socket.destroyed || socket.resetAndDestroy(), cut % 8);
    });
  });
}

/** A server on loopback. `answer(target, socket)` is called at the start of each connection's first request. */
export async function rawOrigin(answer) {
  const sockets = new Set();
  const server = createServer((socket) => {
    sockets.add(socket);
    socket.on("error", () => {}).once("data", (chunk) => answer(chunk.toString("latin1").split(" ")[1], socket));
  }).listen(0, "127.0.0.1");
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  await once(server, "listening");
  return `http://127.0.0.1:${server.address().port}`;
}
