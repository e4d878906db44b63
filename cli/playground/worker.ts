import { work } from "./report.js";
import type { State } from "./state.js";

addEventListener("message", ({ data }: MessageEvent<State>) => {
  // The page hears of an error, but not of a rejected promise.
  work(data, (report) => postMessage(report)).catch(reportError);
});
