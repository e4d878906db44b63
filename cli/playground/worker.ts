import { respond, translate } from "./report.js";
import type { State } from "./state.js";

addEventListener("message", async ({ data }: MessageEvent<State>) => {
  postMessage(translate(data));
  postMessage(await respond(data));
});
