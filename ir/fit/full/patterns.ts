/** Patterns for an engine whose regexes match characters, and have no lookaround. */
import { CLASS_TOKEN, opensGroup, optionalGroups, tokensOf, withNamedClasses } from "../../../grammar/esi/patterns.js";
import { isMatch } from "../../../grammar/operators.js";
import { decode, encode } from "../../evaluate/bytes.js";
import { binary, builtin, chain, integer, text, unary } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { hasEffects } from "../../tree/queries.js";
import { rewriteExpressions } from "../../tree/rewrite.js";
import type { Fitting } from "./fitting.js";

export type Match = ir.Binary & { operator: "matches" | "matches_i" };

export const isMatching = (node: ir.Expression): node is Match => node.type === "Binary" && isMatch(node.operator);

/** Stands for a computed piece. */
const HOLE = "\uffff";

const piecesOf = (pattern: ir.Expression): ir.Expression[] =>
  pattern.type === "Binary" && pattern.operator === "+" ? pattern.operands : [pattern];

const spell = (pattern: ir.Expression): string =>
  piecesOf(pattern)
    .map((piece) => (piece.type === "Text" ? piece.value : HOLE))
    .join("");

/** For each group, whether a match may leave it out. Undefined if a computed piece may hold groups. */
export function groupsOf(pattern: ir.Expression): boolean[] | undefined {
  const spelt = spell(pattern).replaceAll(`{${HOLE},}`, "{0,}");
  return spelt.includes(HOLE) ? undefined : optionalGroups(spelt);
}

const OF_ASCII = { w: "0-9A-Za-z_", d: "0-9", s: "\\t-\\r ", W: "[:^word:]", D: "[:^digit:]", S: "[:^space:]" };
const WIDE_SPACES = [
  ..."\xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\ufeff",
];

/** `lower/regex/characters.ts` writes these: any later bytes of a character, and a class that lacks some wide spaces. */
const LATER_BYTES = /(?<!\\)(?:\[\\x80-\\xbf\]\*|\(\?!\[\\x80-\\xbf\]\))/g;
const LACKING_SPACES =
  /\(\?:\[\^((?:\\.|[^\\\]])*?)(?:\\x80-\\xbf)?(?:\\xe2|\\xc2\\xe1-\\xe3\\xef)\](?:\|\\x[ce][\da-f](?:\[[^\]]*\]|\(\?:[^)]*\)))+\)/g;
/** The bytes of one character, of which the last may be a class. */
const SEQUENCE = /(?<!\\)(\\x[c-f][\da-f](?:\\x[89ab][\da-f])*)(\\x[89ab][\da-f]|\[(?:\\x[89ab][\da-f]-?)+\])/g;
const NOT_THESE = /\(\?!((?:(?:\\x\{\w+\}|[^\0-\x7f])\|?)+)\)\[(?:\^|\\s\\S(?=\]))/gu;

const named = (character: string): string => `\\x{${character.codePointAt(0)?.toString(16)}}`;

function withoutSpaces(whole: string, members: string): string {
  const test = new RegExp(`^${whole}`);
  return `[^${members}${WIDE_SPACES.filter((space) => !test.test(encode(space)))
    .map(named)
    .join("")}]`;
}

function charactersOf(_: string, first: string, last: string): string {
  const lead = first.replace(/\\x(..)/g, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
  const test = new RegExp(last);
  const ends = Array.from({ length: 64 }, (_, at) => String.fromCharCode(0x80 + at)).filter((byte) => test.test(byte));
  const all = ends.map((end) => named(decode(lead + end))).join("");
  return ends.length > 1 ? `[${all}]` : all;
}

/** A newer library takes `\<` for a boundary, and an older one rejects an escape that is not needed. */
const withoutNeedlessEscape = (token: string): string => (/^\\[ !"%',/:;<=>@_`]$/.test(token) ? token[1] : token);

function tokenFor(token: string): string {
  if (token === "\\b") return "(?-u:\\b)";
  // An older library rejects a class that holds nothing.
  if (token === "[^\\x00-\\xff]") return "(?:x^)";
  if (token[0] !== "[") return withNamedClasses(withoutNeedlessEscape(token), OF_ASCII);
  const wide = token
    .replace(/^(\[\^.*)\\x80-\\xbf\]$/s, "$1]")
    .replace(/\\x(?:80|([0-7][\da-f]))-\\xff/gi, (_, low = "{80}") => `\\x${low}-\\x{10ffff}`)
    .replace(CLASS_TOKEN, withoutNeedlessEscape);
  return wide === "[^]" ? "[\\s\\S]" : withNamedClasses(wide, OF_ASCII);
}

/** What is left of bytes beyond ASCII has no such form, and `judge` refuses it. */
function forCharacters(pattern: string): string {
  const decoded = pattern
    .replace(LATER_BYTES, "")
    .replace(LACKING_SPACES, withoutSpaces)
    .replace(SEQUENCE, charactersOf);
  return tokensOf(decoded)
    .map(tokenFor)
    .join("")
    .replace(NOT_THESE, (_, options: string) => `[^${options.replaceAll("|", "")}`);
}

/** A search that goes on from a position counts bytes up to it. All that it needs of those is the last. */
function fromLastByte(subject: ir.Expression, pieces: ir.Expression[]): [ir.Expression, ir.Expression[]] {
  const [first, from] = pieces;
  if (first.type !== "Text" || first.value !== "^[\\s\\S]{" || !from || hasEffects(from)) return [subject, pieces];
  const kept = builtin(from, "len", builtin(from, "substr", text(from, "x"), integer(from, 0), from));
  return [builtin(subject, "substr", subject, binary(from, "-", kept)), pieces.with(1, kept)];
}

export const withCharacterPatterns = (body: ir.Statement[], fitting: Fitting): ir.Statement[] =>
  rewriteExpressions(body, (node) => {
    if (!isMatching(node) || node.operands.length > 2) return node;
    const [given, pattern] = node.operands;
    const [subject, pieces] = fromLastByte(given, piecesOf(pattern));
    const computed = pieces.filter(({ type }) => type !== "Text");
    const spelt = spell(pattern);
    const texts = forCharacters(spelt).split(HOLE);
    if (texts.length !== computed.length + 1) return node;
    if (tokensOf(spelt).includes("\\B")) fitting.report("character-regex", pattern, true);
    const parts = texts.flatMap((each, at) => [text(pattern, each), ...computed.slice(at, at + 1)]);
    const needed =
      computed.length === 1 && pieces.length === 1
        ? computed
        : parts.filter((part, at) => at === 0 || part.type !== "Text" || part.value);
    return { ...node, operands: [subject, chain(pattern, "+", needed)] };
  });

/** The lookahead that follows `^`, and the rest, unless that has a `|` outside its groups. */
function leadingLookahead(pattern: string): { isNegative: boolean; ahead: string; rest: string } | undefined {
  const tokens = tokensOf(pattern);
  if (tokens[0] !== "^" || !/^\(\?[=!]$/.test(tokens[1] ?? "")) return undefined;
  let depth = 0;
  const depths = tokens.map((token) => (depth += Number(opensGroup(token)) - Number(token === ")")));
  const end = depths.indexOf(0, 1);
  if (end < 0 || /^[?*+{]/.test(tokens[end + 1] ?? "") || tokens.some((token, at) => token === "|" && depths[at] === 0))
    return undefined;
  const ahead = `^(?:${tokens.slice(2, end + 1).join("")}`;
  if (optionalGroups(ahead).length > 1) return undefined;
  return { isNegative: tokens[1] === "(?!", ahead, rest: `^${tokens.slice(end + 1).join("")}` };
}

/** `^(?!a)b` is two matches. */
function split(node: ir.Expression): ir.Expression {
  if (!isMatching(node) || node.operands.length > 2) return node;
  const [subject, pattern] = node.operands;
  const parts = pattern.type === "Text" && !hasEffects(subject) && leadingLookahead(pattern.value);
  if (!parts) return node;
  const [ahead, rest] = [parts.ahead, parts.rest].map((each) =>
    split({ ...node, operands: [subject, text(pattern, each)] }),
  );
  return chain(node, "&&", [parts.isNegative ? unary(node, "!", ahead) : ahead, rest]);
}

export const withoutLeadingLookaheads = (body: ir.Statement[]): ir.Statement[] => rewriteExpressions(body, split);
