import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { createServer, request } from "node:http";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { onTestFinished } from "vitest";

const { JSLIB: _, FORCE_COLOR: __, ...environment } = process.env;

export const binPath = (name = "jslite") => resolve(`dist/bin/${name}.cjs`);

/** A temporary folder with these files, and ways to run the built command line in it. */
export function project(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "jslite-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const path = (name) => join(folder, name);
  const write = (name, content) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  const split = (args) => (Array.isArray(args) ? args : args.split(" "));

  const jslite = (args, { bin, input = "", env } = {}) =>
    new Promise((done) => {
      const options = { cwd: folder, env: { ...environment, ...env }, maxBuffer: 2 ** 28 };
      const child = execFile(process.execPath, [binPath(bin), ...split(args)], options, (error, stdout, stderr) =>
        done({ status: error?.code ?? 0, stdout, stderr }),
      );
      child.stdin.on("error", () => {}).end(input);
    });

  const start = (args) => {
    const child = spawn(process.execPath, [binPath(), ...split(args)], { cwd: folder, env: environment });
    onTestFinished(() => child.kill());
    return child;
  };

  /** Starts a command that serves, and resolves to its address. */
  const serve = async (args) => {
    const child = start([...split(args), "--port", "0"]);
    child.stderr.resume();
    return /http:\S+(?=\/)/.exec(await once(child.stdout, "data"))[0];
  };

  return { folder, path, write, read: (name) => readFileSync(path(name), "utf8"), jslite, start, serve };
}

/** A server on loopback that stands in for an origin. */
export async function mockOrigin(handler, onUpgrade) {
  const server = createServer(handler).listen(0, "127.0.0.1");
  if (onUpgrade) server.on("upgrade", onUpgrade);
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  await once(server, "listening");
  return `http://127.0.0.1:${server.address().port}`;
}

export const html = (response, body, headers, status = 200) =>
  response.writeHead(status, { "content-type": "text/html", ...headers }).end(body);

/** Unlike `fetch`, this sends the path as it is given. */
export const get = (address, path, headers = {}, { body, ...options } = {}) =>
  new Promise((done, fail) => {
    const onReply = async (reply) => {
      const bytes = Buffer.concat(await reply.toArray());
      done({ status: reply.statusCode, headers: reply.headers, bytes, body: bytes.toString() });
    };
    request(address, { path, headers, agent: false, ...options }, onReply)
      .on("error", fail)
      .end(body);
  });
