// Debian's Varnish and Traffic Server on loopback, each in front of one mock origin.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";

const PATH = [process.env.PATH, "/usr/sbin"].join(delimiter);
/** Traffic Server's plug-in reads only the cookies that it is told of. */
const COOKIES = "*";

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((done) => server.close(done));
  return port;
}

const accepts = (port) =>
  new Promise((done) => {
    const socket = connect(port, "127.0.0.1", () => done(socket.end() && true)).on("error", () => done(false));
  });

const LAUNCHERS = {
  varnish(folder, port, originPort) {
    const vcl = `vcl 4.1;
backend origin { .host = "127.0.0.1"; .port = "${originPort}"; }
sub vcl_recv { return (pass); }
sub vcl_backend_response { set beresp.do_esi = true; }
`;
    writeFileSync(join(folder, "esi.vcl"), vcl);
    const args = `-F -j none -T none -n ${folder}/state -a 127.0.0.1:${port} -f ${folder}/esi.vcl -s malloc,16m`;
    return { command: "varnishd", args: args.split(" ") };
  },

  trafficserver(folder, port, originPort) {
    const records = {
      "http.server_ports STRING": `${port}:ip-in=127.0.0.1`,
      "http.cache.http INT": 0,
      "dns.nameservers STRING": "127.0.0.1:9",
      "dns.resolv_conf STRING": "NULL",
      "admin.user_id STRING": "#-1",
      "local_state_dir STRING": join(folder, "state"),
      "log.logfile_dir STRING": join(folder, "state"),
      "hostdb.storage_path STRING": join(folder, "state"),
      "log.logging_enabled INT": 0,
      "crash_log_helper STRING": "NULL",
      "url_remap.pristine_host_hdr INT": 1,
    };
    const files = {
      "records.config": Object.entries(records)
        .map(([key, value]) => `CONFIG proxy.config.${key} ${value}\n`)
        .join(""),
      "plugin.config": `esi.so --handler-filename ${folder}/handlers.conf\n`,
      "handlers.conf": `allowlistCookie ${COOKIES}\n`,
      "remap.config": `map / http://127.0.0.1:${originPort}/\n`,
      "ip_allow.yaml": "ip_allow:\n  - { apply: in, ip_addrs: 127.0.0.1, action: allow, methods: ALL }\n",
      "storage.config": "",
    };
    mkdirSync(join(folder, "state"));
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    return { command: "traffic_server", args: [], env: { PROXY_CONFIG_CONFIG_DIR: folder } };
  },
};

/** Resolves once the engine takes connections. */
export async function startEngine(name, originPort) {
  const folder = mkdtempSync(join(tmpdir(), `jslite-${name}-`));
  const port = await freePort();
  const { command, args, env } = LAUNCHERS[name](folder, port, originPort);
  const child = spawn(command, args, { env: { ...process.env, PATH, ...env }, stdio: ["ignore", "ignore", "pipe"] });
  let log = "";
  child.stderr.on("data", (text) => (log += text));
  child.on("error", (error) => (log += error.message));
  const ended = new Promise((done) => child.on("error", done).on("exit", done));
  const stop = async () => {
    child.kill();
    await ended;
    rmSync(folder, { recursive: true, force: true });
  };
  for (let tries = 0; !(await accepts(port)); tries++) {
    if (tries < 600 && child.pid && child.exitCode === null) await pause(100);
    else {
      await stop();
      throw new Error(`${command} did not start: ${log}`);
    }
  }
  return { address: `http://127.0.0.1:${port}`, stop };
}
