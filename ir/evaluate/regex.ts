/** Matches bytes in linear time with RE2. Only patterns that RE2 cannot express go to the backtracking engine. */
import { RE2JS } from "re2js";
import { quoted } from "../../grammar/diagnostics/diagnostic.js";
import { PATTERN_TOKEN, withNamedClasses } from "../../grammar/esi/patterns.js";
import { RUN_LIMITS } from "../../grammar/limits.js";
import { isAscii } from "../../grammar/source/ascii.js";
import { decode, encode } from "./bytes.js";
import { toHostRegex } from "./host-regex.js";
import type { Observer, Value } from "./values.js";

/** Runs a backtracking match, and calls `onTimeout` if it takes too long. */
export type RegexGuard = <Result>(match: () => Result, onTimeout: () => never) => Result;

type Matcher = (subject: string, guard: RegexGuard, onTimeout: () => never) => Value[] | undefined;

const MOST_CACHED = 500;
const cache = new Map<string, Matcher>();

/** High bytes move to private-use characters, where neither engine takes them for letters, spaces or line ends. */
const PRIVATE_USE = 0xe000;
const raise = (bytes: string): string =>
  isAscii(bytes)
    ? bytes
    : bytes.replace(/[\x80-\xff]/g, (byte) => String.fromCharCode(PRIVATE_USE + byte.charCodeAt(0)));
const lower = (text: string): string =>
  text.replace(/[\ue080-\ue0ff]/g, (character) => String.fromCharCode(character.charCodeAt(0) - PRIVATE_USE));

const raisePattern = (pattern: string): string =>
  raise(
    pattern.replace(/\\(?:x([89a-f][\da-f])|([\x80-\xff])|[\s\S])/gi, (escaped, code?: string, byte?: string) =>
      code ? String.fromCharCode(Number.parseInt(code, 16)) : (byte ?? escaped),
    ),
  );

function linear(pattern: string, ignoresCase: boolean): Matcher {
  const compiled = RE2JS.compile(pattern, ignoresCase ? RE2JS.CASE_INSENSITIVE : 0);
  return (subject) => {
    const matcher = compiled.matcher(subject);
    return matcher.find()
      ? Array.from({ length: matcher.groupCount() + 1 }, (_, group) => matcher.group(group) ?? undefined)
      : undefined;
  };
}

function backtracking(pattern: string, ignoresCase: boolean): Matcher {
  const host = toHostRegex(pattern);
  const compiled = new RegExp(host.source, ignoresCase || host.ignoresCase ? "i" : "");
  return (subject, guard, onTimeout) => {
    const match = guard(() => compiled.exec(subject), onTimeout);
    return match
      ? host.groups.map((numbers) => numbers.map((number) => match[number]).find((text) => text !== undefined))
      : undefined;
  };
}

const OF_ANY_SCRIPT = { w: "\\pL\\pM\\p{Nd}\\p{Pc}", d: "\\p{Nd}", s: "\\t-\\r\\x85\\pZ" };

/** For an engine that goes by characters. RE2 has only the boundaries of ASCII. */
const widePattern = (pattern: string): string =>
  decode(pattern).replace(PATTERN_TOKEN, (token) =>
    token === "(?-u:" ? "(?:" : withNamedClasses(token, OF_ANY_SCRIPT),
  );

function compile(pattern: string, ignoresCase: boolean, byCharacters: boolean, observer: Observer): Matcher {
  try {
    return linear(byCharacters ? widePattern(pattern) : raisePattern(pattern), ignoresCase);
  } catch {
    try {
      return backtracking(raisePattern(pattern), ignoresCase);
    } catch (error) {
      const reason = String((error as Error).message.split(": ").at(-1));
      return observer.fail(
        `The regex ${quoted(decode(pattern))} is invalid: ${reason}`,
        "To match a special character literally, put a backslash before it.",
      );
    }
  }
}

const END_OR_OTHER = /\\[\s\S]|\[\^?\]?(?:\\[\s\S]|\[:\w+:\]|[^\\\]])*\]|\$/g;

/** The pattern with `$` as the engine has it, where that matters. */
function withEnds(pattern: string, subject: string, observer: Observer): string {
  if (!subject.endsWith("\n") || /\(\?[a-z]*m/.test(pattern)) return pattern;
  const perlLike = pattern.replace(END_OR_OTHER, (piece) => (piece === "$" ? "(?=\\n?\\z)" : piece));
  return perlLike !== pattern && observer.unknown("regex-end") === "before-newline" ? perlLike : pattern;
}

export function matchBytes(
  subject: string,
  written: string,
  ignoresCase: boolean,
  guard: RegexGuard,
  observer: Observer,
  byCharacters = false,
): Value[] | undefined {
  const pattern = withEnds(written, subject, observer);
  const key = `${Number(ignoresCase)}${Number(byCharacters)}${pattern}`;
  const matcher = cache.get(key) ?? compile(pattern, ignoresCase, byCharacters, observer);
  if (cache.size >= MOST_CACHED) cache.clear();
  cache.set(key, matcher);
  if (/\\[A-Za-z\d]|\(\?|[*+?]\?/.test(pattern)) observer.unknown("regex-dialect");
  // An automaton takes far longer over a byte than a copy does.
  observer.spend(Math.min(subject.length * 8, RUN_LIMITS.items), "items");
  const onTimeout = (): never => observer.overLimit("the time for one backtracking regex", "1 second");
  const [toUnits, toBytes] = byCharacters ? [decode, encode] : [raise, lower];
  return matcher(toUnits(subject), guard, onTimeout)?.map((capture) =>
    typeof capture === "string" ? toBytes(capture) : capture,
  );
}
