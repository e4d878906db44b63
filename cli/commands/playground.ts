import { readFileSync } from "node:fs";
import { join } from "node:path";
import { writeAtomically } from "../io/write.js";
import { Reporter } from "../reporter.js";
import { type ListenFlags, listen } from "../server/listen.js";

export function playground(flags: ListenFlags & { output?: string }): Promise<number> {
  const page = readFileSync(join(__dirname, "..", "playground.html"), "utf8");
  if (flags.output !== undefined) {
    const reporter = new Reporter({});
    reporter.add(writeAtomically(flags.output, page));
    return reporter.flush();
  }
  return listen("The playground is", flags, (request, response) => {
    if (/^\/(index\.html)?(\?|$)/.test(request.url ?? ""))
      response.writeHead(200, { "content-type": "text/html; charset=utf-8" }).end(page);
    else response.writeHead(404).end();
  });
}
