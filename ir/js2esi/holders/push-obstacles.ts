/** Why a list cannot be replaced by a longer one, given what `ownership.ts` knows at a `push`. */
import type { Span } from "../../../grammar/source/span.js";
import { type FunctionInfo, reachableFunctions, type Scopes } from "../../bind/model.js";
import { type Origin, originsOf } from "../../bind/origins.js";
import { overlaps, type Sharing } from "../../bind/sharing.js";

/** A list that some construct has picked up and is not done with. */
export interface Use extends Origin {
  at: Span;
  reason: string;
}

/** A store, or a call. */
export type Event = Origin | FunctionInfo;

export interface PushSite {
  scopes: Scopes;
  state: Sharing;
  inUse: readonly Use[];
  /** What evaluating the arguments does. */
  events: readonly Event[];
  inFunction: boolean;
}

interface Obstacle {
  reason: string;
  at?: Span;
}

function replaces(scopes: Scopes, event: Event, { binding, path }: Origin): boolean {
  if ("path" in event) return event.binding === binding && overlaps(event.path, path);
  if (path.length === 0 || !binding.usedInFunction) return false;
  const reached = reachableFunctions(event, () => true);
  return binding.keyedWrites.some(
    ({ by, from }) =>
      from &&
      reached.has(from) &&
      by.type === "Assignment" &&
      originsOf(scopes, by.target).some((stored) => overlaps(stored.path, path)),
  );
}

/** `list` is undefined if it is in no variable. */
export function obstacleTo(
  list: Origin | undefined,
  { scopes, state, inUse, events, inFunction }: PushSite,
): Obstacle | undefined {
  const notOwn = {
    reason: inFunction
      ? "this list comes from outside the function"
      : "this is not a variable that was given a list here",
  };
  if (!list) return notOwn;
  if (events.some((event) => replaces(scopes, event, list)))
    return { reason: "its arguments may put another list in this one's place" };
  const { binding, path } = list;
  const use = inUse.find(
    (each) => each.binding === binding && each.path.length === path.length && overlaps(each.path, path),
  );
  if (use) return use;
  const shared = state.overlapping(binding, path);
  if (shared && !shared.isFromOutside) return { reason: "something else may hold this list", at: shared.at };
  return shared || !state.tracks(binding) ? notOwn : undefined;
}
