/**
 * Chevrotain's lexer, with the analysis of its patterns done beforehand: that takes longer than compiling a small page.
 * This is the one file here that relies on members outside its typings.
 */
import { Lexer, type TokenType } from "chevrotain";
import { lexerOptions } from "./options.js";

/** How Chevrotain matches one token type. */
interface Matcher {
  pattern: string | RegExp | { exec: unknown };
  asciiClass?: Uint8Array;
  tokenType: TokenType;
  tokenTypeIdx?: number;
}

interface Tables {
  patternIdxToConfig: Record<string, Matcher[]>;
  /** By the first character. From 256 on, characters share their places. */
  charCodeToPatternIdxToConfig: Record<string, Matcher[][]>;
  canModeBeOptimized: Record<string, boolean>;
}

interface RecordedMatcher {
  name: string;
  /** Those that are plain data. */
  settings: object;
  regex?: [source: string, flags: string];
  asciiClass?: number[];
}

/** For each mode, its matchers, and the numbers of those to try for each Latin-1 character, and then for any other. */
type LexerRecording = Record<string, { matchers: RecordedMatcher[]; candidates: number[][] }>;

const LATIN1 = 256;
const SHARED_PLACES = 257;

export function recordLexer(lexer: Lexer): LexerRecording {
  const tables = lexer as unknown as Tables;
  const modes = Object.entries(tables.patternIdxToConfig).map(([mode, all]) => {
    const byCharacter = tables.charCodeToPatternIdxToConfig[mode];
    const wide = byCharacter.slice(LATIN1).flat();
    const lists = [...Array.from({ length: LATIN1 }, (_, code) => byCharacter[code] ?? []), wide];
    const matchers = all.map(({ pattern, asciiClass, tokenType, ...settings }) => ({
      name: tokenType.name,
      settings,
      regex: pattern instanceof RegExp ? [pattern.source, pattern.flags] : undefined,
      asciiClass: asciiClass && [...asciiClass],
    }));
    return [
      mode,
      { matchers, candidates: lists.map((list) => [...all.keys()].filter((at) => list.includes(all[at]))) },
    ];
  });
  return Object.fromEntries(modes);
}

function matcherOf({ settings, regex, asciiClass }: RecordedMatcher, tokenType: TokenType): Matcher {
  const { PATTERN: pattern, tokenTypeIdx } = tokenType;
  const { matchType, short, group, push, pop } = settings as Record<string, unknown>;
  const text = pattern instanceof RegExp ? pattern.source.slice(-1) : pattern;
  const matcher = {
    pattern: regex ? new RegExp(...regex) : typeof text === "string" ? text : { exec: pattern },
    asciiClass: asciiClass && Uint8Array.from(asciiClass),
    ...{ longerAlt: undefined, matchType, short, group, push, pop, tokenTypeIdx, tokenType },
  };
  return matcher;
}

export function lexerFrom(recording: string, vocabulary: TokenType[], defaultMode: string): Lexer {
  const lexer = new Lexer({ modes: {}, defaultMode }, lexerOptions(false));
  const tables = lexer as unknown as Tables;
  const types = new Map(vocabulary.map((type) => [type.name, type]));
  for (const [mode, { matchers, candidates }] of Object.entries(JSON.parse(recording) as LexerRecording)) {
    const all = matchers.map((matcher) => matcherOf(matcher, types.get(matcher.name) as TokenType));
    const byCharacter = candidates.map((numbers) => numbers.map((at) => all[at]));
    const wide = byCharacter[LATIN1];
    tables.patternIdxToConfig[mode] = all;
    // A wide character has no place at all until Chevrotain has analysed some lexer.
    tables.charCodeToPatternIdxToConfig[mode] = Object.assign(byCharacter.concat(Array(SHARED_PLACES).fill(wide)), {
      undefined: wide,
    });
    tables.canModeBeOptimized[mode] = true;
  }
  const groups = vocabulary.flatMap(({ GROUP }) => (GROUP && GROUP !== Lexer.SKIPPED ? [GROUP] : []));
  return Object.assign(lexer, { cachedGroupKeys: groups, hasCustom: true });
}
