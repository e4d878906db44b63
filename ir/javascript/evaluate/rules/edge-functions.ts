/** Writes a function of the edge for one of the program's, with all that is known of what it uses. */

import { buildOnly } from "../../../../grammar/diagnostics/javascript.js";
import { compute, createRoutine, use } from "../../core/build.js";
import type * as source from "../../core/source.js";
import { neverCopy } from "../control/copies.js";
import {
  declareIn,
  edgeOperand,
  homeOfCell,
  refuseObject,
  settleIn,
  toEdge,
  variableNamed,
} from "../control/moving.js";
import { collectRound, Repetition } from "../control/repeats.js";
import { inTail } from "../control/states.js";
import { group } from "../control/tests.js";
import type { Machine } from "../state/machine.js";
import { Cell, Entry } from "../state/places.js";
import type { Dynamic, Value } from "../state/values.js";
import { Home, Kind, UNSET, Unknown } from "../state/values.js";
import { readCell } from "./variables.js";

/** Runs `work` as the body of a function of the edge. */
function asBody(m: Machine, routine: source.Routine, work: () => Value): void {
  const [{ meetings, host, streams, at, path }, facts] = [m, m.known.mark];
  Object.assign(m, { meetings: [], host: undefined, streams: false });
  m.counts.functionsAtEdge++;
  try {
    routine.body = collectRound(m, () => {
      m.follow(null);
      const value = edgeOperand(m, work());
      return void m.emit({ kind: "return", at: routine.at, value });
    }).body;
  } finally {
    m.counts.functionsAtEdge--;
    m.known.undo(facts);
    Object.assign(m, { meetings, host, streams, at, path });
  }
}

/** What the edge is told of a function: that of the program behind any `bind`, less what is bound. */
function signatureOf(
  m: Machine,
  { closure, rare }: Entry,
): { original: source.Routine | undefined; count: number; hasRest: boolean } {
  if (closure)
    return { original: closure.routine, count: closure.routine.parameters.length, hasRest: closure.routine.hasRest };
  const inner = rare?.bound && m.heap.entryOf(rare.bound.callee);
  const { original, count, hasRest } = inner ? signatureOf(m, inner) : { original: undefined, count: 1, hasRest: true };
  return { original, count: Math.max(count - (rare?.bound?.args.length ?? 0), Number(hasRest)), hasRest };
}

/** For a callback whose results nothing reads, so that they need not go to the edge. */
export function discard(): void {}

/** With `mayHaveReceiver`, whoever calls it there may mean it to get a `this`. */
function writeFunction(
  m: Machine,
  entry: Entry,
  isLasting: boolean,
  mayHaveReceiver: boolean,
  shows?: (result: Value) => void,
): source.Routine {
  const { original, count, hasRest } = signatureOf(m, entry);
  const { name = "", at = m.at, declared, annotations = [], isInline = false, callsPrint = false } = original ?? {};
  const routine: source.Routine = {
    ...createRoutine(name, at, undefined, false),
    isLasting,
    hasRest,
    declared,
    isInline,
    callsPrint,
    annotations: entry.closure ? annotations : [],
  };
  const parameters = Array.from({ length: count }, () => m.unknown());
  routine.parameters = parameters.map(({ binding }) => binding);
  asBody(m, routine, () => {
    const { implicit, form, isGenerator } = entry.closure?.routine ?? { implicit: {} as source.Routine["implicit"] };
    if (
      implicit.arguments ||
      (implicit.new && !implicit.super) ||
      isGenerator ||
      form === "base" ||
      form === "derived" ||
      (hasRest && !entry.closure)
    )
      return refuseObject(
        m,
        entry.object,
        isGenerator
          ? "This generator"
          : form === "base" || form === "derived"
            ? "This class"
            : implicit.arguments
              ? "A function that uses `arguments`"
              : undefined,
      );
    const receiver =
      implicit.this && mayHaveReceiver ? m.refuse(buildOnly(at, "A function that uses `this`")) : undefined;
    const result = m.call(entry.object, receiver, parameters, {
      renders: shows !== undefined && shows !== discard,
      asBody: true,
    });
    return shows ? shows(result) : result;
  });
  return routine;
}

/** Gives `write` a function that is right for as long as the call that `write` leaves. */
export function withCallback(
  m: Machine,
  entry: Entry,
  mayHaveReceiver: boolean,
  shows: ((result: Value) => void) | undefined,
  write: (callback: Dynamic) => Unknown,
): Unknown {
  const repetition = new Repetition(m, entry.closure?.routine ?? entry);
  const { at } = m;
  const routine = repetition.run(
    [],
    (binding) => entry.closure?.captured.get(binding),
    () => {
      const made = writeFunction(m, entry, false, mayHaveReceiver, shows);
      repetition.noteEnd();
      return made;
    },
  );
  // Without a name, it is expanded into the loop that calls it.
  if (shows && shows !== discard) routine.declared = undefined;
  m.at = at;
  return write(m.compute({ name: "closure", routine }, []));
}

/** Makes sure that what the function can get at is either at the edge or stays as it is. */
function shareWith(m: Machine, { object }: Entry): void {
  const { heap, lessons } = m;
  const mustMove = (entry: Entry): boolean => lessons.unstable.has(entry.site) && typeof entry.object !== "function";
  const changes = ({ source, value }: Cell): boolean => source.isMutable || value === UNSET;
  const reached = heap.reachable([object], (place) => {
    if (place instanceof Cell && changes(place) && !(place.value instanceof Home && place.value.isShared)) {
      const home = homeOfCell(m, place);
      const held = place.isSkipped ? readCell(m, place) : place.value;
      home.isShared = home.binding.isCaptured = true;
      // It may hold the function itself.
      heap.write(place, home);
      settleIn(m, home, held);
    } else if (place instanceof Entry && mustMove(place) && !place.isMoved) toEdge(m, place.object);
    if (place instanceof Entry && place.becomes) neverCopy(m, place);
    return place instanceof Cell || !(place.rare?.path || place.isMoved);
  });
  for (const place of reached.keys()) if (place instanceof Entry) place.isPinned = true;
}

/** One that may be called at any time. It is written once on each way that needs it. */
export function functionAtEdge(m: Machine, entry: Entry): Dynamic {
  const known = m.known.recall<Dynamic>(entry);
  if (known) return known;
  const edge = new Unknown(
    variableNamed(m, entry.closure?.routine.name || "arrow", entry.closure?.routine.declared?.at),
    Kind.other,
    ++m.heap.clock,
  );
  m.known.note(entry, edge);
  declareIn(m, m.out, edge.binding);
  // What it shares may hold the function itself, so that is made first.
  const making: source.Statement[] = [];
  m.out.push(group(m.at, making));
  shareWith(m, entry);
  const start = m.now();
  const routine = writeFunction(m, entry, true, true);
  m.heap.undo(start.heap);
  entry.more.copies = [...(entry.more.copies ?? []), routine];
  if (entry.more.copies.length > 1) for (const copy of entry.more.copies) copy.hasCopies = true;
  inTail(m, making, () => {
    const made = m.compute({ name: "closure", routine }, []);
    m.emit(compute<source.Operation>(m.at, edge.binding, { name: "initialize" }, [use(made.binding)]));
  });
  return edge;
}
