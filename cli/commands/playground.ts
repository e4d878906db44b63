import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { Destination } from "../io/destination.js";
import type { OutputFlags } from "../launch/options.js";
import { Reporter } from "../report/reporter.js";
import { type ListenFlags, listen } from "../server/listen.js";

export async function playground(flags: ListenFlags & OutputFlags): Promise<number> {
  const page = readFileSync(join(__dirname, "..", "playground.html"), "utf8");
  if (flags.output !== undefined) {
    const reporter = new Reporter({});
    reporter.add(await new Destination().write([{ path: flags.output, content: page, isAsked: true }]));
    return reporter.flush();
  }
  const server = createServer((request, response) => {
    if (/^\/(index\.html)?(\?|$)/.test(request.url ?? ""))
      response.writeHead(200, { "content-type": "text/html; charset=utf-8" }).end(page);
    else response.writeHead(404).end();
  });
  return listen("The playground is", flags, server);
}
