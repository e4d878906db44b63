import type { Report } from "./report.js";
import type { State } from "./state.js";

/** The bundled worker, put here by the build so that the page stays one file. */
declare const WORKER_SOURCE: string;

export const TIME_LIMIT_SECONDS = 4;

/** Works on one state at a time. A newer state, or the time limit, ends the worker and all that it is doing. */
export class Runner {
  private readonly script = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
  private worker: Worker | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly onReport: (report: Report) => void,
    private readonly onTimeout: () => void,
  ) {}

  start(state: State): void {
    this.cancel();
    this.worker ??= new Worker(this.script);
    this.worker.onmessage = ({ data }: MessageEvent<Report>) => {
      if (data.stage === "ran") this.clearTimer();
      this.onReport(data);
    };
    this.timer = setTimeout(() => {
      this.stop();
      this.onTimeout();
    }, TIME_LIMIT_SECONDS * 1000);
    this.worker.postMessage(state);
  }

  /** No report on an earlier state comes after this. */
  cancel(): void {
    if (this.timer !== undefined) this.stop();
  }

  private clearTimer(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  private stop(): void {
    this.clearTimer();
    if (this.worker) this.worker.onmessage = null;
    this.worker?.terminate();
    this.worker = undefined;
  }
}
