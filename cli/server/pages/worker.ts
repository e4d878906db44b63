/** The entry of a thread that runs slow pages, one at a time. The server fetches their fragments. */
import { type MessagePort, parentPort } from "node:worker_threads";
import { FetchError, type Fragment, type FragmentRequest } from "../../../ir/evaluate/fragments.js";
import { execute } from "./execute.js";
import type { FromThread, ToThread } from "./messages.js";

const port = parentPort as MessagePort;
const post = (message: FromThread): void => port.postMessage(message);
const waiting = new Map<number, (answer: Exclude<ToThread, { job: unknown }>) => void>();
let nextId = 0;

const fetch = ({ signal: _, ...wanted }: FragmentRequest): Promise<Fragment> =>
  new Promise((resolve, reject) => {
    const id = nextId++;
    waiting.set(id, (answer) =>
      "fragment" in answer
        ? resolve(answer.fragment)
        : reject(new FetchError(answer.failure.message, answer.failure.hint, answer.failure.isRefusedHost)),
    );
    post({ id, wanted });
  });

port.on("message", async (message: ToThread) => {
  if (!("job" in message)) return waiting.get(message.id)?.(message);
  const result = await execute(message.job, { fetch });
  waiting.clear();
  post({ result });
});
