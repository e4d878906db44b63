import type { Outcome, Report, Translation } from "./report.js";
import type { State } from "./state.js";

/** The bundled worker, put here by the build so that the page stays one file. */
declare const WORKER_SOURCE: string;

/** Each limit counts from the worker's word that the stage has begun, so a slow start counts for neither. */
const LIMITS = {
  compiling: { seconds: 60, what: "the compiler", hint: "Try a smaller part of the program." },
  running: { seconds: 4, what: "the program", hint: "Look for a slow loop or regex." },
};

function stopped(message: string, hint: string): Outcome {
  const findings = [{ severity: "error", label: "Stopped", message, hint } as const];
  return { stage: "ran", head: `Stopped: ${message}.`, body: "", missing: [], findings };
}

/** Works on one state at a time. A newer state, or a time limit, ends the worker and all that it is doing. */
export class Runner {
  private readonly script = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
  private worker: Worker | undefined;
  private isBusy = false;
  private timer: ReturnType<typeof setTimeout> | undefined;

  /** Work that is not cancelled always ends in an outcome. */
  constructor(
    private readonly onTranslation: (translation: Translation) => void,
    private readonly onOutcome: (outcome: Outcome) => void,
  ) {}

  start(state: State): void {
    this.cancel();
    this.worker ??= new Worker(this.script);
    this.worker.onmessage = ({ data }: MessageEvent<Report>) => this.receive(data);
    this.worker.onerror = ({ message = "it did not start" }) =>
      this.giveUp(stopped(`jslite failed unexpectedly (${message})`, "Please report this, with the page's link."));
    this.isBusy = true;
    this.worker.postMessage(state);
  }

  /** No report on an earlier state comes after this. */
  cancel(): void {
    if (!this.isBusy || !this.worker) return;
    this.finish();
    this.worker.onmessage = null;
    this.worker.onerror = null;
    this.worker.terminate();
    this.worker = undefined;
  }

  private receive(report: Report): void {
    if (report.stage === "translated") return this.onTranslation(report);
    if (report.stage === "ran") {
      this.finish();
      return this.onOutcome(report);
    }
    const { seconds, what, hint } = LIMITS[report.stage];
    clearTimeout(this.timer);
    this.timer = setTimeout(
      () => this.giveUp(stopped(`${what} ran for more than ${seconds} seconds`, hint)),
      seconds * 1000,
    );
  }

  private finish(): void {
    clearTimeout(this.timer);
    this.isBusy = false;
  }

  private giveUp(outcome: Outcome): void {
    this.cancel();
    this.onOutcome(outcome);
  }
}
