/** Calls that are left to the edge. */

import { BUILTINS } from "../../../../grammar/esi/builtins.js";
import { BOOLEAN, INTEGER, STRING } from "../../../../grammar/types.js";
import { literal } from "../../core/build.js";
import type * as source from "../../core/source.js";
import { expectUnpatched, leave } from "../control/leaving.js";
import { builtInAtEdge, toEdge } from "../control/moving.js";
import { guarded } from "../control/paths.js";
import { noteDigits } from "../natives/digits.js";
import { heldIn } from "../realm/costs.js";
import { brandName } from "../state/images.js";
import type { Machine } from "../state/machine.js";
import type { Dynamic, Unknown, Value } from "../state/values.js";
import { isObject, isPrimitive, Kind } from "../state/values.js";
import { clockAsInteger } from "./clock.js";
import { discard, withCallback } from "./edge-functions.js";
import { isPlainList } from "./lists.js";

const TEXT_OR_MISSING = Kind.text | Kind.missing;

/** What the methods of texts and numbers give, where that is no object. */
const METHOD_KINDS: [RegExp, number][] = [
  [
    /^(?:to(?:Upper|Lower)Case|trim\w*|charAt|concat|slice|substr|substring|repeat|pad\w+|replace|replaceAll|toString|toFixed)$/,
    Kind.text,
  ],
  [/^(?:includes|startsWith|endsWith)$/, Kind.boolean],
  [/^(?:indexOf|lastIndexOf|charCodeAt|search)$/, Kind.number],
  [/^at$/, TEXT_OR_MISSING],
];

const FUNCTION_KINDS: [RegExp, number][] = [
  [/^(?:String(?:\.from\w+)?|(?:en|de)codeURI\w*|atob|btoa)$/, Kind.text],
  [/^(?:Number|parse(?:Int|Float)|Math\.\w+)$/, Kind.number],
  [/^(?:Boolean|is(?:NaN|Finite)|Number\.is\w+|Array\.isArray|Object\.hasOwn)$/, Kind.boolean],
  [/^JSON\.stringify$/, TEXT_OR_MISSING],
];

const NEVER_THROWS =
  /^(?:String|Number(?:\.\w+)?|Boolean|parse\w+|is\w+|Math\.\w+|Array\.isArray|\w*Error|console\.\w+|html\.raw|print\w*)$/;
/** These call a function that they are given only while they run. */
const CALLS_BACK =
  /^(?:forEach|map|flatMap|filter|some|every|find\w*|reduce\w*|sort|toSorted|replace|replaceAll|Array\.from|esi\.hidden)$/;
/** These neither change nor keep what they are given. */
const ONLY_READS =
  /^(?:join|JSON\.stringify|String|Number|include|esi\.eval|console\.\w+|URLSearchParams|Math\.\w+|Object\.(?:keys|hasOwn))$/;
/** These leave their list as it is, and give another. */
const KEEPS_LIST = /^(?:at|slice|concat|includes|indexOf|lastIndexOf|toSorted|toReversed|toSpliced|with|flat)$/;

export const kindsOfMethod = (receiver: Value, name: string): number =>
  isPrimitive(receiver)
    ? (METHOD_KINDS.find(([names]) => names.test(name))?.[1] ?? Kind.any)
    : brandName(receiver) === "RegExp" && name === "test"
      ? Kind.boolean
      : Kind.any;

function kindsOfFunction(path: string): number {
  const result = BUILTINS.get(path)?.result;
  if (result)
    return result === STRING
      ? Kind.text
      : result === INTEGER
        ? Kind.number
        : result === BOOLEAN
          ? Kind.boolean
          : Kind.any;
  return FUNCTION_KINDS.find(([paths]) => paths.test(path))?.[1] ?? Kind.any;
}

export interface EdgeCall {
  spreads?: number[];
  written?: string;
  mayThrow?: boolean;
  /** The results of its callback are printed as they come. */
  shows?: (result: Value) => void;
}

/** Runs `write` with the arguments at the edge. A callback is written for the state of this call alone. */
function withArguments(
  m: Machine,
  name: string,
  args: Value[],
  { shows }: EdgeCall,
  write: (values: Value[], hasCallback: boolean) => Unknown,
): Unknown {
  const at = CALLS_BACK.test(name)
    ? args.findIndex(
        (each) =>
          typeof each === "function" &&
          !m.heap.of(each).native &&
          !m.activations.get(m.heap.of(each).closure?.routine as source.Routine),
      )
    : -1;
  const transfer = ONLY_READS.test(name) || (BUILTINS.has(name) && name !== "list_delitem") ? "copy" : "move";
  const values = args.map((each, index) => (index === at ? each : toEdge(m, clockAsInteger(m, each), transfer)));
  if (at < 0) return write(values, false);
  return withCallback(
    m,
    m.heap.of(args[at] as object),
    at < args.length - 1 && !name.startsWith("reduce"),
    shows ?? (name === "forEach" ? discard : undefined),
    (callback) => write(values.with(at, callback), true),
  );
}

const callOperation = ({ spreads = [], written }: EdgeCall, isBuiltIn: boolean): source.Operation => ({
  ...{ name: "call", spreads, written, use: undefined },
  ...(isBuiltIn && { isBuiltIn }),
});

/** `lookup` is what the method's own operation has given, if that has been written already. */
export function leaveMethodCall(
  m: Machine,
  given: Value,
  name: string,
  args: Value[],
  call: EdgeCall & { lookup?: Dynamic } = {},
): Unknown {
  const { lookup, mayThrow = true } = call;
  const isCopied =
    ONLY_READS.test(name) || (KEEPS_LIST.test(name) && isPlainList(m, given) && heldIn(given).every(isPrimitive));
  const isOnLiteral = brandName(given) === "RegExp" && !m.heap.of(given as object).holder;
  const [kinds, receiver] = [kindsOfMethod(given, name), toEdge(m, given, isCopied ? "copy" : "move")];
  const isRepeatable =
    !(kinds & Kind.other) &&
    !call.spreads?.length &&
    [given, ...args].every((each) => isPrimitive(each) || brandName(each) === "RegExp");
  const subject = isRepeatable
    ? m.known.intern(
        [
          name,
          ...[given, ...args].map((each) => (isObject(each) ? String(new RegExp(each as RegExp)) : each)),
          args.findIndex(isObject),
        ],
        () => ({}),
      )
    : undefined;
  const earlier = subject && m.known.recall<Unknown>(subject);
  if (earlier) return earlier;
  const result = withArguments(m, name, args, call, (values, hasCallback) => {
    if (m.heap.patched.size > 0) expectUnpatched(m);
    const write = (): Unknown => {
      const self = m.operand(receiver);
      const method = lookup ?? m.compute({ name: "method", isOptional: false, isOnLiteral }, [self, literal(name)]);
      return m.compute(
        callOperation(call, hasCallback),
        [method, receiver, ...values].map((each) => m.operand(each)),
        kinds,
      );
    };
    return mayThrow ? guarded(m, write) : write();
  });
  noteDigits(m, result, name, given, args);
  if (subject) m.known.note(subject, result);
  return result;
}

/** A built-in function, by its path. */
export function leaveBuiltInCall(
  m: Machine,
  path: string,
  args: Value[],
  call: EdgeCall & { constructs?: boolean } = {},
): Unknown {
  const isPure =
    !call.constructs &&
    !call.spreads?.length &&
    path !== "Math.random" &&
    !BUILTINS.get(path)?.effect &&
    args.every(isPrimitive);
  const kinds = call.constructs ? Kind.other : kindsOfFunction(path);
  // A number may be a fraction that waits to be rounded, which is then done where it stands.
  const subject =
    isPure && !(kinds & Kind.other) && !path.startsWith("Math.")
      ? m.known.intern([path, ...args], () => ({}))
      : undefined;
  const earlier = subject && m.known.recall<Unknown>(subject);
  if (earlier) return earlier;
  const result = withArguments(m, path, args, call, (values, hasCallback) => {
    const callee = builtInAtEdge(m, path);
    const mayThrow = !NEVER_THROWS.test(path) && !BUILTINS.has(path);
    if (call.constructs)
      return leave(m, { name: "construct", spreads: call.spreads ?? [] }, [callee, ...values], { kinds, mayThrow });
    return leave(m, callOperation({ written: path, ...call }, hasCallback), [callee, undefined, ...values], {
      kinds,
      mayThrow,
    });
  });
  noteDigits(m, result, path, undefined, args);
  if (subject) m.known.note(subject, result);
  return result;
}

/** Any other callee. The edge has no `this`, so a function that uses it is refused when it goes there. */
export const leaveCall = (m: Machine, callee: Value, args: Value[], call: EdgeCall = {}, receiver?: Value): Unknown =>
  leave(m, callOperation(call, false), [callee, receiver, ...args], { mayThrow: true });
