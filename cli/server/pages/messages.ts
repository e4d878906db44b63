/** What passes between a server and the threads that run its slow pages. */
import type { FetchError, Fragment, FragmentRequest } from "../../../ir/evaluate/fragments.js";
import type { RunResult } from "../../../ir/evaluate/session.js";
import type { Job } from "./execute.js";

export type Wanted = Omit<FragmentRequest, "signal">;

export type Failure = Pick<FetchError, "message" | "hint" | "isRefusedHost">;

export type ToThread = { job: Job } | { id: number; fragment: Fragment } | { id: number; failure: Failure };

export type FromThread = { result: RunResult } | { id: number; wanted: Wanted };
