/** Runs a watched build of the javascript dialect, which tells where a request leaves JavaScript's meaning. */
import type { Problem } from "../../grammar/diagnostics/diagnostic.js";
import { inheritedKey, type Limit, limitMet, logged, uncaughtError } from "../../grammar/diagnostics/javascript.js";
import { blockedUrl } from "../../grammar/diagnostics/markup.js";
import { LIBRARY_PREFIX, WATCH, type Watched } from "../../grammar/esi/watch.js";
import { isAscii } from "../../grammar/source/ascii.js";
import type { Span } from "../../grammar/source/span.js";
import type * as ir from "../tree/nodes.js";
import { decode } from "./bytes.js";
import type { Counters } from "./coverage.js";
import type { Edge } from "./edge.js";
import { Machine } from "./machine.js";
import type { Value } from "./values.js";

const MOST_LOGGED = 1000;

/** Must be among the machine's functions. */
const WATCH_DEFINITION: ir.FunctionDefinition = {
  type: "Function",
  start: 0,
  end: 0,
  name: WATCH,
  locals: [],
  body: [],
};

function problemOf(at: Span, what: Watched, values: Value[], status: number): Problem | undefined {
  const [first, second] = values;
  const texts = (): string[] => values.map((value) => decode(String(value ?? "")));
  const limit = (isMet: boolean, name: Limit, detail = ""): Problem | undefined =>
    isMet ? limitMet(at, name, detail) : undefined;
  switch (what) {
    case "integer":
      return limit(
        values.length === 0 || (typeof first === "number" && (first | 0) !== first),
        what,
        String(first ?? ""),
      );
    case "ascii":
      return limit(values.length === 0 || !isAscii(String(first)), what);
    case "ends":
      return limit(
        /^[^\S\0-\x7f]|[^\S\0-\x7f]$/.test(texts()[0].replace(/^[\t-\r ]+|(?<![\t-\r ])[\t-\r ]+$/g, "")),
        "ascii",
      );
    case "astral":
      return limit(
        values.some((value) => /[\xf0-\xff]/.test(String(value))),
        "ascii",
      );
    case "number":
      return limit(!first, what);
    case "bound":
      return limit(true, what);
    case "digits":
      return limit((Number(first) | 0) !== Number(first), "integer");
    case "key":
      return second && String(first) in {} ? inheritedKey(at, String(first)) : undefined;
    case "new-key":
      return /^(?:__proto__|toString|hasOwnProperty)$/.test(String(first))
        ? inheritedKey(at, String(first))
        : undefined;
    case "item-key":
      return String(first) in [] || String(first) in Object("") ? inheritedKey(at, String(first)) : undefined;
    case "url":
      return blockedUrl(at, texts()[0].split(":")[0]);
    case "throws":
      return first ? uncaughtError(at, texts()[1], false, status) : undefined;
    case "uncaught":
      // A watched build makes checks that the real one leaves out, so only the real response shows whether it failed.
      return uncaughtError(at, texts().join(""), status === 500, status);
    case "log":
      return logged(at, texts().join(""));
    case "count":
      return undefined;
  }
}

/** Where the reports go. */
export interface Watcher {
  found: Problem[];
  /** That of the real response. */
  status: number;
  counters?: Counters;
}

export class WatchingMachine extends Machine {
  /** The place of the user's call, while the library runs. */
  private site: Span | undefined;

  constructor(
    edge: Edge,
    private readonly watcher: Watcher,
  ) {
    super(edge, new Map([[WATCH, WATCH_DEFINITION]]));
  }

  protected override invoke(definition: ir.FunctionDefinition, args: Value[], call: ir.Call): Value {
    const { site } = this;
    const { found, counters, status } = this.watcher;
    if (definition === WATCH_DEFINITION) {
      if (args[0] === "count") counters?.hit(decode(String(args[1])), Number(args[2]), Number(args[3] ?? 1));
      const problem = problemOf(site ?? call, args[0] as Watched, args.slice(1), status);
      const isNew = ({ code, span }: Problem): boolean =>
        code === logged.code || !found.some((each) => each.code === code && each.span.start === span.start);
      if (problem && found.length < MOST_LOGGED && isNew(problem)) found.push(problem);
      return 0;
    }
    this.site = definition.name.includes(LIBRARY_PREFIX) ? (site ?? call) : undefined;
    try {
      return super.invoke(definition, args, call);
    } finally {
      this.site = site;
    }
  }
}
