/** Respells a Perl-like pattern for JavaScript's own engine. */

export interface HostRegex {
  source: string;
  ignoresCase: boolean;
  /** For each group of the pattern, the groups of `source` that stand for it. In `(?|…)` there are several. */
  groups: number[][];
}

/** Inside `(?|…)`, each alternative numbers its groups from `first`. */
interface BranchReset {
  first: number;
  most: number;
}

const TOKEN = /\(\?\((\d+)\)\\\1\)|\\[1-9]\d*|\\[\s\S]|\[(?:\\[\s\S]|[^\\\]])*\]|\(\?(?:\||<\w+>)?|[\s\S]/g;

/** JavaScript has no `\A` or `\z`, and unlike Perl it ends lines at CR too. */
function spellingsFor(flags: string): Readonly<Record<string, string>> {
  return {
    "\\A": "^",
    "\\z": "$",
    "\\Z": "(?=\\n?$)",
    ".": flags.includes("s") ? "[^]" : "[^\\n]",
    ...(flags.includes("m") && { "^": "(?<![^\\n])", $: "(?![^\\n])" }),
  };
}

export function toHostRegex(pattern: string): HostRegex {
  const [, flags = "", rest] = /^(?:\(\?([ims]+)\))?([\s\S]*)$/.exec(pattern) as RegExpExecArray;
  const perlOnly = rest.match(/\\./g)?.find((escaped) => /[XRKGhHpPQE]/.test(escaped));
  if (perlOnly) throw new Error(`${perlOnly} is not supported`);
  const spellings = spellingsFor(flags);
  const groups = [[0]];
  const open: (BranchReset | undefined)[] = [];
  let next = 1;
  let hostGroups = 0;
  let source = "";
  for (const [token, conditional] of rest.matchAll(TOKEN)) {
    // A reference to a group that is not set matches nothing here, which is what `(?(1)\1)` asks for.
    const referred = groups[Number(conditional ?? (token[0] === "\\" ? token.slice(1) : Number.NaN)) || -1];
    if (referred) {
      source += `(?:${referred.map((number) => `\\${number}`).join("")})`;
      continue;
    }
    const reset = token === ")" ? open.pop() : open.at(-1);
    if (token[0] === "(") open.push(token === "(?|" ? { first: next, most: next } : undefined);
    if (token === "(" || token.startsWith("(?<")) {
      groups[next] = [...(groups[next] ?? []), ++hostGroups];
      next++;
    } else if (reset && (token === "|" || token === ")")) {
      reset.most = Math.max(reset.most, next);
      next = token === "|" ? reset.first : reset.most;
    }
    source += token === "(?|" ? "(?:" : (spellings[token] ?? token);
  }
  return { source, ignoresCase: flags.includes("i"), groups };
}
