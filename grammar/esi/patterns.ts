/** The parts of a pattern of `matches`, as text. */

/** An escape, a class, the start of a group, a count, or one character. */
export const PATTERN_TOKEN: RegExp =
  /\\x\{\w+\}|\\x[\da-fA-F]{2}|\\[\s\S]|\[\^?\]?(?:\\[\s\S]|\[:\^?\w+:\]|[^\\\]])*\]|\(\?(?:P?<\w+>|<?[=!]|[a-z-]*[:)]|[|>])?|\{\d+(?:,\d*)?\}|[\s\S]/g;

/** One member of a class, or one end of a range in it. */
export const CLASS_TOKEN: RegExp = /\\x\{\w+\}|\\x[\da-fA-F]{2}|\\[\s\S]|\[:\^?\w+:\]|[\s\S]/g;

export const tokensOf = (pattern: string): string[] => pattern.match(PATTERN_TOKEN) ?? [];

export const opensGroup = (token: string): boolean => token[0] === "(" && !token.endsWith(")");

/** For the whole match and each group, whether a match may leave it out. */
export function optionalGroups(pattern: string): boolean[] {
  const optional = [false];
  const open = [{ first: 1, inner: 1, hasChoice: false }];
  const tokens = tokensOf(pattern);
  const close = (isOptional: boolean): void => {
    const group = open.pop();
    if (group && (isOptional || group.hasChoice)) optional.fill(true, isOptional ? group.first : group.inner);
  };
  for (const [at, token] of tokens.entries()) {
    if (opensGroup(token)) {
      const first = optional.length;
      if (/^\((?:\?P?<\w+>)?$/.test(token)) optional.push(false);
      open.push({ first, inner: optional.length, hasChoice: false });
    } else if (token === "|") open[open.length - 1].hasChoice = true;
    else if (token === ")" && open.length > 1) close(/^(?:[?*]|\{0)/.test(tokens[at + 1] ?? ""));
  }
  close(false);
  return optional;
}

export const needsBacktracking = (pattern: string): boolean =>
  tokensOf(pattern).some(
    (token, at, all) =>
      /^(?:\\[1-9gk]|\(\?(?:<?[=!]|[|>]))$/.test(token) || (token === "(?" && "P(".includes(all[at + 1])),
  );

/** Whether it names a byte outside ASCII. */
export const namesHighBytes = (pattern: string): boolean =>
  (pattern.match(CLASS_TOKEN) ?? []).some((token) => /^\\x[89a-f][\da-f]$/i.test(token));

/** Respells `\w` and its kin. `members` has the inside of a class for `w`, `d` and `s`, and may have one for their capitals. */
export function withNamedClasses(token: string, members: Readonly<Record<string, string>>): string {
  if (token[0] === "[" && token.length > 1)
    return token === "[\\s\\S]"
      ? token
      : token.replace(/\\([\s\S])/g, (escaped, name: string) => members[name] ?? escaped);
  const name = /^\\([wds])$/i.exec(token)?.[1];
  return name ? `[${name < "a" ? "^" : ""}${members[name.toLowerCase()]}]` : token;
}
