import { mockOrigin } from "./cli.js";

/** Serves files from `/probe/` as they are, marked for ESI. */
export const probeOrigin = (files) =>
  mockOrigin((request, response) => {
    const body = files.get(/\/probe\/([^?]*)/.exec(request.url)?.[1]);
    response.writeHead(body === undefined ? 404 : 200, { "content-type": "text/html", "x-esi": "1" });
    response.end(body ?? "Not found");
  });
