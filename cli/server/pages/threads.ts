/** Keeps a slow page from stalling the others. Each starts in the server's thread, and starts again in another if it takes long. */
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import type { Fragment, FragmentRequest } from "../../../ir/evaluate/fragments.js";
import { OUT_OF_PATIENCE } from "../../../ir/evaluate/pace.js";
import type { RunResult } from "../../../ir/evaluate/session.js";
import { statOf } from "../../io/stat.js";
import { execute, type Job } from "./execute.js";
import type { Failure, FromThread, ToThread, Wanted } from "./messages.js";

const PATIENCE_MILLISECONDS = 40;
/** A page that took this many steps, or has a source of this length to compile, goes to a thread at once. */
const SLOW_STEPS = 500_000;
const SLOW_CHARACTERS = 100_000;
const MOST_THREADS = Math.max(availableParallelism(), 4);
const IDLE_MILLISECONDS = 30_000;

type Fetch = (request: FragmentRequest) => Promise<Fragment>;

/** The fragments of one request, so that its second start fetches none of them again. */
class Recording {
  private readonly replies = new Map<string, Promise<Fragment>>();
  private readonly controllers: AbortController[] = [];

  constructor(private readonly fetch: Fetch) {}

  fromTheStart(): (request: Wanted & { signal?: AbortSignal }) => Promise<Fragment> {
    const counts = new Map<string, number>();
    return ({ signal, ...wanted }) => {
      const key = JSON.stringify(wanted);
      counts.set(key, (counts.get(key) ?? 0) + 1);
      const slot = counts.get(key) + key;
      if (!this.replies.has(slot)) {
        const controller = new AbortController();
        signal?.addEventListener("abort", () => signal.reason !== OUT_OF_PATIENCE && controller.abort(signal.reason));
        this.controllers.push(controller);
        const reply = this.fetch({ ...wanted, signal: controller.signal });
        this.replies.set(
          slot,
          reply.catch((error: unknown) => Promise.reject(controller.signal.reason ?? error)),
        );
      }
      return this.replies.get(slot) as Promise<Fragment>;
    };
  }

  close(): void {
    for (const controller of this.controllers) controller.abort();
  }
}

const idle = new Map<Worker, NodeJS.Timeout>();
const queue: (() => void)[] = [];
let busy = 0;

function takeWorker(path: string): Worker {
  for (const [worker, timer] of idle) {
    clearTimeout(timer);
    idle.delete(worker);
    worker.ref();
    return worker;
  }
  return new Worker(path, { execArgv: [] });
}

function rest(worker: Worker): void {
  const retire = (): unknown => idle.delete(worker) && worker.terminate();
  worker.unref();
  idle.set(worker, setTimeout(retire, IDLE_MILLISECONDS).unref());
}

function runOn(
  worker: Worker,
  job: Job,
  fetch: (wanted: Wanted) => Promise<Fragment>,
  signal: AbortSignal,
): Promise<RunResult> {
  const post = (message: ToThread): void => worker.postMessage(message);
  return new Promise((resolve, reject) => {
    const stopListening = (): void => {
      worker.off("message", onMessage).off("error", fail);
      signal.removeEventListener("abort", onAbort);
    };
    const fail = (reason: unknown): void => {
      stopListening();
      void worker.on("error", () => {}).terminate();
      reject(reason);
    };
    const onAbort = (): void => fail(signal.reason);
    const onMessage = (message: FromThread): void => {
      if ("result" in message) {
        stopListening();
        rest(worker);
        return resolve(message.result);
      }
      const { id, wanted } = message;
      fetch(wanted).then(
        ({ counting: _, ...fragment }) => post({ id, fragment }),
        ({ message, hint, isRefusedHost }: Failure) => post({ id, failure: { message, hint, isRefusedHost } }),
      );
    };
    worker.on("message", onMessage).on("error", fail);
    signal.addEventListener("abort", onAbort);
    post({ job });
  });
}

async function inTurn(work: () => Promise<RunResult>): Promise<RunResult> {
  while (busy >= MOST_THREADS) await new Promise<void>((resume) => queue.push(resume));
  busy++;
  try {
    return await work();
  } finally {
    busy--;
    queue.shift()?.();
  }
}

export class Threads {
  private readonly slow = new Set<string>();
  private readonly path = join(__dirname, "worker.cjs");
  /** A bundler may have left the file behind. */
  private readonly isAvailable = statOf(this.path) !== undefined;

  async run(given: Job, fetch: Fetch, signal: AbortSignal): Promise<RunResult> {
    if (!this.isAvailable) return execute(given, { fetch, signal });
    const { name, source, language } = given.runnable;
    const { now = Date.now() / 1000, seed = Math.random() * 2 ** 32 } = given.flags;
    const job: Job = { ...given, request: { ...given.request, now, seed } };
    const recording = new Recording(fetch);
    try {
      try {
        if (!this.slow.has(name) && (language === "esi" || source.length < SLOW_CHARACTERS))
          return await execute(job, { fetch: recording.fromTheStart(), signal, patience: PATIENCE_MILLISECONDS });
      } catch (error) {
        if (error !== OUT_OF_PATIENCE) throw error;
      }
      const result = await inTurn(() => {
        signal.throwIfAborted();
        return runOn(takeWorker(this.path), job, recording.fromTheStart(), signal);
      });
      if (result.steps < SLOW_STEPS) this.slow.delete(name);
      else this.slow.add(name);
      return result;
    } finally {
      recording.close();
    }
  }
}
